//! Polynomial interpolation in Chebyshev points.

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView2};

use crate::matrix::Times;

/// The zeros of one Chebyshev polynomial, as nodes of interpolation on [−1, 1].
///
/// ```
/// use poreflux_basis::Chebyshev;
///
/// let grid = Chebyshev::new(14);
/// let terms = grid.lagrange_at(0.3).zip(grid.nodes());
/// let value: f64 = terms.map(|(weight, node)| weight * node.exp()).sum();
/// assert!((value - 0.3_f64.exp()).abs() < 1e-14);
/// ```
#[derive(Clone, Debug)]
pub struct Chebyshev {
    nodes: Vec<f64>,
    barycentric: Vec<f64>,
    cardinal: Array2<f64>,
}

impl Chebyshev {
    /// A grid of `order` nodes.
    pub fn new(order: usize) -> Self {
        let angle = |i: usize| PI * (i as f64 + 0.5) / order as f64;
        let coefficient = |(i, k): (usize, usize)| {
            (k as f64 * angle(i)).cos() * if k == 0 { 1.0 } else { 2.0 } / order as f64
        };
        Self {
            nodes: (0..order).map(|i| (0.5 * PI - angle(i)).sin()).collect(),
            barycentric: (0..order)
                .map(|i| angle(i).sin() * (-1_f64).powi(i as i32))
                .collect(),
            cardinal: Array2::from_shape_fn((order, order), coefficient),
        }
    }

    /// The number of nodes.
    pub fn order(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes, from the highest down.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The Chebyshev coefficients of each node's Lagrange polynomial, a row for each node.
    pub fn cardinal(&self) -> ArrayView2<'_, f64> {
        self.cardinal.view()
    }

    /// T_k at each point, a row for each k below the order.
    #[inline(always)]
    pub fn polynomials(&self, points: &[f64]) -> Array2<f64> {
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

    /// The same at one point, by the barycentric formula.
    pub fn lagrange_at(&self, x: f64) -> impl Iterator<Item = f64> {
        // A point on a node gives that node all the weight.
        let term =
            move |(node, weight): (&f64, &f64)| weight / if x == *node { 1e-100 } else { x - node };
        let terms = self.nodes.iter().zip(&self.barycentric).map(term);
        let scale = terms.clone().sum::<f64>().recip();
        terms.map(move |term| term * scale)
    }
}
