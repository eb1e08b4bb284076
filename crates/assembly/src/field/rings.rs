//! A pore's potential at a point close to it, as an integral over its rings.

use std::f64::consts::FRAC_PI_2;

use ndarray::Array2;
use num_complex::Complex64;
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::modes::{self, slot};
use poreflux_basis::rule::graded;
use poreflux_kernels::quadrature::{Accuracy, QuadratureError, qag};
use poreflux_kernels::{Kernel, RingError, RingRule};

use crate::SolveError;
use crate::pore::Densities;
use crate::sites::{Site, Target};
use crate::surface::{Curvature, direction};

/// One pore as seen from one point. Rings are named by ψ, as by [`Rim`](crate::pore::Rim).
pub struct RingIntegral<'a> {
    kernel: &'a dyn Kernel,
    densities: &'a Densities,
    curvature: Curvature,
    radius: f64,
    height: f64,
    /// The distance and direction from the pore's centre to the foot of the point.
    distance: f64,
    phase: Complex64,
    /// The nearest ring, with its t and r.
    psi: f64,
    nearest: [f64; 2],
}

/// The rings `start + sign·t` past the nearest, for t up to `length`, with detail of `scale` at 0.
struct Stretch {
    start: f64,
    sign: f64,
    length: f64,
    scale: f64,
}

impl<'a> RingIntegral<'a> {
    pub fn new(
        kernel: &'a dyn Kernel,
        site: &Site,
        densities: &'a Densities,
        target: &Target,
    ) -> Self {
        let curvature = Curvature::of(kernel.side());
        let offset = target.foot - site.centre;
        let distance = offset
            .norm()
            .min(if curvature.is_round() { 2.0 } else { f64::MAX });
        let (psi, nearest) = densities.rim.ring_of((distance / site.radius).min(1.0));
        Self {
            kernel,
            curvature,
            radius: site.radius,
            height: target.height,
            distance,
            phase: direction(site.tangential(offset)),
            psi,
            nearest,
            densities,
        }
    }

    fn stretches(&self) -> impl Iterator<Item = Stretch> {
        let scale = self.height.hypot((self.distance - self.radius).max(0.0)) / (3.0 * self.radius);
        // Beside a large cap, the hole that it leaves sets a scale at the rim.
        let hole = (1.0 - 0.25 * self.curvature.value() * self.radius.powi(2)).max(1e-16);
        // So does decay, there and around the point.
        let range = (self.radius * self.kernel.decay_rate().sqrt()).recip();
        let rim = 0.3 * self.densities.rim.depth(hole.min(range));
        let scale = scale.min(range);
        let scale = scale.min(rim.max(self.psi)).max(1e-17);
        let half = 0.5 * self.psi;
        let all = [
            Stretch {
                start: 0.0,
                sign: 1.0,
                length: FRAC_PI_2 - self.psi,
                scale,
            },
            Stretch {
                start: 0.0,
                sign: -1.0,
                length: half,
                scale,
            },
            Stretch {
                start: -self.psi,
                sign: 1.0,
                length: half,
                scale: rim,
            },
        ];
        all.into_iter().filter(|stretch| stretch.length > 0.0)
    }

    /// Sets √a H_j dS/(t dψ) for the ring `step` past the nearest, and gives its t and r.
    fn ring(&self, step: f64, rule: &RingRule, kernels: &mut [f64]) -> Result<[f64; 2], RingError> {
        let (ring, slope) = self.densities.rim.ring(self.psi + step);
        let inward = self
            .densities
            .rim
            .inward(self.psi, step, self.nearest, ring);
        let gap = (self.radius - self.distance).min(0.0) - self.radius * inward;
        match rule.harmonics_of(
            self.kernel,
            [self.distance, gap.max(-self.distance), self.height],
            0.0,
            kernels,
        ) {
            // A ring within rounding of the point: the logarithm's integral over it is below rounding too.
            Err(RingError::OnRing) => kernels.fill(0.0),
            other => other?,
        }
        kernels
            .iter_mut()
            .for_each(|h| *h *= self.radius.sqrt() * slope);
        Ok(ring)
    }

    /// The potential of a sum of ideal densities, by adaptive quadrature, and its error.
    pub fn potential(
        &self,
        unknowns: &[Complex64],
        rule: &RingRule,
        error: f64,
    ) -> Result<(f64, f64), SolveError> {
        let densities = &self.densities.orders;
        let profile = |((order, (_, ideal)), phase): ((usize, &(_, Array2<f64>)), Complex64)| {
            let amount = |radial: usize| (phase.conj() * unknowns[slot(order, radial)]).re;
            let amounts: ndarray::Array1<f64> = (0..ideal.nrows()).map(amount).collect();
            ideal.t().times_vector(&amounts)
        };
        let profiles: Vec<_> = densities
            .iter()
            .enumerate()
            .zip(modes::phases(self.phase))
            .map(profile)
            .collect();
        let mut kernels = vec![0.0; densities.len()];
        let mut at = |step: f64| -> f64 {
            let ring = match self.ring(step, rule, &mut kernels) {
                Ok(ring) => ring,
                Err(error) => {
                    tracing::error!(%error, "a ring kernel has no value");
                    return f64::NAN;
                }
            };
            let orders = densities.iter().zip(&profiles).zip(&kernels);
            orders
                .map(|(((family, _), profile), h)| {
                    h * profile
                        .iter()
                        .zip(family.tabulate(&[ring]))
                        .map(|(c, f)| c * f)
                        .sum::<f64>()
                })
                .sum()
        };
        let accuracy = Accuracy::new(error, 1e-13);
        let mut sum = 0.0;
        let mut errors = 0.0;
        for Stretch {
            start,
            sign,
            length,
            scale,
        } in self.stretches()
        {
            let integrand = |v: f64| scale * v.cosh() * at(start + sign * scale * v.sinh());
            match qag(integrand, 0.0, (length / scale).asinh(), accuracy) {
                // The caller judges the error.
                Ok(part) | Err(QuadratureError::NotConverged { best: part, .. }) => {
                    (sum, errors) = (sum + part.value, errors + part.error);
                }
                Err(error) => return Err(RingError::from(error).into()),
            }
        }
        Ok((sum, errors))
    }

    /// Sets `tested` to the potential of each ideal density.
    pub fn test(
        &self,
        rule: &RingRule,
        error: f64,
        tested: &mut [Complex64],
    ) -> Result<(), RingError> {
        let densities = &self.densities.orders;
        let mut rings = Vec::new();
        let mut kernels = Vec::new();
        let mut row = vec![0.0; densities.len()];
        for Stretch {
            start,
            sign,
            length,
            scale,
        } in self.stretches()
        {
            for (t, weight) in graded(
                length,
                scale,
                4.0 * self.densities.resolution as f64 + 4.0,
                error.powf(1.25),
            ) {
                rings.push(self.ring(start + sign * t, rule, &mut row)?);
                kernels.extend(row.iter().map(|h| h * weight));
            }
        }
        let kernels = from_rows(kernels, densities.len());
        for ((order, (family, ideal)), phase) in
            densities.iter().enumerate().zip(modes::phases(self.phase))
        {
            let by_function = from_rows(family.tabulate(&rings), rings.len())
                .times_vector(&kernels.column(order));
            for (radial, value) in ideal.times_vector(&by_function).iter().enumerate() {
                tested[slot(order, radial)] = phase * value;
            }
        }
        Ok(())
    }
}
