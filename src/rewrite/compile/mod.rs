//! From patterns, conditions and right sides to [`Code`].
//!
//! Matching goals are put in a fixed order at compile time, cheapest and most constraining first, so it is known
//! at each instruction which variables are bound. A variable that stands for the rest of a collection is bound to
//! an expression, which runs only if and when its value is needed.

mod bag;
mod dag;
mod expression;
mod facts;
mod module;
mod pattern;
mod reuse;
mod sequence;
mod statement;
mod tail;

use rustc_hash::FxHashMap;

pub use dag::{Dag, NodeId};
pub use facts::Facts;
pub use module::{compile_equations, compile_for_tops, compile_operators};
pub use statement::{Purpose, Statement};

use super::code::{Code, Expression, Instruction, Operand, Preference, Reg};
use super::operator::Operator;
use crate::limits::Stop;
use crate::signature::SymbolId;
use crate::term::{Fragment, Heap, Term, Variable};
use pattern::{Goal, Item};

/// The value of a variable.
#[derive(Clone)]
struct Binding {
    value: Expression,
    form: Form,
}

/// How far a variable's value is known to be reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Normal,
    /// It may be a part of a collection that is being reduced: its elements are normal forms, but it may not be.
    PartOf(SymbolId),
    /// It comes from a position that evaluation may not have reached.
    Any,
}

impl Binding {
    fn new(value: Expression, lazy: bool) -> Self {
        Self { value, form: if lazy { Form::Any } else { Form::Normal } }
    }
}

pub struct Compiler<'a> {
    facts: &'a Facts,
    operators: &'a [Operator],
    heap: &'a mut Heap,
    pub dag: Dag<'a>,
    instructions: Vec<Instruction>,
    registers: u32,
    bindings: FxHashMap<NodeId, Binding>,
    /// The subterms whose normal form is already in a register.
    known: FxHashMap<NodeId, Reg>,
    /// How often each subterm is still to be evaluated.
    uses: FxHashMap<NodeId, u32>,
    /// The interned form of the ground subterms that have one, and whether it is in normal form.
    ground: FxHashMap<NodeId, Option<(Term, bool)>>,
    goals: Vec<Goal>,
    /// The variables of an equation's left side that any value will do for: they occur once, and not in its condition.
    indifferent: Vec<NodeId>,
    /// The first variable that was used before it was bound.
    unbound: Option<Variable>,
    /// Whether the subjects of matching conditions are worth remembering.
    reuses_subjects: bool,
}

impl<'a> Compiler<'a> {
    /// The first `inputs` registers are filled by the caller.
    pub fn new(facts: &'a Facts, operators: &'a [Operator], heap: &'a mut Heap, inputs: usize) -> Self {
        Self {
            facts,
            operators,
            heap,
            dag: Dag::new(&facts.module),
            instructions: Vec::new(),
            registers: inputs as u32,
            bindings: FxHashMap::default(),
            known: FxHashMap::default(),
            uses: FxHashMap::default(),
            ground: FxHashMap::default(),
            goals: Vec::new(),
            indifferent: Vec::new(),
            unbound: None,
            reuses_subjects: false,
        }
    }

    fn allocate(&mut self, count: usize) -> Reg {
        self.registers += count as u32;
        Reg(self.registers - count as u32)
    }

    /// For an item of an associative pattern, where `other` competes for the same elements.
    fn preference(&self, item: Item, other: Option<&Item>) -> Preference {
        match item.node.zip(other.filter(|other| other.rigid().is_none()).and_then(|other| other.node)) {
            Some((node, _)) if self.indifferent.contains(&node) => Preference::One,
            Some(_) => Preference::Lone,
            None => Preference::Smallest,
        }
    }

    fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Adds registers that the caller fills with the values of these variables, which need not be reduced.
    pub fn presuppose(&mut self, scope: &[Variable]) {
        for variable in scope {
            let (node, value) = (self.dag.variable(variable), Expression::Reg(self.allocate(1)));
            self.bindings.insert(node, Binding::new(value, true));
        }
    }

    fn register(&mut self, value: Expression) -> Reg {
        match value {
            Expression::Reg(reg) => reg,
            Expression::Save(reg, value) => {
                self.emit(Instruction::Let(reg, value));
                reg
            }
            value => {
                let reg = self.allocate(1);
                self.emit(Instruction::Let(reg, Box::new(value)));
                reg
            }
        }
    }

    /// Whether the pattern is a bound variable or a ground term.
    fn is_fixed(&mut self, node: NodeId) -> bool {
        self.bindings.contains_key(&node) || self.ground(node).is_some()
    }

    /// The value of a fixed pattern.
    fn operand(&mut self, node: NodeId) -> Option<Operand> {
        if let Some((term, _)) = self.ground(node) {
            return Some(Operand::Term(term));
        }
        let Binding { value, form } = self.bindings.remove(&node)?;
        let reg = self.register(value);
        self.bindings.insert(node, Binding { value: Expression::Reg(reg), form });
        Some(Operand::Reg(reg))
    }

    /// Notes the terms that a condition evaluates, so that those it shares with others are evaluated once.
    pub fn foresee(&mut self, condition: &[Fragment]) {
        for pattern in condition.iter().flat_map(Fragment::evaluated) {
            let node = self.dag.add(pattern);
            self.count_uses(node);
        }
    }

    pub fn condition(&mut self, condition: &[Fragment]) {
        for fragment in condition {
            match fragment {
                Fragment::Equal(left, right) => {
                    let sides = [left, right].map(|side| self.evaluate_pattern(side));
                    self.emit(Instruction::Equal(Box::new(sides)));
                }
                Fragment::HasSort(subject, sort) => {
                    let value = self.evaluate_pattern(subject);
                    let reg = self.register(value);
                    self.emit(Instruction::Sort(reg, self.facts.below(*sort)));
                }
                Fragment::Match { pattern, subject } => {
                    let mut value = self.evaluate_pattern(subject);
                    if self.reuses_subjects {
                        self.reuse(&mut value);
                    }
                    let (reg, pattern) = (self.register(value), self.dag.add(pattern));
                    self.match_all(&[(pattern, reg)], false);
                }
                Fragment::Rewrite { subject, pattern } => {
                    let value = self.evaluate_pattern(subject);
                    let (reg, pattern) = (self.allocate(1), self.dag.add(pattern));
                    self.emit(Instruction::Search(reg, Box::new(value)));
                    self.match_all(&[(pattern, reg)], false);
                }
            }
        }
    }

    pub fn finish(self, results: Vec<Expression>) -> Result<Code, Stop> {
        if let Some(Variable { name, sort }) = self.unbound {
            let sort = self.facts.signature().sorts.name(sort);
            return Err(Stop::refused(format!("the variable {name}:{sort} is used before it is bound")));
        }
        let (instructions, results) = (self.instructions.into(), results.into());
        Ok(Code { instructions, results, registers: self.registers as usize, sequel: None })
    }
}
