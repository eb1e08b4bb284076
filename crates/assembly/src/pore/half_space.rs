//! A flat disc's own block under e^(−zμ)/μ in a cubic family, from modes that serve every decay rate.
//!
//! The operator is (2/π) ∫ R(τ) du with τ² = z² + u², where R is the plane's resolvent. Inside the disc,
//! R is the resolvent with an absorbing wall, plus one term for what leaks through that wall.

use std::f64::consts::{FRAC_2_PI, PI};

use ndarray::{Array2, s};
use poreflux_basis::matrix::{Times, multiply};
use poreflux_kernels::bessel_k_ratio;

use super::section::{CrossSection, screened};
use crate::calibration::own::LEAK_STEP;

/// A lower az changes no entry by a rounding.
const LEAST_SCREENING: f64 = 1e-16;

/// A trapezoidal rule in t, where u = z sinh t.
pub struct Wavenumbers {
    az: f64,
    /// τ², the weight, and τ K₁(τ)/K₀(τ).
    nodes: Vec<[f64; 3]>,
}

impl Wavenumbers {
    /// For families of up to `count` functions.
    pub fn new(az: f64, count: usize, accuracy: f64) -> Self {
        let az = az.max(LEAST_SCREENING);
        let step = LEAK_STEP * PI * PI / -accuracy.ln();
        // A density that grows as the inverse cube root leaks τ^(−4/3) beyond τ.
        let highest = az.max(1.0) * ((count * count) as f64 / accuracy).powf(0.75);
        let node = |k: usize| {
            let tau = az * (k as f64 * step).cosh();
            let weight = FRAC_2_PI * step * tau * if k == 0 { 0.5 } else { 1.0 };
            [tau * tau, weight, bessel_k_ratio(tau)]
        };
        let steps = ((highest / az).acosh() / step) as usize;
        Self {
            az,
            nodes: (0..=steps).map(node).collect(),
        }
    }

    /// The operator between the first `count` functions of one order, each of unit mean square.
    /// `section` has that order's modes with an absorbing wall.
    pub fn block(&self, section: &CrossSection, order: usize, count: usize) -> Array2<f64> {
        let CrossSection {
            scales, harmonic, ..
        } = section;
        let modes = section.modes.slice(s![.., ..count]);
        let mut leaks = Array2::zeros((self.nodes.len(), scales.len()));
        for (mut row, &[square, weight, first]) in leaks.rows_mut().into_iter().zip(&self.nodes) {
            // τ K_(j+1)/K_j, and then τ I_(j+1)/I_j from the modes.
            let mut admittance =
                (1..=order).fold(first, |below, j| square / below + (2 * j) as f64);
            for ((leak, scale), amount) in row.iter_mut().zip(scales).zip(harmonic) {
                *leak = amount / (1.0 + square * scale * scale);
                admittance += square * amount * *leak;
            }
            row *= (weight / admittance).sqrt();
        }
        let leaks = leaks.times(&modes);
        let mut held = modes.to_owned();
        for (mut row, &scale) in held.rows_mut().into_iter().zip(scales) {
            row *= screened(scale, self.az);
        }
        let mut block = modes.t().times(&held);
        multiply(1.0, &leaks.t(), &leaks, 1.0, &mut block);
        block
    }
}
