//! The relation ↠ of the small-step semantics: any number of control steps, then one rule application.

mod parts;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::code::{Address, Application, Branch, Call, Instruction, Jump, Machine, Passes};
use super::marks::{self, Event};
use super::recent::Recent;
use super::solutions::{Probe, Scheduler};
use super::thread::{SUSPICIOUS_CALLS, Thread, depth, explain};
use crate::limits::{Stop, deep};
use crate::rewrite::{Engine, Matches, Program, Rewrite, RuleId};
use crate::term::{StrategyId, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Rule(RuleId),
    Opaque(StrategyId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub action: Action,
    /// The whole term after the step.
    pub term: Term,
    pub continuation: Term,
    /// See [`super::events`].
    pub marks: Term,
}

/// One thread's scratch space for finding steps.
pub struct Stepper {
    program: Arc<Program>,
    machine: Arc<Machine>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// The threads still to run, with the marks that they have gathered. Nested runs use the top of it.
    agenda: Vec<(Thread, Term)>,
    /// The conditions that are being evaluated, each with its subject.
    conditions: Vec<(Term, Thread)>,
    spare_matches: Vec<Matches>,
    rewrites: Vec<Rewrite>,
    recent: Recent,
    bodies: Vec<Thread>,
    subsearch: Scheduler,
}

impl Stepper {
    pub fn new(program: Arc<Program>, machine: Arc<Machine>) -> Self {
        Self { program, machine, scratch: Scratch::default() }
    }

    /// Appends the steps of an execution state, in a fixed order; one may come more than once. Returns whether control
    /// steps alone reach a solution.
    pub fn steps(
        &mut self,
        engine: &mut Engine,
        term: Term,
        continuation: Term,
        steps: &mut Vec<Step>,
    ) -> Result<bool, Stop> {
        let Self { program, machine, scratch } = self;
        scratch.agenda.clear();
        scratch.conditions.clear();
        scratch.bodies.clear();
        let thread = Thread::unpack(engine.store(), continuation);
        let place = Place { term, floor: Term::NONE, path: Term::NONE };
        Ok(Closure { program, machine, engine, scratch, steps }.run(place, thread, Term::NONE)?.finishes.is_some())
    }
}

/// What stays the same during a run of control steps.
#[derive(Clone, Copy)]
struct Place {
    term: Term,
    /// The run finishes when it returns to this continuation.
    floor: Term,
    /// Under the Kleene reading, names the part of a `matchrew` that the run is in.
    path: Term,
}

#[derive(Clone, Copy, Default)]
struct Outcome {
    /// If the run can finish, the marks gathered on the way. Every way leaves all the iterations that it has entered, so
    /// one set stands for them all.
    finishes: Option<Term>,
    /// Whether it met a condition that depends on itself.
    diverges: bool,
}

/// The threads that a run has been through. Nearly always a handful.
#[derive(Default)]
struct Visited {
    few: SmallVec<[(Thread, Term); 6]>,
    many: FxHashSet<(Thread, Term)>,
}

impl Visited {
    #[cold]
    fn explain(&self, stop: Stop) -> Stop {
        match self.many.len() > SUSPICIOUS_CALLS {
            true => {
                stop.with_hint("the strategy goes on without applying a rule: look for a call whose argument grows")
            }
            false => stop,
        }
    }

    fn insert(&mut self, entry: &(Thread, Term)) -> bool {
        if self.few.contains(entry) {
            return false;
        }
        if self.few.len() == self.few.inline_size() {
            return self.many.insert(entry.clone());
        }
        self.few.push(entry.clone());
        true
    }
}

struct Closure<'a> {
    program: &'a Program,
    machine: &'a Machine,
    engine: &'a mut Engine,
    scratch: &'a mut Scratch,
    steps: &'a mut Vec<Step>,
}

