//! An allocator that asks for huge pages.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, with huge pages for large blocks, which spares a large solve most of its
/// page faults. It calls its function when memory has run out, before it says so.
pub struct HugePages(pub fn());

// SAFETY: every call goes to the system's allocator unchanged. The function must not unwind.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The size of a huge page on x86-64.
const HUGE_PAGE: usize = 2 << 20;

impl HugePages {
    #[inline]
    fn granted(&self, block: *mut u8, size: usize) -> *mut u8 {
        if block.is_null() {
            (self.0)();
        } else if size >= HUGE_PAGE {
            advise(block, size);
        }
        block
    }
}

#[cfg(target_os = "linux")]
fn advise(block: *mut u8, size: usize) {
    const PAGE: usize = 4096;
    let lead = block.addr() % PAGE;
    // SAFETY: this advice changes no contents, and a kernel that cannot take it only refuses.
    unsafe {
        libc::madvise(
            block.wrapping_sub(lead).cast(),
            lead + size,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: *mut u8, _: usize) {}
