//! The sphere's kernel at one height, as Chebyshev series in the chord c from the point's foot.
//!
//! Mehler and Dirichlet's integral gives it from the sine series S(φ):
//! g = (2/π) ∫ S(φ)/sin(φ/2) dψ up to π/2, where cos(φ/2) = cos(θ/2) cos ψ and c = 2 sin(θ/2).

use std::f64::consts::FRAC_2_PI;
use std::sync::LazyLock;

use poreflux_basis::Chebyshev;

use super::FADED;
use super::multipliers::Ball;

/// The terms that reach rounding on an octave, for a function that is singular at 0.
pub const OCTAVE_TERMS: usize = 20;
pub static GRID: LazyLock<Chebyshev> = LazyLock::new(|| Chebyshev::new(OCTAVE_TERMS));

/// The rounding error of a term.
const NOISE: f64 = 1e-15;

/// The trapezoidal step and the range that reach rounding in Mehler's integral.
const MEHLER_STEP: f64 = 0.25;
const NODES: usize = 148;
/// Below this (1 + z)μ, the kernel on the surface is the steady one plus a constant.
const TINY: f64 = 1e-8;

/// The series of a function of the chord. The first is in c² up to `first`, and each further one in
/// c over an octave.
#[derive(Clone, Debug)]
pub struct Layer {
    pub first: f64,
    /// The series are of g √(c² + this²), which is bounded.
    softening: f64,
    pub series: Vec<[f64; OCTAVE_TERMS]>,
}

/// The power of two that is at most `x`.
pub fn power_below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & !((1 << 52) - 1))
}

pub fn clenshaw(series: &[f64; OCTAVE_TERMS], x: f64) -> f64 {
    let [next, after] = series[1..]
        .iter()
        .rev()
        .fold([0.0; 2], |[next, after], term| {
            [2.0 * x * next + (term - after), next]
        });
    series[0] + x * next - after
}

impl Layer {
    /// At a `height` of `lowest` or up to twice that. All those have the same panels.
    pub fn new(ball: Ball, height: f64, lowest: f64) -> Self {
        let softening = (lowest / (1.0 + 2.0 * lowest).sqrt()).min(1.0);
        let first = power_below(if lowest > 0.0 {
            0.5 * softening
        } else {
            TINY / (1.0 + ball.z)
        });
        let empty = Self {
            first,
            softening,
            series: Vec::new(),
        };
        let least = if lowest > 0.0 { 0.03 * first } else { first };
        let sines = ball.sine_series(height, least);
        let stretch = 1.0 + ball.step(height);
        let is_felt = |chord: f64| {
            chord >= least && ball.z * (height * height + stretch * chord * chord).sqrt() < FADED
        };
        let spread = empty.with(|chord| match is_felt(chord) {
            true => {
                (chord * chord + softening * softening) * sines.at(2.0 * (0.5 * chord).asin()) * 2.0
                    / chord
            }
            false => 0.0,
        });
        let hyperbolic: Vec<[f64; 2]> = (0..NODES)
            .map(|k| k as f64 * MEHLER_STEP)
            .map(|t| [t.sinh().powi(2), t.cosh()])
            .collect();
        // With tan ψ = scale · sinh t.
        let integral = |chord: f64| {
            let softened = chord.hypot(softening);
            let scale = (0.5 * softened).min(1.0);
            let term = |&[sinh_squared, cosh]: &[f64; 2]| {
                let tangent_squared = scale * scale * sinh_squared;
                let square = (chord * chord + 4.0 * tangent_squared) / (1.0 + tangent_squared);
                spread.softened(square.sqrt()) * cosh
                    / ((square + softening * softening) * (1.0 + tangent_squared))
            };
            let sum: f64 = hyperbolic.iter().rev().map(term).sum();
            FRAC_2_PI * MEHLER_STEP * scale * softened * (sum - 0.5 * term(&hyperbolic[0]))
        };
        empty.with(|chord| if is_felt(chord) { integral(chord) } else { 0.0 })
    }

    /// The same panels, with the series of a function.
    fn with(&self, function: impl Fn(f64) -> f64) -> Self {
        let of_panel = |panel: i32| {
            let mut series = [0.0; OCTAVE_TERMS];
            for (x, cardinal) in GRID.nodes().iter().zip(GRID.cardinal().rows()) {
                let value = function(
                    self.first
                        * if panel == 0 {
                            (0.5 + 0.5 * x).sqrt()
                        } else {
                            f64::from(panel - 2).exp2() * (3.0 + x)
                        },
                );
                series
                    .iter_mut()
                    .zip(cardinal)
                    .for_each(|(term, factor)| *term += factor * value);
            }
            // Derivatives would magnify the terms that are only rounding errors.
            series
                .iter_mut()
                .rev()
                .take_while(|term| term.abs() < NOISE)
                .for_each(|term| *term = 0.0);
            series
        };
        let octaves = (2.0 / self.first).log2().round() as i32;
        Self {
            series: (0..=octaves).map(of_panel).collect(),
            ..*self
        }
    }

    /// Σ weight × layer, for layers with the same panels.
    pub fn combined(layers: &[Self], weights: impl Iterator<Item = f64>) -> Self {
        let mut series = vec![[0.0; OCTAVE_TERMS]; layers[0].series.len()];
        for (layer, weight) in layers.iter().zip(weights) {
            let terms = series
                .as_flattened_mut()
                .iter_mut()
                .zip(layer.series.as_flattened());
            terms.for_each(|(sum, term)| *sum += weight * term);
        }
        Self {
            series,
            ..layers[0]
        }
    }

    fn softened(&self, chord: f64) -> f64 {
        let scaled = chord.min(2.0 - f64::EPSILON) / self.first;
        if scaled < 1.0 {
            return clenshaw(&self.series[0], 2.0 * scaled * scaled - 1.0);
        }
        let panel = (scaled.to_bits() >> 52) as usize - 1022;
        clenshaw(
            &self.series[panel],
            2.0 * scaled / power_below(scaled) - 3.0,
        )
    }

    /// The kernel at a squared chord.
    pub fn at(&self, square: f64) -> f64 {
        self.softened(square.sqrt()) / (square + self.softening * self.softening).sqrt()
    }
}
