//! Compiling a whole equation, membership, rule or query for the subjects that have a given top symbol.

use super::dag::{Node, NodeId};
use super::pattern::Extension;
use super::{Binding, Compiler, Form};
use crate::limits::Stop;
use crate::module::PrintItem;
use crate::rewrite::code::{Announcement, Code, Expression, Instruction, Reg, Sequel};
use crate::signature::{SortId, SymbolId};
use crate::term::{Fragment, Nodes, Pattern, Term, Theory, Variable};

/// The subject is in the first register.
const SUBJECT: Reg = Reg(0);

#[derive(Clone, Copy)]
pub enum Purpose<'s> {
    /// One match is enough. The result is the subject rewritten.
    Equation(&'s Pattern),
    /// Every match counts that may give another result.
    Rule(&'s Pattern),
    /// Every match counts. The results are the values of these variables, then what is before and after the
    /// matched portion.
    Query(&'s [Variable]),
    /// As `Query`, with a sequel that builds the pattern again around another value of the first variable.
    Focus(&'s [Variable], &'s Pattern),
}

#[derive(Clone, Copy)]
pub struct Statement<'s> {
    pub left: &'s Pattern,
    pub condition: &'s [Fragment],
    pub purpose: Purpose<'s>,
    /// The variables whose values follow the subject.
    pub scope: &'s [Variable],
    /// Whether the subject need not be reduced; a rule's result is then not reduced either.
    pub lazy: bool,
    pub print: Option<&'s [PrintItem]>,
}

/// The variables at the two ends of a pattern that make an extension there needless, with their sorts.
type Absorbers = [Option<SortId>; 2];

impl Compiler<'_> {
    /// An equation that matches the arguments of a free symbol, which are the inputs.
    pub fn on_arguments(mut self, statement: &Statement) -> Result<Code, Stop> {
        let left = self.prepare(statement);
        if let Some(symbol) = self.dag.top(left) {
            self.arguments(symbol, left, Reg(0), false);
        }
        self.conclude(statement, None)
    }

    /// A statement that matches the whole subject.
    pub fn on_whole(mut self, statement: &Statement) -> Result<Code, Stop> {
        let left = self.prepare(statement);
        self.pattern(left, SUBJECT, statement.lazy);
        self.conclude(statement, None)
    }

    /// A statement that matches all or part of a subject with an associative or `iter` symbol on top.
    ///
    /// If a variable can take whatever an extension would, the usual subjects need none; a sort tells them from
    /// the others. `usual` chooses which of the two the code is for, and `None` means that there are no such subjects.
    pub fn on_portion(mut self, statement: &Statement, symbol: SymbolId, usual: bool) -> Result<Option<Code>, Stop> {
        let left = self.prepare(statement);
        let theory = self.heap.store().info(symbol).theory;
        if theory == Theory::Iterated {
            if !usual {
                return Ok(None);
            }
            let height = self.lower(symbol, left, SUBJECT, statement.lazy);
            return self.conclude(statement, Some((symbol, Some(height)))).map(Some);
        }
        let arguments = self.elements(symbol, left);
        let absorbers = self.absorbers(statement, symbol, left, &arguments);
        let (sorts, kind) = (&self.facts.signature().sorts, self.dag.kind(left));
        let is_usual = |sort| absorbers.iter().flatten().all(|&bound| sorts.leq(sort, bound));
        if absorbers != [None; 2] {
            self.emit(Instruction::Sort(SUBJECT, self.facts.sort_set(kind, |sort| is_usual(sort) == usual)));
        } else if !usual {
            return Ok(None);
        }
        let extends = absorbers.map(|absorber| absorber.is_none() || !usual);
        if theory == Theory::Bag {
            let extension = extends[0].then_some(absorbers[0].is_some());
            self.open_bag(symbol, &arguments, SUBJECT, statement.lazy, extension);
        } else {
            self.open_sequence(symbol, &arguments, SUBJECT, statement.lazy, extends);
        }
        self.conclude(statement, Some((symbol, None))).map(Some)
    }

    fn prepare(&mut self, statement: &Statement) -> NodeId {
        self.presuppose(statement.scope);
        self.foresee(statement.condition);
        if let Purpose::Equation(right) | Purpose::Rule(right) = statement.purpose {
            let right = self.dag.add(right);
            self.count_uses(right);
        }
        if let Purpose::Equation(_) = statement.purpose {
            let tested = statement.condition.iter().flat_map(|f| f.evaluated().chain(f.pattern()));
            let occurrences: Vec<&Variable> = tested.chain([statement.left]).flat_map(Pattern::variables).collect();
            for variable in statement.left.variables() {
                if occurrences.iter().filter(|&&other| other == variable).count() == 1 {
                    self.indifferent.push(self.dag.variable(variable));
                }
            }
        }
        self.dag.add(statement.left)
    }

    /// A term as the arguments of an associative symbol.
    fn elements(&self, symbol: SymbolId, node: NodeId) -> Vec<NodeId> {
        match &self.dag[node] {
            Node::Apply(top, arguments) if *top == symbol => arguments.clone(),
            _ => vec![node],
        }
    }

    fn absorbers(&mut self, statement: &Statement, symbol: SymbolId, left: NodeId, arguments: &[NodeId]) -> Absorbers {
        let right = match statement.purpose {
            Purpose::Equation(_) => None,
            Purpose::Rule(right) => Some(self.dag.add(right)),
            Purpose::Query(_) | Purpose::Focus(..) => return [None; 2],
        };
        let results = right.map(|right| self.elements(symbol, right));
        let absorbs = |node: NodeId, is_kept: &dyn Fn(&[NodeId]) -> bool| {
            let sort = self.inherited_sort(symbol, &self.items(symbol, &[node])[0])?;
            let mut tested =
                statement.condition.iter().flat_map(|f| f.evaluated().chain(f.pattern())).flat_map(Pattern::variables);
            // A rule must put the variable back where it was, or its other values would give other results.
            (self.facts.is_closed(sort, symbol)
                && self.dag.occurrences(node, left) == 1
                && !tested.any(|variable| matches!(&self.dag[node], Node::Variable(same) if same == variable))
                && right.is_none_or(|right| self.dag.occurrences(node, right) == 1)
                && results.as_deref().is_none_or(is_kept))
            .then_some(sort)
        };
        let info = self.heap.store().info(symbol);
        if info.theory == Theory::Bag {
            return [arguments.iter().find_map(|node| absorbs(*node, &|results| results.contains(node))); 2];
        }
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        if info.axioms.left_id != info.axioms.right_id {
            return [None; 2];
        }
        [absorbs(first, &|results| results[0] == first), absorbs(last, &|results| results.last() == Some(&last))]
    }

    /// Finishes the match, and compiles the condition and the results. `portion` is the symbol that is matched
    /// with extension, with the height above the match if it is an `iter` symbol.
    fn conclude(
        mut self,
        statement: &Statement,
        portion: Option<(SymbolId, Option<Expression>)>,
    ) -> Result<Code, Stop> {
        let extension = self.solve();
        if let (Purpose::Equation(_), Some((symbol, _))) = (statement.purpose, &portion) {
            self.distrust_parts(*symbol, statement.left);
        }
        self.reuses_subjects = matches!(statement.purpose, Purpose::Focus(..));
        self.condition(statement.condition);
        if let Some(items) = statement.print.filter(|_| self.facts.announcer.is_some()) {
            self.announce(items);
        }
        let (symbol, height) = portion.map_or((None, None), |(symbol, height)| (Some(symbol), height));
        let results = match statement.purpose {
            Purpose::Query(variables) => self.solution(variables, height, extension),
            Purpose::Focus(variables, pattern) => {
                let results = self.solution(variables, height.clone(), extension.clone());
                let (hole, pattern) = self.refocus(&variables[0], pattern);
                let mut value = self.replacement(pattern, false, symbol, height, extension);
                self.reuse(&mut value);
                let mut inputs = Vec::new();
                results.iter().chain([&value]).for_each(|result| result.read(&mut inputs));
                inputs.retain(|input| input.reg().0 < hole.0);
                let sequel = Some(Box::new(Sequel { inputs: inputs.into(), hole, value }));
                return Ok(Code { sequel, ..self.finish(results)? });
            }
            Purpose::Equation(right) | Purpose::Rule(right) => {
                let inert = statement.lazy && matches!(statement.purpose, Purpose::Rule(_));
                let right = self.dag.add(right);
                let mut result = self.replacement(right, inert, symbol, height, extension);
                if matches!(statement.purpose, Purpose::Rule(_)) {
                    self.reuse(&mut result);
                } else {
                    self.expose_last_calls(&mut result, statement.left.symbol());
                }
                vec![result]
            }
        };
        self.finish(results)
    }

    /// The results of a query.
    fn solution(&mut self, variables: &[Variable], height: Option<Expression>, rest: Extension) -> Vec<Expression> {
        let sides = [rest.before.or(height), rest.after].map(|side| side.unwrap_or(Expression::Term(Term::NONE)));
        self.values(variables).into_iter().chain(sides).collect()
    }

    /// Binds a variable of the pattern to a new register, so that evaluating the pattern builds it around that.
    fn refocus(&mut self, variable: &Variable, pattern: &Pattern) -> (Reg, NodeId) {
        let (hole, variable, pattern) = (self.allocate(1), self.dag.variable(variable), self.dag.add(pattern));
        self.bindings.insert(variable, Binding::new(Expression::Reg(hole), true));
        self.known.retain(|&node, _| self.dag.occurrences(variable, node) == 0);
        self.uses.clear();
        self.count_uses(pattern);
        (hole, pattern)
    }

    fn announce(&mut self, items: &[PrintItem]) {
        let variables = items.iter().filter_map(|item| match item {
            PrintItem::Variable(variable) => Some(variable.clone()),
            PrintItem::Text(_) => None,
        });
        let values = self.values(&variables.collect::<Vec<_>>());
        self.emit(Instruction::Announce(Box::new(Announcement { items: items.to_vec(), values })));
    }

    /// The subject of an equation is not in normal form, so neither is a part of it with several elements.
    fn distrust_parts(&mut self, symbol: SymbolId, left: &Pattern) {
        let (left, is_collection) = (self.dag.add(left), self.heap.store().info(symbol).theory.is_collection());
        for (&node, binding) in self.bindings.iter_mut().filter(|(node, _)| **node != left) {
            if binding.form == Form::Normal && self.facts.may_match(&self.dag, node, symbol) {
                binding.form = if is_collection { Form::PartOf(symbol) } else { Form::Any };
            }
        }
    }

    /// The values of variables, as they were matched.
    pub fn values(&mut self, variables: &[Variable]) -> Vec<Expression> {
        let nodes: Vec<NodeId> = variables.iter().map(|variable| self.dag.variable(variable)).collect();
        nodes.into_iter().map(|node| self.inert(node)).collect()
    }

    /// The right side together with what the match left of the subject.
    fn replacement(
        &mut self,
        right: NodeId,
        inert: bool,
        symbol: Option<SymbolId>,
        height: Option<Expression>,
        Extension { before, after }: Extension,
    ) -> Expression {
        match (symbol, height) {
            (Some(symbol), Some(height)) if inert => Expression::Tower(symbol, Box::new([height, self.inert(right)])),
            (Some(symbol), Some(height)) => {
                let right = self.evaluate(right);
                self.tower(symbol, height, right)
            }
            (Some(symbol), None) if before.is_some() || after.is_some() => {
                let middle = match self.elements(symbol, right) {
                    _ if inert => vec![self.inert(right)],
                    elements => self.evaluate_arguments(symbol, &elements),
                };
                let arguments = before.into_iter().chain(middle).chain(after).collect();
                if inert { Expression::Inert(symbol, arguments) } else { Expression::Call(symbol, arguments) }
            }
            _ if inert => self.inert(right),
            _ => self.evaluate(right),
        }
    }
}
