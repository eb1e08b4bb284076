//! A vector register with operators, at the width that the processor has.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Simd, bytemuck};

use crate::Precision;

/// Numbers that go through the same arithmetic, in a register of the `pulp` crate. Code that uses it
/// must be inlined into a [`pulp::WithSimd`], where the instructions are enabled, and so must avoid closures.
#[derive(Clone, Copy)]
pub struct Wide<S: Simd, P: Precision = f64>(pub S, pub P::Register<S>);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, P: Precision> $operator for Wide<S, P> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, P::$method(self.0, self.1, other.1))
            }
        }
        impl<S: Simd, P: Precision> $operator<f64> for Wide<S, P> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd, P: Precision> Neg for Wide<S, P> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        // `pulp`'s own negation is not always inlined. The compiler folds this one.
        self * -1.0
    }
}

impl<S: Simd, P: Precision> Wide<S, P> {
    /// The number of lanes.
    pub const LANES: usize = size_of::<P::Register<S>>() / size_of::<P>();

    /// The whole registers at the start of a list.
    #[inline(always)]
    pub fn registers(values: &[P]) -> &[P::Register<S>] {
        bytemuck::cast_slice(&values[..values.len() - values.len() % Self::LANES])
    }

    /// The same, to be changed.
    #[inline(always)]
    pub fn registers_mut(values: &mut [P]) -> &mut [P::Register<S>] {
        let whole = values.len() - values.len() % Self::LANES;
        bytemuck::cast_slice_mut(&mut values[..whole])
    }

    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, P::splat(simd, value))
    }

    /// Another value in every lane.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    /// Another register.
    #[inline(always)]
    pub fn with(self, register: P::Register<S>) -> Self {
        Self(self.0, register)
    }

    /// self × `factor` + `term`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        self.with(P::mul_add(self.0, self.1, factor.1, term.1))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(P::sqrt(self.0, self.1))
    }

    /// The reciprocal.
    #[inline(always)]
    pub fn recip(self) -> Self {
        self.all(1.0) / self
    }

    /// The larger in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(P::max(self.0, self.1, other.1))
    }

    /// The smaller in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(P::min(self.0, self.1, other.1))
    }

    /// 1 in lanes that are at most `limit`, and 0 in the others.
    #[inline(always)]
    pub fn at_most(self, limit: Self) -> Self {
        self.with(P::at_most(self.0, self.1, limit.1))
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        P::sum(self.0, self.1)
    }

    /// The largest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        P::largest(self.0, self.1)
    }

    /// The lanes, one by one.
    #[inline(always)]
    pub fn lanes(&self) -> &[P] {
        bytemuck::cast_slice(std::slice::from_ref(&self.1))
    }

    /// The logarithm of positive normal numbers, good to a few ulp.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // log m = 2 artanh s, summed in two halves that do not wait for each other.
        let [k, m] = P::split(self.0, self.1);
        let s = (self.with(m) - 1.0) / (self.with(m) + 1.0);
        let (z, mut n) = (s * s, if P::IS_SINGLE { 5.0 } else { 17.0 });
        let square = z * z;
        let mut halves = [self.all(2.0 / n), self.all(2.0 / (n + 2.0))];
        for _ in 0..if P::IS_SINGLE { 1 } else { 4 } {
            n -= 4.0;
            halves = [
                halves[0].mul_add(square, self.all(2.0 / n)),
                halves[1].mul_add(square, self.all(2.0 / (n + 2.0))),
            ];
        }
        s.mul_add(
            halves[1].mul_add(z, halves[0]),
            self.with(k) * std::f64::consts::LN_2,
        )
    }

    /// The exponential, good to a few ulp, of numbers for which it is normal.
    #[inline(always)]
    pub fn exp(self) -> Self {
        const TAYLOR: [f64; 14] = {
            let mut factors = [1.0; 14];
            let mut n = 1;
            while n < factors.len() {
                factors[n] = factors[n - 1] / n as f64;
                n += 1;
            }
            factors
        };
        // Adding the first rounds to a whole number, and leaves it in the lowest bits with its bias.
        // The second is ln 2 in two parts, of which the first has few bits.
        let (rounder, ln_2, pairs) = match P::IS_SINGLE {
            true => (
                f64::from(3 << 22) + 127.0,
                [0.693_359_375, -2.121_944_400_546_905_8e-4],
                3,
            ),
            false => (
                (3u64 << 51) as f64 + 1023.0,
                [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10],
                6,
            ),
        };
        let rounded = self.mul_add(self.all(std::f64::consts::LOG2_E), self.all(rounder));
        let k = rounded - rounder;
        let r = k.mul_add(self.all(-ln_2[1]), k.mul_add(self.all(-ln_2[0]), self));
        let square = r * r;
        let mut halves = [self.all(TAYLOR[2 * pairs]), self.all(TAYLOR[2 * pairs + 1])];
        for n in (0..pairs).rev() {
            halves = [
                halves[0].mul_add(square, self.all(TAYLOR[2 * n])),
                halves[1].mul_add(square, self.all(TAYLOR[2 * n + 1])),
            ];
        }
        halves[1].mul_add(r, halves[0]) * self.with(P::low_bits_as_exponent(self.0, rounded.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_matches_the_standard_library() {
        for x in (-2000..2000).map(|i| 0.3499 * f64::from(i)) {
            let error = Wide::<_>(pulp::Scalar::new(), x).exp().1 / x.exp() - 1.0;
            assert!(error.abs() < 5e-16, "{x}: {error:e}");
            let x = x as f32 / 9.0;
            let error = Wide::<_, f32>(pulp::Scalar::new(), x).exp().1 / x.exp() - 1.0;
            assert!(error.abs() < 3e-7, "{x}: {error:e}");
        }
    }
}
