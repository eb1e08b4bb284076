//! The basis's energies within each pore: in the half-space over its mouth, and in its channel.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;
use std::sync::OnceLock;

use ndarray::{Array2, Array3, ArrayView2, Axis, s};
use poreflux_basis::matrix::{Times, from_rows, multiply};
use rayon::prelude::*;

use super::basis::Basis;
use super::layout::{Layout, UNIFORM};
use super::poles::Rates;
use crate::SolveError;
use crate::monitor::Monitor;
use crate::pore::{CrossSection, LonePore, Wall, Wavenumbers, screened};

/// The half-space's block depends on az alone. It is tabulated at this many values for each sampled
/// rate, and interpolated in the radius through this many, to about 1e-8. That error is smooth in the rate.
const VALUES_PER_RATE: i64 = 2;
const STENCIL: i64 = 8;
/// Rounding: any less would be noise to the fit.
const ACCURACY: f64 = 1e-14;
/// The cross-section's modes are found among this many times as many functions as a family has.
const ENLARGED: usize = 2;
/// Equal pores go through the products together, up to this many.
const BATCH: usize = 128;
/// The batches are summed in this many runs, whatever the number of threads.
const RUNS: usize = 32;

const WHOLE: &str = "the array is whole and in order";

struct Own<'a> {
    layout: &'a Layout,
    basis: &'a Basis,
    rates: &'a Rates,
    /// The radius whose az are in the table, and the step in their logarithm.
    widest: f64,
    step: f64,
    /// For each order, the blocks from the highest az down.
    blocks: Vec<Vec<OnceLock<Array2<f64>>>>,
}

/// For each rate, a matrix with a row for each vector.
pub fn energies(
    (layout, basis): (&Layout, &Basis),
    pores: &[LonePore],
    rates: &Rates,
    monitor: &Monitor,
) -> Result<Array3<f64>, SolveError> {
    let mut equal: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (pore, lone) in pores.iter().enumerate() {
        let sizes = [lone.radius, lone.kind.parameters()[1]].map(f64::to_bits);
        equal
            .entry((sizes, layout.space.degree(pore)))
            .or_default()
            .push(pore);
    }
    let batches: Vec<&[usize]> = equal
        .values()
        .flat_map(|pores| pores.chunks(BATCH))
        .collect();
    let [least, widest] =
        [batches[0], batches[batches.len() - 1]].map(|batch| pores[batch[0]].radius);
    let step = 0.5 * LN_10 / (rates.per_decade * VALUES_PER_RATE as f64);
    let values =
        VALUES_PER_RATE * rates.len() as i64 + ((widest / least).ln() / step) as i64 + 2 * STENCIL;
    let own = Own {
        layout,
        basis,
        rates,
        widest,
        step,
        blocks: vec![vec![OnceLock::new(); values as usize]; layout.space.max_degree() + 1],
    };
    let count = basis.amounts.len();
    let zeros = || Array3::zeros((rates.len(), count, count));
    let tasks: Vec<_> = (batches.iter())
        .flat_map(|&batch| (0..=layout.space.degree(batch[0])).map(move |order| (batch, order)))
        .collect();
    let of_run = |run: &[(&[usize], usize)]| {
        let mut sums = zeros();
        for &(batch, order) in run {
            monitor.check()?;
            own.add(pores[batch[0]], batch, order, &mut sums)?;
        }
        Ok(sums)
    };
    let runs = tasks.par_chunks(tasks.len().div_ceil(RUNS)).map(of_run);
    let runs: Vec<_> = runs.collect::<Result<_, SolveError>>()?;
    Ok(runs.iter().fold(zeros(), |sum, run| sum + run))
}

