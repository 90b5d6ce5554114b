//! Compiling patterns modulo associativity.
//!
//! The window of unmatched elements narrows from both ends as long as that needs no choice.

use std::collections::VecDeque;

use super::Compiler;
use super::dag::NodeId;
use super::pattern::{Effort, Extension, Goal, Item, total};
use crate::rewrite::code::{Expression, Instruction, Place, Reg, Split, Strip, Window};
use crate::rewrite::matching::Sieve;
use crate::signature::SymbolId;
use crate::term::Nodes;

pub(super) struct SequenceGoal {
    symbol: SymbolId,
    window: Window,
    items: VecDeque<Item>,
    lazy: bool,
    /// Whether the next extension to be matched is the one in front.
    extends_front: bool,
    /// Where the match starts, while it remains to check that it covers two elements.
    portion: Option<Place>,
}

impl Compiler<'_> {
    /// `extends` says whether elements may be left before, and after, the match.
    pub(super) fn open_sequence(
        &mut self,
        symbol: SymbolId,
        arguments: &[NodeId],
        from: Reg,
        lazy: bool,
        extends: [bool; 2],
    ) {
        let axioms = self.heap.store().info(symbol).axioms;
        let mut items = VecDeque::from(self.items(symbol, arguments));
        let one_sided = axioms.left_id != axioms.right_id;
        // An identity on one side only does not vanish at the far end.
        if let Some(far) = if axioms.left_id { items.back_mut() } else { items.front_mut() }.filter(|_| one_sided) {
            far.count.min = 1;
        }
        let may_be_short = total(&items).min < 2 && extends != [false; 2];
        if extends[0] {
            items.push_front(Item::EXTENSION);
        }
        items.extend(extends[1].then_some(Item::EXTENSION));
        let to = self.allocate(3);
        self.emit(Instruction::Open { from, symbol, keep_identity: one_sided, count: total(&items), to });
        let (start, end) = (Place { reg: to.plus(1), offset: 0 }, Place { reg: to.plus(2), offset: 0 });
        self.goals.push(Goal::Sequence(SequenceGoal {
            symbol,
            window: Window { sequence: to, start, end },
            items,
            lazy: lazy || self.operators[symbol.index()].is_lazy(0),
            extends_front: extends[0],
            portion: may_be_short.then_some(start),
        }));
    }

    /// The effort of the goal's next step, and whether it works on the back.
    pub(super) fn next_in_sequence(&mut self, goal: &SequenceGoal) -> (Effort, bool) {
        let ends = [(goal.items[0], false), (goal.items[goal.items.len() - 1], true)];
        if let Some(&(_, from_end)) = ends.iter().find(|(item, _)| item.rigid().is_some()) {
            return (Effort::Certain, from_end);
        }
        if let Some(&(_, from_end)) = ends.iter().find(|(item, _)| item.node.is_some_and(|node| self.is_fixed(node))) {
            return (Effort::Lookup, from_end);
        }
        let effort = match &ends[0].0 {
            _ if goal.items.len() > 1 => Effort::Partition,
            last if last.node.is_none() || self.inherited_sort(goal.symbol, last).is_some() => Effort::Certain,
            _ => Effort::Build,
        };
        (effort, false)
    }

    /// Matches one item, and returns what remains of the goal.
    pub(super) fn sequence_step(&mut self, mut goal: SequenceGoal, extension: &mut Extension) -> Option<SequenceGoal> {
        let from_end = self.next_in_sequence(&goal).1;
        let item = if from_end { goal.items.pop_back() } else { goal.items.pop_front() }?;
        let (symbol, window, left) = (goal.symbol, goal.window, total(&goal.items));
        let edge = if from_end { &mut goal.window.end } else { &mut goal.window.start };
        if let Some(node) = item.rigid() {
            let (to, at) = (self.allocate(1), Place { offset: edge.offset - i32::from(from_end), ..*edge });
            edge.offset += if from_end { -1 } else { 1 };
            self.emit(Instruction::Element { sequence: window.sequence, at, to });
            self.subpattern(node, to, goal.lazy);
        } else if let Some(part) = item.node.and_then(|node| self.operand(node)) {
            let (to, keep_identity) = (self.allocate(1), item.count.min > 0);
            *edge = Place { reg: to, offset: 0 };
            self.emit(Instruction::Strip(Box::new(Strip { symbol, window, part, from_end, keep_identity, left, to })));
        } else {
            let mut front = window;
            if let Some(next) = goal.items.front() {
                let preference = self.preference(item, Some(next));
                let next = next.rigid().and_then(|node| self.operand(node));
                let mut sieve = |index| Some(Sieve::new(&self.outline(goal.items.get(index)?.rigid()?, 0)?.0));
                let sieves = sieve(0).map(|first| (first, sieve(1)));
                let (to, count) = (self.allocate(1), item.count);
                self.emit(Instruction::Split(Box::new(Split { window, count, left, next, sieves, preference, to })));
                front.end = Place { reg: to, offset: 0 };
                *edge = front.end;
            }
            self.front(&mut goal, item, front, extension);
        }
        (!goal.items.is_empty()).then_some(goal)
    }

    /// Matches an item of variable length against a known range.
    fn front(&mut self, goal: &mut SequenceGoal, item: Item, range: Window, extension: &mut Extension) {
        if item.node.is_some() {
            return self.part(goal.symbol, &item, range.sequence, Expression::Slice(range, false), goal.lazy);
        }
        if std::mem::take(&mut goal.extends_front) {
            extension.before = Some(Expression::Slice(range, true));
            goal.portion = goal.portion.map(|_| range.end);
            if goal.items.back().is_some_and(|last| last.node.is_none()) {
                return;
            }
        } else {
            extension.after = Some(Expression::Slice(range, true));
        }
        let end =
            if extension.after.is_some() { range.start } else { Place { reg: range.sequence.plus(2), offset: 0 } };
        if let Some(start) = goal.portion.take() {
            self.emit(Instruction::Portion { start, end });
        }
    }
}
