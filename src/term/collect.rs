//! Reclaiming the dead terms of a computation.
//!
//! Nodes point only to older ones, so nothing made before a computation began can reach what it has made. Its
//! garbage goes by copying its few live terms down to its mark; terms that its callers hold do not move.

use super::{Heap, Mark, Nodes, Term};

/// Small enough to stay in the second-level cache.
const NURSERY_WORDS: usize = 1 << 16;
/// Each call that has not returned may keep a nursery of garbage. A heap beyond this size may be that of a deep
/// recursion, so its nurseries are smaller.
const LARGE_HEAP: usize = 1 << 20;
const SMALL_NURSERY_WORDS: usize = 1 << 10;
/// How many words may be allocated per word that survived, before the survivors are copied again.
const GROWTH: usize = 3;
/// No header is this, since no symbol has the last id.
const MOVED: Term = Term::from_bits(u32::MAX);

/// What one computation has allocated.
pub struct Region {
    start: Mark,
    /// The top of the heap beyond which compacting is worth considering.
    limit: usize,
}

#[inline(always)]
fn nursery(start: Mark) -> usize {
    if start.0 < LARGE_HEAP { NURSERY_WORDS } else { SMALL_NURSERY_WORDS }
}

impl Region {
    /// Going through the roots costs as copying does, and a recursion may have very many.
    fn allow(&mut self, survived: usize, roots: usize) {
        self.limit = self.start.0 + nursery(self.start) + survived * (1 + GROWTH) + roots;
    }
}

impl Heap {
    /// Compacts what was made since the start of a region, if enough of it may have died for that to pay.
    #[inline(always)]
    pub fn tidy(&mut self, region: &mut Region, roots: &mut [Term]) {
        if self.words.len() > region.limit {
            self.tidy_crowded(region, roots);
        }
    }

    #[inline(always)]
    pub fn region(&self) -> Region {
        Region { start: self.mark(), limit: self.words.len() + nursery(self.mark()) }
    }

    /// A word is copied again only as part of something several times larger, which bounds the copying.
    #[inline(never)]
    fn tidy_crowded(&mut self, region: &mut Region, roots: &mut [Term]) {
        while self.survivors.last().is_some_and(|&(start, words)| start.0 + words > self.words.len()) {
            self.survivors.pop();
        }
        let inside = self.survivors.partition_point(|&(start, _)| start < region.start);
        region.allow(self.survivors.get(inside).map_or(0, |&(_, words)| words), roots.len());
        if self.words.len() > region.limit {
            self.compact(region.start, roots);
            let survived = self.words.len() - region.start.0;
            self.survivors.truncate(self.survivors[..inside].partition_point(|&(_, words)| words > survived));
            self.survivors.push((region.start, survived));
            region.allow(survived, roots.len());
        }
    }

    /// Keeps, of what was made since the mark, only what `roots` reach, and updates them.
    #[inline(never)]
    pub fn compact(&mut self, mark: Mark, roots: &mut [Term]) {
        let mut live = std::mem::take(&mut self.scratch);
        let first = live.len();
        for root in roots {
            *root = self.relocate(*root, mark, &mut live, first);
        }
        let mut scanned = first;
        while scanned < live.len() {
            let (offset, count) = self.layout_of_copy(&live[scanned..]);
            for index in scanned + offset..scanned + offset + count {
                live[index] = self.relocate(live[index], mark, &mut live, first);
            }
            scanned += offset + count;
        }
        self.words.truncate(mark.0);
        self.words.extend_from_slice(&live[first..]);
        live.truncate(first);
        self.scratch = live;
    }

    fn layout_of_copy(&self, node: &[Term]) -> (usize, usize) {
        super::node::layout(&self.store, super::Header(node[0].bits()), || node[1].bits() as usize)
    }

    /// The id that a term will have once `live[first..]` stands at the mark.
    #[inline(always)]
    fn relocate(&mut self, term: Term, mark: Mark, live: &mut Vec<Term>, first: usize) -> Term {
        if !term.is_local() || term.local_index() < mark.0 {
            return term;
        }
        let index = term.local_index();
        if self.words[index] != MOVED {
            let (offset, count) = self.layout(term, self.header(term));
            let moved = Term::local(mark.0 + live.len() - first);
            live.extend_from_slice(&self.words[index..index + offset + count]);
            // Every heap node has a second word: constants are shared.
            (self.words[index], self.words[index + 1]) = (MOVED, moved);
        }
        self.words[index + 1]
    }
}
