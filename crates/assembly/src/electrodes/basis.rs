//! The few densities that span the snapshots: their leading singular vectors.
//!
//! A *floor* vector is a density on the floors that enters by the mouths unchanged. A *mouth* vector
//! lies on the channels' mouths alone. Its mean on a pore drains that channel, which at low rates costs
//! far more energy than any shape does, so means and shapes have separate vectors.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView1, Axis, concatenate};
use poreflux_basis::matrix::{Times, from_rows, multiply};
use rayon::prelude::*;

use super::layout::{Layout, add_uniform, uniform_part};
use super::snapshots::Snapshot;
use crate::calibration::electrodes::LEFT_OUT;
use crate::pore::LonePore;

/// Orthonormal within each of the three kinds.
pub struct Basis {
    /// A row for each. The first is the uniform density, and the floor vectors come before the others.
    pub vectors: Array2<f64>,
    pub floors: usize,
    /// The most that any snapshot has of each.
    pub amounts: Vec<f64>,
}

/// The singular vectors of some rows whose values' squares are above `least`, and those values.
fn leading(rows: &Array2<f64>, least: f64) -> (Array2<f64>, Vec<f64>) {
    let gram = rows.times(&rows.t());
    let count = gram.nrows();
    let eigen = DMatrix::from_fn(count, count, |i, k| gram[(i, k)]).symmetric_eigen();
    let mut kept: Vec<usize> = (0..count)
        .filter(|&k| eigen.eigenvalues[k] > least)
        .collect();
    kept.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let values: Vec<f64> = kept.iter().map(|&k| eigen.eigenvalues[k].sqrt()).collect();
    let mixture = Array2::from_shape_fn((kept.len(), count), |(row, snapshot)| {
        eigen.eigenvectors[(snapshot, kept[row])] / values[row]
    });
    (mixture.times(rows), values)
}

impl Basis {
    pub fn new(
        snapshots: &[Snapshot],
        layout: &Layout,
        pores: &[LonePore],
        tolerance: f64,
    ) -> Self {
        let least = LEFT_OUT[0] * tolerance;
        let radii: Vec<f64> = pores.iter().map(|pore| pore.radius).collect();
        // An error's square is then at most the relative error that it makes in the flux.
        let densities = |is_on_floors: bool| {
            let mut rows = Array2::zeros((snapshots.len(), layout.len()));
            let each = rows.axis_iter_mut(Axis(0)).into_par_iter().zip(snapshots);
            each.for_each(|(mut row, snapshot)| {
                let density = snapshot.density(layout, &radii, is_on_floors);
                row.scaled_add(
                    (snapshot.impedance / snapshot.flux).sqrt(),
                    &ArrayView1::from(&density),
                );
            });
            rows
        };
        let mut floors = densities(true);
        let has_channels = pores.iter().any(|pore| !pore.kind.is_local());
        let mouths = has_channels
            .then(|| on_mouths(densities(false), &floors, (snapshots, layout, pores), least));

        let area: f64 = radii.iter().map(|radius| PI * radius * radius).sum();
        let mut uniform = vec![0.0; layout.len()];
        for (pore, radius) in radii.iter().enumerate() {
            add_uniform(
                &mut uniform[layout.range(pore)],
                radius * (PI / area).sqrt(),
            );
        }
        let uniform = from_rows(uniform, layout.len());
        multiply(
            -1.0,
            &floors.times(&uniform.t()),
            &uniform,
            1.0,
            &mut floors,
        );
        let mut kinds = vec![(uniform, vec![1.0]), leading(&floors, least)];
        drop(floors);
        let floors = 1 + kinds[1].1.len();
        kinds.extend(mouths.into_iter().flatten());
        let views: Vec<_> = kinds.iter().map(|kind| kind.0.view()).collect();
        Self {
            vectors: concatenate(Axis(0), &views).expect("all have the layout's length"),
            floors,
            amounts: kinds
                .iter()
                .flat_map(|kind| &kind.1)
                .map(|value| value.min(1.0))
                .collect(),
        }
    }

    /// The floor vectors and the mouth vectors whose amounts' squares are above `least`.
    pub fn above(&self, least: f64) -> [Vec<usize>; 2] {
        [0..self.floors, self.floors..self.amounts.len()].map(|all| {
            all.filter(|&vector| self.amounts[vector].powi(2) > least)
                .collect()
        })
    }
}

/// The mouth vectors of means and of shapes. The floors' means are among the first, since at high
/// rates a floor's flux comes from its channel alone.
fn on_mouths(
    mut shapes: Array2<f64>,
    floors: &Array2<f64>,
    (snapshots, layout, pores): (&[Snapshot], &Layout, &[LonePore]),
    least: f64,
) -> [(Array2<f64>, Vec<f64>); 2] {
    const CONTIGUOUS: &str = "a new array's rows are contiguous";
    shapes -= floors;
    let mut means = Array2::zeros((2 * snapshots.len(), pores.len()));
    for (index, snapshot) in snapshots.iter().enumerate() {
        let shape = shapes.row_mut(index).into_slice().expect(CONTIGUOUS);
        let floor = floors.row(index).to_slice().expect(CONTIGUOUS);
        let (mut square, mut energy) = (f64::MIN_POSITIVE, 0.0);
        for (pore, lone) in pores.iter().enumerate() {
            let own = &mut shape[layout.range(pore)];
            if lone.kind.is_local() {
                own.fill(0.0);
                continue;
            }
            let mean = uniform_part(own);
            add_uniform(own, -mean);
            means[(2 * index, pore)] = mean;
            means[(2 * index + 1, pore)] = uniform_part(&floor[layout.range(pore)]);
            let depth = lone.radius * lone.kind.parameters()[1];
            square += mean * mean;
            energy += mean * mean / (snapshot.fading * (snapshot.fading * depth).tanh());
        }
        let mut drained = means.row_mut(2 * index);
        drained *= (energy / (square * snapshot.impedance)).max(1.0).sqrt();
    }
    let (patterns, amounts) = leading(&means, least);
    let mut vectors = Array2::zeros((amounts.len(), layout.len()));
    for (vector, pattern) in vectors.rows_mut().into_iter().zip(patterns.rows()) {
        let vector = vector.into_slice().expect(CONTIGUOUS);
        for (pore, &mean) in pattern.iter().enumerate() {
            add_uniform(&mut vector[layout.range(pore)], mean);
        }
    }
    [(vectors, amounts), leading(&shapes, least)]
}
