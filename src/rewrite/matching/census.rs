//! Where each symbol occurs in a shared bag or sequence.
//!
//! Every rule looks through the same soup for its own kinds of object and message. One pass over the soup tells them
//! all where to look, and most that there is nothing to find.

use std::ops::Range;

use crate::signature::SymbolId;
use crate::term::{Heap, Nodes, Store, Term};

/// Smaller bags are scanned as quickly; in larger ones a census costs more than the binary searches that it saves.
const LENGTHS: Range<usize> = 6..129;
const SLOTS: usize = 16;
const CLASSES: usize = 64;

/// Some symbols, and those that share their low bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symbols(u64);

impl FromIterator<SymbolId> for Symbols {
    fn from_iter<I: IntoIterator<Item = SymbolId>>(symbols: I) -> Self {
        Self(symbols.into_iter().fold(0, |mask, symbol| mask | 1 << class(symbol)))
    }
}

fn class(symbol: SymbolId) -> usize {
    symbol.index() % CLASSES
}

#[derive(Clone, Copy)]
pub struct Census {
    bag: Term,
    present: Symbols,
    /// For each class that is present, its first index and the one after its last.
    ranges: [(u8, u8); CLASSES],
}

impl Census {
    /// Indices that include all the elements with this symbol; none if the bag lacks one of the `needed` symbols,
    /// which include this one.
    #[inline(always)]
    pub fn range(&self, symbol: SymbolId, needed: Symbols) -> Range<usize> {
        let (start, end) = if needed.0 & !self.present.0 == 0 { self.ranges[class(symbol)] } else { (0, 0) };
        start.into()..end.into()
    }

    #[inline(never)]
    fn take(&mut self, heap: &Heap, bag: Term) {
        let mut present = 0;
        for (index, &element) in (0..).zip(heap.counted(bag)) {
            let class = class(heap.header(element).symbol());
            let start = if present >> class & 1 == 0 { index } else { self.ranges[class].0 };
            self.ranges[class] = (start, index + 1);
            present |= 1 << class;
        }
        (self.bag, self.present) = (bag, Symbols(present));
    }
}

/// Those of the latest bags, direct mapped.
pub struct Censuses(Box<[Census; SLOTS]>);

impl Default for Censuses {
    fn default() -> Self {
        Self(Box::new([Census { bag: Term::NONE, present: Symbols(0), ranges: [(0, 0); CLASSES] }; SLOTS]))
    }
}

impl Censuses {
    /// `None` if a census would not help, as in a map, whose elements are all of one symbol.
    #[inline(always)]
    pub fn of(&mut self, heap: &Heap, bag: Term, length: usize) -> Option<&Census> {
        if bag.is_local() || !LENGTHS.contains(&length) {
            return None;
        }
        let census = &mut self.0[bag.slot::<SLOTS>(0)];
        if census.bag != bag {
            let elements = heap.counted(bag);
            if heap.header(elements[0]).symbol() == heap.header(elements[length - 1]).symbol() {
                return None;
            }
            census.take(heap, bag);
        }
        Some(census)
    }
}

/// For the latest shared sequence of at most 64 elements, a bit for each place of each class of symbols.
pub struct Places {
    sequence: Term,
    bits: Box<[u64; CLASSES]>,
}

impl Default for Places {
    fn default() -> Self {
        Self { sequence: Term::NONE, bits: Box::new([0; CLASSES]) }
    }
}

impl Places {
    /// They include all the places of the symbol.
    #[inline(always)]
    pub fn of(&mut self, store: &Store, sequence: Term, symbol: SymbolId) -> u64 {
        if self.sequence != sequence {
            self.take(store, sequence);
        }
        self.bits[class(symbol)]
    }

    #[inline(never)]
    fn take(&mut self, store: &Store, sequence: Term) {
        self.bits.fill(0);
        for (index, &element) in store.counted(sequence).iter().enumerate() {
            self.bits[class(store.header(element).symbol())] |= 1 << index;
        }
        self.sequence = sequence;
    }
}
