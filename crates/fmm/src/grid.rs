//! Interpolation on a tensor grid of Chebyshev points in [−1, 1]².

use ndarray::{Array2, ArrayView2};
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::Times;

/// Charges on the grid that stand in for `charges` at the points.
#[inline(always)]
pub(crate) fn anterpolate(
    nodes: &Chebyshev,
    [x, y]: &[Vec<f64>; 2],
    charges: &[f64],
) -> Array2<f64> {
    let mut weighted = nodes.polynomials(x);
    for row in as_flat(&mut weighted).chunks_exact_mut(charges.len().max(1)) {
        row.iter_mut().zip(charges).for_each(|(t, q)| *t *= q);
    }
    let moments = weighted.times(&nodes.polynomials(y).t());
    nodes
        .cardinal()
        .times(&moments)
        .times(&nodes.cardinal().t())
}

/// Sets `values` to the interpolant of `grid` at the points.
#[inline(always)]
pub(crate) fn interpolate(
    nodes: &Chebyshev,
    [x, y]: &[Vec<f64>; 2],
    grid: ArrayView2<f64>,
    values: &mut [f64],
) {
    let coefficients = nodes.cardinal().t().times(&grid).times(&nodes.cardinal());
    let mut partial = coefficients.times(&nodes.polynomials(y));
    let mut along = nodes.polynomials(x);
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