impl Own<'_> {
    fn add(
        &self,
        lone: LonePore,
        batch: &[usize],
        order: usize,
        sums: &mut Array3<f64>,
    ) -> Result<(), SolveError> {
        let harmonics = batch.iter().flat_map(|&pore| self.layout.harmonics(pore));
        let places: Vec<_> = harmonics
            .filter(|own| own.order == order)
            .map(|own| own.places)
            .collect();
        let vectors = &self.basis.vectors;
        let shape = (places[0].len(), places.len(), vectors.nrows());
        // A row for each radial function, in which each harmonic has a place for each vector.
        let densities = Array3::from_shape_fn(shape, |(radial, harmonic, vector)| {
            vectors[(vector, places[harmonic].start + radial)]
        });
        let densities = densities
            .into_shape_with_order((shape.0, shape.1 * shape.2))
            .expect(WHOLE);
        let size = ENLARGED * self.layout.families.radial[order].count();
        let section = CrossSection::shared(Wall::Absorbing, order, size)?;
        let stacked = (shape.0 * shape.1, shape.2);
        let tests = densities
            .view()
            .into_shape_with_order(stacked)
            .expect(WHOLE);
        for (rate, mut sum) in sums.axis_iter_mut(Axis(0)).enumerate() {
            let block = self.half_space(&section, order, shape.0, lone.radius, rate);
            let potentials = block
                .times(&densities)
                .into_shape_with_order(stacked)
                .expect(WHOLE);
            multiply(lone.radius, &tests.t(), &potentials, 1.0, &mut sum);
        }
        if !lone.kind.is_local() {
            let section = CrossSection::shared(Wall::Reflecting, order, size)?;
            self.add_channel(lone, (&section, order), densities.view(), sums);
        }
        Ok(())
    }

    /// The block between the first `count` functions, by Lagrange's interpolation in the table.
    fn half_space(
        &self,
        section: &CrossSection,
        order: usize,
        count: usize,
        radius: f64,
        rate: usize,
    ) -> Array2<f64> {
        let smaller = (self.widest / radius).ln() / self.step;
        let first = smaller as i64 + 1 - STENCIL / 2;
        let highest = self.rates.len() - 1;
        let mut sum = Array2::zeros((count, count));
        for node in first..first + STENCIL {
            let others = (first..first + STENCIL).filter(|&other| other != node);
            let weight: f64 = others
                .map(|other| (smaller - other as f64) / (node - other) as f64)
                .product();
            if weight == 0.0 {
                continue;
            }
            let below = VALUES_PER_RATE * (highest - rate) as i64 + node;
            let block = self.blocks[order][(below + STENCIL) as usize].get_or_init(|| {
                let az = self.widest
                    * self.rates.values[highest].sqrt()
                    * (-self.step * below as f64).exp();
                let count = self.layout.families.radial[order].count();
                Wavenumbers::new(az, count, ACCURACY).block(section, order, count)
            });
            sum.scaled_add(weight, &block.slice(s![..count, ..count]));
        }
        sum
    }

    /// In a mode of the wavenumber κ, the fluxes m on the mouth and f on the floor have the energy
    /// [tanh(κL/2) (m + f)² + coth(κL/2) (m − f)²]/2κ.
    fn add_channel(
        &self,
        lone: LonePore,
        (section, order): (&CrossSection, usize),
        densities: ArrayView2<f64>,
        sums: &mut Array3<f64>,
    ) {
        let count = self.basis.amounts.len();
        let floors = self.basis.floors;
        let amounts = section
            .modes
            .slice(s![.., ..densities.nrows()])
            .times(&densities);
        let mut products = Vec::with_capacity(amounts.nrows() * count * count);
        for row in amounts.rows() {
            let row = row
                .into_shape_with_order((densities.ncols() / count, count))
                .expect(WHOLE);
            products.extend(row.t().times(&row));
        }
        let products = from_rows(products, count * count);
        let is_uniform = |mode: usize| {
            order == 0
                && (UNIFORM[0] * section.modes[(mode, 0)] + UNIFORM[1] * section.modes[(mode, 1)])
                    .abs()
                    > 0.5
        };
        let [even, odd] = [1, -1].map(|power| {
            let weights =
                Array2::from_shape_fn((self.rates.len(), amounts.nrows()), |(rate, mode)| {
                    let scale = if is_uniform(mode) {
                        f64::INFINITY
                    } else {
                        section.scales[mode]
                    };
                    let length = screened(scale, lone.radius * self.rates.values[rate].sqrt());
                    0.5 * lone.radius
                        * length
                        * (0.5 * lone.kind.parameters()[1] / length)
                            .tanh()
                            .powi(power)
                });
            weights.times(&products)
        });
        for ((rate, row, column), sum) in sums.indexed_iter_mut() {
            let place = (rate, row * count + column);
            *sum += match (row < floors, column < floors) {
                (true, true) => 4.0 * even[place],
                (false, false) => even[place] + odd[place],
                _ => 2.0 * even[place],
            };
        }
    }
}
