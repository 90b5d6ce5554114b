//! Matching modulo associativity.

use super::{Rest, Sink};
use crate::rewrite::code::{Split, Strip};
use crate::rewrite::machine::{Frame, Machine};
use crate::term::{Nodes, Order};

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
        if let Some((first, second)) = split.sieves.as_ref().filter(|_| !sequence.is_local())
            && let Some(first) = first.set(self, frame)
        {
            let (store, second) = (&*rest.program.store, second.as_ref().and_then(|second| second.set(self, frame)));
            let (elements, mut index) = (store.counted(sequence), start + shortest);
            while let Some(found) = first.find(second.as_ref(), store, elements, index..start + longest + 1) {
                if take(self, found, rest) {
                    return true;
                }
                index = found + 1;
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
