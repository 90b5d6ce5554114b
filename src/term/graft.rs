//! Making a flat collection from stretches of another and a few new elements, in one copy.
//!
//! That is what a rule does to a soup or a list. The symbol must be one for which [`Store::can_graft`] holds. Where a
//! function here gives `None` it has made nothing, and the general operations apply.

use super::canonical::FEW;
use super::rope::FLAT_LIMIT;
use super::{Header, Heap, Nodes, Order, Shape, Store, Term};
use crate::signature::{SortId, SymbolId};

/// A collection that is being built at the top of a heap.
pub struct Graft {
    term: Term,
    symbol: SymbolId,
    identity: Term,
    /// The sorts of its parts, by the low six bits of their ids.
    sorts: u64,
    is_usual: bool,
    is_abandoned: bool,
}

impl Graft {
    #[inline(always)]
    fn account(&mut self, part: Header) {
        self.sorts |= 1 << (part.sort().0 & 63);
        self.is_usual &= part.is_usual();
    }
}

impl Store {
    pub fn can_graft(&self, symbol: SymbolId) -> bool {
        let info = self.info(symbol);
        info.composes && (info.axioms.comm || info.axioms.left_id == info.axioms.right_id)
    }
}

impl Heap {
    #[inline(always)]
    pub fn start_graft(&mut self, symbol: SymbolId) -> Graft {
        let term = self.open_counted(Header::new(symbol, SortId(0), Shape::Counted), 0);
        self.graft_at(term, symbol)
    }

    #[inline(always)]
    fn graft_at(&self, term: Term, symbol: SymbolId) -> Graft {
        let (identity, is_usual) = (self.store.identity(symbol), self.store.info(symbol).traits.is_usual);
        Graft { term, symbol, identity, sorts: 0, is_usual, is_abandoned: false }
    }

    /// Appends a range of the elements of a collection of the graft's symbol.
    #[inline(always)]
    pub fn graft_range(&mut self, graft: &mut Graft, collection: Term, from: usize, to: usize) {
        let header = self.header(collection);
        if header.shape() != Shape::Counted || to - from > FLAT_LIMIT {
            graft.is_abandoned = true;
        } else if from < to {
            graft.account(if to - from == 1 { self.header(self.argument(collection, 1 + from)) } else { header });
            self.copy_words(collection, 2 + from, to - from);
        }
    }

    /// Appends terms that have been elements of a collection of the graft's symbol.
    #[inline(always)]
    pub fn graft_elements(&mut self, graft: &mut Graft, elements: &[Term]) {
        elements.iter().for_each(|&element| graft.account(self.header(element)));
        self.words.extend_from_slice(elements);
    }

    /// Appends the elements of any term.
    #[inline(always)]
    pub fn graft_term(&mut self, graft: &mut Graft, term: Term) {
        if term == Term::NONE || self.equal(term, graft.identity) {
            return;
        }
        let header = self.header(term);
        graft.account(header);
        if header.symbol() != graft.symbol {
            self.words.push(term);
        } else if header.shape() == Shape::Counted && self.length(term) <= FEW {
            self.copy_words(term, 2, self.length(term));
        } else {
            graft.is_abandoned = true;
        }
    }

    /// The collection, not reduced.
    #[inline(always)]
    pub fn finish_graft(&mut self, graft: Graft) -> Option<Term> {
        let start = graft.term.local_index();
        let length = self.words.len() - start - 2;
        if length < 2 || graft.is_abandoned {
            self.words.truncate(start);
            return None;
        }
        let well_sorted = graft.sorts & !self.store.info(graft.symbol).closed == 0;
        let sort = self.sort_of(graft.symbol, &self.words[start + 2..], well_sorted);
        let header = Header::new(graft.symbol, sort, Shape::Counted).usual_if(graft.is_usual);
        self.words[start..start + 2].copy_from_slice(&[header.0, length as u32].map(Term::from_bits));
        Some(graft.term)
    }

    /// A bag with the elements of some terms in place of those at the indices that are `taken`.
    #[inline(always)]
    pub fn exchange(&mut self, bag: Term, taken: impl Iterator<Item = usize>, new: &[Term]) -> Option<Term> {
        let (header, length) = (self.header(bag), self.length(bag));
        if header.shape() != Shape::Counted || !(2..=64).contains(&length) || new.len() > 64 {
            return None;
        }
        let mut holes = taken.fold(0u64, |bits, index| bits | 1 << index);
        let term = self.open_counted(header.unreduced(), length);
        let (first, mut unplaced) = (self.words.len(), 0u64);
        self.copy_words(bag, 2, length);
        for (position, &element) in new.iter().enumerate().filter(|(_, element)| **element != Term::NONE) {
            match ones(holes).find(|&index| !bag.is_local() && self.takes_place(element, bag, index)) {
                Some(index) => (self.words[first + index], holes) = (element, holes & !(1 << index)),
                None => unplaced |= 1 << position,
            }
        }
        if holes | unplaced == 0 {
            return Some(term);
        }
        let mut end = first + (holes.trailing_zeros() as usize).min(length);
        for index in end - first..length {
            self.words[end] = self.words[first + index];
            end += usize::from(holes >> index & 1 == 0);
        }
        self.words.truncate(end);
        let mut graft = self.graft_at(term, header.symbol());
        graft.account(header);
        for position in ones(unplaced) {
            let sorted = self.words.len();
            self.graft_term(&mut graft, new[position]);
            (sorted..self.words.len()).for_each(|last| self.sink(first, last));
        }
        self.finish_graft(graft)
    }

    /// Whether a term can stand for an element of a shared bag without changing its order or its sort. That is so if
    /// they start alike, and unlike the element's neighbours: an object keeps its name when its state changes.
    #[inline(always)]
    fn takes_place(&self, new: Term, bag: Term, index: usize) -> bool {
        let (store, elements) = (self.store(), self.store().counted(bag));
        let (old, header) = (elements[index], self.header(new));
        if header.shape() != Shape::Fixed || header.unreduced() != store.header(old).unreduced() {
            return false;
        }
        if self.equal(new, store.identity(store.header(bag).symbol())) {
            return false;
        }
        let name = self.argument(new, 0);
        let is_unlike = |&other: &Term| {
            let other_header = store.header(other);
            other_header.symbol() != header.symbol()
                || other_header.shape() == Shape::Fixed
                    && store.argument(old, 0) == name
                    && store.argument(other, 0) != name
        };
        elements.get(index.wrapping_sub(1)).is_none_or(is_unlike) && elements.get(index + 1).is_none_or(is_unlike)
    }
}

fn ones(bits: u64) -> impl Iterator<Item = usize> {
    let nonzero = |bits: u64| (bits != 0).then_some(bits);
    std::iter::successors(nonzero(bits), move |bits| nonzero(bits & (bits - 1)))
        .map(|bits| bits.trailing_zeros() as usize)
}
