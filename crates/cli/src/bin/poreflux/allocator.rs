//! A refusal in place of an abort, when memory runs out although the solver's plan seemed to fit.

use std::sync::Mutex;

use poreflux_cli::process::HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages(|| {
    refuse(
        "error: the memory ran out. Allow more memory, give fewer --threads, or ask for a larger tolerance\n",
    )
});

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
