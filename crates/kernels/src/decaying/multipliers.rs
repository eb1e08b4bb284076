//! What the sphere's kernel does to each harmonic, and the sine series with those factors.
//!
//! A density P_n makes the potential m_n P_n, where m_n = −k_n(zr)/(z k_n′(z)) outside and
//! i_n(zr)/(z i_n′(z)) inside. The series converges too slowly to be summed, so all but its first
//! terms become an integral along a hyperbola around the real axis of ν = n + ½.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

use super::debye::{Debye, LEAST};

/// The hyperbola's size keeps it clear of the poles at ν ± ½. Its arms are at 45°, for which this
/// trapezoidal step reaches rounding.
const HYPERBOLA: f64 = 0.7 * FRAC_1_SQRT_2;
const STEP: f64 = 0.125;
/// A wave that has fallen by e to this power is left out.
const DAMPED: f64 = 38.0;
/// The order from which the backward recurrence starts, for an argument below [`LEAST`].
const MILLER_START: usize = 130;

/// Which sphere's kernel it is.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub is_inside: bool,
    pub z: f64,
    /// Whether 3/s is taken from the uniform harmonic inside.
    pub is_split: bool,
}

/// Σ ν m_n sin νφ, at one height.
pub struct SineSeries {
    first: [f64; LEAST],
    /// Each node's ν − [`LEAST`], and its weight.
    contour: Vec<[Complex64; 2]>,
}

impl Ball {
    fn sign(self) -> f64 {
        if self.is_inside { 1.0 } else { -1.0 }
    }

    /// r − 1 at a height. The centre is moved by a rounding error.
    pub fn step(self, height: f64) -> f64 {
        (-self.sign() * height).max(f64::EPSILON - 1.0)
    }

    /// For each n, x k_(n+1)(x)/k_n(x) outside, and i_(n+1)(x)/(x i_n(x)) inside.
    fn ratios(self, x: f64) -> [f64; LEAST] {
        let mut ratios = [1.0 + x; LEAST];
        if !self.is_inside {
            (1..LEAST).for_each(|n| ratios[n] = x * x / ratios[n - 1] + (2 * n + 1) as f64);
            return ratios;
        }
        let order = LEAST as f64 + 0.5;
        let (start, mut ratio) = match x < LEAST as f64 {
            true => (MILLER_START, 0.0),
            false => (
                LEAST,
                (Debye::new(1.0, order.into(), x).slope.re - order) / (x * x),
            ),
        };
        for n in (0..start).rev() {
            ratio = ((2 * n + 3) as f64 + x * x * ratio).recip();
            ratios[n.min(LEAST - 1)] = ratio;
        }
        ratios
    }

    /// The first multipliers.
    pub fn multipliers(self, height: f64) -> [f64; LEAST] {
        let (z, r) = (self.z, 1.0 + self.step(height));
        let here = self.ratios(z);
        let there = self.ratios(z * r);
        let reflected = if self.is_inside {
            (-2.0 * z * r).exp_m1() / (-2.0 * z).exp_m1()
        } else {
            1.0
        };
        let mut fall = (-z * height).exp() * reflected / r;
        let mut multipliers: [f64; LEAST] = std::array::from_fn(|n| {
            let (slope, stretch) = match self.is_inside {
                true => (n as f64 + z * z * here[n], r),
                false => (here[n] - n as f64, r.recip()),
            };
            let multiplier = fall / slope;
            fall *= stretch * there[n] / here[n];
            multiplier
        });
        if self.is_split {
            // (i₀(zr) − i₀(z))/z², as a series that does not cancel.
            let mut term = 1.0 / 6.0;
            let mut difference = 0.0;
            for k in 1..=24 {
                difference += term * (r.powi(2 * k) - 1.0);
                term *= z * z / f64::from((2 * k + 2) * (2 * k + 3));
            }
            multipliers[0] = here[1] + difference * z / (z.sinh() * here[0]);
        }
        multipliers
    }

    /// The series, for angles from `least` to π.
    pub fn sine_series(self, height: f64, least: f64) -> SineSeries {
        let step = self.step(height);
        let mut first = self.multipliers(height);
        (0..LEAST).for_each(|n| first[n] *= n as f64 + 0.5);
        let node = |t: f64| {
            let offset = HYPERBOLA * Complex64::new(t.cosh() - 1.0, t.sinh());
            let order = LEAST as f64 + offset;
            let bessel = Debye::new(self.sign(), order, self.z);
            let fall = if step == 0.0 {
                Complex64::ONE
            } else {
                bessel.ratio(step) / (1.0 + step).sqrt()
            };
            let multiplier = self.sign() * fall / (bessel.slope - 0.5);
            let speed = HYPERBOLA
                * Complex64::new(t.sinh(), t.cosh())
                * if t == 0.0 { 0.5 * STEP } else { STEP };
            [
                offset,
                order * multiplier * speed / (1.0 + (Complex64::I * TAU * offset).exp()),
            ]
        };
        let last = (DAMPED / (HYPERBOLA * least)).asinh();
        SineSeries {
            first,
            contour: (0..=(last / STEP) as u32)
                .map(|k| node(f64::from(k) * STEP))
                .collect(),
        }
    }
}

impl SineSeries {
    pub fn at(&self, angle: f64) -> f64 {
        let half = Complex64::cis(0.5 * angle);
        let mut sum = 0.0;
        let turn = half * half;
        let mut phase = half;
        for factor in self.first {
            sum += factor * phase.im;
            phase *= turn;
        }
        // A wave goes each way round the sphere.
        let wave = |angle: f64| -> Complex64 {
            let felt = self
                .contour
                .iter()
                .take_while(|[offset, _]| offset.im * angle < DAMPED);
            felt.map(|[offset, weight]| weight * (Complex64::I * angle * offset).exp())
                .sum()
        };
        let vertex = phase * half.conj();
        sum + (vertex * wave(angle) + vertex.conj() * wave(TAU - angle)).im
    }
}
