//! The matrix blocks: a row for each test function on one pore, and a column for each flux mode.
//!
//! Where the paper integrates over a pore by a Newton–Cotes rule of fixed size, these use Gauss's
//! rule, sized by the degree and the gap.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use ndarray::{Array2, ArrayView1};
use poreflux_basis::matrix::Times;
use rayon::prelude::*;

use super::modes::Modes;
use super::potential::Potentials;
use super::sites::Sites;
use super::table::Table;
use crate::SolveError;
use poreflux_basis::rule::gauss;

/// The rules for a pair aim at an error of e to minus this power.
const DECAY: f64 = 24.0;

/// Closer pairs get the rules of this gap. The scheme's own error is far larger there.
const SMALLEST_GAP: f64 = 0.005;

/// The block of a pore with itself, in which only modes of the same angular factor meet.
pub(super) fn own(modes: &Modes, potentials: &Potentials) -> Result<Array2<f64>, SolveError> {
    // On a sphere the potential has a half-integer power at the rim, which r = sin s removes.
    let rule = gauss(modes.degree() + 14);
    let values = (rule.par_iter()).map(|(x, _)| potentials.inside(FRAC_PI_2 * x));
    let values: Vec<_> = values.collect::<Result<_, _>>()?;
    let mut block = Array2::zeros((modes.len(), modes.len()));
    for ((x, weight), factors) in rule.iter().zip(values) {
        let (r, dr) = (FRAC_PI_2 * x).sin_cos();
        for (test, mut row) in modes.all().iter().zip(block.rows_mut()) {
            let around = if test.wave == 0 { TAU } else { PI };
            let weight = around * FRAC_PI_2 * weight * r * dr;
            let tested = weight * modes.radials()[test.radial].radial(r);
            for (flux, entry) in modes.all().iter().zip(&mut row) {
                if flux.wave == test.wave {
                    *entry += tested * factors[flux.radial];
                }
            }
        }
    }
    Ok(block)
}

/// The block of the flux on `source` and the test functions on `target`.
pub(super) fn pair(
    modes: &Modes,
    table: &Table,
    sites: &Sites,
    source: usize,
    target: usize,
) -> Array2<f64> {
    let view = sites.view(source, target);
    let (rings, spokes) = grid(modes.degree(), sites.gap(&view));
    let directions: Vec<[f64; 2]> = (0..spokes)
        .map(|k| (TAU * k as f64 / spokes as f64).sin_cos())
        .map(|(sin, cos)| [cos, sin])
        .collect();
    let mut waves = Vec::new();
    let mut analysis = Array2::zeros((2 * modes.degree() + 1, spokes));
    for (&direction, mut column) in directions.iter().zip(analysis.columns_mut()) {
        modes.waves(direction, &mut waves);
        column.scaled_add(TAU / spokes as f64, &ArrayView1::from(&waves));
    }

    let mut factors = vec![0.0; modes.radials().len()];
    let mut on_ring = Array2::zeros((spokes, modes.len()));
    let mut block = Array2::zeros((modes.len(), modes.len()));
    for (r, weight) in gauss(rings) {
        for (&direction, mut potentials) in directions.iter().zip(on_ring.rows_mut()) {
            let (clearance, bearing) = sites.locate(&view, r, direction);
            table.interpolate(clearance, &mut factors);
            modes.waves(bearing, &mut waves);
            for (flux, potential) in modes.all().iter().zip(&mut potentials) {
                *potential = factors[flux.radial] * waves[flux.wave];
            }
        }
        let fourier = analysis.times(&on_ring);
        for (test, mut row) in modes.all().iter().zip(block.rows_mut()) {
            let tested = weight * r * modes.radials()[test.radial].radial(r);
            row.scaled_add(tested, &fourier.row(test.wave));
        }
    }
    block
}

/// The rings and spokes that resolve both polynomials, and the source's rim a `gap` away.
fn grid(degree: usize, gap: f64) -> (usize, usize) {
    let gap = gap.max(SMALLEST_GAP);
    // The rim is at r = 1 + gap along a spoke, and at cos t = 1 + gap/2 around the outer ring.
    let rings = DECAY / (2.0 * (1.0 + 2.0 * gap).acosh());
    let spokes = DECAY / (1.0 + 0.5 * gap).acosh();
    (
        degree + 2 + rings.ceil() as usize,
        2 * degree + 2 + spokes.ceil() as usize,
    )
}
