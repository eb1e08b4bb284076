//! A tensor grid of Chebyshev points in a pore's size or shape, and in the logarithms of its kind's parameters.

use multiversion::multiversion;
use poreflux_basis::Chebyshev;

use super::blocks::{Singularity, nodes};
use crate::calibration::own::STRIPS;

pub struct Grid {
    ranges: [[f64; 2]; 3],
    axes: [Chebyshev; 3],
}

impl Grid {
    /// One that holds all `points`. `first_axis` gives the nodes that a range of it needs.
    pub fn new(
        points: impl Iterator<Item = [f64; 3]>,
        first_axis: impl Fn([f64; 2]) -> usize,
        accuracy: f64,
    ) -> Self {
        let mut ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 3];
        for point in points {
            for ([low, high], x) in ranges.iter_mut().zip(point) {
                (*low, *high) = (low.min(x), high.max(x));
            }
        }
        let count = |axis: usize| match ranges[axis] {
            [low, high] if low >= high => 1,
            range if axis == 0 => first_axis(range),
            [low, high] => nodes(
                0.5 * (high - low),
                STRIPS[axis - 1],
                accuracy,
                Singularity::Beside,
            ),
        };
        Self {
            ranges,
            axes: [0, 1, 2].map(count).map(Chebyshev::new),
        }
    }

    pub fn len(&self) -> usize {
        self.axes.iter().map(Chebyshev::order).product()
    }

    /// The number of nodes along the first axis.
    pub fn width(&self) -> usize {
        self.axes[0].order()
    }

    /// A node by its number, with the first axis fastest.
    pub fn node(&self, mut node: usize) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            let [low, high] = self.ranges[axis];
            let nodes = self.axes[axis].nodes();
            let x = nodes[node % nodes.len()];
            node /= nodes.len();
            if low < high {
                low + 0.5 * (high - low) * (1.0 + x)
            } else {
                low
            }
        })
    }

    /// The first `count` entries at a point, from the `values` at each node.
    pub fn interpolate(&self, values: &[Vec<f64>], point: [f64; 3], count: usize) -> Vec<f64> {
        #[multiversion(targets("x86_64+avx2"))]
        fn add(sums: &mut [f64], weights: &[f64], values: &[Vec<f64>]) {
            for (weight, row) in weights.iter().zip(values) {
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, value)| *sum += weight * value);
            }
        }
        let mut sums = vec![0.0; count];
        add(&mut sums, &self.weights(point), values);
        sums
    }

    fn weights(&self, point: [f64; 3]) -> Vec<f64> {
        let mut weights = vec![1.0];
        for (axis, &[low, high]) in self
            .ranges
            .iter()
            .enumerate()
            .filter(|(_, range)| range[0] < range[1])
        {
            let along = self.axes[axis].lagrange_at(2.0 * (point[axis] - low) / (high - low) - 1.0);
            let mut finer = Vec::with_capacity(weights.len() * self.axes[axis].order());
            along.for_each(|factor| finer.extend(weights.iter().map(|weight| weight * factor)));
            weights = finer;
        }
        weights
    }
}
