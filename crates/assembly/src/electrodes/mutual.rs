//! The basis's energies between pores, by the solver's operator at each rate.

use std::f64::consts::PI;

use bytemuck::cast_slice;
use ndarray::{Array2, Array3, ArrayView2, Axis, s};
use num_complex::Complex64;
use poreflux_basis::modes::{radials, slot};
use rayon::prelude::*;

use super::basis::Basis;
use super::layout::{Layout, norm};
use super::poles::Rates;
use crate::linear::conjugate::dot;
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Discretisation, LinkPlan, MOST_LOADS, Operator, Product, Workspace};
use crate::pore::{Kind, LonePore};
use crate::scene::Scene;
use crate::space::add_all;
use crate::{Method, Options, SolveError};

/// Rates are taken in runs of this many, from the lowest, until the pores no longer feel each other.
const RATES_PER_RUN: usize = 4;
/// The share of the noise below which they do not.
const UNFELT: f64 = 0.1;

pub struct Mutual<'a> {
    scene: &'a Scene<'a>,
    layout: &'a Layout,
    basis: &'a Basis,
    pores: Vec<LonePore>,
    /// Each vector as other pores see it, and its flux.
    modes: Vec<Vec<Complex64>>,
    fluxes: Vec<f64>,
    /// The error allowed in an energy, relative to the uniform density's.
    noise: f64,
}

impl<'a> Mutual<'a> {
    pub fn new(
        scene: &'a Scene<'a>,
        (layout, basis): (&'a Layout, &'a Basis),
        pores: &[LonePore],
        noise: f64,
    ) -> Self {
        let space = &layout.space;
        let moments: Vec<_> = (0..=space.max_degree())
            .map(|order| layout.families.moments(order))
            .collect();
        let of_vector = |vector: usize| {
            let mut modes = space.zeros();
            space.for_each(&mut modes, |pore, modes| {
                for harmonic in layout.harmonics(pore) {
                    let order = harmonic.order;
                    let density = basis.vectors.slice(s![vector, harmonic.places]);
                    let part = if harmonic.is_sine {
                        Complex64::I
                    } else {
                        Complex64::ONE
                    };
                    for radial in 0..radials(space.degree(pore), order) {
                        let sum: f64 = moments[order]
                            .row(radial)
                            .iter()
                            .zip(&density)
                            .map(|(a, b)| a * b)
                            .sum();
                        modes[slot(order, radial)] += part * sum / norm(order, pores[pore].radius);
                    }
                }
            });
            modes
        };
        let modes: Vec<_> = (0..basis.amounts.len())
            .into_par_iter()
            .map(of_vector)
            .collect();
        let flux = |modes: &Vec<Complex64>| {
            let each = pores.iter().enumerate();
            each.map(|(pore, lone)| 2.0 * lone.radius.sqrt() * modes[space.range(pore).start].re)
                .sum()
        };
        // Of all kinds, a deep channel's density has the largest higher modes.
        let deep = |lone: &LonePore| LonePore::round(lone.radius, Kind::new([1.0, 1.0]));
        Self {
            scene,
            layout,
            basis,
            pores: pores.iter().map(deep).collect(),
            fluxes: modes.iter().map(flux).collect(),
            modes,
            noise,
        }
    }

    /// Adds them to the `energies` within the pores.
    pub fn add(
        &self,
        energies: &mut Array3<f64>,
        rates: &Rates,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let all: Vec<usize> = (0..rates.len()).collect();
        for run in all.chunks(RATES_PER_RUN) {
            monitor.report("the electrodes' model", run[0] as f64 / rates.len() as f64);
            let of_rate = |&rate: &usize| {
                self.at(
                    rates.values[rate],
                    energies.index_axis(Axis(0), rate),
                    options,
                    monitor,
                )
            };
            let mut is_felt = true;
            for (mutual, &rate) in self
                .scene
                .for_each_rate(run, options, of_rate)?
                .iter()
                .zip(run)
            {
                let mut sum = energies.index_axis_mut(Axis(0), rate);
                let is_faint = |((row, column), energy): ((usize, usize), &f64)| {
                    energy.abs() * self.basis.amounts[row] * self.basis.amounts[column]
                        < UNFELT * self.noise * sum[(0, 0)]
                };
                is_felt = !mutual.indexed_iter().all(is_faint);
                sum += mutual;
            }
            if !is_felt {
                break;
            }
        }
        Ok(())
    }