impl<'a> Closure<'a> {
    /// Follows control steps from `start`, depth first, and appends the system steps that they lead to.
    fn run(&mut self, place: Place, start: Thread, marks: Term) -> Result<Outcome, Stop> {
        let outer = self.scratch.agenda.len();
        let mut outcome = Outcome::default();
        let mut visited = Visited::default();
        let mut next = Some((start, marks));
        while let Some(entry) = next {
            let instruction = &self.machine.point(entry.0.address).instruction;
            let may_repeat = matches!(
                instruction,
                Instruction::Union(_) | Instruction::Iterate { .. } | Instruction::Branch(_) | Instruction::Call(..)
            );
            if !may_repeat || visited.insert(&entry) {
                self.engine
                    .control()
                    .poll()
                    .map_err(|stop| visited.explain(explain(stop, self.engine.store(), &entry.0)))?;
                let older = self.scratch.agenda.len();
                self.execute(instruction, place, &entry.0, entry.1, &mut outcome)?;
                self.scratch.agenda[older..].reverse();
            }
            next = if self.scratch.agenda.len() > outer { self.scratch.agenda.pop() } else { None };
        }
        Ok(outcome)
    }

    fn execute(
        &mut self,
        instruction: &'a Instruction,
        place: Place,
        thread: &Thread,
        marks: Term,
        outcome: &mut Outcome,
    ) -> Result<(), Stop> {
        match instruction {
            Instruction::Return if thread.caller == place.floor => {
                outcome.finishes = Some(marks::union(self.engine, outcome.finishes.unwrap_or(Term::NONE), marks)?);
            }
            Instruction::Return => self.push(Thread::unpack(self.engine.store(), thread.caller), marks),
            Instruction::Fail => {}
            Instruction::Test(query, next) => {
                if self.engine.test(query, &[place.term], &thread.values)? {
                    self.push(thread.follow(next), marks);
                }
            }
            Instruction::Apply(application, next) => self.apply(application, next, place.term, thread, marks)?,
            Instruction::Controlled(rules, next) => {
                let continuation = thread.follow(next).pack(self.engine)?;
                for (rule, premise) in rules {
                    let step = Step { action: Action::Rule(*rule), term: place.term, continuation, marks };
                    self.leap(premise.thread(&thread.values, Term::NONE), step)?;
                }
            }
            Instruction::Premise(_) => unreachable!("rewriting conditions are solved within a step"),
            Instruction::Union(parts) => parts.iter().for_each(|part| self.push(thread.follow(part), marks)),
            Instruction::Iterate { body, exit } => {
                for (jump, event) in [(exit, Event::Leaves), (body, Event::Repeats)] {
                    let marks = self.mark(place, thread, marks, event)?;
                    self.push(thread.follow(jump), marks);
                }
            }
            Instruction::Branch(branch) => outcome.diverges |= deep(|| self.branch(branch, place, thread, marks))?,
            Instruction::Call(call, next) => self.call(call, next, place, thread, marks)?,
            Instruction::MatchRewrite(subterms, next) => {
                outcome.diverges |= self.match_rewrite(subterms, next, place, thread, marks)?;
            }
            Instruction::Inside(start) => outcome.diverges |= self.inside(*start, place, thread, marks)?,
        }
        Ok(())
    }

    fn apply(
        &mut self,
        application: &Application,
        next: &Jump,
        term: Term,
        thread: &Thread,
        marks: Term,
    ) -> Result<(), Stop> {
        let found = &mut self.scratch.rewrites;
        let subject = (term, &thread.values[..]);
        self.scratch.recent.run((thread.address, application), self.engine, self.program, subject, found)?;
        if !found.is_empty() {
            let continuation = thread.follow(next).pack(self.engine)?;
            let step =
                |&Rewrite { rule, result }| Step { action: Action::Rule(rule), term: result, continuation, marks };
            self.steps.extend(found.iter().map(step));
        }
        Ok(())
    }

