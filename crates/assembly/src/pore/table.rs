//! A cap's ideal densities, for one radius or interpolated over a range of radii.

use std::f64::consts::FRAC_2_PI;

use ndarray::Array2;
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::Times;
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::block::Families;
use crate::SolveError;
use crate::calibration::own::{POLE, ROUGHEST, TAIL_DEGREE};
use crate::linear::Cholesky;
use crate::monitor::Monitor;

/// The most functions that a rich family has beyond the modes.
const MOST_EXTRA: usize = 140;

/// How well a cap's own problem is to be solved.
#[derive(Clone, Copy)]
pub enum Demand {
    /// In the modes alone, with this accuracy of quadrature.
    Plain(f64),
    /// To this relative error in the flux and, if given, this error in the potential at the rim.
    Rich(f64, Option<f64>),
}

/// The solved own problem of one order.
struct Solved {
    /// L: the modes' coefficients in each ideal density, a column for each density.
    lower: Array2<f64>,
    /// The ideal densities in the radial family, a row for each.
    ideal: Array2<f64>,
    /// The share of the first density's flux that the family's last functions bring.
    tail: f64,
}

pub struct Table {
    pub families: Families,
    /// The relative error of a cap's flux.
    pub error: f64,
    logarithm: f64,
    range: [f64; 2],
    grid: Chebyshev,
    /// The solutions at the grid's radii. Each lacks the term a log(a/largest), which changes only
    /// the first density's size, and without which it is smooth in a.
    nodes: Vec<Vec<Solved>>,
}

/// A table at one radius.
pub struct Entry<'a> {
    table: &'a Table,
    weights: Vec<f64>,
    first_scale: f64,
}

impl Demand {
    fn accuracy(self) -> f64 {
        let (Self::Plain(accuracy) | Self::Rich(accuracy, _)) = self;
        accuracy.clamp(1e-15, ROUGHEST)
    }

    /// The number of Chebyshev points that interpolate between two radii.
    pub fn nodes(self, [low, high]: [f64; 2]) -> usize {
        let (half, reach) = (0.5 * (high - low), 1.0 / (1.0 - POLE * high.ln()));
        let count = 1.0 - self.accuracy().ln() / (1.0 + reach / half).acosh();
        if low < high {
            count.ceil().max(2.0) as usize
        } else {
            1
        }
    }
}

impl Table {
    /// A table for all radii in `range`.
    pub fn new(
        kernel: &dyn Kernel,
        degree: usize,
        range: [f64; 2],
        demand: Demand,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let ([low, top], accuracy, logarithm) = (range, demand.accuracy(), kernel.logarithm());
        let (families, tail) = match demand {
            Demand::Plain(_) => (Families::plain(degree), 0.0),
            Demand::Rich(_, rim) => {
                let (extra, tail) = extra_functions(kernel, top, accuracy, rim, monitor)?;
                (
                    Families::rich(degree, extra.saturating_sub(degree).max(4)),
                    tail,
                )
            }
        };
        let solve_at = |node: &f64| {
            let radius = top - 0.5 * (top - low) * (1.0 - node);
            let blocks = families.blocks(kernel, radius, accuracy, monitor)?;
            let solved = blocks.into_par_iter().enumerate().map(|(order, block)| {
                let shift = if order == 0 {
                    log_term(logarithm, radius, top)
                } else {
                    0.0
                };
                solve(block, families.moments(order), shift)
            });
            solved.collect()
        };
        let grid = Chebyshev::new(demand.nodes(range));
        let nodes = grid
            .nodes()
            .iter()
            .map(solve_at)
            .collect::<Result<_, _>>()?;
        Ok(Self {
            families,
            error: accuracy + tail,
            logarithm,
            range,
            grid,
            nodes,
        })
    }

    pub fn at(&self, radius: f64) -> Entry<'_> {
        let [low, top] = self.range;
        let place = 1.0 - 2.0 * (top - radius) / (top - low).max(f64::MIN_POSITIVE);
        let mut entry = Entry {
            table: self,
            weights: self.grid.lagrange_at(place).collect(),
            first_scale: 1.0,
        };
        let term = log_term(self.logarithm, radius, top);
        entry.first_scale = (1.0 + term * entry.lower(0, 0, 0).powi(2)).sqrt().recip();
        entry
    }
}

impl Entry<'_> {
    /// The coefficient of one mode in one ideal density of the same order.
    pub fn lower(&self, order: usize, mode: usize, density: usize) -> f64 {
        self.interpolate(order, density, |solved| solved.lower[(mode, density)])
    }

    /// The coefficient of one function of the family in one ideal density.
    pub fn ideal(&self, order: usize, function: usize, density: usize) -> f64 {
        self.interpolate(order, density, |solved| solved.ideal[(density, function)])
    }

    fn interpolate(&self, order: usize, density: usize, value: impl Fn(&Solved) -> f64) -> f64 {
        let terms = self.table.nodes.iter().zip(&self.weights);
        let sum: f64 = terms
            .map(|(node, weight)| weight * value(&node[order]))
            .sum();
        if order + density == 0 {
            sum * self.first_scale
        } else {
            sum
        }
    }
}

