//! The steps of a `matchrew`: those of its parts, lifted to the whole term.

use smallvec::SmallVec;

use super::{Closure, Outcome, Place};
use crate::limits::{Stop, deep};
use crate::rewrite::{Context, Matches};
use crate::strategy::code::{Address, Instruction, Jump, Subterms};
use crate::strategy::marks;
use crate::strategy::thread::{Thread, Values};
use crate::term::Term;

/// A `matchrew` under way.
struct Parts<'a> {
    subterms: &'a Subterms,
    context: Context,
    /// Those of the pattern's variables.
    values: Values,
    threads: SmallVec<[Thread; 2]>,
    caller: Term,
}

impl<'a> Parts<'a> {
    fn start(subterms: &'a Subterms, matches: &Matches, index: usize, caller: Term) -> Self {
        let (context, bindings) = (matches.context(index), matches.bindings(index));
        let values = subterms.inside.thread(bindings, caller).values;
        let threads = subterms.parts.iter().map(|(_, part)| part.thread(bindings, Term::NONE)).collect();
        Self { subterms, context, values, threads, caller }
    }
}

// Each function that returns a Boolean tells by it whether a part diverges.
impl Closure<'_> {
    pub(super) fn match_rewrite(
        &mut self,
        subterms: &Subterms,
        next: &Jump,
        place: Place,
        thread: &Thread,
        marks: Term,
    ) -> Result<bool, Stop> {
        let mut matches = self.scratch.spare_matches.pop().unwrap_or_default();
        self.engine.locate(&subterms.query, place.term, &thread.values, &mut matches)?;
        let caller = if matches.is_empty() { Term::NONE } else { thread.follow(next).pack(self.engine)? };
        let mut diverges = false;
        for index in 0..matches.len() {
            if matches.is_suspended(index) {
                diverges |= self.lone_part(subterms, (&mut matches, index), caller, place, marks)?;
            } else if subterms.is_whole(matches.context(index)) {
                self.push(subterms.parts[0].1.thread(matches.bindings(index), caller), marks);
            } else {
                diverges |= self.parts(Parts::start(subterms, &matches, index, caller), place, marks)?;
            }
        }
        self.scratch.spare_matches.push(matches);
        Ok(diverges)
    }

    pub(super) fn inside(&mut self, start: Address, place: Place, thread: &Thread, marks: Term) -> Result<bool, Stop> {
        let subterms = self.machine.subterms(start);
        let (values, continuations) = thread.values[1..].split_at(subterms.inside.kept.len());
        let threads = continuations.iter().map(|&part| Thread::unpack(self.engine.store(), part)).collect();
        let parts =
            Parts { subterms, context: thread.values[0], values: values.into(), threads, caller: thread.caller };
        self.parts(parts, place, marks)
    }

    /// As [`Closure::parts`], for a suspended match. It gets a context only if a step leaves its part unfinished.
    fn lone_part(
        &mut self,
        subterms: &Subterms,
        (matches, index): (&mut Matches, usize),
        caller: Term,
        place: Place,
        marks: Term,
    ) -> Result<bool, Stop> {
        let (first, bindings) = (self.steps.len(), matches.bindings(index));
        let thread = subterms.parts[0].1.thread(bindings, Term::NONE);
        let outcome = self.run_part((0, bindings[0], thread), caller, place, marks)?;
        if self.steps[first..].iter().all(|step| step.continuation == Term::NONE) {
            for step in &mut self.steps[first..] {
                step.term = self.engine.refill(&subterms.query, matches, index, step.term)?;
                step.continuation = caller;
            }
        } else {
            self.engine.complete(&subterms.query, matches, index)?;
            self.lift(&Parts::start(subterms, matches, index, caller), 0, first)?;
        }
        if let Some(gathered) = outcome.finishes {
            let marks = marks::union(self.engine, marks, gathered)?;
            self.return_to(caller, marks);
        }
        Ok(outcome.diverges)
    }

    fn parts(&mut self, mut parts: Parts, place: Place, marks: Term) -> Result<bool, Stop> {
        let biased = self.machine.semantics.biased_matchrew;
        let (mut finishes, mut diverges) = (Some(marks), false);
        for (index, &(variable, _)) in parts.subterms.parts.iter().enumerate() {
            let (first, part) = (self.steps.len(), (index, parts.values[variable], parts.threads[index].clone()));
            let marks = if biased { finishes.unwrap_or(marks) } else { marks };
            let outcome = self.run_part(part, parts.caller, place, marks)?;
            self.lift(&parts, index, first)?;
            diverges |= outcome.diverges;
            finishes = finishes.zip(outcome.finishes).map(|(a, b)| marks::union(self.engine, a, b)).transpose()?;
            if biased {
                if finishes.is_none() {
                    break;
                }
                parts.threads[index] = Thread::at(Address::RETURN, Term::NONE);
            }
        }
        if let Some(marks) = finishes {
            self.return_to(parts.caller, marks);
        }
        Ok(diverges)
    }

    /// Appends the steps of a part, which is given by its index, its subterm and its thread.
    #[inline]
    fn run_part(
        &mut self,
        (index, term, thread): (usize, Term, Thread),
        caller: Term,
        outer: Place,
        marks: Term,
    ) -> Result<Outcome, Stop> {
        if let Instruction::Apply(application, next) = &self.machine.point(thread.address).instruction {
            return self.apply(application, next, term, &thread, marks).map(|()| Outcome::default());
        }
        let path =
            if self.machine.semantics.kleene { self.name(outer.path, index as u32, caller)? } else { Term::NONE };
        deep(|| self.run(Place { term, floor: Term::NONE, path }, thread, marks))
    }

    /// Turns the steps from `first` on, which are those of one part, into steps of the whole.
    fn lift(&mut self, parts: &Parts, part: usize, first: usize) -> Result<(), Stop> {
        if first == self.steps.len() {
            return Ok(());
        }
        let mut frame = SmallVec::<[Term; 16]>::new();
        frame.extend([Term::number(parts.subterms.inside.target.0), parts.caller, parts.context]);
        let values = frame.len()..frame.len() + parts.values.len();
        frame.extend_from_slice(&parts.values);
        for (index, thread) in parts.threads.iter().enumerate() {
            frame.push(if index == part { Term::NONE } else { thread.pack(self.engine)? });
        }
        for step in &mut self.steps[first..] {
            frame[values.start + parts.subterms.parts[part].0] = step.term;
            frame[values.end + part] = step.continuation;
            step.term = parts.subterms.reassemble(self.engine, parts.context, &frame[values.clone()])?;
            let finished = frame[values.end..].iter().all(|&continuation| continuation == Term::NONE);
            step.continuation = if finished { parts.caller } else { self.engine.record(&frame)? };
        }
        Ok(())
    }
}
