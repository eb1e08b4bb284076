//! The only calls to OpenBLAS: one at a time, each with the threads that memory has room for.
//!
//! Its serial and OpenMP builds give wrong results to concurrent callers, and every build has a
//! fixed number of buffers. When it cannot map a buffer, it tries again for ever.

use std::ffi::c_int;
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::memory::left_to_map;
use crate::{Method, SolveError};

// The build script links the library.
unsafe extern "C" {
    safe fn openblas_get_num_threads() -> c_int;
    safe fn openblas_set_num_threads(count: c_int);
}

/// What OpenBLAS maps for a thread: its `BUFFER_SIZE` of 128 MiB, and a stack of the usual 8 MiB.
const BYTES_PER_THREAD: u64 = 136 << 20;
/// Its threaded LU recurses about seven deep with frames of half a megabyte, which overflows the
/// stack of an ordinary Rust thread.
const STACK: usize = 16 << 20;
/// Room for that stack, and for the C library to give the thread a heap of 64 MiB.
const BYTES_FOR_THREADING: u64 = STACK as u64 + (64 << 20);
/// Measured on two cores: with fewer rows each, threads slow a factorisation.
const ROWS_PER_THREAD: usize = 300;
/// The `MAX_THREADS` of Debian's builds, the lowest in use.
const MOST_THREADS: usize = 64;

/// The most threads that a call has used. OpenBLAS keeps their buffers for later calls.
static MAPPED: Mutex<usize> = Mutex::new(0);

/// The address space that a factorisation on one thread would still have to map.
pub(crate) fn workspace_bytes() -> u64 {
    // A call in progress has mapped its buffers.
    (MAPPED.try_lock()).map_or(0, |mapped| more_bytes(1, *mapped))
}

fn more_bytes(threads: usize, mapped: usize) -> u64 {
    let threading = if threads > 1 { BYTES_FOR_THREADING } else { 0 };
    threads.saturating_sub(mapped) as u64 * BYTES_PER_THREAD + threading
}

/// Runs `call`, which factors a matrix of `size` rows for `method`, alone in OpenBLAS.
///
/// `call` must not use rayon: a thread that waits there may take up another solve, and this lock.
fn exclusively(
    size: usize,
    method: Method,
    call: impl FnOnce(c_int) -> c_int + Send,
) -> Result<(), SolveError> {
    let rows = c_int::try_from(size).map_err(|_| SolveError::Breakdown)?;
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let useful = (size / ROWS_PER_THREAD).clamp(1, MOST_THREADS);
    let wanted = useful.min(rayon::current_num_threads()).min(cores);

    let mut mapped = MAPPED.lock().unwrap_or_else(PoisonError::into_inner);
    let left = left_to_map().unwrap_or(u64::MAX);
    let fits = |&threads: &usize| more_bytes(threads, *mapped) <= left;
    let Some(threads) = (1..=wanted).rev().find(fits) else {
        let matrix = (size * size * size_of::<f64>()) as u64;
        return Err(SolveError::OutOfMemory {
            needed: matrix + more_bytes(1, *mapped),
            available: matrix + left,
            method,
        });
    };
    tracing::debug!(size, threads, "factoring in OpenBLAS");
    // The OpenMP build takes its count from the calling thread, so it is set on that thread.
    let counted = move || {
        let before = openblas_get_num_threads();
        openblas_set_num_threads(threads as c_int);
        let status = call(rows);
        openblas_set_num_threads(before);
        status
    };
    let status = if threads == 1 {
        Some(counted())
    } else {
        // OpenMP's threads belong to their caller, and end with this one.
        thread::scope(|scope| {
            let caller = thread::Builder::new().stack_size(STACK);
            caller.spawn_scoped(scope, counted).ok()?.join().ok()
        })
    };
    *mapped = threads.max(*mapped);
    match status {
        Some(0) => Ok(()),
        _ => Err(SolveError::Breakdown),
    }
}

/// Overwrites the lower triangle of a matrix, stored by columns, with its Cholesky factor.
pub(super) fn cholesky(matrix: &mut [f64], size: usize) -> Result<(), SolveError> {
    assert_eq!(matrix.len(), size * size);
    exclusively(size, Method::Dense, |n| {
        let mut status = 0;
        // SAFETY: the matrix holds n × n numbers.
        unsafe { lapack::dpotrf(b'L', n, matrix, n.max(1), &mut status) };
        status
    })
}

/// Solves the paper's system A x = `right` by LU with row pivoting, for A stored by columns.
pub(crate) fn lu_solve(mut matrix: Vec<f64>, mut right: Vec<f64>) -> Result<Vec<f64>, SolveError> {
    assert_eq!(matrix.len(), right.len() * right.len());
    let mut pivots = vec![0; right.len()];
    exclusively(right.len(), Method::Paper, |n| {
        let (a, b, stride, mut status) = (&mut matrix, &mut right, n.max(1), 0);
        // SAFETY: the matrix holds n × n numbers, and the pivots and the right-hand side n each.
        unsafe { lapack::dgesv(n, 1, a, stride, &mut pivots, b, stride, &mut status) };
        status
    })?;
    Ok(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lu_reads_columns_and_pivots() {
        let solved = lu_solve(vec![0.0, 1.0, 2.0, 3.0], vec![4.0, 7.0]);
        assert_eq!(solved, Ok(vec![1.0, 2.0]));
        let singular = lu_solve(vec![1.0, 2.0, 2.0, 4.0], vec![1.0, 1.0]);
        assert_eq!(singular, Err(SolveError::Breakdown));
    }

    #[test]
    fn a_call_has_no_more_threads_than_its_pool_or_than_it_can_use() {
        for (pool, size) in [(1, 100 * ROWS_PER_THREAD), (4, ROWS_PER_THREAD)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(pool).build();
            let call = || exclusively(size, Method::Dense, |_| openblas_get_num_threads() - 1);
            assert_eq!(pool.unwrap().install(call), Ok(()));
        }
    }
}
