//! The interface through which other layers rewrite.

use std::sync::Arc;

use super::machine::{Frame, Machine};
use super::matches::Harvest;
use super::rules::Task;
use super::{Context, Matches, Program, Query, Rewrite, RuleSet, Template};
use crate::limits::{Control, StackFloor, Stop, until_halt};
use crate::signature::{Literal, SymbolId};
use crate::term::{InternQueue, Pattern, Store, Term};

/// One thread's scratch space; `Send`, and cheap to make. Every term that goes in or comes out is interned.
pub struct Engine {
    program: Arc<Program>,
    machine: Machine,
}

/// The one-step rewrites of some terms.
#[derive(Default)]
pub struct Expansions {
    rewrites: Vec<Rewrite>,
    /// For each term, where its rewrites end and what they count as.
    ends: Vec<(usize, u64)>,
    queue: InternQueue,
}

impl Expansions {
    /// The rewrites of the term at an index, and the count of rewrites that it took to find them.
    pub fn get(&self, index: usize) -> Option<(&[Rewrite], u64)> {
        let &(end, count) = self.ends.get(index)?;
        Some((&self.rewrites[index.checked_sub(1).map_or(0, |before| self.ends[before].0)..end], count))
    }
}

impl Engine {
    pub fn new(program: Arc<Program>, control: Arc<Control>) -> Self {
        Self { machine: Machine::new(&program, control), program }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn store(&self) -> &Store {
        self.program.store()
    }

    pub fn control(&self) -> &Arc<Control> {
        &self.machine.control
    }

    /// Rewrites so far. What one call adds depends only on its arguments, not on what the engine did before.
    pub fn rewrites(&self) -> u64 {
        self.machine.rewrites
    }

    /// Overwrites the count, to add work done elsewhere or to leave out cached work.
    pub fn set_rewrites(&mut self, count: u64) {
        self.machine.rewrites = count;
    }

    /// Runs a piece of work, which may halt, and forgets the terms that it did not intern.
    #[inline]
    pub(super) fn enter<T>(&mut self, work: impl FnOnce(&mut Machine, &Program) -> T) -> Result<T, Stop> {
        let Self { program, machine } = self;
        machine.floor = StackFloor::current();
        machine.suspects.clear();
        let result = until_halt(|| work(machine, program));
        machine.heap.clear();
        machine.positions.clear();
        result.inspect_err(|_| machine.queue = InternQueue::default())
    }

    #[inline]
    fn interned(&mut self, work: impl FnOnce(&mut Machine, &Program) -> Term) -> Result<Term, Stop> {
        self.enter(|machine, program| {
            let term = work(machine, program);
            machine.heap.intern(term)
        })
    }

    /// The canonical form modulo the axioms, not reduced.
    pub fn build(&mut self, pattern: &Pattern) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.build(program, pattern))
    }

    /// One canonical application, not reduced. An associative symbol takes any number of arguments.
    pub fn construct(&mut self, symbol: SymbolId, arguments: &[Term]) -> Result<Term, Stop> {
        self.interned(|machine, program| {
            machine.load(0, arguments);
            machine.rebuild(program, symbol, 0, arguments.len(), false)
        })
    }

    pub fn literal(&mut self, owner: SymbolId, literal: &Literal) -> Result<Term, Stop> {
        let term = self.interned(|machine, program| {
            let term = machine.heap.literal(owner, literal).unwrap_or_default();
            machine.settle(program, term, 0)
        })?;
        if term == Term::NONE { Err(Stop::refused("the module has no negative numbers")) } else { Ok(term) }
    }

    /// Interns a tuple of terms, records, `Term::number`s and `Term::NONE`s.
    #[inline]
    pub fn record(&mut self, fields: &[Term]) -> Result<Term, Stop> {
        until_halt(|| self.machine.heap.intern_record(fields))
    }

    /// The term that [`Store::encode`] wrote, in this or another process.
    pub fn decode(&mut self, bytes: &[u8]) -> Result<Term, Stop> {
        self.enter(|machine, _| machine.heap.decode(bytes))
    }

    pub fn reduce(&mut self, term: Term) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.normalize(program, term, 0))
    }

    /// Reduces an application to reduced arguments without interning it: `t |= p`, say.
    pub fn apply(&mut self, symbol: SymbolId, arguments: &[Term]) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.apply(program, symbol, arguments, 0))
    }

    /// The reduced instance of a template.
    pub fn instantiate(&mut self, template: &Template, values: &[Term]) -> Result<Term, Stop> {
        self.interned(|machine, program| {
            let frame = Frame { base: 0, free: template.0.registers };
            machine.load(0, values);
            machine.reserve(frame.free);
            machine.evaluate(program, &template.0.results[0], frame)
        })
    }

    /// Fills the hole with a reduced term, and reduces the whole.
    pub fn plug(&mut self, context: Context, term: Term) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.plug(program, context, term, true, 0))
    }

    /// Fills the hole and does not reduce.
    pub fn plug_unreduced(&mut self, context: Context, term: Term) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.plug(program, context, term, false, 0))
    }

    /// Whether the query has a solution. Nothing is interned.
    pub fn test(&mut self, query: &Query, subjects: &[Term], values: &[Term]) -> Result<bool, Stop> {
        self.enter(|machine, program| machine.each_match(program, query, subjects, values, &mut |_, _, _, _| true))
    }

    /// Replaces `found` by the first `limit` solutions, outermost positions first.
    pub fn matches(
        &mut self,
        query: &Query,
        subjects: &[Term],
        values: &[Term],
        limit: usize,
        found: &mut Matches,
    ) -> Result<(), Stop> {
        let harvest = Harvest { limit, suspends: false };
        self.enter(|machine, program| machine.collect_matches(program, query, (subjects, values), harvest, found))
    }

    /// Replaces `found` by all the solutions. If the query has a focus, any may be suspended, but for one in which that
    /// is the whole subject.
    pub fn locate(&mut self, query: &Query, subject: Term, values: &[Term], found: &mut Matches) -> Result<(), Stop> {
        let harvest = Harvest { limit: usize::MAX, suspends: true };
        self.enter(|machine, program| machine.collect_matches(program, query, (&[subject], values), harvest, found))
    }

    /// The subject of a suspended match, reduced, with a term in the place of the focus.
    pub fn refill(&mut self, query: &Query, found: &Matches, index: usize, term: Term) -> Result<Term, Stop> {
        self.interned(|machine, program| machine.refill(program, query, found, index, term))
    }

    /// Gives a suspended match its context, and the rest of its values.
    pub fn complete(&mut self, query: &Query, found: &mut Matches, index: usize) -> Result<(), Stop> {
        self.enter(|machine, program| machine.complete_match(program, query, found, index))
    }

    /// Appends the one-step rewrites of a reduced term, in a fixed order; one may come more than once.
    /// With `top`, only those at the top.
    pub fn successors(
        &mut self,
        rules: &RuleSet,
        subject: Term,
        values: &[Term],
        top: bool,
        found: &mut Vec<Rewrite>,
    ) -> Result<(), Stop> {
        let (max_depth, known) = (if top { 0 } else { usize::MAX }, found.len());
        self.enter(|machine, program| {
            machine.successors(program, Task { rules, subject, values, max_depth, base: 0 }, found)
        })
        .inspect_err(|_| found.truncate(known))
    }

    /// [`Engine::successors`] by all the rules for each subject in turn, which is faster than asking for each.
    /// After a stop, `found` has the subjects that were finished. The engine's own count of rewrites stays as it was.
    pub fn successors_of_each(&mut self, subjects: &[Term], found: &mut Expansions) -> Result<(), Stop> {
        let Expansions { rewrites, ends, queue } = found;
        let (count, mut interned) = (self.rewrites(), 0);
        rewrites.clear();
        ends.clear();
        let mut outcome = Ok(());
        while outcome.is_ok() && ends.len() < subjects.len() {
            let finished = ends.len();
            outcome = self.enter(|machine, program| {
                while let Some(&subject) = subjects.get(ends.len()).filter(|_| !queue.is_full()) {
                    machine.rewrites = count;
                    machine.suspects.clear();
                    machine.queue_successors(program, Task::free(program, subject, 0), rewrites, queue);
                    ends.push((rewrites.len(), machine.rewrites - count));
                }
            });
            rewrites.truncate(ends.last().map_or(0, |&(end, _)| end));
            queue.truncate(rewrites.len() - interned);
            if let Err(stop) = until_halt(|| self.machine.intern_results(queue, &mut rewrites[interned..])) {
                (outcome, *queue) = (Err(stop), InternQueue::default());
                ends.truncate(finished);
            }
            interned = rewrites.len();
        }
        self.set_rewrites(count);
        outcome
    }
}

impl Machine {
    /// The canonical form of a pattern, with true sorts.
    fn build(&mut self, program: &Program, pattern: &Pattern) -> Term {
        if !program.has_memberships {
            return self.heap.build(pattern);
        }
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.build(program, pattern));
        }
        let associative = pattern.symbol().is_some_and(|symbol| program.store.info(symbol).axioms.assoc);
        let arguments: Vec<Term> =
            pattern.flattened(associative).map(|argument| self.build(program, argument)).collect();
        let term = match pattern {
            Pattern::Apply(symbol, _) => self.heap.apply(*symbol, &arguments),
            Pattern::Iterate(symbol, count, _) => self.heap.iterate(*symbol, count, arguments[0]),
            Pattern::Variable(_) | Pattern::Literal(..) => self.heap.build(pattern),
        };
        self.settle(program, term, 0)
    }
}
