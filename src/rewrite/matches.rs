//! The solutions of a query, kept for a caller outside the engine.
//!
//! `matchrew` mostly takes one step in one subterm and puts the result back. Its matches are then suspended: what the
//! matcher had found is kept, so that the whole can be rebuilt as by a rule, and no context is ever interned.

use std::ops::Range;

use super::code::{Code, Input};
use super::machine::{Frame, Machine};
use super::position::Position;
use super::{Context, Program, Query};
use crate::signature::SymbolId;
use crate::term::{Nodes, Term};

/// Reuse it to avoid allocation.
#[derive(Default)]
pub struct Matches {
    width: usize,
    bindings: Vec<Term>,
    surroundings: Vec<Surroundings>,
    saved: Vec<Saved>,
    /// Each from the subject down, with parents counted from its start.
    paths: Vec<Position>,
}

#[derive(Clone)]
enum Surroundings {
    Built(Context),
    /// Where the inputs of the code's sequel start among the saved registers, and the path.
    Suspended(usize, Range<usize>),
}

#[derive(Clone, Copy)]
enum Saved {
    /// An index, or an interned term.
    Word(Term),
    /// A term that was opened as a collection of one element, or else of none.
    Opened(SymbolId, Term, bool),
}

/// What to do with the matches of a query.
#[derive(Clone, Copy)]
pub(super) struct Harvest {
    pub limit: usize,
    pub suspends: bool,
}

impl Matches {
    pub fn len(&self) -> usize {
        self.surroundings.len()
    }

    pub fn is_empty(&self) -> bool {
        self.surroundings.is_empty()
    }

    /// The values of the query's scope in one solution. If that is suspended, only those for the focus are there.
    pub fn bindings(&self, index: usize) -> &[Term] {
        &self.bindings[index * self.width..][..self.width]
    }

    pub fn is_suspended(&self, index: usize) -> bool {
        matches!(self.surroundings[index], Surroundings::Suspended(..))
    }

    /// For a solution that is not suspended.
    pub fn context(&self, index: usize) -> Context {
        let Surroundings::Built(context) = self.surroundings[index] else { panic!("the match is suspended") };
        context
    }

    fn values(&mut self, index: usize) -> &mut [Term] {
        &mut self.bindings[index * self.width..][..self.width]
    }
}

impl Machine {
    pub(super) fn collect_matches(
        &mut self,
        program: &Program,
        query: &Query,
        (subjects, values): (&[Term], &[Term]),
        Harvest { limit, suspends }: Harvest,
        found: &mut Matches,
    ) {
        found.width = query.scope().len();
        found.bindings.clear();
        found.surroundings.clear();
        found.saved.clear();
        found.paths.clear();
        if limit == 0 {
            return;
        }
        let suspends = suspends && self.heap.header(subjects[0]).is_reduced();
        self.each_match(program, query, subjects, values, &mut |machine, code, frame, position| {
            found.bindings.resize(found.bindings.len() + found.width, Term::NONE);
            let values = found.values(found.len());
            machine.bind(program, code, frame, 0..query.urgent, values);
            let surroundings = match &code.sequel {
                Some(sequel) if suspends && !machine.positions[position].lazy && values[0] != subjects[0] => {
                    machine.suspend(&sequel.inputs, position, found)
                }
                _ => machine.surround(program, query, code, position, values),
            };
            found.surroundings.push(surroundings);
            found.len() >= limit
        });
    }

    #[inline]
    fn bind(&mut self, program: &Program, code: &Code, frame: Frame, variables: Range<usize>, values: &mut [Term]) {
        for variable in variables {
            let value = self.evaluate(program, &code.results[variable], frame);
            values[variable] = self.heap.intern(value);
        }
    }

    /// Gives values to the variables that were not urgent, and builds the context.
    fn surround(
        &mut self,
        program: &Program,
        query: &Query,
        code: &Code,
        position: usize,
        values: &mut [Term],
    ) -> Surroundings {
        let frame = Frame { base: 0, free: code.registers };
        self.bind(program, code, frame, query.urgent..values.len(), values);
        let mut context = self.context(program, position);
        if let [before, after] = &code.results[values.len()..] {
            let sides = [before, after].map(|side| self.evaluate(program, side, frame));
            if sides != [Term::NONE; 2] {
                let symbol = self.heap.header(self.positions[position].term).symbol();
                context = self.extend_context(program, context, symbol, sides);
            }
        }
        Surroundings::Built(context)
    }

    fn suspend(&mut self, inputs: &[Input], mut position: usize, found: &mut Matches) -> Surroundings {
        let (first, start) = (found.saved.len(), found.paths.len());
        for &input in inputs {
            let word = self.registers[input.reg().0 as usize];
            found.saved.push(match input {
                Input::Collection(_) if self.heap.length(word) <= 1 => {
                    let (symbol, term) = (self.heap.header(word).symbol(), self.heap.argument(word, 1));
                    Saved::Opened(symbol, self.heap.intern(term), self.heap.length(word) == 1)
                }
                _ => Saved::Word(self.heap.intern(word)),
            });
        }
        found.paths.resize(start + 1 + self.positions[position].depth as usize, Position::root(Term::NONE));
        for place in found.paths[start..].iter_mut().rev() {
            let Position { term, parent, depth, .. } = self.positions[position];
            *place =
                Position { term: self.heap.intern(term), parent: depth.saturating_sub(1), ..self.positions[position] };
            position = parent as usize;
        }
        Surroundings::Suspended(first, start..found.paths.len())
    }

    /// Puts a suspended match back in the registers, and returns its code and its position.
    #[inline]
    fn resume<'q>(&mut self, program: &Program, query: &'q Query, found: &Matches, index: usize) -> (&'q Code, usize) {
        let Surroundings::Suspended(first, path) = found.surroundings[index].clone() else {
            panic!("the match is not suspended")
        };
        self.positions.extend(found.paths[path.clone()].iter().copied());
        let code = self.code_for(program, query, found.paths[path.end - 1].term).expect("the code has matched");
        self.reserve(code.registers);
        for (input, &saved) in code.sequel.iter().flat_map(|sequel| &sequel.inputs).zip(&found.saved[first..]) {
            self.registers[input.reg().0 as usize] = match saved {
                Saved::Word(word) => word,
                Saved::Opened(symbol, term, is_element) => self.heap.open_collection(symbol, term, is_element),
            };
        }
        (code, path.len() - 1)
    }

    pub(super) fn complete_match(&mut self, program: &Program, query: &Query, found: &mut Matches, index: usize) {
        let (code, position) = self.resume(program, query, found, index);
        found.surroundings[index] = self.surround(program, query, code, position, found.values(index));
    }

    pub(super) fn refill(
        &mut self,
        program: &Program,
        query: &Query,
        found: &Matches,
        index: usize,
        term: Term,
    ) -> Term {
        let (code, position) = self.resume(program, query, found, index);
        let (sequel, frame) =
            (code.sequel.as_ref().expect("a suspended match"), Frame { base: 0, free: code.registers });
        self.set(frame, sequel.hole, term);
        let rebuilt = self.evaluate(program, &sequel.value, frame);
        self.replace(program, position, rebuilt, frame.free)
    }
}
