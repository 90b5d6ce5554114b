//! Reading and cutting the terms of an associative symbol, flat or roped.
//!
//! A bag is a sorted sequence with its repeats written out. Matching also uses *opened* collections, which may
//! have fewer than two elements and are not terms.

use std::ops::Range;

use super::rope::{self, FLAT_LIMIT};
use super::{Header, Heap, Nodes, Order, Shape, Term};
use crate::signature::{SortId, SymbolId};

impl Heap {
    /// Any term as a collection of `symbol`. The identity is empty, unless it is to be kept.
    #[inline(always)]
    pub fn open_collection(&mut self, symbol: SymbolId, term: Term, keep_identity: bool) -> Term {
        let header = self.header(term);
        if header.symbol() == symbol && term != Term::NONE {
            return term;
        }
        let is_empty = term == Term::NONE || !keep_identity && self.equal(term, self.store.identity(symbol));
        let header = Header::new(symbol, header.sort(), Shape::Counted).reduced_if(header.is_reduced());
        let opened = self.open_counted(header, usize::from(!is_empty));
        self.words.push(term);
        opened
    }

    #[inline(always)]
    pub fn element(&self, collection: Term, index: usize) -> Term {
        match self.flat_elements(collection) {
            Some(elements) => elements[index],
            None => rope::element(self, collection, index),
        }
    }

    /// The flat node that has the element at an index, and the index of that node's first element.
    #[inline(always)]
    pub fn stretch(&self, collection: Term, index: usize) -> (Term, usize) {
        if self.header(collection).shape() == Shape::Counted {
            (collection, 0)
        } else {
            rope::leaf_at(self, collection, index)
        }
    }

    /// The first of some indices at which a collection has an element.
    pub fn find_element(&self, collection: Term, mut indices: Range<usize>, wanted: Term) -> Option<usize> {
        while !indices.is_empty() {
            let (stretch, first) = self.stretch(collection, indices.start);
            let end = indices.end.min(first + self.length(stretch));
            let elements = &self.counted(stretch)[indices.start - first..end - first];
            if let Some(offset) = elements.iter().position(|&element| self.equal(element, wanted)) {
                return Some(indices.start + offset);
            }
            indices.start = end;
        }
        None
    }

    /// The index after the last copy, in a bag, of the element at `start`.
    pub fn end_of_copies(&self, bag: Term, start: usize) -> usize {
        let (element, length) = (self.element(bag, start), self.length(bag));
        (start + 1..length).find(|&index| !self.equal(self.element(bag, index), element)).unwrap_or(length)
    }

    /// The elements, unless the collection is a rope.
    #[inline(always)]
    pub fn flat_elements(&self, collection: Term) -> Option<&[Term]> {
        (self.header(collection).shape() == Shape::Counted).then(|| self.counted(collection))
    }

    /// The index of the first element of a bag for which `is_before` fails.
    #[inline]
    pub fn partition_point(&self, bag: Term, is_before: impl Fn(Term) -> bool) -> usize {
        match self.flat_elements(bag) {
            Some(elements) => elements.partition_point(|&element| is_before(element)),
            None => rope::partition_point(self, bag, &is_before),
        }
    }

    /// The first index from `from` on at which a bag has an element that the next one repeats.
    #[inline]
    pub fn next_repeat(&mut self, bag: Term, from: usize) -> Option<usize> {
        match self.flat_elements(bag) {
            Some(elements) => {
                let mut pairs = elements.get(from..)?.windows(2);
                pairs.position(|pair| self.equal(pair[0], pair[1])).map(|offset| from + offset)
            }
            None => self.next_repeat_in_rope(bag, from),
        }
    }

    /// Appends a range of elements to the node being built.
    #[inline(always)]
    pub(super) fn append_elements(&mut self, collection: Term, from: usize, to: usize) {
        if self.header(collection).shape() == Shape::Counted {
            self.copy_words(collection, 2 + from, to - from);
        } else {
            self.append_from_rope(collection, from, to);
        }
    }

