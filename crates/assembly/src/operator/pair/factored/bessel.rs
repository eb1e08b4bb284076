//! The modified spherical Bessel functions of one pore, at a wavenumber in each lane.

use poreflux_kernels::Wide;
use pulp::Simd;

/// Exponents are raised to this, so that no product leaves the normal numbers.
pub const LEAST_EXPONENT: f64 = -100.0;

/// A pore's functions i_l(τa) up to one degree.
///
/// They come as e^(−τa) i_l/(τe)^l, for the length e = min(1/τ, a/c) with c about half the degree.
/// That keeps them, and the translations that they multiply, far from overflow.
#[derive(Clone, Copy)]
pub struct Bessel {
    radius: f64,
    degree: usize,
    e_folds: f64,
}

impl Bessel {
    pub fn new(radius: f64, degree: usize, e_folds: f64) -> Self {
        Self {
            radius,
            degree,
            e_folds,
        }
    }

    /// The length e.
    #[inline(always)]
    pub fn length<S: Simd>(self, tau: Wide<S>) -> Wide<S> {
        tau.recip()
            .min(tau.all(self.radius / (0.5 * self.degree as f64 + 1.0)))
    }

    /// Fills `values` from degree 0. The lanes of `tau` rise.
    #[inline(always)]
    pub fn fill<S: Simd>(self, tau: Wide<S>, length: Wide<S>, values: &mut [S::f64s]) {
        let simd = tau.0;
        let x = tau * self.radius;
        let values = &mut values[..=self.degree];
        let fading = (x * -2.0).max(x.all(LEAST_EXPONENT)).exp();
        // Above this argument, the upward recurrence loses no more than e³.
        let turn = (self.degree * self.degree) as f64 / 3.0 + 3.0;
        let (least, most) = (x.lanes()[0], x.lanes()[S::F64_LANES - 1]);
        if least <= turn {
            // Miller's downward recurrence, scaled by i₀ + x i₁ = cosh x.
            let reach = (self.degree * self.degree) as f64 + most.min(turn) * self.e_folds;
            let start = (reach.sqrt() + self.e_folds / 12.0) as usize + 2;
            let ratio = length * self.radius.recip();
            let scale = tau * length;
            let square = scale * scale;
            let step = ratio + ratio;
            let mut above = x.all(0.0);
            let mut value = x.all(1e-150);
            let mut factor = ratio * (2 * start + 1) as f64;
            for _ in self.degree + 1..start {
                (above, value, factor) =
                    (value, factor.mul_add(value, square * above), factor - step);
            }
            for to in values.iter_mut().rev() {
                (above, value, factor) =
                    (value, factor.mul_add(value, square * above), factor - step);
                *to = value.1;
            }
            let norm =
                (fading + 1.0) * x.at_most(x.all(turn)) * 0.5 / (x * scale).mul_add(above, value);
            for to in &mut *values {
                *to = (Wide::<S>(simd, *to) * norm).1;
            }
        } else {
            values.fill(x.all(0.0).1);
        }
        if most > turn {
            let inverse = x.max(x.all(turn)).recip();
            let half = (x.all(1.0) - x.at_most(x.all(turn))) * inverse * 0.5;
            let mut below = (fading + 1.0) * half;
            let mut value = (x.all(1.0) - fading) * half;
            for (l, to) in values.iter_mut().enumerate() {
                *to = (Wide::<S>(simd, *to) + value).1;
                (below, value) = (
                    value,
                    (inverse * -((2 * l + 1) as f64)).mul_add(value, below),
                );
            }
        }
    }
}
