//! Making a flat collection from stretches of another and a few new elements, in one copy.
//!
//! That is what a rule does to a soup or a list. The symbol must be one for which [`Store::can_graft`] holds. Where a
//! function here gives `None` it has made nothing, and the general operations apply.

use super::canonical::FEW;
use super::rope::FLAT_LIMIT;
use super::{Header, Heap, Nodes, Order, Shape, Store, Term};
use crate::signature::{SortId, SymbolId};

/// A part of a sequence that is made from another.
#[derive(Clone, Copy)]
pub enum Piece {
    /// The other's elements from one index up to a second.
    Kept(usize, usize),
    /// The elements of any term, or none for [`Term::NONE`].
    New(Term),
}

/// A collection that is being built at the top of a heap.
struct Graft {
    term: Term,
    symbol: SymbolId,
    identity: Term,
    /// The sorts of the new parts, by the low six bits of their ids.
    sorts: u64,
    /// That of the collection whose elements it keeps.
    old_sort: SortId,
    is_usual: bool,
}

impl Store {
    pub fn can_graft(&self, symbol: SymbolId) -> bool {
        let info = self.info(symbol);
        info.composes && (info.axioms.comm || info.axioms.left_id == info.axioms.right_id)
    }
}

impl Heap {
    #[inline(always)]
    fn start_graft(&mut self, old: Header, length: usize) -> Graft {
        let (term, symbol) = (self.open_counted(old.unreduced(), length), old.symbol());
        let identity = self.store.identity(symbol);
        Graft { term, symbol, identity, sorts: 0, old_sort: old.sort(), is_usual: old.is_usual() }
    }

    /// Appends the elements of any term, unless there are more than `most`.
    #[inline(always)]
    fn graft_term(&mut self, graft: &mut Graft, term: Term, most: usize) -> bool {
        if term == Term::NONE || self.equal(term, graft.identity) {
            return true;
        }
        let header = self.header(term);
        graft.sorts |= 1 << (header.sort().0 & 63);
        graft.is_usual &= header.is_usual();
        if header.symbol() != graft.symbol {
            self.words.push(term);
        } else if header.shape() == Shape::Counted && self.length(term) <= most {
            self.copy_words(term, 2, self.length(term));
        } else {
            return false;
        }
        true
    }

    /// The collection, not reduced, if it has all its elements and they are at least two.
    #[inline(always)]
    fn finish_graft(&mut self, graft: Graft, is_complete: bool) -> Option<Term> {
        let (start, info) = (graft.term.local_index(), self.store.info(graft.symbol));
        let length = self.words.len() - start - 2;
        if length < 2 || !is_complete {
            self.words.truncate(start);
            return None;
        }
        let well_sorted = (graft.sorts | 1 << (graft.old_sort.0 & 63)) & !info.closed == 0;
        let sort = match info.decisive {
            (sorts, sort) if well_sorted && graft.sorts & sorts != 0 => sort,
            _ => self.sort_of(graft.symbol, &self.words[start + 2..], well_sorted),
        };
        let header = Header::new(graft.symbol, sort, Shape::Counted).usual_if(graft.is_usual);
        self.words[start..start + 2].copy_from_slice(&[header.0, length as u32].map(Term::from_bits));
        Some(graft.term)
    }

    /// A sequence with the symbol of `old`, which is one.
    #[inline(always)]
    pub fn splice(&mut self, old: Term, pieces: impl Iterator<Item = Piece>) -> Option<Term> {
        let header = self.header(old);
        if header.shape() != Shape::Counted || old.is_local() && self.length(old) > FLAT_LIMIT {
            return None;
        }
        let mut graft = self.start_graft(header, 0);
        let mut is_complete = true;
        for piece in pieces {
            match piece {
                Piece::Kept(from, to) => self.copy_words(old, 2 + from, to - from),
                Piece::New(term) => is_complete &= self.graft_term(&mut graft, term, FLAT_LIMIT),
            }
        }
        self.finish_graft(graft, is_complete)
    }

    /// A bag with the elements of some terms in place of those at the indices that are `taken`.
    #[inline(always)]
    pub fn exchange(&mut self, bag: Term, taken: impl Iterator<Item = usize>, new: &[Term]) -> Option<Term> {
        let (header, length) = (self.header(bag), self.length(bag));
        if header.shape() != Shape::Counted || !(2..=64).contains(&length) || new.len() > 64 {
            return None;
        }
        let mut holes = taken.fold(0u64, |bits, index| bits | 1 << index);
        let mut graft = self.start_graft(header, length);
        let (first, mut unplaced) = (self.words.len(), 0u64);
        self.copy_words(bag, 2, length);
        for (position, &element) in new.iter().enumerate().filter(|(_, element)| **element != Term::NONE) {
            match ones(holes).find(|&index| !bag.is_local() && self.takes_place(element, bag, index)) {
                Some(index) => (self.words[first + index], holes) = (element, holes & !(1 << index)),
                None => unplaced |= 1 << position,
            }
        }
        if holes | unplaced == 0 {
            return Some(graft.term);
        }
        let mut end = first + (holes.trailing_zeros() as usize).min(length);
        for index in end - first..length {
            self.words[end] = self.words[first + index];
            end += usize::from(holes >> index & 1 == 0);
        }
        self.words.truncate(end);
        let is_complete = ones(unplaced).all(|position| {
            let sorted = self.words.len();
            let is_added = self.graft_term(&mut graft, new[position], FEW);
            (sorted..self.words.len()).for_each(|last| self.sink(first, last));
            is_added
        });
        self.finish_graft(graft, is_complete)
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

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
