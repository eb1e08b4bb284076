//! The only calls to OpenBLAS: one at a time, each with the threads that memory has room for.
//!
//! Its serial and OpenMP builds give wrong results to concurrent callers, and every build has a
//! fixed number of buffers. When it cannot map a buffer, it tries again for ever.

use std::ffi::{c_char, c_int};
use std::thread;

// It links OpenBLAS, which has the routines of `blas_sys` too.
use lapack_src as _;

use super::turns;
use crate::memory::left_to_map;
use crate::monitor::Monitor;
use crate::{Method, SolveError};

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

/// The address space that a factorisation on one thread would still have to map.
pub fn workspace_bytes() -> u64 {
    // A call in progress has mapped its buffers.
    turns::mapped_if_free().map_or(0, |mapped| more_bytes(1, mapped))
}

fn more_bytes(threads: usize, mapped: usize) -> u64 {
    let threading = if threads > 1 { BYTES_FOR_THREADING } else { 0 };
    threads.saturating_sub(mapped) as u64 * BYTES_PER_THREAD + threading
}

/// Runs `call`, which works on a matrix of `size` rows for `method`, alone in OpenBLAS.
///
/// `call` must not use rayon: a thread that waits there may take up another solve, and this lock.
fn exclusively(
    size: usize,
    most_threads: usize,
    method: Method,
    call: impl FnOnce(c_int) -> c_int + Send,
) -> Result<(), SolveError> {
    let rows = c_int::try_from(size).map_err(|_| SolveError::Breakdown)?;
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let useful = (size / ROWS_PER_THREAD).clamp(1, most_threads);
    let wanted = useful.min(rayon::current_num_threads()).min(cores);

    let mut mapped = turns::take();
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

/// A factorisation goes by panels of columns that take at most this many operations, a fraction of
/// a second, so that it can be cancelled between them, and a fork or an exit need wait no longer.
/// Tests take several panels.
const OPERATIONS_PER_PANEL: f64 = if cfg!(test) { 1e6 } else { 1e10 };

/// Runs `step` [`exclusively`] on each panel, for as long as the solve goes on. It is given the
/// number of rows, the panel's first column and its width.
fn by_panels(
    size: usize,
    method: Method,
    monitor: &Monitor,
    mut step: impl FnMut(c_int, c_int, c_int) -> c_int + Send,
) -> Result<(), SolveError> {
    let mut first = 0;
    loop {
        let rest = size - first;
        let share_left = (rest as f64 / size.max(1) as f64).powi(3);
        monitor.report("factoring the matrix", 1.0 - share_left);
        monitor.check()?;
        if rest == 0 {
            return Ok(());
        }
        let width = (OPERATIONS_PER_PANEL / (rest as f64).powi(2)) as usize;
        let width = width.max(32).min(rest);
        exclusively(size, MOST_THREADS, method, |n| {
            step(n, first as c_int, width as c_int)
        })?;
        first += width;
    }
}

/// The address of an entry of a square matrix that is stored by columns.
fn entry(matrix: *mut f64, size: c_int, row: c_int, column: c_int) -> *mut f64 {
    matrix.wrapping_add(column as usize * size as usize + row as usize)
}

/// Overwrites the lower triangle of a matrix, stored by columns, with its Cholesky factor.
pub(super) fn cholesky(
    matrix: &mut [f64],
    size: usize,
    monitor: &Monitor,
) -> Result<(), SolveError> {
    assert_eq!(matrix.len(), size * size);
    by_panels(size, Method::Dense, monitor, |n, first, width| {
        let [lower, right, transposed, plain] = b"LRTN".map(|c| c as c_char);
        let matrix = matrix.as_mut_ptr();
        let mut status = 0;
        let next = first + width;
        let rest = n - first - width;
        let [corner, below, trailing] =
            [(first, first), (next, first), (next, next)].map(|(i, k)| entry(matrix, n, i, k));
        // SAFETY: each of the three blocks lies within the n × n matrix, or is empty.
        unsafe {
            lapack_sys::dpotrf_(&lower, &width, corner, &n, &mut status);
            if status != 0 || rest == 0 {
                return status;
            }
            blas_sys::dtrsm_(
                &right,
                &lower,
                &transposed,
                &plain,
                &rest,
                &width,
                &1.0,
                corner,
                &n,
                below,
                &n,
            );
            blas_sys::dsyrk_(
                &lower, &plain, &rest, &width, &-1.0, below, &n, &1.0, trailing, &n,
            );
        }
        status
    })
}

/// The rising eigenvalues μ of A x = μ B x, for a symmetric A and a positive definite B, and one
/// vector after another, each with xᵀBx = 1.
pub fn symmetric_pencil(
    mut a: Vec<f64>,
    mut b: Vec<f64>,
    size: usize,
) -> Result<(Vec<f64>, Vec<f64>), SolveError> {
    assert_eq!([a.len(), b.len()], [size * size; 2]);
    let mut values = vec![0.0; size];
    // The least that LAPACK asks for, and room for its panels.
    let mut work = vec![0.0; 2 * size * size + 70 * size + 1];
    let mut indices = vec![0; 5 * size + 3];
    let lengths = [work.len(), indices.len()].map(c_int::try_from);
    let [Ok(work_length), Ok(indices_length)] = lengths else {
        return Err(SolveError::Breakdown);
    };
    // Its threads would meet at every column, which on a busy machine takes five times as long as one.
    exclusively(size, 1, Method::Iterative, |n| {
        let [vectors, lower] = b"VL".map(|c| c as c_char);
        let mut status = 0;
        // SAFETY: both matrices are n × n, and each other array has the length that is given or asked for.
        unsafe {
            lapack_sys::dsygvd_(
                &1,
                &vectors,
                &lower,
                &n,
                a.as_mut_ptr(),
                &n,
                b.as_mut_ptr(),
                &n,
                values.as_mut_ptr(),
                work.as_mut_ptr(),
                &work_length,
                indices.as_mut_ptr(),
                &indices_length,
                &mut status,
            );
        }
        status
    })?;
    Ok((values, a))
}

/// Solves the paper's system A x = `right` by LU with row pivoting, for A stored by columns.
pub fn lu_solve(
    mut matrix: Vec<f64>,
    mut right: Vec<f64>,
    monitor: &Monitor,
) -> Result<Vec<f64>, SolveError> {
    assert_eq!(matrix.len(), right.len() * right.len());
    let mut pivots = vec![0; right.len()];
    by_panels(right.len(), Method::Paper, monitor, |n, first, width| {
        let [lower, plain, unit] = b"LNU".map(|c| c as c_char);
        let matrix = matrix.as_mut_ptr();
        let mut status = 0;
        let next = first + width;
        let rest = n - first - width;
        let [corner, below, beside, trailing] =
            [(first, first), (next, first), (first, next), (next, next)]
                .map(|(i, k)| entry(matrix, n, i, k));
        // SAFETY: each block lies within the n × n matrix, or is empty, and the pivots are rows of it.
        unsafe {
            let own = &mut pivots[first as usize..next as usize];
            lapack_sys::dgetrf_(
                &(n - first),
                &width,
                corner,
                &n,
                own.as_mut_ptr(),
                &mut status,
            );
            if status != 0 {
                return status;
            }
            own.iter_mut().for_each(|row| *row += first);
            for (column, count) in [(0, first), (next, rest)] {
                lapack_sys::dlaswp_(
                    &count,
                    entry(matrix, n, 0, column),
                    &n,
                    &(first + 1),
                    &next,
                    pivots.as_ptr(),
                    &1,
                );
            }
            blas_sys::dtrsm_(
                &lower, &lower, &plain, &unit, &width, &rest, &1.0, corner, &n, beside, &n,
            );
            blas_sys::dgemm_(
                &plain, &plain, &rest, &rest, &width, &-1.0, below, &n, beside, &n, &1.0, trailing,
                &n,
            );
        }
        status
    })?;
    exclusively(right.len(), MOST_THREADS, Method::Paper, |n| {
        let mut status = 0;
        // SAFETY: the matrix is factored, and the pivots and the right-hand side hold n each.
        unsafe {
            lapack_sys::dgetrs_(
                &(b'N' as c_char),
                &n,
                &1,
                matrix.as_ptr(),
                &n.max(1),
                pivots.as_ptr(),
                right.as_mut_ptr(),
                &n.max(1),
                &mut status,
            )
        };
        status
    })?;
    Ok(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lu_reads_columns_and_pivots() {
        let solved = lu_solve(
            vec![0.0, 1.0, 2.0, 3.0],
            vec![4.0, 7.0],
            &Monitor::default(),
        );
        assert_eq!(solved, Ok(vec![1.0, 2.0]));
        let singular = lu_solve(
            vec![1.0, 2.0, 2.0, 4.0],
            vec![1.0, 1.0],
            &Monitor::default(),
        );
        assert_eq!(singular, Err(SolveError::Breakdown));
    }

    #[test]
    fn lu_pivots_across_panels() {
        let size = 300;
        let entry = |row: usize, column: usize| {
            ((row * row + 7 * row * column + column.pow(3)) as f64).sin()
        };
        let matrix = (0..size * size).map(|place| entry(place % size, place / size));
        let right = (0..size).map(|row| (0..size).map(|k| entry(row, k) * k as f64).sum());
        let solved = lu_solve(matrix.collect(), right.collect(), &Monitor::default()).unwrap();
        assert!(
            (0..)
                .zip(solved)
                .all(|(k, x)| (x - f64::from(k)).abs() < 1e-6)
        );
    }

    #[test]
    fn a_call_has_no_more_threads_than_its_pool_or_than_it_can_use() {
        for (pool, size) in [(1, 100 * ROWS_PER_THREAD), (4, ROWS_PER_THREAD)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(pool).build();
            let call = || {
                exclusively(size, MOST_THREADS, Method::Dense, |_| {
                    openblas_get_num_threads() - 1
                })
            };
            assert_eq!(pool.unwrap().install(call), Ok(()));
        }
    }
}
