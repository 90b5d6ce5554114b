//! The first few megabytes that the process allocates.
//!
//! Reading a module makes tens of thousands of small blocks, for which `malloc` takes a third of the time. Here a freed
//! block goes on its thread's list for its size. Nothing is ever given back or joined, which is affordable because the
//! nursery is small.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const CAPACITY: usize = 3 << 20;
/// Every block's size and address are multiples of it.
const GRAIN: usize = 16;
const LARGEST: usize = 8 << 10;
/// A thread takes this much at a time for its small blocks, so threads seldom share a cache line.
const SLAB: usize = 32 << 10;
const CLASSES: usize = Class::of_size(LARGEST).index + 1;

#[repr(align(128))]
struct Space(UnsafeCell<[u8; CAPACITY]>);

// SAFETY: each byte is handed out once, by way of `TAKEN`, and then belongs to whoever holds its block.
unsafe impl Sync for Space {}

static SPACE: Space = Space(UnsafeCell::new([0; CAPACITY]));
static TAKEN: AtomicUsize = AtomicUsize::new(0);

struct Lists {
    /// By class. A free block starts with the address of the next.
    free: [Cell<*mut u8>; CLASSES],
    /// The start and the size of what is left of the slab.
    slab: Cell<(*mut u8, usize)>,
}

thread_local! {
    static LISTS: Lists =
        const { Lists { free: [const { Cell::new(null_mut()) }; CLASSES], slab: Cell::new((null_mut(), 0)) } };
}

/// The blocks of one size: each multiple of the grain up to eight, then four sizes to a doubling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    index: usize,
    size: usize,
}

impl Class {
    #[inline]
    pub fn of(layout: Layout) -> Option<Self> {
        (layout.size() <= LARGEST && layout.align() <= GRAIN).then(|| Self::of_size(layout.size()))
    }

    #[inline]
    const fn of_size(size: usize) -> Self {
        let grains = size.saturating_sub(1) / GRAIN;
        let shift = (grains | 4).ilog2() as usize - 2;
        Self { index: 4 * shift + (grains >> shift), size: (((grains >> shift) + 1) << shift) * GRAIN }
    }
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(SPACE.0.get().addr()) < CAPACITY
}

/// `None` once the nursery is used up, unless the thread has freed a block of this class.
#[inline]
pub fn allocate(class: Class) -> Option<*mut u8> {
    let block = LISTS.with(|lists| lists.free[class.index].get());
    if block.is_null() {
        return carve(class.size);
    }
    // SAFETY: `free` has put the link there, and no one else has the block.
    let next = unsafe { block.cast::<*mut u8>().read() };
    LISTS.with(|lists| lists.free[class.index].set(next));
    Some(block)
}

/// # Safety
///
/// [`allocate`] gave the block for this class, on any thread, and it is no longer in use.
#[inline]
pub unsafe fn free(block: *mut u8, class: Class) {
    let next = LISTS.with(|lists| lists.free[class.index].replace(block));
    // SAFETY: a block is aligned and large enough for a link.
    unsafe { block.cast::<*mut u8>().write(next) };
}

#[inline(never)]
fn carve(size: usize) -> Option<*mut u8> {
    let (start, left) = match LISTS.with(|lists| lists.slab.get()) {
        (start, left) if size <= left => (start, left),
        _ if size > SLAB / 32 => return take(size),
        _ => (take(SLAB)?, SLAB),
    };
    LISTS.with(|lists| lists.slab.set((start.wrapping_add(size), left - size)));
    Some(start)
}

fn take(size: usize) -> Option<*mut u8> {
    let offset = TAKEN.fetch_update(Relaxed, Relaxed, |taken| Some(taken + size).filter(|&end| end <= CAPACITY));
    Some(SPACE.0.get().cast::<u8>().wrapping_add(offset.ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_has_one_size_which_fits_with_little_to_spare() {
        let mut previous = Class { index: 0, size: GRAIN };
        for size in 1..=LARGEST {
            let class = Class::of_size(size);
            assert!(class.size.is_multiple_of(GRAIN) && (size..size + GRAIN.max(size / 4 + 1)).contains(&class.size));
            assert!(class == previous || class.index == previous.index + 1 && class.size > previous.size, "{size}");
            previous = class;
        }
        assert_eq!(previous.index, CLASSES - 1);
    }
}
