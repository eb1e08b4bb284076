//! The boundary with OpenBLAS: its threads and its factorisations.

use std::ffi::c_int;
use std::sync::{Mutex, PoisonError};

use ndarray::ArrayView1;
use {blas_src as _, lapack_src as _, openblas_src as _};

// GSL brings a slow CBLAS with the same symbols. Naming OpenBLAS in this crate, which depends on
// both, puts it first on the linker's line.
#[link(name = "openblas")]
unsafe extern "C" {
    safe fn openblas_get_num_threads() -> c_int;
    safe fn openblas_set_num_threads(count: c_int);
}

/// The thread counts that live guards ask for, and the count from before the first of them.
static REQUESTS: Mutex<(Vec<c_int>, c_int)> = Mutex::new((Vec::new(), 1));

/// Bounds OpenBLAS's threads until it is dropped.
///
/// The count belongs to the whole process, so while several guards live the smallest holds.
#[must_use]
pub(crate) struct BlasThreads(c_int);

impl BlasThreads {
    pub(crate) fn new(count: usize) -> Self {
        let count = c_int::try_from(count.max(1)).unwrap_or(c_int::MAX);
        Self::amend(|requests| requests.push(count));
        Self(count)
    }

    fn amend(change: impl FnOnce(&mut Vec<c_int>)) {
        let mut state = REQUESTS.lock().unwrap_or_else(PoisonError::into_inner);
        let (requests, original) = &mut *state;
        let current = openblas_get_num_threads();
        if requests.is_empty() {
            *original = current;
        }
        change(requests);
        let wanted = *requests.iter().min().unwrap_or(original);
        if wanted != current {
            openblas_set_num_threads(wanted);
        }
    }
}

impl Drop for BlasThreads {
    fn drop(&mut self) {
        Self::amend(|requests| {
            if let Some(place) = requests.iter().position(|&count| count == self.0) {
                requests.swap_remove(place);
            }
        });
    }
}

/// The factor L of a symmetric positive definite matrix A = L Lᵀ.
#[derive(Clone, Debug)]
pub(crate) struct Cholesky {
    /// By columns. The part above the diagonal is left over from A.
    factor: Vec<f64>,
    size: usize,
}

impl Cholesky {
    /// Factors a symmetric matrix, or gives `None` if it is not positive definite. Only the
    /// entries `matrix[i * size + j]` with j ≥ i are read.
    pub(crate) fn new(mut matrix: Vec<f64>, size: usize) -> Option<Self> {
        assert_eq!(matrix.len(), size * size);
        let (n, mut info) = (i32::try_from(size).ok()?, 0);
        // SAFETY: the matrix holds n × n numbers.
        unsafe { lapack::dpotrf(b'L', n, &mut matrix, n.max(1), &mut info) };
        // OpenBLAS lets a NaN through, but it always reaches the diagonal.
        let finite = matrix.iter().step_by(size + 1).all(|d| d.is_finite());
        (info == 0 && finite).then_some(Self {
            factor: matrix,
            size,
        })
    }

    /// An entry of L.
    pub(crate) fn entry(&self, row: usize, column: usize) -> f64 {
        row.checked_sub(column)
            .map_or(0.0, |below| self.column(column)[below])
    }

    /// A column of L, from the diagonal down.
    fn column(&self, index: usize) -> &[f64] {
        &self.factor[index * (self.size + 1)..(index + 1) * self.size]
    }

    /// x ← L⁻¹x.
    pub(crate) fn forward(&self, x: &mut [f64]) {
        assert_eq!(x.len(), self.size);
        for index in 0..self.size {
            let column = self.column(index);
            let solved = x[index] / column[0];
            x[index] = solved;
            for (later, entry) in x[index + 1..].iter_mut().zip(&column[1..]) {
                *later -= solved * entry;
            }
        }
    }

