//! Terms with a hole, which strategies keep while they rewrite a subterm.

use smallvec::SmallVec;

use super::Program;
use super::machine::Machine;
use crate::signature::SymbolId;
use crate::term::{Data, Nodes, Term, Theory};

/// A term with a hole, as a record: equal contexts are equal terms. `Term::NONE` is the bare hole.
///
/// The fields are the context around the hole's parent, the parent's symbol, and its arguments with `Term::NONE`
/// for the hole. An `iter` symbol has its height before the hole.
pub type Context = Term;

type Fields = SmallVec<[Term; 64]>;

impl Machine {
    /// The context of a position.
    pub fn context(&mut self, program: &Program, position: usize) -> Context {
        let mut path = SmallVec::<[_; 8]>::new();
        let mut position = self.positions[position];
        while position.depth > 0 {
            let parent = self.positions[position.parent as usize];
            path.push((parent.term, position.argument as usize));
            position = parent;
        }
        path.into_iter().rfold(Term::NONE, |outer, (parent, hole)| {
            let symbol = self.heap.header(parent).symbol();
            let mut fields = Fields::from_slice(&[outer, Term::number(symbol.0.into())]);
            let theory = program.store.info(symbol).theory;
            if theory == Theory::Iterated {
                fields.push(self.heap.count(&self.heap.tower(symbol, parent).0));
            }
            self.each_argument(program, parent, |_, index, term| {
                fields.push(if index == hole { Term::NONE } else { term })
            });
            if theory == Theory::Bag {
                fields[2..=2 + hole].rotate_right(1);
            }
            self.intern_fields(&mut fields)
        })
    }

    /// The context of a matched portion, given what lies before and after it in the subject.
    pub fn extend_context(&mut self, program: &Program, outer: Context, symbol: SymbolId, sides: [Term; 2]) -> Context {
        let mut fields = Fields::from_slice(&[outer, Term::number(symbol.0.into())]);
        if program.store.info(symbol).theory == Theory::Iterated {
            fields.extend(Some(sides[0]).filter(|&height| height != Term::NONE && height != Term::number(0)));
            fields.push(Term::NONE);
        } else {
            let keep_identity = program.store.info(symbol).axioms.left_id != program.store.info(symbol).axioms.right_id;
            for (side, hole) in sides.into_iter().zip([Some(Term::NONE), None]) {
                let side = self.heap.open_collection(symbol, side, keep_identity);
                match self.heap.flat_elements(side) {
                    Some(elements) => fields.extend_from_slice(elements),
                    None => fields.extend((0..self.heap.length(side)).map(|index| self.heap.element(side, index))),
                }
                fields.extend(hole);
            }
        }
        if fields.len() == 3 { outer } else { self.intern_fields(&mut fields) }
    }

    fn intern_fields(&mut self, fields: &mut [Term]) -> Term {
        fields.iter_mut().for_each(|field| *field = self.heap.intern(*field));
        self.heap.intern_record(fields)
    }

    /// Fills the hole of a context.
    pub fn plug(&mut self, program: &Program, mut context: Context, mut term: Term, reduce: bool, free: usize) -> Term {
        let mut now = reduce && self.heap.header(term).is_reduced();
        while context != Term::NONE {
            let (&[outer, symbol], arguments) = program.store.fields(context).split_first_chunk().expect("a context");
            let symbol = SymbolId(symbol.as_number().unwrap_or_default() as u16);
            // Around unreduced arguments, the term is put together first and then reduced from the top.
            now &= arguments.iter().all(|&other| other == Term::NONE || self.heap.header(other).is_reduced());
            term = if program.store.info(symbol).theory == Theory::Iterated {
                self.raise(program, symbol, &self.heap.magnitude(arguments[0]), term, now, free)
            } else {
                self.load(free, arguments);
                self.registers[free + arguments.iter().position(|&argument| argument == Term::NONE).unwrap_or(0)] =
                    term;
                self.rebuild(program, symbol, free, arguments.len(), now)
            };
            context = outer;
        }
        if reduce { self.normalize(program, term, free) } else { term }
    }
}
