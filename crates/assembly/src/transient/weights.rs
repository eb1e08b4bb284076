//! The weights that turn steady results with decay into results in time.
//!
//! A result Q(s) is a mixture of s/(λ + s) over λ ≥ 0, and its curve in time is the same mixture of
//! e^(−λt). So weights with Σ c s/(λ + s) ≈ e^(−λt) for all λ serve every result. They are found by
//! least squares, on rates that are evenly spaced in their logarithm.

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

/// A time t uses the rates from this many decades below 1/t to this many above, and they are fitted
/// over the second range. Wider ones gain less than a factor of two.
const WINDOW: [f64; 2] = [2.0, 2.55];
const FITTED: [i32; 2] = [-5, 7];
/// Samples of λ for each rate.
const SAMPLES: i32 = 3;
/// A slope is divided by t, so below this λt it is fitted to a relative error. An absolute one would
/// swamp a slow escape, and make a false peak before a particle can arrive. It is a tenth, less on the
/// finest grids, whose fits it would spoil.
fn slow(per_decade: i32) -> f64 {
    if per_decade <= 6 { 0.1 } else { 0.01 }
}

/// What is wanted at a time t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// A result that grows as √s, to a relative error.
    Flux,
    /// A bounded one, to an absolute error, and t times its derivative.
    Probability,
    Slope,
}

/// The rates 10^(k/n) for whole k, and their fits.
#[derive(Clone, Debug)]
pub struct RateGrid {
    per_decade: i32,
    /// The k that a time near 1 uses.
    window: RangeInclusive<i32>,
    samples: Vec<f64>,
    /// For each form.
    fits: [Fit; 3],
}

/// The weights of the rates from k = `first` on, and that of the rate 0.
#[derive(Clone, Debug)]
pub struct Weights {
    pub first: i32,
    pub of_rates: Vec<f64>,
    pub of_zero: f64,
}

/// A QR factorisation of the functions s/(λ + s), each times an emphasis on λ.
#[derive(Clone, Debug)]
struct Fit {
    emphasis: DVector<f64>,
    orthonormal: DMatrix<f64>,
    triangle: DMatrix<f64>,
}

impl Fit {
    fn new(rates: &[f64], samples: &[f64], emphasis: &dyn Fn(f64) -> f64) -> Self {
        let emphasis = DVector::from_fn(samples.len(), |row, _| emphasis(samples[row]));
        let function = |row: usize, k: usize| emphasis[row] * rates[k] / (samples[row] + rates[k]);
        let (orthonormal, triangle) = DMatrix::from_fn(samples.len(), rates.len(), function)
            .qr()
            .unpack();
        Self {
            emphasis,
            orthonormal,
            triangle,
        }
    }

    fn weights(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let values = DVector::from_iterator(self.emphasis.len(), values);
        let mut weights = self
            .orthonormal
            .tr_mul(&values.component_mul(&self.emphasis));
        self.triangle
            .solve_upper_triangular_unchecked_mut(&mut weights);
        weights.as_slice().into()
    }
}

impl RateGrid {
    pub fn new(per_decade: i32) -> Self {
        let [below, above] = WINDOW.map(|decades| (decades * f64::from(per_decade)).round() as i32);
        let powers = |range: RangeInclusive<i32>, steps: i32| {
            range.map(move |k| 10_f64.powf(f64::from(k) / f64::from(steps)))
        };
        let steps = SAMPLES * per_decade;
        let samples: Vec<f64> = powers(FITTED[0] * steps..=FITTED[1] * steps, steps).collect();
        let rates: Vec<f64> = powers(-below..=above, per_decade).collect();
        let fit = |emphasis: &dyn Fn(f64) -> f64| Fit::new(&rates, &samples, emphasis);
        Self {
            per_decade,
            window: -below..=above,
            fits: [
                fit(&|lambda| 1.0 + lambda.sqrt()),
                fit(&|_| 1.0),
                fit(&|lambda| 1.0 + slow(per_decade) / lambda),
            ],
            samples,
        }
    }

    pub fn rate(&self, k: i32) -> f64 {
        10_f64.powf(f64::from(k) / f64::from(self.per_decade))
    }

    /// The k of the rate nearest 1/`time`.
    pub fn middle(&self, time: f64) -> i32 {
        (-time.log10() * f64::from(self.per_decade)).round() as i32
    }

    /// The k that all times from the first of these to the second use.
    pub fn indices(&self, [earliest, latest]: [f64; 2]) -> RangeInclusive<i32> {
        self.middle(latest) + self.window.start()..=self.middle(earliest) + self.window.end()
    }