    /// x ← L⁻ᵀx.
    pub(crate) fn backward(&self, x: &mut [f64]) {
        assert_eq!(x.len(), self.size);
        for index in (0..self.size).rev() {
            let column = self.column(index);
            let known = ArrayView1::from(&column[1..]).dot(&ArrayView1::from(&x[index + 1..]));
            x[index] = (x[index] - known) / column[0];
        }
    }
}

/// Solves A x = `right` by LU with row pivoting, for A stored by columns. `None` if A is singular.
pub(crate) fn lu_solve(mut matrix: Vec<f64>, mut right: Vec<f64>) -> Option<Vec<f64>> {
    assert_eq!(matrix.len(), right.len() * right.len());
    let (n, mut info) = (i32::try_from(right.len()).ok()?, 0);
    let (mut pivots, stride) = (vec![0; right.len()], n.max(1));
    let mut solve = || {
        let (a, b) = (&mut matrix, &mut right);
        // SAFETY: the matrix holds n × n numbers, and the pivots and the right-hand side n each.
        unsafe { lapack::dgesv(n, 1, a, stride, &mut pivots, b, stride, &mut info) }
    };
    // OpenBLAS's threaded LU recurses with frames of half a megabyte, which overflows the 2 MB
    // stack of an ordinary Rust thread.
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(64 << 20);
        worker.spawn_scoped(scope, &mut solve).ok()?.join().ok()
    })?;
    (info == 0).then_some(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cholesky_recovers_a_known_factor_and_solves_with_it() {
        let matrix = vec![4.0, 2.0, -2.0, 2.0, 10.0, 11.0, -2.0, 11.0, 42.0];
        let cholesky = Cholesky::new(matrix, 3).unwrap();
        let rows = [0, 1, 2].map(|row| [0, 1, 2].map(|column| cholesky.entry(row, column)));
        assert_eq!(rows, [[2.0, 0.0, 0.0], [1.0, 3.0, 0.0], [-1.0, 4.0, 5.0]]);
        let mut x = [2.0, 55.0, 146.0];
        cholesky.forward(&mut x);
        assert_eq!(x, [1.0, 18.0, 15.0]);
        cholesky.backward(&mut x);
        assert_eq!(x, [1.0, 2.0, 3.0]);
    }

    #[test]
    fn cholesky_refuses_what_is_not_positive_definite() {
        assert!(Cholesky::new(vec![1.0, 2.0, 2.0, 1.0], 2).is_none());
        assert!(Cholesky::new(vec![1.0, f64::NAN, f64::NAN, 1.0], 2).is_none());
        assert!(Cholesky::new(Vec::new(), 0).is_some());
    }

    #[test]
    fn lu_reads_columns_and_pivots() {
        let solved = lu_solve(vec![0.0, 1.0, 2.0, 3.0], vec![4.0, 7.0]);
        assert_eq!(solved, Some(vec![1.0, 2.0]));
        assert_eq!(lu_solve(vec![1.0, 2.0, 2.0, 4.0], vec![1.0, 1.0]), None);
    }

    #[test]
    fn the_smallest_request_for_threads_holds() {
        let (_one, two) = (BlasThreads::new(1), BlasThreads::new(2));
        assert_eq!(openblas_get_num_threads(), 1);
        drop(two);
        assert_eq!(openblas_get_num_threads(), 1);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn matrix_products_go_to_openblas_and_not_to_gsl() {
        // Using GSL keeps it, and its own CBLAS, among this program's libraries.
        let ring = poreflux_kernels::Ring::new(poreflux_kernels::Green::Plane, 0.0, 1.0);
        assert!(ring.unwrap().harmonic(0).is_ok());
        // SAFETY: `Dl_info` is plain data. After a successful `dladdr`, its name is a C string.
        let library = unsafe {
            let mut found: libc::Dl_info = std::mem::zeroed();
            let product = libc::dlsym(libc::RTLD_DEFAULT, c"cblas_dgemm".as_ptr());
            assert_ne!(libc::dladdr(product, &mut found), 0);
            std::ffi::CStr::from_ptr(found.dli_fname).to_string_lossy()
        };
        assert!(library.contains("openblas"), "{library}");
    }
}
