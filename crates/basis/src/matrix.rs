//! Matrix products that any number of threads may form at once.
//!
//! ndarray's own go to a BLAS as soon as one crate in a program asks for that, and most builds of
//! OpenBLAS give wrong products to concurrent callers. These run on the calling thread, in the
//! `gemm` crate's kernels, which choose their vector instructions at run time.
//!
//! ```
//! use ndarray::array;
//! use poreflux_basis::matrix::Times;
//!
//! let shear = array![[1.0, 2.0], [0.0, 1.0]];
//! assert_eq!(shear.times(&shear.t()), array![[5.0, 2.0], [2.0, 1.0]]);
//! assert_eq!(shear.times_vector(&array![3.0, 4.0]), array![11.0, 4.0]);
//! ```

use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2, Axis};

/// A matrix's products. As with ndarray's, shapes that do not fit are a panic.
pub trait Times {
    /// The product with a matrix.
    fn times(&self, right: &ArrayRef2<f64>) -> Array2<f64>;

    /// The product with a column.
    fn times_vector(&self, right: &ArrayRef1<f64>) -> Array1<f64>;
}

impl Times for ArrayRef2<f64> {
    fn times(&self, right: &ArrayRef2<f64>) -> Array2<f64> {
        let mut product = Array2::zeros((self.nrows(), right.ncols()));
        multiply(1.0, self, right, 0.0, &mut product);
        product
    }

    fn times_vector(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        let column = right.view().insert_axis(Axis(1));
        self.times(&column).remove_axis(Axis(1))
    }
}

/// A table, given row by row, as a matrix.
///
/// # Panics
///
/// If the last row is not whole.
pub fn from_rows(values: Vec<f64>, columns: usize) -> Array2<f64> {
    let rows = values.len().checked_div(columns).unwrap_or(0);
    Array2::from_shape_vec((rows, columns), values).expect("the rows are whole")
}

/// The numbers that [`multiply`] takes.
pub trait Entry: sealed::Sealed + Copy + Default + PartialEq + 'static {}

impl Entry for f32 {}
impl Entry for f64 {}

mod sealed {
    /// The sizes, α, then A and B with their strides, β, and C with its strides.
    type Product<T> = unsafe fn(
        usize,
        usize,
        usize,
        T,
        *const T,
        isize,
        isize,
        *const T,
        isize,
        isize,
        T,
        *mut T,
        isize,
        isize,
    );

    pub trait Sealed: Sized {
        /// The product for processors on which `gemm` fails.
        const WITHOUT_GEMM: Product<Self>;
    }

    impl Sealed for f32 {
        const WITHOUT_GEMM: Product<Self> = matrixmultiply::sgemm;
    }

    impl Sealed for f64 {
        const WITHOUT_GEMM: Product<Self> = matrixmultiply::dgemm;
    }
}

/// `gemm` 0.19 takes FMA as a sign of AVX2, and panics on AMD's Piledriver, which has only FMA.
fn gemm_runs_here() -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if is_x86_feature_detected!("fma") {
        return is_x86_feature_detected!("avx2");
    }
    true
}

/// C ← αAB + βC. With β = 0, what C held is not read.
///
/// # Panics
///
/// If the shapes do not fit.
pub fn multiply<T: Entry>(
    alpha: T,
    a: &ArrayRef2<T>,
    b: &ArrayRef2<T>,
    beta: T,
    c: &mut ArrayRef2<T>,
) {
    multiply_by(gemm_runs_here(), alpha, a, b, beta, c);
}

fn multiply_by<T: Entry>(
    uses_gemm: bool,
    alpha: T,
    a: &ArrayRef2<T>,
    b: &ArrayRef2<T>,
    beta: T,
    c: &mut ArrayRef2<T>,
) {
    let (rows, inner) = a.dim();
    let columns = b.ncols();
    assert_eq!((b.nrows(), c.dim()), (inner, (rows, columns)));
    let steps = |matrix: &ArrayRef2<T>| [0, 1].map(|axis| matrix.strides()[axis]);
    let [[a_row, a_column], [b_row, b_column], [c_row, c_column]] = [a, b, c].map(steps);
    // SAFETY: each pointer comes with its own array's shape and strides, and `c` is borrowed
    // exclusively, so it shares no entry with `a` or `b`.
    unsafe {
        if !uses_gemm {
            return T::WITHOUT_GEMM(
                rows,
                inner,
                columns,
                alpha,
                a.as_ptr(),
                a_row,
                a_column,
                b.as_ptr(),
                b_row,
                b_column,
                beta,
                c.as_mut_ptr(),
                c_row,
                c_column,
            );
        }
        gemm::gemm(
            rows,
            columns,
            inner,
            c.as_mut_ptr(),
            c_column,
            c_row,
            beta != T::default(),
            a.as_ptr(),
            a_column,
            a_row,
            b.as_ptr(),
            b_column,
            b_row,
            beta,
            alpha,
            false,
            false,
            false,
            gemm::Parallelism::None,
        );
    }
}

#[cfg(test)]
mod tests {
    use ndarray::s;

    use super::*;

    #[test]
    fn products_match_their_definition_in_every_layout() {
        // Small whole numbers, so that every sum is exact.
        let pool = Array2::from_shape_fn((300, 300), |(i, k)| ((7 * i + 13 * k * k) % 11) as f64);
        let layouts = |rows: usize, columns: usize| {
            [
                pool.slice(s![..rows, ..columns]),
                pool.slice(s![..columns, ..rows]).reversed_axes(),
                pool.slice(s![..2 * rows;-2, ..2 * columns;2]),
            ]
        };
        let sizes = [0, 1, 2, 7, 70];
        let pairs = || sizes.into_iter().flat_map(|m| sizes.map(|n| (m, n)));
        for ((rows, columns), inner) in pairs().flat_map(|pair| sizes.map(|k| (pair, k))) {
            for (a, b) in layouts(rows, inner)
                .into_iter()
                .flat_map(|a| layouts(inner, columns).map(|b| (a, b)))
            {
                let entry = |(i, k)| (&a.row(i) * &b.column(k)).sum();
                let exact = Array2::from_shape_fn((rows, columns), entry);
                for uses_gemm in [gemm_runs_here(), false] {
                    let mut product = Array2::from_elem((columns, rows), f64::NAN).reversed_axes();
                    multiply_by(uses_gemm, 2.0, &a, &b, 0.0, &mut product);
                    multiply_by(uses_gemm, -5.0, &a, &b, 3.0, &mut product);
                    assert_eq!(product, exact);
                }
                assert_eq!(a.times(&b), exact);
            }
        }
    }
}
