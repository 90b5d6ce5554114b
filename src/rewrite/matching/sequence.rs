//! Matching modulo associativity.

use std::ops::Range;

use super::{Rest, Sieve, Sink};
use crate::rewrite::code::{Split, Strip};
use crate::rewrite::machine::{Frame, Machine};
use crate::term::{Nodes, Order, Store, Term, ones};

impl Machine {
    #[inline(never)]
    pub(super) fn split<S: Sink>(&mut self, split: &Split, rest: &mut Rest<S>) -> bool {
        let (frame, window) = (rest.frame, split.window);
        let (sequence, start, end) =
            (self.get(frame, window.sequence), self.index(frame, window.start), self.index(frame, window.end));
        // The window is never shorter than its items need.
        let shortest = (split.count.min as usize).max((end - start).saturating_sub(split.left.max as usize));
        let longest = (split.count.max as usize).min(end - start - split.left.min as usize);
        let take = |machine: &mut Self, index, rest: &mut Rest<S>| {
            machine.set_index(frame, split.to, index);
            machine.attempt(rest)
        };
        if let Some(sieves) = split.sieves.as_ref().filter(|_| !sequence.is_local()) {
            let (mut from, to) = (start + shortest, start + longest + 1);
            while from < to {
                let count = (to - from).min(64);
                for offset in ones(self.sift_pairs(&rest.program.store, sieves, frame, sequence, from..from + count)) {
                    if take(self, from + offset, rest) {
                        return true;
                    }
                }
                from += count;
            }
            return false;
        }
        if let Some(wanted) = split.next.map(|next| self.operand(frame, next)) {
            let mut from = start + shortest;
            while let Some(index) = self.heap.find_element(sequence, from..start + longest + 1, wanted) {
                if take(self, index, rest) {
                    return true;
                }
                from = index + 1;
            }
            return false;
        }
        let next = split.sieves.as_ref().map(|(first, _)| first.symbol);
        for index in split.preference.order(shortest..longest + 1, self.heap.length(sequence)).map(|it| start + it) {
            if next.is_none_or(|symbol| self.heap.header(self.heap.element(sequence, index)).symbol() == symbol)
                && take(self, index, rest)
            {
                return true;
            }
        }
        false
    }

    /// A bit for each of up to 64 indices of a shared sequence at which the sieves let the elements pass.
    #[inline(always)]
    fn sift_pairs(
        &mut self,
        store: &Store,
        (first, second): &(Sieve, Option<Sieve>),
        frame: Frame,
        sequence: Term,
        indices: Range<usize>,
    ) -> u64 {
        let (elements, from) = (store.counted(sequence), indices.start);
        let (mut passed, is_short) = (u64::MAX >> (64 - indices.len()), elements.len() <= 64);
        if is_short {
            passed &= self.places.of(store, sequence, first.symbol) >> from;
            if let Some(second) = second {
                passed &= self.places.of(store, sequence, second.symbol) >> (from + 1);
            }
        }
        if passed != 0 && (first.is_fine() || !is_short) {
            passed = first.sift(self, frame, &elements[from..], passed);
        }
        match second {
            Some(second) if passed != 0 && (second.is_fine() || !is_short) => {
                second.sift(self, frame, &elements[from + 1..], passed)
            }
            _ => passed,
        }
    }

    #[inline(never)]
    pub(super) fn strip(&mut self, strip: &Strip, frame: Frame) -> bool {
        let window = strip.window;
        let (sequence, start, end) =
            (self.get(frame, window.sequence), self.index(frame, window.start), self.index(frame, window.end));
        let part = self.heap.open_collection(strip.symbol, self.operand(frame, strip.part), strip.keep_identity);
        let length = self.heap.length(part);
        if length > end - start || !strip.left.admits(end - start - length) {
            return false;
        }
        let first = if strip.from_end { end - length } else { start };
        self.set_index(frame, strip.to, if strip.from_end { first } else { start + length });
        (0..length)
            .all(|index| self.heap.equal(self.heap.element(sequence, first + index), self.heap.element(part, index)))
    }
}
