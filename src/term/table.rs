//! The hash table behind hash-consing. Lookups take no lock; insertions lock one shard.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU64};

use parking_lot::Mutex;

use super::Term;
use super::arena::Mapping;
use crate::limits::{Stop, StopCause, halt};

const SHARDS: usize = 16;
const FIRST_BITS: usize = 9;
/// Arrays of up to so many bits come from the allocator: giving pages back interrupts all the other threads.
const SMALL_BITS: usize = 12;
const HUGE_PAGE: usize = 2 << 20;
const BITS_MASK: usize = 63;

/// Keeps what writers change off the cache lines that readers use.
#[derive(Default)]
#[repr(align(128))]
struct Writer(Mutex<Growth>);

#[derive(Default)]
struct Growth {
    entries: usize,
    /// Outgrown arrays are kept, the large ones without their pages, for readers that are still in them. Such a reader
    /// may miss; it then takes the lock and looks again.
    small: Vec<Vec<Line>>,
    large: Vec<Mapping>,
}

#[derive(Default)]
#[repr(align(64))]
struct Line {
    _slots: [AtomicU64; 8],
}

impl Growth {
    /// The start of a new array of vacant slots, aligned as a [`Line`] is.
    fn allocate(&mut self, bits: usize) -> *mut AtomicU64 {
        if bits <= SMALL_BITS {
            self.small.push((0..1 << (bits - 3)).map(|_| Line::default()).collect());
            return self.small[self.small.len() - 1].as_ptr().cast_mut().cast();
        }
        let array = Mapping::new(8 << bits).unwrap_or_else(|| halt(Stop::new(StopCause::Memory)));
        if 8 << bits >= HUGE_PAGE {
            array.prefer_huge_pages(0);
        }
        self.large.push(array);
        self.large[self.large.len() - 1].start().cast()
    }
}

/// Open addressing. A slot is 0, or 32 bits of a node's hash followed by its id.
#[derive(Default)]
pub(super) struct Table {
    /// Each shard's array, with the logarithm of its length in the low bits; null while the shard is empty.
    arrays: [AtomicPtr<AtomicU64>; SHARDS],
    writers: [Writer; SHARDS],
}

fn shard(hash: u64) -> usize {
    (hash >> 28) as usize % SHARDS
}

/// The top bits pick the slot, so that growing an array reads and writes in order.
fn home(hash: u64, slots: &[AtomicU64]) -> usize {
    (((hash >> 32) * slots.len() as u64) >> 32) as usize
}

impl Table {
    #[inline(always)]
    fn slots(&self, shard: usize) -> &[AtomicU64] {
        let tagged = self.arrays[shard].load(Acquire);
        if tagged.is_null() {
            return &[];
        }
        // SAFETY: `grow` stored the start and size of an array that lives as long as the table.
        unsafe { std::slice::from_raw_parts(tagged.map_addr(|a| a & !BITS_MASK), 1 << (tagged.addr() & BITS_MASK)) }
    }

    /// Starts to fetch the slot that a lookup will read first.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        let slots = self.slots(shard(hash));
        super::node::prefetch(slots.as_ptr().wrapping_add(home(hash, slots)));
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(Term) -> bool) -> Option<Term> {
        probe(self.slots(shard(hash)), hash, is_wanted).ok()
    }

    /// The node that another thread has just added, or else the one that `create` makes.
    pub fn insert(&self, hash: u64, is_wanted: impl Fn(Term) -> bool, create: impl FnOnce() -> Term) -> Term {
        let shard = shard(hash);
        let mut growth = self.writers[shard].0.lock();
        if growth.entries * 4 >= self.slots(shard).len() * 3 {
            self.grow(shard, &mut growth);
        }
        let slots = self.slots(shard);
        probe(slots, hash, is_wanted).unwrap_or_else(|vacant| {
            let term = create();
            slots[vacant].store(hash >> 32 << 32 | u64::from(term.bits()), Release);
            growth.entries += 1;
            term
        })
    }

    #[cold]
    fn grow(&self, shard: usize, growth: &mut Growth) {
        let old = self.slots(shard);
        let bits = FIRST_BITS + growth.small.len() + growth.large.len();
        let start = growth.allocate(bits);
        // SAFETY: the array has that many zeroed, aligned slots.
        let new = unsafe { std::slice::from_raw_parts(start, 1 << bits) };
        // Writing in order, rather than looking for vacant slots, touches each new page once.
        new.iter().step_by(512).for_each(|slot| slot.store(0, Relaxed));
        for entry in old.iter().map(|slot| slot.load(Relaxed)).filter(|&entry| entry != 0) {
            if let Err(vacant) = probe(new, entry, |_| false) {
                new[vacant].store(entry, Relaxed);
            }
        }
        self.arrays[shard].store(start.map_addr(|address| address | bits), Release);
        if let [.., outgrown, _] = &growth.large[..] {
            outgrown.discard(0, old.len() * 8);
        }
    }
}

/// The wanted node, or the vacant slot where it belongs.
#[inline(always)]
fn probe(slots: &[AtomicU64], hash: u64, is_wanted: impl Fn(Term) -> bool) -> Result<Term, usize> {
    let mut index = home(hash, slots);
    loop {
        let entry = slots.get(index).map_or(0, |slot| slot.load(Acquire));
        if entry == 0 {
            return Err(index);
        }
        let term = Term::from_bits(entry as u32);
        if entry >> 32 == hash >> 32 && is_wanted(term) {
            return Ok(term);
        }
        index = (index + 1) & (slots.len() - 1);
    }
}
