//! Puts larger allocations on huge pages.
//!
//! In a virtual machine the first touch of 2 MB costs 2 ms on small pages and 0.2 ms on a huge
//! one, which is more than most solves take. The system allocator writes a header before advice
//! can be given, so the start of every block, and all of a medium one, misses out.
//!
//! A large block gets a mapping of whole huge pages, a medium one gets slots in one shared
//! mapping, and everything else goes to the system allocator.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering};

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

const HUGE_PAGE: usize = 2 << 20;
const LARGE: usize = HUGE_PAGE / 2;
/// Only a block of more than one slot is medium, so the shortest runs touch no huge page.
const SLOT: usize = 64 << 10;
const POOL: usize = SLOT * u64::BITS as usize;
/// What every mapping and slot is aligned to, at least.
const ALIGNMENT: usize = 4096;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages::new();

struct HugePages {
    pool: OnceLock<AtomicPtr<u8>>,
    /// One bit for each slot of the pool.
    used: AtomicU64,
}

impl HugePages {
    const fn new() -> Self {
        Self { pool: OnceLock::new(), used: AtomicU64::new(0) }
    }

    fn take_slots(&self, layout: Layout) -> Option<*mut u8> {
        if !(SLOT + 1..LARGE).contains(&layout.size()) || layout.align() > ALIGNMENT {
            return None;
        }
        let pool = self.pool.get_or_init(|| map(POOL).into()).load(Ordering::Relaxed);
        let (slots, mut first) = (slot_mask(layout), 0);
        let claim = |used: u64| {
            first = (0..=slots.leading_zeros()).find(|first| used & slots << first == 0)?;
            (!pool.is_null()).then_some(used | slots << first)
        };
        self.used.fetch_update(Ordering::Acquire, Ordering::Relaxed, claim).ok()?;
        Some(pool.wrapping_add(first as usize * SLOT))
    }

    fn first_slot(&self, block: *mut u8) -> Option<usize> {
        let pool = self.pool.get()?.load(Ordering::Relaxed);
        let offset = block.addr().wrapping_sub(pool.addr());
        (!pool.is_null() && offset < POOL).then_some(offset / SLOT)
    }
}

fn slot_mask(layout: Layout) -> u64 {
    (1 << layout.size().div_ceil(SLOT)) - 1
}

/// The length of the mapping for a large block.
fn mapped_len(layout: Layout) -> Option<usize> {
    (layout.size() >= LARGE && layout.align() <= ALIGNMENT)
        .then(|| layout.size().next_multiple_of(HUGE_PAGE))
}

/// Fresh zeroed memory, or null.
fn map(len: usize) -> *mut u8 {
    // SAFETY: a new anonymous mapping overlaps nothing, and the advice changes no contents.
    unsafe {
        let mapping = mm::mmap_anonymous(
            null_mut(),
            len,
            ProtFlags::READ | ProtFlags::WRITE,
            MapFlags::PRIVATE,
        );
        mapping
            .inspect(|&start| _ = mm::madvise(start, len, Advice::LinuxHugepage))
            .map_or(null_mut(), <*mut _>::cast)
    }
}

// SAFETY: mappings and claimed slots are disjoint, large enough and aligned. A block goes back
// where it came from: its layout tells a mapping, and its address tells the pool.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises about `layout` are those that `System` needs.
        mapped_len(layout)
            .map(map)
            .or_else(|| self.take_slots(layout))
            .unwrap_or_else(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`. Slots are reused, so they are not known to be zero.
        mapped_len(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some(len) = mapped_len(layout) {
            // SAFETY: a block with this layout is a whole mapping of this length.
            _ = unsafe { mm::munmap(block.cast(), len) };
        } else if let Some(first) = self.first_slot(block) {
            self.used.fetch_and(!(slot_mask(layout) << first), Ordering::Release);
        } else {
            // SAFETY: every other block came from `System`.
            unsafe { System.dealloc(block, layout) }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` suits the alignment and that `block` is live
        // with layout `old`, whose kind tells its origin. A new block does not overlap it.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            if old.size().max(size) <= SLOT {
                return System.realloc(block, old, size);
            }
            if let (Some(old_len), Some(len)) = (mapped_len(old), mapped_len(new)) {
                return mm::mremap(block.cast(), old_len, len, MremapFlags::MAYMOVE)
                    .map_or(null_mut(), <*mut _>::cast);
            }
            let moved = self.alloc(new);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, old.size().min(size));
                self.dealloc(block, old);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Vectors are on this allocator, and each must keep just what was written to it.
    #[test]
    fn blocks_of_every_kind_keep_their_contents() {
        let sizes = [1, SLOT, SLOT + 1, 3 * SLOT, LARGE - 1, LARGE, HUGE_PAGE, HUGE_PAGE + 1];
        let mut blocks: Vec<Vec<u8>> = Vec::new();
        for (&before, &after) in
            sizes.iter().flat_map(|before| sizes.iter().map(move |after| (before, after)))
        {
            let (mark, mut block) = (blocks.len() as u8 + 1, vec![0; before]);
            assert!(block.iter().all(|&byte| byte == 0));
            block.fill(mark);
            block.reserve_exact(after.saturating_sub(before));
            block.resize(after, mark);
            block.shrink_to_fit();
            blocks.push(block);
        }
        for (block, mark) in blocks.iter().zip(1..) {
            assert!(block.iter().all(|&byte| byte == mark));
        }
        assert!(
            blocks.iter().any(|block| ALLOCATOR.first_slot(block.as_ptr().cast_mut()).is_some())
        );
    }
}
