//! The commands that follow one path: `rewrite`, which is fair to rules, and `frewrite`, which is fair to positions.

use std::sync::atomic::Ordering::Relaxed;

use super::delivery::Delivery;
use super::machine::Machine;
use super::position::Position;
use super::rules::Turns;
use super::suspects::blame_rule;
use super::{Engine, Program};
use crate::limits::Stop;
use crate::signature::SymbolId;
use crate::term::{Nodes, Term};

/// Where `rewrite` and `frewrite` stand, so that `continue` can go on.
pub struct Run {
    term: Term,
    gas: Option<u64>,
    turns: Turns,
    /// The next value of `counter`.
    counter: u64,
    /// The rewrites that may still be made.
    budget: u64,
    /// Worked out when `frewrite` first needs it.
    delivery: Option<Delivery>,
    /// The subterms that a pass of `frewrite` is inside, outermost first.
    pass: Vec<Visit>,
}

struct Visit {
    term: Term,
    arguments: Vec<Term>,
    /// How many arguments have had their turn.
    done: usize,
    changed: bool,
    lazy: bool,
}

impl Run {
    /// `rewrite` if `gas` is `None`; otherwise `frewrite` with that many rewrites per position.
    pub fn new(term: Term, gas: Option<u64>) -> Self {
        Self { term, gas, turns: Turns::default(), counter: 0, budget: 0, delivery: None, pass: Vec::new() }
    }

    /// Applies up to `limit` more rules and returns the term, reduced.
    pub fn advance(&mut self, engine: &mut Engine, limit: Option<u64>) -> Result<Term, Stop> {
        self.budget = limit.unwrap_or(u64::MAX);
        let result = engine.enter(|machine, program| {
            let mut region = machine.heap.region();
            let mut term = machine.normalize(program, self.term, 0);
            while self.budget > 0 {
                let next = match self.gas {
                    None => self.outermost_step(machine, program, term),
                    Some(gas) => self.fair_pass(machine, program, term, gas),
                };
                let Some(next) = next else { break };
                term = next;
                machine.suspects.clear();
                machine.control.progress().rewrites.store(machine.rewrites, Relaxed);
                if self.pass.is_empty() {
                    machine.heap.tidy(&mut region, std::slice::from_mut(&mut term));
                }
            }
            for visit in &mut self.pass {
                visit.arguments.iter_mut().chain([&mut visit.term]).for_each(|term| *term = machine.heap.intern(*term));
            }
            machine.heap.intern(term)
        });
        self.term = result.inspect_err(|_| self.pass.clear()).map_err(|stop| blame_rule(engine.program(), stop))?;
        Ok(self.term)
    }

    /// Rewrites at the first position, in breadth-first order, where a rule applies.
    fn outermost_step(&mut self, machine: &mut Machine, program: &Program, term: Term) -> Option<Term> {
        machine.positions.clear();
        machine.positions.push(Position::root(term));
        let mut next = 0;
        while let Some(&Position { term, lazy, .. }) = machine.positions.get(next) {
            if let Some(result) = self.step_at_top(machine, program, term, lazy) {
                return Some(machine.replace(program, next, result, 0));
            }
            machine.push_arguments(program, next, true, &program.rules().habitat);
            next += 1;
        }
        None
    }

    fn step_at_top(&mut self, machine: &mut Machine, program: &Program, term: Term, lazy: bool) -> Option<Term> {
        let top = machine.heap.header(term).symbol();
        let rules = program.rules().at(top, lazy);
        let is_configuration = || !rules.is_empty() && program.facts.signature().symbol(top).attributes.config;
        let result = if self.gas.is_some() && !lazy && is_configuration() {
            self.delivery.get_or_insert_with(|| Delivery::new(program)).round(machine, program, term, &mut self.turns)
        } else {
            self.count(machine, program, top).or_else(|| self.turns.apply(machine, program, top, rules, |_| true, term))
        }?;
        self.budget -= 1;
        Some(result)
    }

    /// The built-in rule of `counter`.
    fn count(&mut self, machine: &mut Machine, program: &Program, top: SymbolId) -> Option<Term> {
        let family = program.operator(top).counts_in?;
        let number = machine.heap.integer(&family, &self.counter.into())?;
        self.counter += 1;
        machine.count_rewrites(1);
        Some(machine.normalize(program, number, 0))
    }

    /// Gives each position its turn, innermost first, or goes on with a pass that the limit cut short.
    /// `None` if a whole pass rewrote nothing.
    fn fair_pass(&mut self, machine: &mut Machine, program: &Program, term: Term, gas: u64) -> Option<Term> {
        let (resumed, budget) = (!self.pass.is_empty(), self.budget);
        if !resumed {
            self.pass.push(Visit::new(machine, program, term, false));
        }
        loop {
            let visit = self.pass.last_mut()?;
            if let Some(&argument) = visit.arguments.get(visit.done) {
                let operator = program.operator(machine.heap.header(visit.term).symbol());
                if operator.is_frozen(visit.done) || !program.rules().habitat.may_be_in(machine.heap.header(argument)) {
                    visit.done += 1;
                } else {
                    let lazy = visit.lazy || operator.stays_unreduced(visit.done);
                    self.pass.push(Visit::new(machine, program, argument, lazy));
                }
                continue;
            }
            let visit = self.pass.pop()?;
            let mut term = visit.rebuilt(machine, program);
            for _ in 0..gas.min(self.budget) {
                let Some(result) = self.step_at_top(machine, program, term, visit.lazy) else { break };
                term = result;
            }
            let Some(parent) = self.pass.last_mut() else { return (resumed || self.budget < budget).then_some(term) };
            parent.accept(term);
            parent.done += 1;
            if self.budget == 0 {
                return Some(self.snapshot(machine, program));
            }
        }
    }

    /// The whole term in the middle of a pass.
    fn snapshot(&mut self, machine: &mut Machine, program: &Program) -> Term {
        let mut inner = None;
        for visit in self.pass.iter_mut().rev() {
            inner.into_iter().for_each(|term| visit.accept(term));
            inner = Some(visit.rebuilt(machine, program));
        }
        inner.unwrap_or(self.term)
    }
}

impl Visit {
    fn new(machine: &mut Machine, program: &Program, term: Term, lazy: bool) -> Self {
        let mut arguments = Vec::new();
        if program.rules().habitat.may_be_under(&program.store, machine.heap.header(term)) {
            machine.each_argument(program, term, |_, _, argument| arguments.push(argument));
        }
        Self { term, arguments, done: 0, changed: false, lazy }
    }

    /// Takes the new value of the argument whose turn it is.
    fn accept(&mut self, argument: Term) {
        self.changed |= std::mem::replace(&mut self.arguments[self.done], argument) != argument;
    }

    fn rebuilt(&self, machine: &mut Machine, program: &Program) -> Term {
        match self.arguments[..] {
            _ if !self.changed => self.term,
            [only] => machine.replace_argument(program, self.term, 0, only, !self.lazy, 0),
            _ => {
                machine.load(0, &self.arguments);
                machine.rebuild(program, machine.heap.header(self.term).symbol(), 0, self.arguments.len(), !self.lazy)
            }
        }
    }
}