    pub fn weights(&self, form: Form, time: f64) -> Weights {
        let middle = self.middle(time);
        let scaled = time * self.rate(middle);
        let wanted = |lambda: &f64| {
            (-lambda * scaled).exp()
                * if form == Form::Slope {
                    -lambda * scaled
                } else {
                    1.0
                }
        };
        let mut of_rates = self.fits[form as usize].weights(self.samples.iter().map(wanted));
        let mut of_zero = f64::from(form != Form::Slope) - of_rates.iter().sum::<f64>();
        if form == Form::Slope {
            // What never changes has no slope, however early the time.
            of_rates[0] += std::mem::take(&mut of_zero);
        }
        Weights {
            first: middle + self.window.start(),
            of_zero,
            of_rates,
        }
    }
}

impl Weights {
    /// Each k, with its weight.
    pub fn each(&self) -> impl Iterator<Item = (i32, f64)> {
        (self.first..).zip(self.of_rates.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::calibration::time::{ROUTE_ERRORS, SLOPE};

    /// The integral of a density in time from 0, which is smooth in the logarithm of the time.
    fn integral(density: impl Fn(f64) -> f64, time: f64) -> f64 {
        let rule = poreflux_basis::rule::gauss(16);
        let panel = |k: i32| {
            rule.iter()
                .map(|(x, w)| (time * (-0.5 * (f64::from(k) + x)).exp(), w))
                .map(|(t, w)| 0.5 * w * t * density(t))
                .sum::<f64>()
        };
        (0..60).map(panel).sum()
    }

    /// The larger in size, where `f64::max` would drop a NaN.
    fn worse(worst: f64, error: f64) -> f64 {
        std::cmp::max_by(worst, error.abs(), f64::total_cmp)
    }

    #[test]
    fn the_errors_on_exact_solutions_are_those_that_are_claimed() {
        for (per_decade, claimed) in (4..).zip(ROUTE_ERRORS) {
            let grid = RateGrid::new(per_decade);
            let mut worst = [0.0_f64; 3];
            for time in (0..6).map(|i| 3e7 * 10_f64.powf(f64::from(i) / f64::from(6 * per_decade)))
            {
                let [flux, chance, slope] = [Form::Flux, Form::Probability, Form::Slope]
                    .map(|form| grid.weights(form, time));
                let sum = |weights: &Weights, result: &dyn Fn(f64) -> f64| {
                    weights.of_zero * result(1e-300)
                        + weights
                            .each()
                            .map(|(k, c)| c * result(grid.rate(k)))
                            .sum::<f64>()
                };
                for ratio in (-60..=50).map(|i| 10_f64.powf(f64::from(i) / 20.0)) {
                    let length = ratio * time.sqrt();
                    let rate = ratio * ratio / time;
                    // A wall, with a mode that falls at one rate. Open space has no such modes, and
                    // this share of one stands for the bumps in a layout's smooth spectrum.
                    let bump = 0.1 * rate.sqrt();
                    let wall = (PI * time).sqrt().recip();
                    let mode = (-rate * time).exp();
                    let with_mode =
                        sum(&flux, &|s| s.sqrt() + bump * s / (s + rate)) / (wall + bump * mode);
                    worst[0] = worse(worst[0], with_mode - 1.0);
                    worst[1] = worse(worst[1], sum(&chance, &|s| s / (s + rate)) - mode);
                    // The first passage to a wall, and from the centre of a ball.
                    let passage = |d: f64, t: f64| {
                        d / (4.0 * PI * t * t * t).sqrt() * (-d * d / (4.0 * t)).exp()
                    };
                    let image = |d: f64, t: f64| passage(d, t) * length * (d / t - 2.0 / d);
                    let images = |t: f64| {
                        (0..60)
                            .map(|n| image(f64::from(2 * n + 1) * length, t))
                            .sum::<f64>()
                    };
                    let to_wall = |s: f64| (-length * s.sqrt()).exp();
                    let from_centre = |s: f64| length * s.sqrt() / (length * s.sqrt()).sinh();
                    let mut judge =
                        |which: usize,
                         result: &dyn Fn(f64) -> f64,
                         density: &dyn Fn(f64) -> f64| {
                            let errors = [
                                sum(&chance, result) - integral(density, time),
                                (sum(&slope, result) - time * density(time)) / SLOPE,
                            ];
                            worst[which] = errors.into_iter().fold(worst[which], worse);
                        };
                    judge(1, &to_wall, &|t| passage(length, t));
                    if ratio > 0.2 {
                        judge(2, &from_centre, &images);
                    }
                }
            }
            let fits = worst
                .iter()
                .zip(claimed)
                .all(|(worst, claimed)| (0.5 * claimed..claimed).contains(worst));
            assert!(fits, "{per_decade}: {worst:?}");
        }
    }
}
