//! Matching modulo associativity and commutativity: the general case, in which a bag is shared among variables.

use std::iter::repeat_n;

use super::{Rest, Sink};
use crate::rewrite::Program;
use crate::rewrite::code::Choose;
use crate::rewrite::machine::{Frame, Machine};
use crate::term::{Nodes, Term};

/// The copies of one element.
struct Group {
    element: Term,
    /// The index of the first copy that is not taken.
    first: usize,
    /// How many must go into the part, how many more may, and how many more do.
    forced: usize,
    optional: usize,
    chosen: usize,
}

/// Hands out optional copies, as many as possible to the earliest groups.
fn fill(groups: &mut [Group], mut count: usize) {
    for group in groups {
        group.chosen = group.optional.min(count);
        count -= group.chosen;
    }
}

/// Moves to the next way of choosing as many copies. Returns whether there is one.
fn advance(groups: &mut [Group]) -> bool {
    let (mut later, mut room) = (0, 0);
    for index in (0..groups.len()).rev() {
        if groups[index].chosen > 0 && room > later {
            groups[index].chosen -= 1;
            fill(&mut groups[index + 1..], later + 1);
            return true;
        }
        later += groups[index].chosen;
        room += groups[index].optional;
    }
    false
}

impl Machine {
    pub(super) fn choose<S: Sink>(&mut self, choose: &Choose, rest: &mut Rest<S>) -> bool {
        let length = self.heap.length(self.get(rest.frame, choose.taken.bag));
        let (available, multiplicity) = (length - choose.taken.count as usize, choose.multiplicity as usize);
        let admits = |size: usize| {
            let left = available.checked_sub(size * multiplicity);
            choose.count.admits(size) && left.is_some_and(|left| choose.left.admits(left))
        };
        // An equation mostly takes the first part that it is offered, so the bag is not gone through before that.
        let mut has_tried_first = false;
        if let Some(size) = choose.preference.order(0..2, length).find(|&size| admits(size))
            && self.is_unforced(choose, rest.frame)
        {
            let first = if size == 0 { Some(Vec::new()) } else { self.first_copy(choose, rest.frame) };
            match first {
                Some(groups) if self.offer(choose, &groups, rest) => return true,
                Some(_) if choose.only_first => return false,
                Some(_) => has_tried_first = true,
                None if !admits(0) => return false,
                None => {}
            }
        }
        let Some(mut groups) = self.groups(choose, rest.frame, false) else { return false };
        let sum = |of: fn(&Group) -> usize| groups.iter().map(of).sum::<usize>();
        let (forced, optional) = (sum(|group| group.forced), sum(|group| group.optional));
        for size in choose.preference.order(forced..forced + optional + 1, length).filter(|&size| admits(size)) {
            fill(&mut groups, size - forced);
            loop {
                if !std::mem::take(&mut has_tried_first) && self.offer(choose, &groups, rest) {
                    return true;
                }
                if choose.only_first {
                    return false;
                }
                if !advance(&mut groups) {
                    break;
                }
            }
        }
        false
    }

    fn is_unforced(&self, choose: &Choose, frame: Frame) -> bool {
        choose.unforced.contains(self.heap.header(self.get(frame, choose.taken.bag)).sort())
    }

    /// The first part of one element, in a bag that forces none.
    fn first_copy(&mut self, choose: &Choose, frame: Frame) -> Option<Vec<Group>> {
        let mut groups = self.groups(choose, frame, true)?;
        groups.last_mut().filter(|group| group.optional > 0)?.chosen = 1;
        Some(groups)
    }

    fn offer<S: Sink>(&mut self, choose: &Choose, groups: &[Group], rest: &mut Rest<S>) -> bool {
        let mark = self.heap.mark();
        self.share(rest.program, choose, groups, rest.frame);
        self.attempt(rest) || {
            self.heap.release(mark);
            false
        }
    }

    /// The elements that may go into the part, or those up to the first that has a copy to give; `None` if some element
    /// has nowhere to go.
    fn groups(&mut self, choose: &Choose, frame: Frame, up_to_first: bool) -> Option<Vec<Group>> {
        let (bag, multiplicity) = (self.get(frame, choose.taken.bag), choose.multiplicity as usize);
        let (length, mut groups, mut end) = (self.heap.length(bag), Vec::new(), 0);
        // Idempotence is written this way, so a big set without repeats must not be gone through.
        let only_repeats = multiplicity > 1 && self.is_unforced(choose, frame);
        while let Some(start) =
            if only_repeats { self.heap.next_repeat(bag, end) } else { (end < length).then_some(end) }
        {
            let element = self.heap.element(bag, start);
            end = self.heap.end_of_copies(bag, start);
            // Copies are taken from the front.
            let first = (start..end).find(|&index| !self.is_taken(frame, choose.taken, index)).unwrap_or(end);
            let (sort, copies) = (self.heap.header(element).sort(), end - first);
            let most = if choose.admitted.contains(sort) { copies / multiplicity } else { 0 };
            if choose.leavable.contains(sort) {
                groups.push(Group { element, first, forced: 0, optional: most, chosen: 0 });
            } else if most * multiplicity == copies {
                groups.push(Group { element, first, forced: most, optional: 0, chosen: 0 });
            } else {
                return None;
            }
            if up_to_first && most > 0 {
                break;
            }
        }
        Some(groups)
    }

    /// Builds the chosen part and what it leaves.
    fn share(&mut self, program: &Program, choose: &Choose, groups: &[Group], frame: Frame) {
        let (bag, copies) = (self.get(frame, choose.taken.bag), |group: &Group| group.forced + group.chosen);
        let elements: Vec<Term> = groups.iter().flat_map(|group| repeat_n(group.element, copies(group))).collect();
        let part = self.heap.of_elements(choose.symbol, &elements, self.heap.header(bag).is_reduced());
        let part = self.settle(program, part, frame.free);
        self.set(frame, choose.to, part);
        let indices =
            groups.iter().flat_map(|group| (group.first as u32..).take(copies(group) * choose.multiplicity as usize));
        let left = self.leftover(program, frame, choose.taken, indices.collect());
        self.set(frame, choose.to.plus(1), left);
    }
}
