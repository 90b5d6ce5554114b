//! The nursery while it lasts, then the system's allocator. A failure is reported as the memory limit instead of
//! aborting.
//!
//! It is here and not in the library, because a plugin must not end its host.

use std::alloc::{GlobalAlloc, Layout, System};

use crate::nursery::{self, Class};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { maudemc::out_of_memory() } else { block }
}

/// `None` for a block of the system's.
#[inline]
fn class_of(block: *mut u8, layout: Layout) -> Option<Class> {
    Class::of(layout).filter(|_| nursery::holds(block))
}

// SAFETY: a block of the nursery fits its layout, and always has that layout's class. Any other call goes to `System`
// unchanged, under the caller's own guarantees. `out_of_memory` never unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Class::of(layout).and_then(nursery::allocate).unwrap_or_else(|| checked(unsafe { System.alloc(layout) }))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some(block) = Class::of(layout).and_then(nursery::allocate) else {
            return checked(unsafe { System.alloc_zeroed(layout) });
        };
        unsafe { block.write_bytes(0, layout.size()) };
        block
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let Some(class) = class_of(block, layout) else {
            return checked(unsafe { System.realloc(block, layout, size) });
        };
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if Class::of(wanted) == Some(class) {
            return block;
        }
        unsafe {
            let moved = self.alloc(wanted);
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            nursery::free(block, class);
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match class_of(block, layout) {
            Some(class) => unsafe { nursery::free(block, class) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    /// Far more than the nursery holds is alive at once, and each round frees what another thread has allocated.
    #[test]
    fn blocks_keep_their_contents_as_they_grow_shrink_and_change_threads() {
        let mut blocks: Vec<Vec<u8>> = vec![Vec::new(); 2000];
        for seed in 0..20 {
            let round = || {
                let mut random = fastrand::Rng::with_seed(seed);
                for (block, mark) in blocks.iter_mut().zip((1..=u8::MAX).cycle()) {
                    assert!(block.iter().all(|&byte| byte == mark));
                    let size = random.usize(..1 << 17) >> random.u32(..17);
                    if random.bool() {
                        *block = vec![0; size];
                        assert!(block.iter().all(|&byte| byte == 0));
                        block.fill(mark);
                    } else {
                        block.resize(size, mark);
                        block.shrink_to_fit();
                    }
                }
            };
            thread::scope(|scope| drop(scope.spawn(round)));
        }
    }
}
