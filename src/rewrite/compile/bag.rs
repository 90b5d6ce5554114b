//! Compiling patterns modulo associativity and commutativity.
//!
//! Element patterns are picked one at a time, the best indexed first. One variable then takes the rest at no
//! cost; only further ones, which are rare, need parts to be enumerated.

use super::Compiler;
use super::dag::{Node, NodeId};
use super::pattern::{Effort, Extension, Goal, Item, total};
use crate::rewrite::code::{
    Choose, Count, Expression, Instruction, Key, Known, Outline, Pick, Place, Reg, Subtract, Taken,
};
use crate::rewrite::matching::Sieve;
use crate::signature::SymbolId;
use crate::term::{Nodes, Theory};

/// How far into an element pattern the search for candidates looks.
const OUTLINE_DEPTH: usize = 3;

pub(super) struct BagGoal {
    symbol: SymbolId,
    taken: Taken,
    items: Vec<Item>,
    lazy: bool,
    /// The end of the whole bag, if it remains to check that the match covers two elements.
    portion: Option<Place>,
    /// Whether the smallest extension is the only one worth trying.
    greedy: bool,
}

impl Compiler<'_> {
    /// With `Some(greedy)`, the pattern may match a part of the bag.
    pub(super) fn open_bag(
        &mut self,
        symbol: SymbolId,
        arguments: &[NodeId],
        from: Reg,
        lazy: bool,
        extension: Option<bool>,
    ) {
        let mut items = self.items(symbol, arguments);
        // Maude tries element patterns in the order of their symbols.
        items.sort_by_key(|item| item.node.and_then(|node| self.dag.top(node)).map_or(u32::MAX, |top| top.0.into()));
        items.splice(0..0, extension.map(|_| Item::EXTENSION));
        let taken = self.open_rest(symbol, &items, from);
        let portion =
            (extension.is_some() && total(&items).min < 2).then_some(Place { reg: taken.bag.plus(2), offset: 0 });
        let lazy = lazy || self.operators[symbol.index()].is_lazy(0);
        self.goals.push(Goal::Bag(BagGoal { symbol, taken, items, lazy, portion, greedy: extension == Some(true) }));
    }

    fn open_rest(&mut self, symbol: SymbolId, items: &[Item], from: Reg) -> Taken {
        let bag = self.allocate(3);
        self.emit(Instruction::Open { from, symbol, keep_identity: false, count: total(items), to: bag });
        Taken { bag, first: self.allocate(items.iter().filter_map(Item::rigid).count()), count: 0 }
    }

    /// Whether an element pattern starts with a known term, which narrows the search to a few neighbours.
    fn starts_fixed(&mut self, mut node: NodeId) -> bool {
        for _ in 0..OUTLINE_DEPTH {
            let Some(&first) = self.free_arguments(node).first() else { break };
            if self.is_fixed(first) {
                return true;
            }
            node = first;
        }
        false
    }

    fn free_arguments(&self, node: NodeId) -> &[NodeId] {
        match &self.dag[node] {
            Node::Apply(symbol, arguments) if self.heap.store().info(*symbol).theory == Theory::Free => arguments,
            _ => &[],
        }
    }

    /// What is known of the instances of a pattern, and whether that is everything.
    pub(super) fn outline(&mut self, node: NodeId, depth: usize) -> Option<(Outline, bool)> {
        let symbol = self.facts.stable_top(&self.dag, node)?;
        let nodes = if depth < OUTLINE_DEPTH { self.free_arguments(node).to_vec() } else { Vec::new() };
        let (mut arguments, mut leading, mut is_whole) = (Vec::new(), 0, !nodes.is_empty());
        for (index, argument) in (0..).zip(nodes) {
            let known = match self.operand(argument) {
                Some(operand) => Some((Known::Whole(operand), true)),
                None => self.outline(argument, depth + 1).map(|(part, is_whole)| (Known::Part(part), is_whole)),
            };
            leading += usize::from(is_whole && known.is_some());
            is_whole &= known.as_ref().is_some_and(|&(_, is_whole)| is_whole);
            arguments.extend(known.map(|(known, _)| (index, known)));
        }
        Some((Outline { symbol, arguments: arguments.into(), leading }, is_whole))
    }

    fn has_bound_variable(&self, node: NodeId) -> bool {
        self.bindings.keys().any(|&variable| self.dag.occurrences(variable, node) > 0)
    }

    /// The effort of the goal's next step, and the item that it matches.
    pub(super) fn next_in_bag(&mut self, goal: &BagGoal) -> (Effort, usize) {
        let efforts = goal.items.iter().enumerate().map(|(index, item)| {
            let is_fixed = item.node.is_some_and(|node| self.is_fixed(node));
            let effort = match item.rigid() {
                Some(_) if is_fixed => Effort::Certain,
                Some(node) if self.starts_fixed(node) => Effort::Lookup,
                Some(node) if self.dag.top(node).is_some() => Effort::BySymbol,
                Some(_) => Effort::AnyElement,
                None if is_fixed => Effort::AnyElement,
                None if goal.items.len() > 1 => Effort::Partition,
                None if item.node.is_none() || self.inherited_sort(goal.symbol, item).is_some() => Effort::Certain,
                None => Effort::Build,
            };
            // Among partitions, a repeated variable has the fewest candidates. Then comes the extension, as in Maude.
            let is_single =
                || item.count.min == 0 || goal.items.iter().filter(|other| other.node == item.node).count() == 1;
            // An element that shares a bound variable is joined with those before it, not multiplied by them.
            let is_unrelated =
                effort == Effort::BySymbol && !item.node.is_some_and(|node| self.has_bound_variable(node));
            (
                effort,
                is_unrelated || effort == Effort::Partition && is_single(),
                item.node.is_some(),
                item.count.max,
                index,
            )
        });
        efforts.min().map_or((Effort::Certain, 0), |(effort, .., index)| (effort, index))
    }

    /// Matches one item, and returns what remains of the goal.
    pub(super) fn bag_step(&mut self, mut goal: BagGoal, extension: &mut Extension) -> Option<BagGoal> {
        let index = self.next_in_bag(&goal).1;
        let (item, symbol, taken) = (goal.items.remove(index), goal.symbol, goal.taken);
        if let Some(node) = item.rigid() {
            self.pick(&mut goal, node);
        } else if let Some(part) = item.node.and_then(|node| self.operand(node)) {
            let to = self.allocate(1);
            self.emit(Instruction::Subtract(Box::new(Subtract { symbol, taken, part, to })));
            goal.taken = self.open_rest(symbol, &goal.items, to);
        } else if !goal.items.is_empty() {
            self.choose(&mut goal, item, extension);
        } else if item.node.is_some() {
            self.part(symbol, &item, taken.bag, Expression::Remainder(taken), goal.lazy);
        } else {
            extension.after = Some(self.leave(&goal, Expression::Remainder(taken)));
        }
        (!goal.items.is_empty()).then_some(goal)
    }

    /// The extension, once it is known to leave enough to the match.
    fn leave(&mut self, goal: &BagGoal, extension: Expression) -> Expression {
        let Some(end) = goal.portion else { return extension };
        let reg = self.register(extension);
        let opened = self.open_rest(goal.symbol, &[Item::EXTENSION], reg).bag;
        self.emit(Instruction::Portion { start: Place { reg: opened.plus(2), offset: 0 }, end });
        Expression::Reg(reg)
    }

    fn pick(&mut self, goal: &mut BagGoal, node: NodeId) {
        let key = match self.operand(node) {
            Some(operand) => Key::Exact(operand),
            None if goal.items.iter().any(|other| other.node == Some(node)) && !self.starts_fixed(node) => {
                Key::Repeated
            }
            None => self.outline(node, 0).map_or(Key::Any, |(outline, _)| {
                let sieve = Sieve::new(&outline);
                Key::Like(outline, sieve)
            }),
        };
        let (to, is_matched) = (self.allocate(1), matches!(key, Key::Exact(_)));
        let rigid = goal.items.iter().filter_map(Item::rigid).chain([node]);
        let needed = rigid.filter_map(|node| self.facts.stable_top(&self.dag, node)).collect();
        self.emit(Instruction::Pick(Box::new(Pick { taken: goal.taken, key, needed, to })));
        goal.taken.count += 1;
        if !is_matched {
            self.subpattern(node, to, goal.lazy);
        }
    }

    fn choose(&mut self, goal: &mut BagGoal, item: Item, extension: &mut Extension) {
        let (symbol, before) = (goal.symbol, goal.items.len());
        goal.items.retain(|other| other.node != item.node);
        let kind = self.facts.signature().symbol(symbol).range;
        let sorts_in = |item: &Item| match item.node {
            Some(node) => self.facts.element_sorts(&self.dag, node, symbol),
            None => self.facts.sort_set(kind, |_| true),
        };
        let others: Vec<_> = goal.items.iter().map(sorts_in).collect();
        let (admitted, left) = (sorts_in(&item), total(&goal.items));
        let multiplicity = (1 + before - goal.items.len()) as u32;
        let is_leavable = |sort| others.iter().any(|sorts| sorts.contains(sort));
        let to = self.allocate(2);
        self.emit(Instruction::Choose(Box::new(Choose {
            symbol,
            taken: goal.taken,
            multiplicity,
            count: item.count,
            left,
            admitted,
            leavable: self.facts.sort_set(kind, is_leavable),
            unforced: self
                .facts
                .sort_set(kind, |bag| self.facts.element_bounds(bag, symbol).into_iter().all(is_leavable)),
            only_first: goal.greedy && item.node.is_none() && goal.items.len() == 1,
            preference: self.preference(item, goal.items.first()),
            to,
        })));
        match item.node {
            Some(node) => self.pattern(node, to, goal.lazy),
            None => extension.after = Some(self.leave(goal, Expression::Reg(to))),
        }
        if total(&goal.items) != Count::NONE {
            goal.taken = self.open_rest(symbol, &goal.items, to.plus(1));
        }
    }
}
