//! Interning several terms together.
//!
//! A new state and its largest subterms are nearly always cache misses, two for each node: one in the table and one
//! in the node found there. Interning the successors of some states level by level lets those misses overlap.

use super::intern::{has_local, hash, host, in_host, in_table};
use super::node::prefetch;
use super::{Heap, Nodes, Shape, Store, Term};

/// Nodes deeper than this are interned at once. Those are mostly small and common, and so in the cache.
const LEVELS: usize = 4;
/// A term may share subterms, so there is no bound on the nodes above that depth but this one.
const MOST_WORDS: usize = 1 << 14;

/// Terms on their way into the store.
#[derive(Default)]
pub struct InternQueue {
    /// The results, and the words of the waiting nodes.
    words: Vec<Term>,
    /// The places of the results among the words.
    results: Vec<u32>,
    /// By depth.
    levels: [Vec<Waiting>; LEVELS],
}

struct Waiting {
    start: u32,
    end: u32,
    /// The word that gets the node's shared id.
    destination: u32,
    /// The child whose first parent it may be, and what the table has under its hash.
    host: Option<Term>,
    guess: Term,
    hash: u64,
}

impl Waiting {
    /// Leaves the node to the table.
    #[inline(always)]
    fn look_ahead(&mut self, store: &Store, words: &[Term]) {
        self.host = None;
        self.hash = hash(&words[self.start as usize..self.end as usize]);
        store.table.prefetch(self.hash);
    }
}

impl InternQueue {
    /// Whether enough is waiting for the misses to overlap.
    pub fn is_full(&self) -> bool {
        self.results.len() >= 32 || !self.results.is_empty() && self.words.len() > MOST_WORDS / 4
    }

    /// Forgets all but the first terms. A later one may have been cut short.
    pub fn truncate(&mut self, count: usize) {
        if let Some(&end) = self.results.get(count) {
            self.results.truncate(count);
            self.levels.iter_mut().for_each(|level| level.retain(|node| node.start < end));
        }
    }
}

impl Heap {
    /// Queues a term. The heap may be cut back afterwards.
    #[inline]
    pub fn enqueue(&mut self, term: Term, queue: &mut InternQueue) {
        if queue.results.is_empty() {
            queue.words.clear();
        }
        queue.results.push(queue.words.len() as u32);
        queue.words.push(term);
        if term.is_local() {
            self.stage(queue.words.len() - 1, 0, queue);
        }
    }

    /// Arranges for the local term in a word of the queue to be replaced by the shared one.
    fn stage(&mut self, destination: usize, depth: usize, queue: &mut InternQueue) {
        let (term, start) = (queue.words[destination], queue.words.len());
        let header = self.header(term);
        if depth == LEVELS || header.shape() == Shape::Rope || start > MOST_WORDS {
            queue.words[destination] = self.intern(term);
            return;
        }
        let (offset, count) = self.layout(term, header);
        let end = start + offset + count;
        queue.words.extend_from_slice(&self.words[term.local_index()..][..offset + count]);
        queue.levels[depth].push(Waiting {
            start: start as u32,
            end: end as u32,
            destination: destination as u32,
            host: None,
            guess: Term::NONE,
            hash: 0,
        });
        if has_local(&queue.words[start + offset..end]) {
            for child in start + offset..end {
                if queue.words[child].is_local() {
                    self.stage(child, depth + 1, queue);
                }
            }
        }
    }

    /// Interns the queued terms, and returns them in order.
    #[inline(never)]
    pub fn dequeue<'q>(&mut self, queue: &'q mut InternQueue) -> impl Iterator<Item = Term> + use<'q> {
        let (InternQueue { words, results, levels }, store) = (queue, &*self.store);
        for level in levels.iter_mut().rev().filter(|level| !level.is_empty()) {
            let span = |node: &Waiting| node.start as usize..node.end as usize;
            for node in level.iter_mut() {
                node.host = host(store, &words[span(node)]);
                match node.host {
                    Some(host) => prefetch(store.address(store.base.first_parent(host))),
                    None => node.look_ahead(store, words),
                }
            }
            for node in level.iter_mut() {
                match node.host.map(|host| in_host(store, &mut self.blocks, &words[span(node)], host)) {
                    Some(Some(term)) => words[node.destination as usize] = term,
                    Some(None) => node.look_ahead(store, words),
                    None => {}
                }
            }
            for node in level.iter_mut().filter(|node| node.host.is_none()) {
                if let Some(candidate) = store.table.find(node.hash, |_| true) {
                    node.guess = candidate;
                    prefetch(store.address(candidate));
                    prefetch(store.address(candidate).wrapping_add(span(node).len() - 1));
                }
            }
            for node in level.drain(..).filter(|node| node.host.is_none()) {
                words[node.destination as usize] =
                    in_table(store, &mut self.blocks, &words[span(&node)], node.hash, Some(node.guess));
            }
        }
        results.drain(..).map(|place| words[place as usize])
    }
}
