//! The resolvent of the surface's Laplacian, as a function of the distance along the surface.
//!
//! Times 2π, it is K₀(τd) on the plane, and the conical function (π/2) P(−cos d)/cosh πτ of degree
//! −½ + iτ on the sphere. GSL's conical functions overflow at the τ that touching pores need.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::surface::Curvature;

const EULER: f64 = 0.577_215_664_901_532_9;
/// Up to this τd, the power series loses no digit that matters.
const SERIES_REACH: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Resolvent {
    curvature: Curvature,
    pub wavenumber: f64,
    /// Re ψ(½ + iτ), which is log τ on the plane.
    digamma: f64,
}

impl Resolvent {
    pub fn new(curvature: Curvature, wavenumber: f64) -> Self {
        let digamma = match curvature {
            Curvature::Flat => wavenumber.ln(),
            Curvature::Round => real_digamma(wavenumber),
        };
        Self {
            curvature,
            wavenumber,
            digamma,
        }
    }

    /// Its value and minus its slope, both times e^(τd), to a relative error of e^(−`e_folds`).
    pub fn at(self, distance: f64, e_folds: f64) -> [f64; 2] {
        let x = self.wavenumber * distance;
        if x <= SERIES_REACH {
            let growth = x.exp();
            self.by_series(distance, (-e_folds).exp())
                .map(|value| value * growth)
        } else {
            self.by_integral(distance, e_folds)
        }
    }

    /// The hypergeometric series about the singularity, in z = sin²(d/2).
    fn by_series(self, distance: f64, accuracy: f64) -> [f64; 2] {
        let (sine, cosine) = self.curvature.sin_cos(0.5 * distance);
        let z = sine * sine;
        let scaled = (self.wavenumber * sine).powi(2);
        let mut term = 1.0;
        let mut bracket = -EULER - self.digamma - sine.ln();
        let mut value = 0.0;
        let mut slope = 0.0;
        let mut n = 0.0;
        while term > 1e-3 * accuracy {
            value += term * bracket;
            slope += term * (0.5 - n * bracket);
            let shift = self.curvature.value() * (n + 0.5);
            let next = (n + 1.0_f64).recip();
            let factor = scaled + shift * shift * z;
            bracket += next - if shift > 0.0 { shift * z / factor } else { 0.0 };
            (term, n) = (term * factor * next * next, n + 1.0);
        }
        [value, slope * cosine / sine]
    }

    /// Mehler's integral over the angles φ > d, by the trapezoidal rule in t, where
    /// tan(φ/2) = tan(d/2) cosh t.
    fn by_integral(self, distance: f64, e_folds: f64) -> [f64; 2] {
        let tau = self.wavenumber;
        let x = self.wavenumber * distance;
        // The integrand is analytic for |Im t| < π/2, and grows there as e^(x(1 − cos Im t)).
        let strip = (2.0 * e_folds / x).sqrt().min(1.3);
        let step = 2.0 * PI * strip / (e_folds + 0.5 * x * strip * strip);
        let (sine, cosine) = self.curvature.sin_cos(0.5 * distance);
        let tangent = sine / cosine;
        let least = (-e_folds).exp();
        let mut sums = [0.0; 2];
        let mut weight = 0.5 * step;
        for t in (0..).map(|k| f64::from(k) * step) {
            let excess = 2.0 * (0.5 * t).sinh().powi(2);
            let cosh = 1.0 + excess;
            let sinh_squared = excess * (2.0 + excess);
            let terms = match self.curvature {
                Curvature::Flat => [1.0, tau * cosh].map(|factor| factor * (-x * excess).exp()),
                Curvature::Round => {
                    let beyond = 2.0 * (tangent * excess / (1.0 + tangent * tangent * cosh)).atan();
                    let [short, long] =
                        [beyond, 2.0 * (PI - distance) - beyond].map(|way| (-tau * way).exp());
                    let spread = 1.0 + sine * sine * sinh_squared;
                    let slope = tau * (short - long) * cosh
                        + 0.5 * (short + long) * sine * cosine * sinh_squared;
                    [short + long, slope / spread].map(|term| term / spread.sqrt())
                }
            };
            sums = [0, 1].map(|i| sums[i] + weight * terms[i]);
            weight = step;
            if !(terms[0] > least || terms[1] > least * tau) {
                break;
            }
        }
        let round_trip = self.curvature.value() * (-2.0 * PI * tau).exp();
        sums.map(|sum| sum / (1.0 + round_trip))
    }
}

/// Re ψ(½ + iτ), by Stirling's series at 16 steps to the right.
fn real_digamma(tau: f64) -> f64 {
    const BERNOULLI: [f64; 5] = [
        1.0 / 12.0,
        -1.0 / 120.0,
        1.0 / 252.0,
        -1.0 / 240.0,
        1.0 / 132.0,
    ];
    let steps = (0..16)
        .map(|n| f64::from(n) + 0.5)
        .map(|x| x / (x * x + tau * tau));
    let inverse = Complex64::new(16.5, tau).inv();
    let series = BERNOULLI
        .iter()
        .rev()
        .fold(Complex64::ZERO, |sum, b| (sum + b) * inverse * inverse);
    -inverse.norm().ln() - 0.5 * inverse.re - series.re - steps.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_and_the_integral_agree() {
        for curvature in [Curvature::Flat, Curvature::Round] {
            for (distance, x) in [(1.0, 2.0), (0.6, 1.0), (1e-2, 2.0), (1e-9, 1.5)] {
                let resolvent = Resolvent::new(curvature, x / distance);
                let series = resolvent.at(distance, 37.0);
                let integral = resolvent.by_integral(distance, 37.0);
                let agree = |i: usize| (series[i] / integral[i] - 1.0).abs() < 1e-13;
                assert!(
                    agree(0) && agree(1),
                    "{curvature:?} {distance}: {series:?} {integral:?}"
                );
            }
        }
    }
}
