//! An allocator that asks for huge pages, and returns large blocks to the system.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Once;

/// Smaller blocks would waste much of a 2 MiB page.
const LARGE: usize = 4 << 20;
/// Once there is a large block, those from this size on are returned when they are freed. Otherwise
/// the scratch space of a pass stays with the process. Small runs are spared the page faults.
const RETURNED: usize = 1 << 20;

/// The system's allocator, with large blocks on huge pages where the system offers them on request.
///
/// Solvers jump about in large tables, and spend much of that time translating addresses.
#[derive(Clone, Copy, Debug, Default)]
pub struct HugePages;

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        static FIRST: Once = Once::new();
        FIRST.call_once(|| crate::os::map_blocks_from(RETURNED));
        crate::os::advise_huge_pages(block, size);
    }
    block
}

// SAFETY: every call goes to `System` with the caller's own arguments, and the advice changes
// neither the content nor the ownership of any memory.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