    fn at(
        &self,
        rate: f64,
        own: ArrayView2<f64>,
        options: &Options,
        outer: &Monitor,
    ) -> Result<Array2<f64>, SolveError> {
        let monitor = &outer.silent();
        let geometry = &self.scene.geometry;
        let sites = &geometry.sites;
        let space = &self.layout.space;
        let amounts = &self.basis.amounts;
        let rate = rate / (sites.unit * sites.unit);
        let kernel = self.scene.kernel(rate)?;
        let pores =
            Discretisation::of_modes(geometry.clone(), kernel, self.pores.clone(), space.clone())?;

        // A vector that snapshots have little of may err more, but not so much that its own energy is lost.
        let root = sites
            .radii()
            .map(|radius| PI * radius * radius)
            .sum::<f64>()
            .sqrt();
        let error = |vector: usize| {
            self.noise * own[(vector, vector)].min(own[(0, 0)]) / (amounts[vector] * root)
        };
        let mut dynamic_range = vec![0.0_f64; sites.tree.leaves()];
        for (vector, modes) in self.modes.iter().enumerate() {
            let potentials = sites.largest_near(&pores.density(modes).self_potentials());
            for (range, potential) in dynamic_range.iter_mut().zip(potentials) {
                *range = range.max(potential / error(vector));
            }
        }
        let near_pairs = geometry.near.near_pairs(
            (sites, &*pores.kernel),
            (&dynamic_range, &Default::default()),
            monitor,
        )?;
        let plan = LinkPlan::new(&pores, near_pairs, space.clone(), &dynamic_range);
        Allowance::new(options.memory_limit).check(plan.bytes(), Method::Iterative)?;
        let operator = Operator::new(pores, plan, monitor)?;

        let wave = self.scene.resistance(rate) * sites.unit;
        let numbers: Vec<usize> = (0..self.modes.len()).collect();
        let of_block = |vectors: &[usize]| -> Result<Vec<_>, SolveError> {
            let mut images = vec![space.zeros(); vectors.len()];
            let products = vectors
                .iter()
                .zip(&mut images)
                .map(|(&vector, image)| Product {
                    unknowns: &self.modes[vector],
                    error: error(vector),
                    image,
                });
            operator.apply(
                &mut products.collect::<Vec<_>>(),
                &mut Workspace::default(),
                monitor,
            )?;
            let mut entries = Vec::new();
            for (&vector, mut tested) in vectors.iter().zip(images) {
                add_all(&mut tested, -1.0, &self.modes[vector]);
                // Each entry comes from the finer of its two sums.
                for other in (0..amounts.len())
                    .filter(|&other| (amounts[other], vector) <= (amounts[vector], other))
                {
                    let energy = dot(cast_slice(&self.modes[other]), cast_slice(&tested))
                        + wave * self.fluxes[vector] * self.fluxes[other];
                    entries.push((vector, other, energy));
                }
            }
            Ok(entries)
        };
        let shares = numbers.chunks(MOST_LOADS).map(of_block);
        let mut energies = Array2::zeros(own.dim());
        for (vector, other, energy) in shares.collect::<Result<Vec<_>, _>>()?.concat() {
            energies[(vector, other)] = energy;
            energies[(other, vector)] = energy;
        }
        if let Some(cause) = monitor.work().inexact {
            outer.fall_short(cause);
        }
        Ok(energies)
    }
}
