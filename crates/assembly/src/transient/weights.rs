//! The weights that turn steady results with decay into results in time.
//!
//! A result Q(s) is a mixture of s/(λ + s) over λ ≥ 0, and its curve in time is the same mixture of
//! e^(−λt). So weights with Σ c s/(λ + s) ≈ e^(−λt) for all λ serve every result. They are found by
//! least squares, on rates that are evenly spaced in their logarithm.

use std::ops::RangeInclusive;

use crate::linear::conjugate::dot;

/// A time t uses the rates from this many decades below 1/t to this many above, and they are fitted
/// over the second range. Wider ones gain less than a factor of two.
const WINDOW: [f64; 2] = [2.0, 2.55];
const FITTED: [i32; 2] = [-5, 7];
/// Samples of λ for each rate.
const SAMPLES: i32 = 3;
/// A slope is divided by t, so below this λt it is fitted to a relative error. An absolute one would
/// swamp a slow escape, and make a false peak before a particle can arrive. It is a tenth, less on the
/// finest ladders, whose fits it would spoil.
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
pub struct Ladder {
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
    emphasis: Vec<f64>,
    orthonormal: Vec<Vec<f64>>,
    /// Each function in those, up to its own.
    columns: Vec<Vec<f64>>,
}

impl Fit {
    fn new(
        rates: impl Iterator<Item = f64>,
        samples: &[f64],
        emphasis: &dyn Fn(f64) -> f64,
    ) -> Self {
        let emphasis: Vec<f64> = samples.iter().copied().map(emphasis).collect();
        let mut fit = Self {
            emphasis,
            orthonormal: Vec::new(),
            columns: Vec::new(),
        };
        for rate in rates {
            let (mut column, rest) =
                fit.project(samples.iter().map(|sample| rate / (sample + rate)));
            let length = dot(&rest, &rest).sqrt();
            column.push(length);
            fit.columns.push(column);
            fit.orthonormal
                .push(rest.iter().map(|x| x / length).collect());
        }
        fit
    }

    /// A function's components, and what is left of it. The second pass removes the first's rounding errors.
    fn project(&self, values: impl Iterator<Item = f64>) -> (Vec<f64>, Vec<f64>) {
        let mut rest: Vec<f64> = values
            .zip(&self.emphasis)
            .map(|(value, emphasis)| value * emphasis)
            .collect();
        let mut components = vec![0.0; self.orthonormal.len()];
        for _ in 0..2 {
            for (component, unit) in components.iter_mut().zip(&self.orthonormal) {
                let part: f64 = unit.iter().zip(&rest).map(|(a, b)| a * b).sum();
                rest.iter_mut()
                    .zip(unit)
                    .for_each(|(x, unit)| *x -= part * unit);
                *component += part;
            }
        }
        (components, rest)
    }

    fn weights(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut weights = self.project(values).0;
        for (index, column) in self.columns.iter().enumerate().rev() {
            let weight = weights[index] / column[index];
            weights
                .iter_mut()
                .zip(column)
                .for_each(|(earlier, entry)| *earlier -= weight * entry);
            weights[index] = weight;
        }
        weights
    }
}

impl Ladder {
    pub fn new(per_decade: i32) -> Self {
        let [below, above] = WINDOW.map(|decades| (decades * f64::from(per_decade)).round() as i32);
        let powers = |range: RangeInclusive<i32>, steps: i32| {
            range.map(move |k| 10_f64.powf(f64::from(k) / f64::from(steps)))
        };
        let steps = SAMPLES * per_decade;
        let samples: Vec<f64> = powers(FITTED[0] * steps..=FITTED[1] * steps, steps).collect();
        let fit = |emphasis: &dyn Fn(f64) -> f64| {
            Fit::new(powers(-below..=above, per_decade), &samples, emphasis)
        };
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
    fn middle(&self, time: f64) -> i32 {
        (-time.log10() * f64::from(self.per_decade)).round() as i32
    }

    /// The k that all times from the first of these to the second use.
    pub fn rungs(&self, [earliest, latest]: [f64; 2]) -> RangeInclusive<i32> {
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
            let (ladder, mut worst) = (Ladder::new(per_decade), [0.0_f64; 3]);
            for time in (0..6).map(|i| 3e7 * 10_f64.powf(f64::from(i) / f64::from(6 * per_decade)))
            {
                let [flux, chance, slope] = [Form::Flux, Form::Probability, Form::Slope]
                    .map(|form| ladder.weights(form, time));
                let sum = |weights: &Weights, result: &dyn Fn(f64) -> f64| {
                    weights.of_zero * result(1e-300)
                        + weights
                            .each()
                            .map(|(k, c)| c * result(ladder.rate(k)))
                            .sum::<f64>()
                };
                for ratio in (-60..=50).map(|i| 10_f64.powf(f64::from(i) / 20.0)) {
                    let (length, rate) = (ratio * time.sqrt(), ratio * ratio / time);
                    // A wall, with a mode that falls at one rate. Open space has no such modes, and
                    // this share of one stands for the bumps in a layout's smooth spectrum.
                    let bump = 0.1 * rate.sqrt();
                    let (wall, mode) = ((PI * time).sqrt().recip(), (-rate * time).exp());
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
