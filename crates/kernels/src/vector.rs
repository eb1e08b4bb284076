//! The kernels for many distances at once, written so that the compiler emits vector code.
//!
//! This module serves the solver and is not part of the crate's stable interface.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use multiversion::multiversion;

use crate::Green;

/// The numbers in one [`Lanes`].
pub const LANES: usize = 4;

/// Four numbers that go through the same arithmetic.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// Zero in every lane.
    pub const ZERO: Self = Self::splat(0.0);

    /// The same value in every lane.
    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Applies `f` to each lane.
    #[inline(always)]
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = self.0;
        Self([f(a), f(b), f(c), f(d)])
    }

    /// Applies `f` to each pair of lanes.
    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b, c, d], [p, q, r, s]) = (self.0, other.0);
        Self([f(a, p), f(b, q), f(c, r), f(d, s)])
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    /// Whether any lane is above `limit`.
    #[inline(always)]
    pub fn any_above(self, limit: f64) -> bool {
        let [a, b, c, d] = self.0;
        (a > limit) | (b > limit) | (c > limit) | (d > limit)
    }
}

macro_rules! lane_wise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
        impl $operator<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.zip(Self::splat(other), f64::$method)
            }
        }
    )*};
}
lane_wise!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(f64::neg)
    }
}

/// The logarithm of a positive normal number, without a branch, good to a few ulp.
#[inline(always)]
fn ln(x: f64) -> f64 {
    const ROOT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    // x = 2^k m with m in [√½, √2), and log m = 2 artanh s.
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - ROOT_HALF);
    let k = f64::from_bits(TWO_TO_52.to_bits() | (bits >> 52)) - (TWO_TO_52 + 1023.0);
    let m = f64::from_bits((bits & ((1 << 52) - 1)) + ROOT_HALF);
    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    let (z2, z4) = (z * z, (z * z) * (z * z));
    let pair = |n: f64| 2.0 / n + z * (2.0 / (n + 2.0));
    let series =
        (pair(1.0) + z2 * pair(5.0)) + z4 * ((pair(9.0) + z2 * pair(13.0)) + z4 * pair(17.0));
    k * std::f64::consts::LN_2 + s * series
}

/// log(1 + x), with the digits that the sum rounds away put back.
#[inline(always)]
fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// Replaces each squared distance by 2πG, for a point at `height` from the surface.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn evaluate(green: Green, height: f64, squares: &mut [f64]) {
    macro_rules! each {
        (|$mu:ident, $inverse:ident| $value:expr) => {
            for square in squares {
                let $mu = square.sqrt();
                let $inverse = 1.0 / $mu;
                *square = $value;
            }
        };
    }
    let s = height * (2.0 - height);
    match green {
        Green::Plane => each!(|mu, inverse| inverse),
        Green::Exterior if height == 0.0 => {
            each!(|mu, inverse| inverse - 0.5 * ln(1.0 + 2.0 * inverse))
        }
        Green::Exterior => each!(|mu, inverse| inverse - 0.5 * ln_1p(2.0 / (height + mu))),
        Green::Interior => {
            each!(|mu, inverse| inverse - 0.5 * ln(0.25 * (s + mu * (2.0 + mu))) - 0.25 * s - 0.9)
        }
    }
}

/// The factor of log μ in the kernel at small μ.
pub fn logarithm_factor(green: Green) -> f64 {
    match green {
        Green::Plane => 0.0,
        Green::Exterior => 0.5,
        Green::Interior => -0.5,
    }
}

/// s^m d^m g/ds^m for m below `N`, where s = μ². The caller already has μ and 1/μ.
#[inline(always)]
pub fn derivatives<const N: usize>(green: Green, mu: Lanes, inverse: Lanes) -> [Lanes; N] {
    let falling = |from: f64, m: usize| (0..m).map(|i| from - i as f64).product::<f64>();
    let mut jet: [Lanes; N] = from_fn(|m| inverse * falling(-0.5, m));
    let (argument, constant, inside) = match green {
        Green::Plane => return jet,
        Green::Exterior => (inverse * 2.0 + 1.0, 0.0, 0.0),
        Green::Interior => (mu * (mu + 2.0) * 0.25, 0.9, 0.5),
    };
    jet[0] = jet[0] - argument.map(ln) * 0.5 - constant;
    // With s → s(1 + ε), the logarithm's slope is (y − inside)/(1 + ε), y = ½/(2 + μ√(1 + ε)).
    let mut y = [Lanes::splat(0.5) / (mu + 2.0); N];
    let ratio = mu * y[0] * -2.0;
    let mut slope = Lanes::splat(inside);
    for n in 0..N - 1 {
        if n > 0 {
            let mut sum = Lanes::ZERO;
            for i in 1..n + 1 {
                sum += y[n - i] * (falling(0.5, i) / falling(i as f64, i));
            }
            y[n] = sum * ratio;
        }
        slope = y[n] - slope;
        jet[n + 1] += slope * falling(n as f64, n);
    }
    jet
}

#[cfg(test)]
mod tests {
    use super::*;

    const KERNELS: [Green; 3] = [Green::Plane, Green::Exterior, Green::Interior];

    #[test]
    fn batches_match_the_closed_forms() {
        let distances: Vec<f64> = (0..900).map(|i| 2.0 * 0.977f64.powi(i)).collect();
        for (green, height) in KERNELS.into_iter().flat_map(|g| [(g, 0.0), (g, 0.3)]) {
            let mut values: Vec<f64> = distances.iter().map(|mu| mu * mu).collect();
            evaluate(green, height, &mut values);
            for (mu, value) in distances.iter().zip(values) {
                let exact = 1.0 / mu + green.curvature_term(height, *mu);
                assert!(
                    (value - exact).abs() < 1e-15 * (1.0 + 1.0 / mu),
                    "{green:?} {mu}"
                );
            }
        }
    }

    #[test]
    fn derivatives_sum_to_the_kernel_nearby() {
        for (green, mu) in KERNELS.into_iter().flat_map(|g| [(g, 0.01), (g, 1.7)]) {
            let jet = derivatives::<11>(green, Lanes::splat(mu), Lanes::splat(1.0 / mu));
            let step: f64 = 0.05;
            let taylor = (0..11)
                .rev()
                .fold(0.0, |sum, m| jet[m].0[0] + sum * step / (m + 1) as f64);
            let exact = green.on_surface(mu * (1.0 + step).sqrt());
            assert!((taylor - exact).abs() < 1e-14 / mu, "{green:?} {mu}");
        }
    }
}
