//! Cholesky's factorisation, and solves with it.
//!
//! nalgebra's is as fast up to 24 unknowns, but takes 1.4 times as long from 96, which own problems reach.

use multiversion::multiversion;
use ndarray::{ArrayViewMut2, s};
use poreflux_basis::matrix::multiply;

use super::openblas;
use crate::SolveError;
use crate::monitor::Monitor;

/// The factor L of a symmetric positive definite matrix A = L Lᵀ.
#[derive(Clone, Debug)]
pub struct Cholesky {
    /// By columns. The part above the diagonal is left over from A.
    factor: Vec<f64>,
    size: usize,
}

impl Cholesky {
    /// Up to this size, factoring on the caller's thread takes under a millisecond. That is not
    /// worth a turn at OpenBLAS's lock, or its working memory.
    pub const SMALL: usize = 200;

    /// Factors a symmetric matrix on this thread, so it may be called in a parallel loop.
    /// `None` if it is not positive definite. Only `matrix[i * size + j]` with j ≥ i is read.
    pub fn new(mut matrix: Vec<f64>, size: usize) -> Option<Self> {
        assert_eq!(matrix.len(), size * size);
        factor_in_place(&mut matrix, size);
        Self::checked(matrix, size)
    }

    /// The same for a matrix of any size, by LAPACK unless it is small.
    pub fn of_block_matrix(
        mut matrix: Vec<f64>,
        size: usize,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        if size <= Self::SMALL {
            factor_in_place(&mut matrix, size);
        } else {
            openblas::cholesky(&mut matrix, size, monitor)?;
        }
        Self::checked(matrix, size).ok_or(SolveError::Breakdown)
    }

    /// A NaN, or a pivot that is not positive, always reaches the diagonal.
    fn checked(factor: Vec<f64>, size: usize) -> Option<Self> {
        let mut diagonal = factor.iter().step_by(size + 1);
        (diagonal.all(|d| d.is_finite() && *d > 0.0)).then_some(Self { factor, size })
    }

    /// An entry of L.
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        row.checked_sub(column)
            .map_or(0.0, |below| self.column(column)[below])
    }

    /// A column of L, from the diagonal down.
    fn column(&self, index: usize) -> &[f64] {
        &self.factor[index * (self.size + 1)..(index + 1) * self.size]
    }

    /// x ← L⁻¹x.
    pub fn forward(&self, x: &mut [f64]) {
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
    pub fn backward(&self, x: &mut [f64]) {
        assert_eq!(x.len(), self.size);
        for index in (0..self.size).rev() {
            let column = self.column(index);
            let known = dot(&column[1..], &x[index + 1..]);
            x[index] = (x[index] - known) / column[0];
        }
    }
}

/// Past [`Cholesky::SMALL`], the columns go by panels of this many, so that most of the work is a product.
const PANEL: usize = 24;

fn factor_in_place(matrix: &mut [f64], size: usize) {
    if size <= Cholesky::SMALL {
        return factor_panel(matrix, size, 0);
    }
    for first in (0..size).step_by(PANEL) {
        let end = size.min(first + PANEL);
        let columns =
            ArrayViewMut2::from_shape((size, size), &mut *matrix).expect("the matrix is square");
        let (done, mut rest) = columns.split_at(ndarray::Axis(0), first);
        let panel = &mut rest.slice_mut(s![..end - first, first..]);
        multiply(
            -1.0,
            &done.slice(s![.., first..end]).t(),
            &done.slice(s![.., first..]),
            1.0,
            panel,
        );
        factor_panel(&mut matrix[first * size..end * size], size, first);
    }
}

/// Factors the columns from `first` on, from which those before have been taken.
#[multiversion(targets("x86_64+avx2"))]
fn factor_panel(columns: &mut [f64], size: usize, first: usize) {
    for index in first..first + columns.len() / size.max(1) {
        let (done, rest) = columns.split_at_mut((index - first) * size);
        let column = &mut rest[index..size];
        for earlier in done.chunks_exact(size) {
            let factor = earlier[index];
            let entries = column.iter_mut().zip(&earlier[index..]);
            entries.for_each(|(entry, earlier)| *entry -= factor * earlier);
        }
        let root = column[0].sqrt();
        column.iter_mut().for_each(|entry| *entry /= root);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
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
    fn lapack_finds_the_factor_of_the_minimum_matrix_from_many_threads_at_once() {
        // min(i, j) + 1 is the product of the triangle of ones with its transpose.
        let size = 3 * Cholesky::SMALL + 1;
        let entry = |place: usize| ((place / size).min(place % size) + 1) as f64;
        let factor = || {
            let matrix = (0..size * size).map(entry).collect();
            let cholesky = Cholesky::of_block_matrix(matrix, size, &Monitor::default()).unwrap();
            assert!((0..size).all(|index| cholesky.column(index).iter().all(|l| *l == 1.0)));
        };
        std::thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(factor)));
        let singular = Cholesky::of_block_matrix(vec![1.0; size * size], size, &Monitor::default());
        assert_eq!(singular.err(), Some(SolveError::Breakdown));
    }
}
