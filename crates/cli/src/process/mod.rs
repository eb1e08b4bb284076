//! Fitting the process to the machine: the threads that it starts, and the memory that it may map.
//! The Python package shares this, and no other program is promised it.

mod huge_pages;

use std::num::NonZero;

use poreflux::Error;

pub use huge_pages::HugePages;

/// Under a `ulimit`, a thread is started for each this many bytes. Its stack takes 2 MiB, a sweep
/// starts two for each, and the rest of the memory is for the solve.
const BYTES_PER_THREAD: u64 = 32 << 20;

/// Starts the threads that were asked for, or one for each core, as far as memory allows.
pub(crate) fn start_threads(asked: Option<u16>) -> Result<(), Error> {
    if asked.is_none() && mapping_limit().is_none() {
        // rayon starts its own when they are first needed.
        return Ok(());
    }
    let threads = threads_that_fit(asked.and_then(|count| NonZero::new(count.into())));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build_global().map_err(no_threads)
}

/// The number of threads for a new pool. Under a `ulimit`, it also has them share their heaps.
pub fn threads_that_fit(asked: Option<NonZero<usize>>) -> usize {
    let by_default = || {
        let named = std::env::var("RAYON_NUM_THREADS").ok();
        let named = named.and_then(|text| text.parse().ok()).filter(|&n| n > 0);
        named.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    };
    let mut threads = asked.map_or_else(by_default, usize::from);
    if let Some(limit) = mapping_limit() {
        threads = threads.min((limit / BYTES_PER_THREAD).max(1) as usize);
        share_heaps(limit);
    }
    threads
}

/// Has large blocks go back to the system when they are freed. The GNU C library would keep those
/// of up to 32 MiB in its heaps, where the many solves of a curve leave gaps of a quarter of the whole.
/// Clearing fresh pages takes up to a sixth of the time, so a single solve is better off without it.
pub(crate) fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        /// Two huge pages. Below that, fresh pages cost more time than the memory is worth.
        const LARGE: libc::c_int = 4 << 20;
        // SAFETY: the calls take no pointers, and no other thread is running yet.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGE);
        }
    }
}

/// The failure to start a pool.
pub fn no_threads(error: rayon::ThreadPoolBuildError) -> Error {
    Error::Threads(error.to_string())
}

/// The lower of `ulimit -v` and `ulimit -d`, in bytes.
fn mapping_limit() -> Option<u64> {
    let limit = |resource| {
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: libc::RLIM_INFINITY,
        };
        // SAFETY: the pointer is to a local of the right type.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        Some(limit.rlim_cur).filter(|&bytes| bytes != libc::RLIM_INFINITY)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA]
        .into_iter()
        .filter_map(limit)
        .min()
}

/// The GNU C library maps 64 MiB of heap for each thread. This keeps those to a sixteenth of `limit`.
fn share_heaps(limit: u64) {
    let heaps = (1 + (limit >> 30)).min(1024) as libc::c_int;
    tracing::debug!(limit, heaps, "a ulimit is set");
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointers, and sets one number, which any thread may read at any time.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, heaps)
    };
}
