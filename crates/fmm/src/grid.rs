//! Interpolation on a tensor grid of Chebyshev points in [−1, 1]².

use ndarray::{Array2, ArrayView2};
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::Times;

/// Σ q T_k(x) T_l(y) over the `charges` at the points, a row for each k.
#[inline(always)]
pub(crate) fn moments(
    [first, second]: [&Chebyshev; 2],
    [x, y]: &[Vec<f64>; 2],
    charges: &[f64],
) -> Array2<f64> {
    let mut weighted = first.polynomials(x);
    for row in as_flat(&mut weighted).chunks_exact_mut(charges.len().max(1)) {
        row.iter_mut().zip(charges).for_each(|(t, q)| *t *= q);
    }
    weighted.times(&second.polynomials(y).t())
}

/// Sets `values` to Σ c T_k(x) T_l(y) at the points.
#[inline(always)]
pub(crate) fn evaluate(
    [first, second]: [&Chebyshev; 2],
    [x, y]: &[Vec<f64>; 2],
    coefficients: &Array2<f64>,
    values: &mut [f64],
) {
    let mut partial = coefficients.times(&second.polynomials(y));
    let mut along = first.polynomials(x);
    values.fill(0.0);
    let count = values.len().max(1);
    let rows = as_flat(&mut partial).chunks_exact(count);
    for (p, t) in rows.zip(as_flat(&mut along).chunks_exact(count)) {
        values
            .iter_mut()
            .zip(p)
            .zip(t)
            .for_each(|((v, p), t)| *v += p * t);
    }
}

/// Adds `terms`, as far as they reach.
pub(crate) fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}

/// The entries of a matrix, row by row.
pub(crate) fn as_flat(matrix: &mut Array2<f64>) -> &mut [f64] {
    if !matrix.is_standard_layout() {
        *matrix = matrix.as_standard_layout().into_owned();
    }
    matrix.as_slice_mut().expect("the layout is standard")
}

/// A grid's values as a square matrix.
pub(crate) fn square(order: usize, values: &[f64]) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((order, order), values).expect("a grid has order² values")
}
