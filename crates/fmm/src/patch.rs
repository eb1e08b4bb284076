//! Summation of a kernel that is smooth across one whole rectangle.

use ndarray::{Array2, s};
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::{Times, from_rows, multiply};
use rayon::prelude::*;

use crate::{Cloud, grid};

/// The orders that reach rounding level along a tile's longer side, for the points and for their
/// differences.
const ORDERS: [usize; 2] = [26, 44];

/// A rectangle of the plane, with a kernel that depends on the difference of two of its points.
///
/// The sum is good to rounding if the kernel's singularities keep [`Patch::CLEARANCE`] times a
/// tile's longer side away from every such difference.
pub struct Patch {
    /// The first tile's centre, and half its sides.
    centre: [f64; 2],
    half: [f64; 2],
    grids: [Chebyshev; 2],
    /// The degrees of a tile's polynomials, each with the logarithm of how far its terms have fallen, which rises.
    terms: Vec<([usize; 2], f64)>,
    /// From a tile's moments to the coefficients of the potential a number of tiles on, from the most negative.
    operators: Vec<Array2<f64>>,
}

impl Patch {
    /// The room that the kernel needs, in units of a tile's longer side.
    pub const CLEARANCE: f64 = 0.9;

    /// The rectangle from `low` to `high`, which must have an area, as one tile.
    pub fn new(low: [f64; 2], high: [f64; 2], kernel: impl Fn([f64; 2]) -> f64 + Sync) -> Self {
        Self::tiled(low, high, 1, kernel)
    }

    /// The same, cut along x into `tiles`. A sum's work grows as the square of their number.
    #[doc(hidden)]
    pub fn tiled(
        low: [f64; 2],
        high: [f64; 2],
        tiles: usize,
        kernel: impl Fn([f64; 2]) -> f64 + Sync,
    ) -> Self {
        Self::build([low, high], tiles, [Self::CLEARANCE, 0.0], (kernel, false))
    }

    /// The same for a kernel that is the same at opposite differences. It has the given `clearance`,
    /// of at least [`CLEARANCE`](Self::CLEARANCE), and only the terms above `accuracy` are kept.
    #[doc(hidden)]
    pub fn even(
        corners: [[f64; 2]; 2],
        tiles: usize,
        [clearance, accuracy]: [f64; 2],
        kernel: impl Fn([f64; 2]) -> f64 + Sync,
    ) -> Self {
        Self::build(corners, tiles, [clearance, accuracy], (kernel, true))
    }

    fn build(
        [low, high]: [[f64; 2]; 2],
        tiles: usize,
        [clearance, accuracy]: [f64; 2],
        (kernel, is_even): (impl Fn([f64; 2]) -> f64 + Sync, bool),
    ) -> Self {
        let tiles = tiles.max(1);
        let share =
            (-accuracy.ln() / (ORDERS[0] as f64 * (2.0 * Self::CLEARANCE).asinh())).min(1.0);
        let orders = [(0, 2.0), (1, 1.0)].map(|(which, widths): (usize, f64)| {
            let gain = (widths * Self::CLEARANCE).asinh() / (widths * clearance).asinh();
            ((ORDERS[which] as f64 * share * gain).ceil() as usize + 1).clamp(2, ORDERS[which])
        });
        let half = [
            0.5 * (high[0] - low[0]) / tiles as f64,
            0.5 * (high[1] - low[1]),
        ];
        // A shorter side has the same room in more of its own lengths.
        let rates = |room: f64| half.map(|own| (room * half[0].max(half[1]) / own).asinh());
        let grids = |order: usize, room: f64| {
            let needed = |rate: f64| (order as f64 * room.asinh() / rate).ceil() as usize;
            rates(room).map(|rate| Chebyshev::new(needed(rate).clamp(2, order)))
        };
        let points = grids(orders[0], 2.0 * clearance);
        let [along, across] = grids(orders[1], clearance);
        let weights = [in_pairs(&points[0], &along), in_pairs(&points[1], &across)];
        let [p, q] = points.each_ref().map(Chebyshev::order);
        let rates = rates(2.0 * clearance);
        let term = |index: usize| {
            let [k, l] = [index / q, index % q];
            ([k, l], (k as f64 * rates[0]).hypot(l as f64 * rates[1]))
        };
        let mut terms: Vec<_> = (0..p * q).map(term).collect();
        terms.sort_by(|a, b| a.1.total_cmp(&b.1));
        terms.retain(|term| term.1 <= orders[0] as f64 * rates[0].min(rates[1]));
        // The samples for each distance between tiles. From the last back, they are those of the opposite differences.
        let size = along.order() * across.order();
        let count = (2 * tiles - 1) * size;
        let sample = |index: usize| {
            let apart = (index / size + 1) as f64 - tiles as f64;
            let x = along.nodes()[along.order() - 1 - index % size / across.order()];
            let y = across.nodes()[index % across.order()];
            kernel([2.0 * half[0] * (apart + x), 2.0 * half[1] * y])
        };
        let distinct = if is_even { count.div_ceil(2) } else { count };
        let mut samples: Vec<f64> = (0..distinct)
            .into_par_iter()
            .with_min_len(64)
            .map(sample)
            .collect();
        (distinct..count).for_each(|index| samples.push(samples[count - 1 - index]));
        let operator = |index: usize| {
            let samples = from_rows(samples[index * size..][..size].to_vec(), across.order());
            let samples = samples.slice(s![..;-1, ..]);
            let mut by_axis = weights[0].t().times(&samples).times(&weights[1]);
            let by_axis = grid::as_flat(&mut by_axis);
            let place = |[k, l]: [usize; 2]| k * q * q + l;
            let to: Vec<usize> = terms
                .iter()
                .map(|term| place([term.0[0] * p, term.0[1] * q]))
                .collect();
            let mut entries = Vec::with_capacity(terms.len() * terms.len());
            for from in &terms {
                let shifted = &by_axis[place(from.0)..];
                entries.extend(to.iter().map(|&to| shifted[to]));
            }
            from_rows(entries, terms.len())
        };
        Self {
            centre: [0, 1].map(|i| low[i] + half[i]),
            half,
            operators: (0..2 * tiles - 1).into_par_iter().map(operator).collect(),
            grids: points,
            terms,
        }
    }

