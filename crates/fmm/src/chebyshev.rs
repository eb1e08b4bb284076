//! Interpolation on a tensor grid of Chebyshev points in [−1, 1]².

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView2};
use poreflux_basis::matrix::Times;

/// The Chebyshev points of one order.
#[derive(Clone, Debug)]
pub(crate) struct Chebyshev {
    pub nodes: Vec<f64>,
    /// Row i holds the Chebyshev coefficients of node i's Lagrange polynomial.
    cardinal: Array2<f64>,
}

impl Chebyshev {
    pub fn new(order: usize) -> Self {
        let angle = |i: usize| PI * (i as f64 + 0.5) / order as f64;
        let coefficient = |(i, k): (usize, usize)| {
            (k as f64 * angle(i)).cos() * if k == 0 { 1.0 } else { 2.0 } / order as f64
        };
        Self {
            nodes: (0..order).map(|i| (0.5 * PI - angle(i)).sin()).collect(),
            cardinal: Array2::from_shape_fn((order, order), coefficient),
        }
    }

    pub fn order(&self) -> usize {
        self.nodes.len()
    }

    /// T_k at each point, a row for each k.
    #[inline(always)]
    fn polynomials(&self, points: &[f64]) -> Array2<f64> {
        let count = points.len();
        let mut table = vec![1.0; self.order() * count];
        if self.order() > 1 {
            table[count..2 * count].copy_from_slice(points);
        }
        for k in 2..self.order() {
            let (done, row) = table.split_at_mut(k * count);
            let (before, last) = done[(k - 2) * count..].split_at(count);
            for (((t, x), last), before) in row.iter_mut().zip(points).zip(last).zip(before) {
                *t = 2.0 * x * last - before;
            }
        }
        Array2::from_shape_vec((self.order(), count), table).expect("the table has this shape")
    }

    /// Each node's Lagrange polynomial at each point, a row for each node.
    pub fn lagrange(&self, points: &[f64]) -> Array2<f64> {
        self.cardinal.times(&self.polynomials(points))
    }

    /// Charges on the grid that stand in for `charges` at the points.
    #[inline(always)]
    pub fn anterpolate(&self, [x, y]: &[Vec<f64>; 2], charges: &[f64]) -> Array2<f64> {
        let mut weighted = self.polynomials(x);
        for row in as_flat(&mut weighted).chunks_exact_mut(charges.len().max(1)) {
            row.iter_mut().zip(charges).for_each(|(t, q)| *t *= q);
        }
        let moments = weighted.times(&self.polynomials(y).t());
        self.cardinal.times(&moments).times(&self.cardinal.t())
    }

    /// Sets `values` to the interpolant of `grid` at the points.
    #[inline(always)]
    pub fn interpolate(&self, [x, y]: &[Vec<f64>; 2], grid: ArrayView2<f64>, values: &mut [f64]) {
        let coefficients = self.cardinal.t().times(&grid).times(&self.cardinal);
        let mut partial = coefficients.times(&self.polynomials(y));
        let mut along = self.polynomials(x);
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
