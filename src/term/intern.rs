//! Moving terms from a heap into the shared store.
//!
//! Most large terms have just one parent: a soup has its braces, and a term its pair with a continuation. So each shared
//! node has a word for its first parent, and only the other nodes are in the table. That saves a cache miss, and memory.

use rustc_hash::FxHashMap;

use super::arena::CHUNK_WORDS;
use super::{Header, Heap, Nodes, Shape, Store, Term};
use crate::limits::deep;
use crate::signature::SortId;

const SIZE_CLASSES: usize = 5;
/// Up to this many nodes are interned without looking out for shared subterms.
const SMALL_TERM: usize = 64;
/// A node of up to so many words is put together on the stack.
const SHORT: usize = 8;

/// The unused part of one chunk per size class. Nodes of like size stay together, which keeps a `TermMap` dense.
#[derive(Default)]
pub(super) struct Blocks([(usize, usize); SIZE_CLASSES]);

impl Blocks {
    #[inline]
    fn allocate(&mut self, store: &Store, words: usize) -> usize {
        let stride = (words.ilog2() as usize).clamp(1, SIZE_CLASSES);
        let (next, end) = &mut self.0[stride - 1];
        if *end - *next < words {
            // Big nodes get room for several, so that little is lost at the end of a block.
            let chunks = (words * if words < 64 * CHUNK_WORDS { 8 } else { 1 }).div_ceil(CHUNK_WORDS);
            *next = store.take_chunks(chunks, stride as u8);
            *end = *next + chunks * CHUNK_WORDS;
        }
        *next += words;
        *next - words
    }

    /// A new shared node, after the word for its first parent.
    #[inline(always)]
    fn create(&mut self, store: &Store, node: &[Term]) -> Term {
        let offset = self.allocate(store, 1 + node.len());
        store.base.write(offset, &[Term::NONE]);
        store.base.write(offset + 1, node);
        Term::from_bits(offset as u32 + 1)
    }
}

#[derive(Default)]
struct Visits {
    count: usize,
    known: Option<FxHashMap<Term, Term>>,
}

#[inline(always)]
pub(super) fn hash(node: &[Term]) -> u64 {
    let mix = |left: u64, right: u64| {
        let product = u128::from(left) * u128::from(right ^ 0x9E37_79B9_7F4A_7C15);
        product as u64 ^ (product >> 64) as u64
    };
    let pair = |low: &Term, high: &Term| u64::from(low.bits()) | u64::from(high.bits()) << 32;
    let step = |state: u64, [a, b, c, d]: &[Term; 4]| mix(state ^ pair(a, b), pair(c, d));
    let (state, words) = (0x2545_F491_4F6C_DD1D ^ u64::from(Header(node[0].bits()).identity()) << 16, &node[1..]);
    let state = match words.last_chunk() {
        Some(last) => step(words[..words.len() - 1].as_chunks().0.iter().fold(state, step), last),
        None => step(state, &[words[0], words[words.len() / 2], words[words.len() - 1], Term::NONE]),
    };
    mix(state, 0)
}

/// For two nodes' words, of which there are equally many. It avoids a call and a loop for most.
#[inline(always)]
fn are_same(these: &[Term], those: &[Term]) -> bool {
    match (these.last_chunk::<4>(), those.last_chunk::<4>()) {
        (Some(this), Some(that)) => {
            let bits = |words: &[Term; 4]| words.map(Term::bits);
            let mut chunks = these.as_chunks().0.iter().zip(those.as_chunks().0);
            bits(this) == bits(that) && chunks.all(|(this, that)| bits(this) == bits(that))
        }
        _ => [0, these.len() / 2, these.len() - 1].iter().fold(true, |all, &at| all & (these[at] == those[at])),
    }
}

impl Heap {
    /// The shared term that is equal to `term`.
    #[inline]
    pub fn intern(&mut self, term: Term) -> Term {
        if term.is_local() { self.intern_node(term, &mut Visits::default()) } else { term }
    }

    /// Interns a record of interned fields.
    pub fn intern_record(&mut self, fields: &[Term]) -> Term {
        let header = Header::new(self.store.record_symbol(), SortId(0), Shape::Counted).reduced_if(true);
        let [header, length] = [header.0, fields.len() as u32].map(Term::from_bits);
        if let [first, second] = *fields {
            return shared(&self.store, &mut self.blocks, &[header, length, first, second]);
        }
        let start = self.scratch.len();
        self.scratch.extend([header, length]);
        self.scratch.extend_from_slice(fields);
        self.intern_scratch(start)
    }

