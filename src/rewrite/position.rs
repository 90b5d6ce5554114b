//! The positions of a term: going through them, and putting another term at one.

use dashu_int::UBig;

use super::Program;
use super::habitat::Habitat;
use super::machine::Machine;
use crate::signature::SymbolId;
use crate::term::{Data, Extent, Nodes, Order, Shape, Term, Theory};

/// The positions at which a query is tried.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub extension: bool,
    pub min_depth: usize,
    pub max_depth: usize,
    pub skip_frozen: bool,
}

impl From<Extent> for Reach {
    fn from(extent: Extent) -> Self {
        let max_depth = if extent == Extent::Anywhere { usize::MAX } else { 0 };
        Self { extension: extent != Extent::Top, min_depth: 0, max_depth, skip_frozen: false }
    }
}

#[derive(Clone, Copy)]
pub struct Position {
    pub term: Term,
    /// The parent's place on the machine's stack of positions, and which of its arguments this is.
    pub(super) parent: u32,
    pub(super) argument: u32,
    pub depth: u32,
    /// Whether it is under an argument that is not reduced.
    pub lazy: bool,
}

impl Position {
    pub fn root(term: Term) -> Self {
        Self { term, parent: 0, argument: 0, depth: 0, lazy: false }
    }
}

impl Machine {
    /// Calls `visit` with each argument and its index. A tower has one, its bottom.
    #[inline(always)]
    pub fn each_argument(&mut self, program: &Program, term: Term, mut visit: impl FnMut(&mut Self, usize, Term)) {
        let header = self.heap.header(term);
        let (symbol, is_fixed) = (header.symbol(), header.shape() == Shape::Fixed);
        let only = match program.store.info(symbol).theory {
            Theory::Iterated => Some(self.heap.tower(symbol, term).1),
            Theory::Minus => Some(self.heap.negated(symbol, term)),
            _ => None,
        };
        let count = match header.shape() {
            _ if only.is_some() => 1,
            Shape::Data => 0,
            Shape::Fixed => self.heap.children(term, header).len(),
            Shape::Counted | Shape::Rope => self.heap.length(term),
        };
        for index in 0..count {
            let argument = match only {
                Some(argument) => argument,
                None if is_fixed => self.heap.argument(term, index),
                None => self.heap.element(term, index),
            };
            visit(self, index, argument);
        }
    }

    /// Pushes the positions just under one where there may be something to find. Of equal commutative arguments one is enough.
    #[inline(always)]
    pub fn push_arguments(&mut self, program: &Program, parent: usize, skip_frozen: bool, habitat: &Habitat) {
        if habitat.may_be_under(&program.store, self.heap.header(self.positions[parent].term)) {
            self.push_each(program, parent, skip_frozen, habitat);
        }
    }

    #[inline(never)]
    fn push_each(&mut self, program: &Program, parent: usize, skip_frozen: bool, habitat: &Habitat) {
        let Position { term, depth, lazy, .. } = self.positions[parent];
        let header = self.heap.header(term);
        let (operator, info) = (program.operator(header.symbol()), program.store.info(header.symbol()));
        let mut gathered = Vec::new();
        let arguments = if header.shape() == Shape::Rope || matches!(info.theory, Theory::Iterated | Theory::Minus) {
            self.each_argument(program, term, |_, _, argument| gathered.push(argument));
            &gathered
        } else {
            self.heap.children(term, header)
        };
        let (mut previous, barren) = (Term::NONE, (!lazy && operator.strategy.is_empty()).then_some(&self.barren));
        for (index, &term) in arguments.iter().enumerate() {
            if habitat.may_be_in(self.heap.header(term))
                && barren.is_none_or(|barren| !barren.has(habitat, term))
                && !(info.axioms.comm && self.heap.equal(std::mem::replace(&mut previous, term), term))
                && !(skip_frozen && operator.is_frozen(index))
            {
                let lazy = lazy || operator.stays_unreduced(index);
                let (parent, argument) = (parent as u32, index as u32);
                self.positions.push(Position { term, parent, argument, depth: depth + 1, lazy });
            }
        }
    }

    /// The whole term, reduced, with another at a position. That one is reduced unless the position is lazy.
    #[inline(always)]
    pub fn replace(&mut self, program: &Program, position: usize, mut term: Term, free: usize) -> Term {
        let mut position = self.positions[position];
        while position.depth > 0 {
            let parent = self.positions[position.parent as usize];
            term = self.replace_argument(program, parent.term, position.argument as usize, term, !parent.lazy, free);
            position = parent;
        }
        term
    }

    pub fn replace_argument(
        &mut self,
        program: &Program,
        parent: Term,
        index: usize,
        term: Term,
        reduce: bool,
        free: usize,
    ) -> Term {
        let symbol = self.heap.header(parent).symbol();
        if reduce && program.store.info(symbol).is_unary() {
            if program.operator(symbol).leaves_alone(&self.heap, &[term]) {
                return self.heap.free(symbol, &[term], true);
            }
            return self.apply(program, symbol, &[term], free);
        }
        if let Some(built) = self.graft_element(program, parent, index, term) {
            return if reduce { self.reduce_top(program, symbol, built, free) } else { built };
        }
        let count = match program.store.info(symbol).theory {
            Theory::Iterated => {
                return self.raise(program, symbol, &self.heap.tower(symbol, parent).0, term, reduce, free);
            }
            Theory::Minus => {
                self.load(free, &[term]);
                1
            }
            Theory::Bag => {
                let others = self.heap.without(parent, &[index as u32]);
                self.load(free, &[others, term]);
                2
            }
            Theory::Sequence => {
                let length = self.heap.length(parent);
                let mut side = |from, to| if from < to { self.heap.slice(parent, from, to) } else { Term::NONE };
                let parts = [side(0, index), term, side(index + 1, length)];
                self.load(free, &parts);
                3
            }
            Theory::Free | Theory::Binary => {
                let count = self.load_arguments(parent, free);
                self.registers[free + index] = term;
                count
            }
        };
        self.rebuild(program, symbol, free, count, reduce)
    }

    pub(super) fn raise(
        &mut self,
        program: &Program,
        symbol: SymbolId,
        height: &UBig,
        term: Term,
        reduce: bool,
        free: usize,
    ) -> Term {
        let tower = self.heap.iterate(symbol, height, term);
        if reduce { self.normalize(program, tower, free) } else { self.settle(program, tower, free) }
    }

    /// Applies a symbol to the arguments in the registers from `base` on.
    pub fn rebuild(&mut self, program: &Program, symbol: SymbolId, base: usize, count: usize, reduce: bool) -> Term {
        if reduce && program.operator(symbol).leaves_alone(&self.heap, &self.registers[base..base + count]) {
            return self.heap.free(symbol, &self.registers[base..base + count], true);
        } else if reduce {
            return self.call(program, symbol, base, count);
        }
        let term = self.heap.apply(symbol, &self.registers[base..base + count]);
        self.settle(program, term, base)
    }
}