    fn call(&mut self, call: &Call, next: &Jump, place: Place, thread: &Thread, marks: Term) -> Result<(), Stop> {
        let continuation = thread.follow(next).pack(self.engine)?;
        let caller = if call.opaque { Term::NONE } else { continuation };
        let mut matches = self.scratch.spare_matches.pop().unwrap_or_default();
        let mut bodies = std::mem::take(&mut self.scratch.bodies);
        self.machine.enter(self.engine, call, &thread.values, caller, &mut matches, &mut bodies)?;
        self.scratch.spare_matches.push(matches);
        for body in bodies.drain(..) {
            if call.opaque {
                self.leap(body, Step { action: Action::Opaque(call.strategy), term: place.term, continuation, marks })?;
            } else {
                self.push(body, marks);
            }
        }
        self.scratch.bodies = bodies;
        Ok(())
    }

    /// Appends a copy of `step` for each result of `thread` on the step's term.
    fn leap(&mut self, thread: Thread, step: Step) -> Result<(), Stop> {
        self.scratch.subsearch.start(step.term, thread);
        while let Some(term) = self.scratch.subsearch.next(self.program, self.machine, self.engine)? {
            self.steps.push(Step { term, ..step });
        }
        Ok(())
    }

    /// The steps of the condition are steps of the whole. Returns whether the condition diverges.
    fn branch(&mut self, branch: &Branch, place: Place, thread: &Thread, marks: Term) -> Result<bool, Stop> {
        let alone = (place.term, branch.condition.thread(&thread.values, Term::NONE));
        if self.scratch.conditions.contains(&alone) {
            return Ok(true);
        }
        let goes_on = branch.passes != Passes::Subject;
        let then = if goes_on { thread.follow(&branch.then) } else { Thread::at(Address::FAIL, thread.caller) };
        let floor = then.pack(self.engine)?;
        let first = self.steps.len();
        self.scratch.conditions.push(alone.clone());
        let outcome = self.run(Place { floor, ..place }, Thread { caller: floor, ..alone.1.clone() }, marks)?;
        self.scratch.conditions.pop();
        if let Some(marks) = outcome.finishes.filter(|_| goes_on) {
            self.return_to(floor, marks);
        }

        // The first steps nearly always decide, which saves applying the same rules again.
        let steps = &self.steps[first..];
        let succeeds = outcome.finishes.is_some() || steps.iter().any(|step| step.continuation == floor);
        let matters = branch.otherwise.target != Address::FAIL || !goes_on;
        let probe = if succeeds {
            Probe::Succeeds
        } else if steps.is_empty() || !matters {
            if outcome.diverges { Probe::Diverges } else { Probe::Fails }
        } else {
            self.scratch.subsearch.probe(self.program, self.machine, self.engine, place.term, alone.1)?
        };
        match probe {
            Probe::Succeeds if !goes_on => self.push(thread.follow(&branch.then), marks),
            Probe::Fails => self.push(thread.follow(&branch.otherwise), marks),
            Probe::Succeeds | Probe::Diverges => {}
        }
        Ok(outcome.diverges)
    }

    fn mark(&mut self, place: Place, thread: &Thread, marks: Term, event: Event) -> Result<Term, Stop> {
        if !self.machine.semantics.kleene {
            return Ok(marks);
        }
        let iteration = self.name(place.path, thread.address.0, thread.caller)?;
        marks::add(self.engine, marks, event, iteration)
    }

    /// Tells apart the things that can be under way at once: they differ in their part or in their depth of calls.
    fn name(&mut self, path: Term, number: u32, caller: Term) -> Result<Term, Stop> {
        let depth = depth(self.engine.store(), caller);
        self.engine.record(&[path, Term::number(number), Term::number(depth)])
    }

    fn return_to(&mut self, caller: Term, marks: Term) {
        self.push(Thread::at(Address::RETURN, caller), marks);
    }

    #[inline(always)]
    fn push(&mut self, thread: Thread, marks: Term) {
        self.scratch.agenda.push((thread, marks));
    }
}
