//! Sets of rules, and the one-step rewrites of a term.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Program;
use super::code::Code;
use super::compile::{Purpose, Statement, compile_for_tops};
use super::habitat::Habitat;
use super::machine::{Frame, Machine};
use super::matching::{EachMatch, FirstMatch};
use super::position::Position;
use crate::limits::{Stop, until_halt};
use crate::signature::SymbolId;
use crate::term::{Heap, InternQueue, Nodes, Term, Variable};

/// An index into a module's rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rewrite {
    pub rule: RuleId,
    /// The whole term after the step, reduced.
    pub result: Term,
}

pub(super) struct CompiledRule {
    pub code: Arc<Code>,
    pub rule: RuleId,
    /// The index among the program's statements.
    pub statement: u32,
}

pub struct RuleSet {
    /// For reduced subjects and for those in lazy positions, the rules to try by top symbol.
    by_top: [Vec<Vec<CompiledRule>>; 2],
    pub(super) habitat: Habitat,
}

impl Program {
    /// The given rules, `nonexec` or not, with values for `scope` given at each use.
    /// A rule that would still have an unbound variable is left out. Rewriting conditions search freely.
    /// Without `extension`, a rule does not apply to a part of an associative or `iter` term.
    pub fn rule_set(&self, rules: &[RuleId], scope: &[Variable], extension: bool) -> Result<RuleSet, Stop> {
        until_halt(|| RuleSet::new(self, rules, scope, extension))
    }
}

impl RuleSet {
    pub(super) fn new(program: &Program, rules: &[RuleId], scope: &[Variable], extension: bool) -> Self {
        let (facts, module, mut heap) = (&program.facts, program.module(), Heap::new(program.store.clone()));
        let mut compile = |lazy| {
            let mut by_top: Vec<Vec<CompiledRule>> = program.operators.iter().map(|_| Vec::new()).collect();
            for &id in rules {
                let rule = &module.rules[id.0 as usize];
                let purpose = Purpose::Rule(&rule.right);
                let print = rule.attributes.print.as_deref();
                let statement = Statement { left: &rule.left, condition: &rule.condition, purpose, scope, lazy, print };
                for (top, code) in
                    compile_for_tops(facts, &program.operators, &mut heap, &statement, extension).unwrap_or_default()
                {
                    let statement = (module.memberships.len() + module.equations.len()) as u32 + id.0;
                    by_top[top.index()].push(CompiledRule { code, rule: id, statement });
                }
            }
            by_top
        };
        let eager = compile(false);
        let has_rules =
            |symbol: SymbolId| !eager[symbol.index()].is_empty() || program.operator(symbol).counts_in.is_some();
        let habitat = Habitat::new(facts, true, has_rules);
        let has_lazy_positions = program.operators.iter().any(|operator| !operator.strategy.is_empty());
        Self { habitat, by_top: [eager, if has_lazy_positions { compile(true) } else { Vec::new() }] }
    }

    #[inline(always)]
    pub(super) fn at(&self, top: SymbolId, lazy: bool) -> &[CompiledRule] {
        self.by_top[usize::from(lazy)].get(top.index()).map_or(&[], Vec::as_slice)
    }
}

/// For each symbol, the rule to try first: the one after that which was last applied.
#[derive(Default)]
pub(super) struct Turns(FxHashMap<SymbolId, usize>);

impl Turns {
    /// Rewrites `term` at its top with the first rule that is `wanted` and applies, in the turn kept under `owner`.
    pub fn apply(
        &mut self,
        machine: &mut Machine,
        program: &Program,
        owner: SymbolId,
        rules: &[CompiledRule],
        wanted: impl Fn(RuleId) -> bool,
        term: Term,
    ) -> Option<Term> {
        let turn = if rules.len() > 1 { self.0.get(&owner).copied().unwrap_or(0) } else { 0 };
        let indices = (0..rules.len()).map(|offset| (turn + offset) % rules.len());
        indices.filter(|&index| wanted(rules[index].rule)).find_map(|index| {
            let (code, frame) = (&rules[index].code, Frame { base: 0, free: rules[index].code.registers });
            machine.reserve(frame.free);
            machine.registers[0] = term;
            machine.tick(program, Some(rules[index].statement));
            machine.run(program, &code.instructions, frame, &mut FirstMatch).then(|| {
                self.0.insert(owner, index + 1);
                machine.count_rewrites(1);
                machine.evaluate(program, &code.results[0], frame)
            })
        })
    }
}

/// A reduced term to rewrite at the positions up to a depth, using the registers from `base` on.
#[derive(Clone, Copy)]
pub(super) struct Task<'t> {
    pub rules: &'t RuleSet,
    pub subject: Term,
    /// Those of the rule set's scope.
    pub values: &'t [Term],
    pub max_depth: usize,
    pub base: usize,
}

impl<'t> Task<'t> {
    /// With all the rules, at any position.
    pub fn free(program: &'t Program, subject: Term, base: usize) -> Self {
        Self { rules: program.rules(), subject, values: &[], max_depth: usize::MAX, base }
    }
}

impl Machine {
    /// Appends the one-step rewrites of the task's subject, outermost first.
    pub(super) fn successors(&mut self, program: &Program, task: Task, found: &mut Vec<Rewrite>) {
        // A rewriting condition comes here again before these results are interned.
        let (mut queue, known) = (std::mem::take(&mut self.queue), found.len());
        self.queue_successors(program, task, found, &mut queue);
        self.intern_results(&mut queue, &mut found[known..]);
        self.queue = queue;
    }

    pub(super) fn intern_results(&mut self, queue: &mut InternQueue, waiting: &mut [Rewrite]) {
        self.heap.dequeue(queue).zip(waiting).for_each(|(result, rewrite)| rewrite.result = result);
    }

    /// As [`Machine::successors`], but the results are left in the queue.
    pub(super) fn queue_successors(
        &mut self,
        program: &Program,
        task: Task,
        found: &mut Vec<Rewrite>,
        queue: &mut InternQueue,
    ) {
        let Task { rules, subject, values, max_depth, base } = task;
        let (first, mark) = (self.positions.len(), self.heap.mark());
        self.positions.push(Position::root(subject));
        self.load(base + 1, values);
        let mut next = first;
        while let Some(&Position { term, lazy, depth, .. }) = self.positions.get(next) {
            let (top, before) = (self.heap.header(term).symbol(), (found.len(), self.rewrites, self.positions.len()));
            for CompiledRule { code, rule, statement } in rules.at(top, lazy) {
                let frame = Frame { base, free: base + code.registers };
                self.reserve(frame.free);
                self.registers[base] = term;
                self.tick(program, Some(*statement));
                let mut apply = |machine: &mut Machine| {
                    machine.count_rewrites(1);
                    let result = machine.evaluate(program, &code.results[0], frame);
                    let result = machine.replace(program, next, result, frame.free);
                    machine.heap.enqueue(result, queue);
                    found.push(Rewrite { rule: *rule, result: Term::NONE });
                    false
                };
                self.run(program, &code.instructions, frame, &mut EachMatch(&mut apply));
            }
            if (depth as usize) < max_depth {
                self.push_arguments(program, next, true, &rules.habitat);
                // Skipping the term must change neither the count of rewrites nor what `rewrite` does with `counter`.
                let is_barren = before == (found.len(), self.rewrites, self.positions.len());
                if is_barren && depth > 0 && !lazy && values.is_empty() && program.operator(top).counts_in.is_none() {
                    self.barren.add(&rules.habitat, term);
                }
            }
            next += 1;
        }
        self.positions.truncate(first);
        self.heap.release(mark);
    }
}