    fn intern_node(&mut self, term: Term, visits: &mut Visits) -> Term {
        let (start, index, header) = (self.scratch.len(), term.local_index(), self.header(term));
        let (offset, count) = self.layout(term, header);
        if header.shape() == Shape::Fixed && count < SHORT {
            let mut node = [Term::from_bits(header.0); SHORT];
            for (position, word) in node[1..=count].iter_mut().enumerate() {
                let child = self.words[index + 1 + position];
                *word = if child.is_local() { self.intern_child(child, visits) } else { child };
            }
            return shared(&self.store, &mut self.blocks, &node[..=count]);
        }
        if header.shape() != Shape::Rope && !has_local(self.words(term, offset, count)) {
            return shared(&self.store, &mut self.blocks, &self.words[index..index + offset + count]);
        }
        if header.shape() == Shape::Rope {
            let flat = header.with_shape(Shape::Counted);
            self.scratch.extend([Term::from_bits(flat.0), self.words[index + 1]]);
            self.push_elements(term);
        } else {
            self.scratch.extend_from_slice(&self.words[index..index + offset + count]);
        }
        for position in start + offset..self.scratch.len() {
            let child = self.scratch[position];
            if child.is_local() {
                self.scratch[position] = self.intern_child(child, visits);
            }
        }
        self.intern_scratch(start)
    }

    #[inline]
    fn intern_child(&mut self, child: Term, visits: &mut Visits) -> Term {
        visits.count += 1;
        if visits.count <= SMALL_TERM {
            return self.intern_node(child, visits);
        }
        if let Some(&known) = visits.known.get_or_insert_default().get(&child) {
            return known;
        }
        let shared = deep(|| self.intern_node(child, visits));
        visits.known.get_or_insert_default().insert(child, shared);
        shared
    }

    #[inline(always)]
    fn intern_scratch(&mut self, start: usize) -> Term {
        let term = shared(&self.store, &mut self.blocks, &self.scratch[start..]);
        self.scratch.truncate(start);
        term
    }
}

/// A long collection mostly has none, so it is read to its end, eight terms at a time.
#[inline(always)]
pub(super) fn has_local(terms: &[Term]) -> bool {
    let any = |terms: &[Term]| terms.iter().fold(false, |any, term| any | term.is_local());
    match terms.last_chunk::<8>() {
        Some(last) => terms.as_chunks::<8>().0.iter().fold(any(last), |found, chunk| found | any(chunk)),
        None => terms.iter().any(|term| term.is_local()),
    }
}

/// The shared term with these words, of which none is a local term.
#[inline(always)]
fn shared(store: &Store, blocks: &mut Blocks, node: &[Term]) -> Term {
    host(store, node)
        .and_then(|host| in_host(store, blocks, node, host))
        .unwrap_or_else(|| in_table(store, blocks, node, hash(node), None))
}

/// The child in which a node is looked for first: the one with the highest id, which is likely to be the newest.
#[inline(always)]
pub(super) fn host(store: &Store, node: &[Term]) -> Option<Term> {
    let header = Header(node[0].bits());
    let children = match header.shape() {
        Shape::Fixed => &node[1..],
        Shape::Counted if header.symbol() == store.record_symbol() => &node[2..],
        _ => return None,
    };
    let shared = |child: Term| if child.is_immediate() { Term::NONE } else { child };
    let newest = match *children {
        [only] => shared(only),
        [first, second] => shared(first).max(shared(second)),
        _ => children.iter().copied().map(shared).max()?,
    };
    (newest != Term::NONE).then_some(newest)
}

#[inline(always)]
fn is_copy(store: &Store, candidate: Term, node: &[Term]) -> bool {
    // The first word after the header is the length, if the shape has one, so it is compared first.
    store.header(candidate).identity() == Header(node[0].bits()).identity()
        && store.argument(candidate, 0) == node[1]
        && are_same(store.words(candidate, 1, node.len() - 1), &node[1..])
}

/// Passes on to a shared term what an equal node knows.
#[inline(always)]
fn refreshed(store: &Store, term: Term, node: &[Term]) -> Term {
    let header = Header(node[0].bits());
    if header.is_reduced() && !store.header(term).is_reduced() {
        store.base.set_header(term, header);
    }
    term
}

/// Finds or adds the node as the first parent of its host. `None` if another is that, now and for ever.
#[inline(always)]
pub(super) fn in_host(store: &Store, blocks: &mut Blocks, node: &[Term], host: Term) -> Option<Term> {
    let mut parent = store.base.first_parent(host);
    if parent == Term::NONE {
        let term = blocks.create(store, node);
        parent = store.base.adopt(host, term);
        if parent == term {
            return Some(term);
        }
    }
    is_copy(store, parent, node).then(|| refreshed(store, parent, node))
}

/// `guess` is what an earlier look found under this hash, if there was one: a node or [`Term::NONE`].
#[inline(always)]
pub(super) fn in_table(store: &Store, blocks: &mut Blocks, node: &[Term], hash: u64, guess: Option<Term>) -> Term {
    let is_wanted = |candidate| is_copy(store, candidate, node);
    let found = match guess {
        Some(guess) => Some(guess).filter(|&guess| guess != Term::NONE && is_wanted(guess)),
        None => store.table.find(hash, is_wanted),
    };
    refreshed(store, found.unwrap_or_else(|| store.table.insert(hash, is_wanted, || blocks.create(store, node))), node)
}
