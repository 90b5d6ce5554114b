//! Evaluating a collection that keeps most of a matched one, without first building the parts that it keeps.

use super::Program;
use super::code::{Expression, Place, Splice, Taken};
use super::machine::{Frame, Machine};
use crate::signature::SymbolId;
use crate::term::{Nodes, Piece, Term};

impl Machine {
    /// The value of [`Expression::Graft`].
    #[inline(never)]
    pub fn graft(&mut self, program: &Program, symbol: SymbolId, parts: &[Expression], frame: Frame) -> Term {
        let inner = Frame { free: frame.free + parts.len(), ..frame };
        self.reserve(inner.free);
        let mut remainder = None;
        for (index, part) in parts.iter().enumerate() {
            self.registers[frame.free + index] = match part {
                Expression::Remainder(taken)
                    if remainder.is_none() && self.is_of(symbol, self.get(frame, taken.bag)) =>
                {
                    remainder = Some(*taken);
                    Term::NONE
                }
                _ => self.evaluate(program, part, inner),
            };
        }
        if let Some(built) = remainder.and_then(|taken| self.exchange(taken, frame, parts.len())) {
            return self.reduce_top(program, symbol, built, frame.free);
        }
        self.call_on_parts(program, symbol, parts, frame)
    }

    /// The value of [`Expression::Splice`].
    #[inline(never)]
    pub fn splice(&mut self, program: &Program, splice: &Splice, frame: Frame) -> Term {
        let Splice { symbol, sequence, parts, kept } = splice;
        let inner = Frame { free: frame.free + parts.len(), ..frame };
        self.reserve(inner.free);
        for (index, (part, kept)) in parts.iter().zip(kept).enumerate() {
            self.registers[frame.free + index] =
                if kept.is_some() { Term::NONE } else { self.evaluate(program, part, inner) };
        }
        let old = self.get(frame, *sequence);
        if self.is_of(*symbol, old) {
            let (own, new) = self.registers[frame.base..inner.free].split_at(frame.free - frame.base);
            let index = |place: Place| place.index(own[place.reg.0 as usize]);
            let pieces = kept.iter().zip(new).map(|(kept, &term)| match *kept {
                Some([start, end]) => Piece::Kept(index(start), index(end)),
                None => Piece::New(term),
            });
            if let Some(built) = self.heap.splice(old, pieces) {
                return self.reduce_top(program, *symbol, built, frame.free);
            }
        }
        self.call_on_parts(program, *symbol, parts, frame)
    }

    /// The general way. The free registers have the values of the parts, or `NONE` for those that were put off.
    #[inline(never)]
    fn call_on_parts(&mut self, program: &Program, symbol: SymbolId, parts: &[Expression], frame: Frame) -> Term {
        let inner = Frame { free: frame.free + parts.len(), ..frame };
        for (index, part) in parts.iter().enumerate() {
            if self.registers[frame.free + index] == Term::NONE {
                self.registers[frame.free + index] = self.evaluate(program, part, inner);
            }
        }
        self.call_or_recall(program, symbol, frame.free, parts.len())
    }

    #[inline(always)]
    fn is_of(&self, symbol: SymbolId, collection: Term) -> bool {
        self.heap.header(collection).symbol() == symbol
    }

    #[inline(always)]
    fn exchange(&mut self, taken: Taken, frame: Frame, count: usize) -> Option<Term> {
        let indices = &self.registers[frame.base + taken.first.0 as usize..][..taken.count as usize];
        let (bag, new) = (self.get(frame, taken.bag), &self.registers[frame.free..][..count]);
        self.heap.exchange(bag, indices.iter().map(|index| index.bits() as usize), new)
    }

    /// A collection with another term for one element; `None` leaves that to the general code.
    #[inline(always)]
    pub fn graft_element(&mut self, program: &Program, collection: Term, index: usize, term: Term) -> Option<Term> {
        let symbol = Some(self.heap.header(collection).symbol()).filter(|&symbol| program.store.can_graft(symbol))?;
        if program.store.info(symbol).axioms.comm {
            return self.heap.exchange(collection, [index].into_iter(), &[term]);
        }
        let pieces = [Piece::Kept(0, index), Piece::New(term), Piece::Kept(index + 1, self.heap.length(collection))];
        self.heap.splice(collection, pieces.into_iter())
    }
}
