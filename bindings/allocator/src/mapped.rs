//! Large blocks as mappings of their own.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::ptr::null_mut;

/// Smaller blocks, such as a call's assumptions, come and go too often to pay for fresh pages.
const LARGE: usize = 256 << 10;
/// No system has smaller pages, so a mapping is aligned to this.
const PAGE: usize = 4096;

/// The system's allocator, but that large blocks go back to the system when they are freed.
pub struct Allocator;

#[inline]
fn is_mapped(layout: Layout) -> bool {
    layout.size() >= LARGE && layout.align() <= PAGE
}

fn or_null(block: *mut c_void) -> *mut u8 {
    if block == libc::MAP_FAILED { null_mut() } else { block.cast() }
}

/// Its bytes are 0.
fn map(size: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: an anonymous mapping at no fixed address touches no memory that is in use.
    or_null(unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) })
}

// SAFETY: a block is freed and resized with the layout that it was made with, so `is_mapped` always
// sends it to where it came from. A mapping has the size asked for, and is aligned to a page.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        if is_mapped(layout) { map(layout.size()) } else { unsafe { System.alloc(layout) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        if is_mapped(layout) { map(layout.size()) } else { unsafe { System.alloc_zeroed(layout) } }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        debug_assert!(!is_mapped(layout) || block.addr().is_multiple_of(PAGE));
        // SAFETY: as above.
        unsafe {
            match is_mapped(layout) {
                true => _ = libc::munmap(block.cast(), layout.size()),
                false => System.dealloc(block, layout),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and the caller promises that `size` makes a valid layout. Both blocks have
        // the bytes that are copied.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (is_mapped(old), is_mapped(new)) {
                (false, false) => System.realloc(block, old, size),
                (true, true) => {
                    or_null(libc::mremap(block.cast(), old.size(), size, libc::MREMAP_MAYMOVE))
                }
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, old.size().min(size));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[test]
    fn a_block_keeps_its_content_as_it_grows_past_the_limit_and_shrinks_again() {
        let mut numbers: Vec<usize> = Vec::new();
        for len in [10, 1000, LARGE / 8, LARGE, 3 * LARGE + 1, LARGE / 8 + 1, LARGE / 8 - 1, 10] {
            numbers.extend(numbers.len()..len);
            numbers.truncate(len);
            numbers.shrink_to_fit();
            assert!(numbers.iter().copied().eq(0..len));
            assert!(8 * len < LARGE || numbers.as_ptr().addr().is_multiple_of(PAGE));
        }
        assert!(vec![0_u8; 2 * LARGE].iter().all(|&byte| byte == 0));
    }
}