    /// Pushes all the elements onto the scratch stack.
    pub(super) fn push_elements(&mut self, collection: Term) {
        let mut scratch = std::mem::take(&mut self.scratch);
        rope::visit_leaves(self, collection, &mut |leaf| scratch.extend_from_slice(leaf));
        self.scratch = scratch;
    }

    /// The sort of a collection of these elements. If it is known to be well sorted, the first few usually decide.
    #[inline(always)]
    pub(super) fn sort_of(&self, symbol: SymbolId, elements: &[Term], well_sorted: bool) -> SortId {
        let info = self.store.info(symbol);
        let settled = if well_sorted { info.settled } else { 0 };
        let mut sort = self.header(elements[0]).sort();
        for &element in &elements[1..] {
            sort = self.store.diagrams.binary(info.diagram, sort, self.header(element).sort());
            if settled >> (sort.0 & 63) & 1 != 0 {
                break;
            }
        }
        sort
    }

    /// Gives a flat collection the sort that its elements have together.
    #[inline(always)]
    pub(super) fn resort(&mut self, flat: Term, well_sorted: bool) {
        let header = self.header(flat);
        self.set_header(flat, header.with_sort(self.sort_of(header.symbol(), self.counted(flat), well_sorted)));
    }

    #[inline(always)]
    pub fn is_well_sorted(&self, term: Term) -> bool {
        !self.store.is_error(self.header(term).sort())
    }

    /// The term with these elements, which are in order and need no flattening.
    pub fn of_elements(&mut self, symbol: SymbolId, elements: &[Term], reduced: bool) -> Term {
        match *elements {
            [] => self.store.identity(symbol),
            [only] => only,
            _ => {
                let header = Header::new(symbol, self.header(elements[0]).sort(), Shape::Counted);
                let term = self.open_counted(header.reduced_if(reduced), elements.len());
                self.words.extend_from_slice(elements);
                self.resort(term, false);
                term
            }
        }
    }

    /// Starts a flat part of `whole`; it is reduced if the whole is.
    #[inline(always)]
    fn open_part(&mut self, whole: Header, length: usize) -> Term {
        self.open_counted(whole.with_shape(Shape::Counted), length)
    }

    /// Whether a part of this length is better made by sharing a rope than by copying.
    #[inline(always)]
    fn shares(&self, whole: Header, length: usize) -> bool {
        let limit = if whole.shape() == Shape::Rope { FLAT_LIMIT / 4 } else { FLAT_LIMIT };
        length > limit && self.store.info(whole.symbol()).composes
    }

    /// The term made of a range of elements: the identity or [`Term::NONE`] if the range is empty.
    #[inline]
    pub fn slice(&mut self, sequence: Term, from: usize, to: usize) -> Term {
        let header = self.header(sequence);
        match to - from {
            0 => self.store.identity(header.symbol()),
            1 => self.element(sequence, from),
            length if length == self.length(sequence) => sequence,
            length if self.shares(header, length) => self.slice_rope(sequence, from, to),
            length => {
                let part = self.open_part(header, length);
                self.append_elements(sequence, from, to);
                self.resort(part, self.is_well_sorted(sequence));
                part
            }
        }
    }

    /// The term left when the elements at some ascending indices are taken out.
    #[inline]
    pub fn without(&mut self, bag: Term, taken: &[u32]) -> Term {
        let (header, whole) = (self.header(bag), self.length(bag));
        match whole - taken.len() {
            0 => self.store.identity(header.symbol()),
            1 => self.element(bag, (0..).zip(taken).position(|(i, &index)| i != index).unwrap_or(taken.len())),
            _ if taken.is_empty() => bag,
            length if self.shares(header, length) && taken.len() * 16 < length => self.remove_from_rope(bag, taken),
            length => {
                let part = self.open_part(header, length);
                let mut from = 0;
                for &index in taken {
                    self.append_elements(bag, from, index as usize);
                    from = index as usize + 1;
                }
                self.append_elements(bag, from, whole);
                self.resort(part, self.is_well_sorted(bag));
                part
            }
        }
    }
}