/// The energy of the first mode under the constant part, log(a/top), of the kernel's logarithm.
fn log_term(logarithm: f64, radius: f64, top: f64) -> f64 {
    FRAC_2_PI * logarithm * radius * (radius / top).ln()
}

/// Beside a cap's rim, its potential errs by this over the sixth power of the degree in η.
fn rim_strength(radius: f64) -> f64 {
    radius / (1.0 - 0.25 * radius * radius).max(f64::EPSILON)
}

/// The least error of the potential beside a cap's rim. It never exceeds the radius of the hole
/// beside the cap.
pub fn least_rim_error(radius: f64) -> f64 {
    (rim_strength(radius) / (MOST_EXTRA as f64).powi(6)).min((4.0 - radius * radius).sqrt())
}

/// The degree in η at which the symmetric density has converged, and its remaining error.
fn extra_functions(
    kernel: &dyn Kernel,
    radius: f64,
    accuracy: f64,
    rim: Option<f64>,
    monitor: &Monitor,
) -> Result<(usize, f64), SolveError> {
    let for_rim = rim.map_or(0.0, |error| {
        (rim_strength(radius) / error).powf(1.0 / 6.0).ceil()
    });
    let mut extra = (for_rim as usize).clamp(10, MOST_EXTRA);
    loop {
        let families = Families::rich(0, extra);
        let block = families
            .blocks(kernel, radius, accuracy, monitor)?
            .swap_remove(0);
        let tail = solve(block, families.moments(0), 0.0)?.tail * extra as f64 / TAIL_DEGREE;
        if tail <= accuracy || extra == MOST_EXTRA {
            return Ok((extra, tail));
        }
        extra = (extra * 3 / 2).min(MOST_EXTRA);
    }
}

/// With A the block and P the moments, L Lᵀ = P A⁻¹ Pᵀ, and the ideal densities are L⁻¹ P A⁻¹.
fn solve(
    mut block: Array2<f64>,
    mut moments: Array2<f64>,
    shift: f64,
) -> Result<Solved, SolveError> {
    let (modes, functions) = moments.dim();
    for ((m, n), entry) in block.indexed_iter_mut() {
        *entry -= shift * moments[(0, m)] * moments[(0, n)];
    }
    fn each_row(matrix: &mut Array2<f64>, change: impl Fn(&mut [f64])) {
        for mut row in matrix.rows_mut() {
            let mut values = row.to_vec();
            change(&mut values);
            row.iter_mut()
                .zip(values)
                .for_each(|(to, value)| *to = value);
        }
    }
    let energy =
        Cholesky::new(block.into_iter().collect(), functions).ok_or(SolveError::Breakdown)?;
    each_row(&mut moments, |row| energy.forward(row));
    let compliance = moments.times(&moments.t());
    let tail = moments
        .row(0)
        .iter()
        .rev()
        .take(3)
        .map(|z| z * z)
        .sum::<f64>()
        / compliance[(0, 0)];
    let factor =
        Cholesky::new(compliance.into_iter().collect(), modes).ok_or(SolveError::Breakdown)?;
    each_row(&mut moments, |row| energy.backward(row));
    let mut ideal = moments.reversed_axes();
    each_row(&mut ideal, |column| factor.forward(column));
    let lower = Array2::from_shape_fn((modes, modes), |(m, n)| factor.entry(m, n));
    Ok(Solved {
        lower,
        ideal: ideal.reversed_axes(),
        tail,
    })
}

#[cfg(test)]
mod tests {
    use poreflux_kernels::Green;

    use super::*;

    #[test]
    fn interpolation_in_the_radius_matches_a_block_made_for_that_radius() {
        let demand = Demand::Plain(1e-12);
        for green in [Green::Exterior, Green::Interior] {
            for range in [[1e-8, 0.5], [1e-3, 3e-3]] {
                let table = Table::new(&green, 3, range, demand, &Monitor::default()).unwrap();
                for radius in [1.03 * range[0], 0.71 * range[1]] {
                    let own =
                        Table::new(&green, 3, [radius; 2], demand, &Monitor::default()).unwrap();
                    for (order, m, n) in [(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 0), (3, 0, 0)] {
                        let [a, b] = [&table, &own].map(|t| t.at(radius).lower(order, m, n));
                        assert!((a - b).abs() < 1e-12, "{green:?} {radius} {order}: {a} {b}");
                    }
                }
            }
        }
    }
}
