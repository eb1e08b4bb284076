//! Huge pages for large blocks, and a refusal in place of an abort when memory runs out although the
//! solver's plan seemed to fit.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Mutex;

struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

// SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refuse(
            "error: the memory ran out. Allow more memory, give fewer --threads, or ask for a larger tolerance\n",
        );
    }
    #[cfg(target_os = "linux")]
    advise_huge_pages(block, size);
    block
}

/// Page faults and misses of the address cache otherwise take a tenth of a large solve.
#[cfg(target_os = "linux")]
#[inline]
fn advise_huge_pages(block: *mut u8, size: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    const PAGE: usize = 4096;
    if size >= HUGE_PAGE {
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
}

/// Ends the process with the status of a solve that is refused for memory. It allocates nothing.
#[cold]
pub(super) fn refuse(message: &str) -> ! {
    static FIRST: Mutex<()> = Mutex::new(());
    let _only_speaker = FIRST.lock();
    // SAFETY: the pointer and the length are those of `message`.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(2)
    }
}
