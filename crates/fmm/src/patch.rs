//! Summation of a kernel that is smooth across one whole rectangle.

use ndarray::{Array1, Array2};
use poreflux_basis::matrix::Times;
use rayon::prelude::*;

use crate::Cloud;
use crate::grid::{self, as_flat, square};
use poreflux_basis::Chebyshev;

/// The orders that reach rounding level, for the points and for their differences.
const ORDERS: [usize; 2] = [26, 44];

/// A rectangle of the plane, with a kernel that depends on the difference of two of its points.
///
/// The sum is good to rounding if the kernel's singularities keep [`Patch::CLEARANCE`] times the
/// rectangle's longer side away from every such difference.
pub struct Patch {
    centre: [f64; 2],
    half: [f64; 2],
    grid: Chebyshev,
    operator: Array2<f64>,
}

impl Patch {
    /// The room that the kernel needs, in units of the rectangle's longer side.
    pub const CLEARANCE: f64 = 0.9;

    /// The rectangle from `low` to `high`, which must have an area.
    pub fn new(low: [f64; 2], high: [f64; 2], kernel: impl Fn([f64; 2]) -> f64 + Sync) -> Self {
        let half = [0, 1].map(|i| 0.5 * (high[i] - low[i]));
        let [grid, differences] = ORDERS.map(Chebyshev::new);
        let [p, q] = ORDERS;
        let sample = |index: usize| {
            let node = [index / q, index % q].map(|i| differences.nodes()[i]);
            kernel([2.0 * half[0] * node[0], 2.0 * half[1] * node[1]])
        };
        let samples: Vec<f64> = (0..q * q).into_par_iter().map(sample).collect();
        let step = |index: usize| 0.5 * (grid.nodes()[index / p] - grid.nodes()[index % p]);
        let weights = differences.lagrange(&(0..p * p).map(step).collect::<Vec<_>>());
        let by_axis = weights.t().times(&square(q, &samples)).times(&weights);
        let entry =
            |(to, from): (usize, usize)| by_axis[(to / p * p + from / p, to % p * p + from % p)];
        Self {
            centre: [0, 1].map(|i| low[i] + half[i]),
            half,
            grid,
            operator: Array2::from_shape_fn((p * p, p * p), entry),
        }
    }

    /// Replaces each point's charge by the potential of all points, itself included.
    pub fn sum(&self, cloud: &mut Cloud) {
        let points = [0, 1].map(|i| {
            let shift = cloud.anchor[i] - self.centre[i];
            cloud.offsets[i]
                .iter()
                .map(|x| (shift + x) / self.half[i])
                .collect()
        });
        let charges = Array1::from(
            as_flat(&mut grid::anterpolate(&self.grid, &points, &cloud.values)).to_vec(),
        );
        let potentials = self.operator.times_vector(&charges).to_vec();
        grid::interpolate(
            &self.grid,
            &points,
            square(self.grid.order(), &potentials),
            &mut cloud.values,
        );
    }
}
