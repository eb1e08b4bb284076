//! The weights of a mixture that is known only by its kernel's values, by least squares.
//!
//! Each resolvent's addition theorem is exact, so weights that give the kernel at all distances
//! within a pair give the pair's block.

use std::f64::consts::FRAC_2_PI;

use nalgebra::{DMatrix, DVector};
use poreflux_kernels::Kernel;

use super::resolvent::Resolvent;
use crate::calibration::mixture::{FITTED_STEP, LONGEST_WAVE, RIDGE};
use crate::surface::Curvature;

/// Distances for each wavenumber, and further ones.
const SAMPLES: f64 = 2.0;
const SPARE_SAMPLES: usize = 12;
/// They go on to this share of the least, since the error swings most between the last two.
const BEYOND: f64 = 0.6;
/// A term is left out once it has faded by e to this power more than the accuracy.
const FADED: f64 = 5.0;

/// Wavenumbers √(c² + u²) on the unit sphere, with u evenly spaced in its logarithm, and their weights.
pub struct Fit {
    pub resolvents: Vec<Resolvent>,
    pub weights: Vec<f64>,
    /// The largest error, over 1/μ.
    pub error: f64,
}

impl Fit {
    /// For the arcs from `least` to `most`, to e^(−`e_folds`) of 1/μ. `step` would serve a known mixture.
    pub fn new(kernel: &dyn Kernel, [least, most]: [f64; 2], step: f64, e_folds: f64) -> Self {
        let step = FITTED_STEP * step;
        let z = kernel.decay_rate().sqrt();
        // Waves that creep along the inside of a sphere fade more slowly than z, by about its cube root.
        let slowest = (z - z.cbrt()).clamp(0.0, kernel.fading());
        let most = most.min((e_folds + FADED) / slowest);
        let least = (BEYOND * least).min(0.1 * most);
        let lowest = LONGEST_WAVE * most.recip().max((z / most).sqrt());
        let count = 1 + (((e_folds + FADED) / (least * lowest)).ln() / step) as usize;
        let nodes = (0..count).map(|k| lowest * (step * k as f64).exp());
        let resolvent = |u: f64| Resolvent::new(Curvature::Round, slowest.hypot(u));
        let resolvents: Vec<_> = nodes.clone().map(resolvent).collect();
        // The plane's weights are right for short waves. Only the change from those is fitted, and kept small.
        let plain: Vec<f64> = nodes.map(|u| FRAC_2_PI * step * u).collect();
        let scales: Vec<f64> = plain
            .iter()
            .map(|weight| weight.max(most.recip()))
            .collect();

        let span = (most / least).ln();
        let rows = (SAMPLES * span / step) as usize + SPARE_SAMPLES;
        // The last column is what the plane's weights miss.
        let mut matrix = DMatrix::zeros(rows + count, count + 1);
        for row in 0..rows {
            // Closer at the far end, where no longer wave holds the fit.
            let bent = |x: f64| x.hypot(1.0) - 1.0;
            let arc =
                most * (-span * bent(span * row as f64 / (rows - 1) as f64) / bent(span)).exp();
            let mut missing = arc * kernel.on_surface(Curvature::Round.chord(arc));
            for (column, resolvent) in resolvents.iter().enumerate() {
                let faded = resolvent.wavenumber * arc;
                if faded < e_folds + FADED {
                    let value =
                        arc * (-faded).exp() * resolvent.at(arc, e_folds + FADED + 2.0 - faded)[0];
                    matrix[(row, column)] = value * scales[column];
                    missing -= value * plain[column];
                }
            }
            matrix[(row, count)] = missing;
        }
        (0..count).for_each(|column| matrix[(rows + column, column)] = RIDGE * (-e_folds).exp());
        let triangle = matrix.clone().qr().unpack_r();
        let mut changes: DVector<f64> = triangle.column(count).into_owned();
        (triangle.view((0, 0), (count, count)))
            .solve_upper_triangular_unchecked_mut(&mut changes.rows_mut(0, count));
        changes[count] = -1.0;
        let errors = matrix.rows(0, rows) * &changes;
        let weight = |column: usize| plain[column] + scales[column] * changes[column];
        Self {
            resolvents,
            weights: (0..count).map(weight).collect(),
            error: errors
                .iter()
                .map(|error| error.abs())
                .max_by(f64::total_cmp)
                .unwrap_or(f64::NAN),
        }
    }
}

#[cfg(test)]
mod tests {
    use poreflux_kernels::DecayingSphere;

    use super::super::mixture::{FINEST_FIT, LONGEST_FIT};
    use super::*;
    use crate::calibration::mixture::STEP;

    #[test]
    fn the_fit_gives_the_kernel_between_its_samples_at_any_rate() {
        for z in [1e-3_f64, 0.5, 3.9, 4.1, 15.0, 60.0, 300.0, 3e3, 1e6] {
            let kernels =
                [DecayingSphere::inside, DecayingSphere::outside].map(|new| new(z * z).unwrap());
            for (kernel, most) in kernels
                .iter()
                .flat_map(|own| [(own, 1e-4), (own, 0.03), (own, LONGEST_FIT)])
            {
                for (e_folds, ratio) in [
                    (2.0, 3.0),
                    (11.0, 1e4),
                    (20.0, 30.0),
                    (-FINEST_FIT.ln(), 300.0),
                ] {
                    let fit = Fit::new(
                        kernel,
                        [most / ratio, most],
                        (STEP / (e_folds + 1.0)).min(2.5),
                        e_folds,
                    );
                    for arc in (0..=97).map(|k| most * ratio.powf(-f64::from(k) / 97.0)) {
                        let term = |(resolvent, weight): (&Resolvent, &f64)| {
                            weight
                                * resolvent.at(arc, 36.0)[0]
                                * (-resolvent.wavenumber * arc).exp()
                        };
                        let sum: f64 = fit.resolvents.iter().zip(&fit.weights).map(term).sum();
                        let error =
                            arc * (sum - kernel.on_surface(Curvature::Round.chord(arc))).abs();
                        assert!(
                            error.max(fit.error) < (-e_folds).exp() && !error.is_nan(),
                            "{:?}, z = {z}, to {most}, {e_folds}: {error:e} at {arc}",
                            kernel.side()
                        );
                    }
                }
            }
        }
    }
}