    /// Replaces each point's charge by the potential of all points, itself included.
    pub fn sum(&self, cloud: &mut Cloud) {
        self.sum_to(cloud, 0.0);
    }

    /// The same, without the terms below this share of the first.
    #[doc(hidden)]
    pub fn sum_to(&self, cloud: &mut Cloud, accuracy: f64) {
        let terms = &self.terms[..self
            .terms
            .partition_point(|term| term.1 <= -accuracy.ln())
            .max(1)];
        let tiles = self.operators.len().div_ceil(2);
        let grids = self.grids.each_ref();
        // Each tile's points: their numbers in the cloud, and their places from −1 to 1.
        let mut members = vec![(Vec::new(), [Vec::new(), Vec::new()]); tiles];
        for index in 0..cloud.values.len() {
            let [x, y] = [0, 1].map(|i| {
                ((cloud.anchor[i] - self.centre[i]) + cloud.offsets[i][index]) / self.half[i]
            });
            let tile = ((0.5 * x).round() as usize).min(tiles - 1);
            let (numbers, places) = &mut members[tile];
            numbers.push(index);
            places[0].push(x - 2.0 * tile as f64);
            places[1].push(y);
        }
        let mut moments = Vec::new();
        for (numbers, places) in &members {
            let charges: Vec<f64> = numbers.iter().map(|&index| cloud.values[index]).collect();
            let all = grid::moments(grids, places, &charges);
            moments.extend(terms.iter().map(|term| all[term.0]));
        }
        let moments = from_rows(moments, terms.len());
        let mut potentials = Array2::zeros(moments.dim());
        for (index, operator) in self.operators.iter().enumerate() {
            let [to, from] = [
                (index + 1).saturating_sub(tiles),
                tiles.saturating_sub(index + 1),
            ];
            let sources = moments.slice(s![from..tiles - to, ..]);
            let operator = operator.slice(s![..terms.len(), ..terms.len()]);
            multiply(
                1.0,
                &sources,
                &operator,
                1.0,
                &mut potentials.slice_mut(s![to..tiles - from, ..]),
            );
        }
        for ((numbers, places), row) in members.iter().zip(potentials.rows()) {
            let mut values = vec![0.0; numbers.len()];
            let mut all = Array2::zeros(grids.map(Chebyshev::order));
            terms
                .iter()
                .zip(row)
                .for_each(|(term, &coefficient)| all[term.0] = coefficient);
            grid::evaluate(grids, places, &all, &mut values);
            numbers
                .iter()
                .zip(values)
                .for_each(|(&index, value)| cloud.values[index] = value);
        }
    }
}

/// Each Lagrange polynomial of the `differences` at (x − x′)/2, as a row of the coefficients of
/// T_k(x) T_k′(x′).
fn in_pairs(points: &Chebyshev, differences: &Chebyshev) -> Array2<f64> {
    let nodes = points.nodes();
    let cardinal = points.cardinal();
    let steps = nodes
        .iter()
        .flat_map(|to| nodes.iter().map(move |from| 0.5 * (to - from)));
    let mut weights = differences.lagrange(&steps.collect::<Vec<_>>());
    for row in grid::as_flat(&mut weights).chunks_exact_mut(nodes.len().pow(2)) {
        let mut coefficients = cardinal
            .t()
            .times(&grid::square(nodes.len(), row))
            .times(&cardinal);
        row.copy_from_slice(grid::as_flat(&mut coefficients));
    }
    weights
}
