//! The modes of an elliptical channel's cross-section, by the Rayleigh–Ritz method.
//!
//! On the unit disc its Laplacian is ∂x² + ∂y²/β², which couples each order to its two neighbours in a class.

use std::f64::consts::{FRAC_PI_4, PI};

use ndarray::{Array2, s};
use poreflux_basis::matrix::{from_rows, multiply};
use poreflux_basis::modes::angular_norm;

use super::lower::Class;
use super::orders::Potentials;
use crate::SolveError;
use crate::linear::symmetric_pencil;
use crate::pore::section::MASS;
use crate::space::starts;

/// The eigenvalues found are 1/(k² + this), to 1e-16 of the largest. That keeps thirteen digits of the
/// lowest wavenumbers k, and resolves those up to 3e9, beyond which a density has no energy to speak of.
const SHIFT: f64 = 1e3;

pub struct Section {
    /// The inverse wavenumbers, without the uniform mode's.
    pub scales: Vec<f64>,
    /// Each density's product with each normalised mode, a column for each mode.
    pub products: Array2<f64>,
}

impl Section {
    /// For each order of a class, there are so many `densities`, and so many `potentials` for the modes.
    pub fn new(
        axis_ratio: f64,
        class: Class,
        densities: &[usize],
        potentials: &[usize],
    ) -> Result<Self, SolveError> {
        let across = axis_ratio.powi(-2);
        let rows = starts(densities.iter().copied());
        let places = starts(potentials.iter().copied());
        let size = places[potentials.len()];
        let order = |index: usize| class.first + 2 * index;
        let tables = |index: usize| {
            let most = densities[index]
                .max(potentials[index])
                .max(potentials[index.saturating_sub(1)]);
            Potentials::of(order(index), most)
        };
        let mut mass = Array2::zeros((size, size));
        let mut energy = Array2::zeros((size, size));
        for (index, &count) in potentials.iter().enumerate() {
            let j = order(index);
            let own = places[index]..places[index + 1];
            let block = &tables(index).mass.slice(s![..count, ..count]) * angular_norm(j);
            mass.slice_mut(s![own.clone(), own.clone()]).assign(&block);
            energy
                .slice_mut(s![own.clone(), own.clone()])
                .assign(&(block * SHIFT));
            // The weights of U² and D². In order 1, D is constant around the disc, and lies along one axis.
            let up = FRAC_PI_4 * (1.0 + across);
            let down = match j {
                0 => 3.0 * up,
                1 => 0.5 * PI * if class.is_sine { across } else { 1.0 },
                _ => up,
            };
            for place in own.clone() {
                let is_harmonic = j > 0 && place == own.start;
                energy[(place, place)] += if is_harmonic {
                    down * 2.0 * j as f64
                } else {
                    MASS * (up + down)
                };
            }
            if let Some(before) = index.checked_sub(1) {
                let factor = 0.25 * angular_norm(j - 2) * (1.0 - across);
                let block = &tables(index)
                    .coupling
                    .slice(s![..potentials[before], ..count])
                    * factor;
                let other = places[before]..own.start;
                energy
                    .slice_mut(s![other.clone(), own.clone()])
                    .assign(&block);
                energy.slice_mut(s![own, other]).assign(&block.t());
            }
        }
        let [mass, energy] = [mass, energy].map(|matrix| matrix.into_raw_vec_and_offset().0);
        let (mut values, vectors) = symmetric_pencil(mass, energy, size)?;
        let mut vectors = from_rows(vectors, size);
        for (value, mut vector) in values.iter_mut().zip(vectors.rows_mut()) {
            *value = value.max(f64::EPSILON / SHIFT);
            vector /= value.sqrt();
        }
        let mut products = Array2::zeros((rows[densities.len()], size));
        for (index, &count) in densities.iter().enumerate() {
            multiply(
                angular_norm(order(index)),
                &tables(index)
                    .overlap
                    .slice(s![..count, ..potentials[index]]),
                &vectors.slice(s![.., places[index]..places[index + 1]]).t(),
                0.0,
                &mut products.slice_mut(s![rows[index]..rows[index + 1], ..]),
            );
        }
        Ok(Self {
            scales: values
                .iter()
                .map(|value| (value.recip() - SHIFT).sqrt().recip())
                .collect(),
            products,
        })
    }
}
