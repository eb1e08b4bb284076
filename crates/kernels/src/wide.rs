//! A vector register with operators, at the width that the processor has.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Simd, bytemuck};

/// Numbers that go through the same arithmetic, in a register of the `pulp` crate. Code that uses it must be inlined into a
/// [`pulp::WithSimd`], where the instructions are enabled, and so must avoid closures.
#[derive(Clone, Copy)]
pub struct Wide<S: Simd>(pub S, pub S::f64s);

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $operator for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
        impl<S: Simd> $operator<f64> for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0, self.0.$instruction(self.1, self.0.splat_f64s(other)))
            }
        }
    )*};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.neg_f64s(self.1))
    }
}

impl<S: Simd> Wide<S> {
    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// Another value in every lane.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    /// self × `factor` + `term`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, term.1))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    /// The reciprocal.
    #[inline(always)]
    pub fn recip(self) -> Self {
        self.all(1.0) / self
    }

    /// The larger in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    /// The smaller in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    /// 1 in lanes that are at most `limit`, and 0 in the others.
    #[inline(always)]
    pub fn at_most(self, limit: Self) -> Self {
        let holds = self.0.less_than_or_equal_f64s(self.1, limit.1);
        Self(
            self.0,
            self.0.select_f64s(holds, self.all(1.0).1, self.all(0.0).1),
        )
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    /// The largest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
    }

    /// The lanes, one by one.
    #[inline(always)]
    pub fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(std::slice::from_ref(&self.1))
    }

    /// The exponential of numbers between −700 and 700, good to a few ulp.
    #[inline(always)]
    pub fn exp(self) -> Self {
        // Adding this rounds to a whole number, and leaves it in the lowest bits with its bias.
        const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
        // ln 2 in two parts, of which the first has few bits.
        const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
        const TAYLOR: [f64; 14] = {
            let (mut factors, mut n) = ([1.0; 14], 1);
            while n < factors.len() {
                factors[n] = factors[n - 1] / n as f64;
                n += 1;
            }
            factors
        };
        let rounded = self.mul_add(self.all(std::f64::consts::LOG2_E), self.all(ROUNDER));
        let k = rounded - ROUNDER;
        let r = k.mul_add(self.all(-LN_2[1]), k.mul_add(self.all(-LN_2[0]), self));
        let (square, mut halves) = (r * r, [self.all(TAYLOR[12]), self.all(TAYLOR[13])]);
        for n in [10, 8, 6, 4, 2, 0] {
            halves = [
                halves[0].mul_add(square, self.all(TAYLOR[n])),
                halves[1].mul_add(square, self.all(TAYLOR[n + 1])),
            ];
        }
        let mut power = [self.0.transmute_u64s_f64s(rounded.1)];
        for lane in bytemuck::cast_slice_mut::<_, u64>(&mut power) {
            *lane <<= 52;
        }
        halves[1].mul_add(r, halves[0]) * Self(self.0, self.0.transmute_f64s_u64s(power[0]))
    }

    /// The logarithm of positive normal numbers, good to a few ulp.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const ROOT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        // x = 2^k m with m in [√½, √2), and log m = 2 artanh s.
        let simd = self.0;
        let bits = simd.add_u64s(
            simd.transmute_u64s_f64s(self.1),
            simd.splat_u64s(1f64.to_bits() - ROOT_HALF),
        );
        let mantissa = simd.add_u64s(
            simd.and_u64s(bits, simd.splat_u64s((1 << 52) - 1)),
            simd.splat_u64s(ROOT_HALF),
        );
        let mut exponent = [bits];
        for lane in bytemuck::cast_slice_mut::<_, u64>(&mut exponent) {
            *lane >>= 52;
        }
        let exponent = simd.or_u64s(exponent[0], simd.splat_u64s(TWO_TO_52.to_bits()));
        let k = Self(simd, simd.transmute_f64s_u64s(exponent)) - (TWO_TO_52 + 1023.0);
        let m = Self(simd, simd.transmute_f64s_u64s(mantissa));
        let s = (m - 1.0) / (m + 1.0);
        let z = s * s;
        let (z2, mut halves) = (z * z, [self.all(2.0 / 17.0), self.all(2.0 / 19.0)]);
        for n in [13.0, 9.0, 5.0, 1.0] {
            halves = [
                halves[0].mul_add(z2, self.all(2.0 / n)),
                halves[1].mul_add(z2, self.all(2.0 / (n + 2.0))),
            ];
        }
        s.mul_add(halves[1].mul_add(z, halves[0]), k * std::f64::consts::LN_2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_matches_the_standard_library() {
        for x in (-2000..2000).map(|i| 0.3499 * f64::from(i)) {
            let error = Wide(pulp::Scalar::new(), x).exp().1 / x.exp() - 1.0;
            assert!(error.abs() < 5e-16, "{x}: {error:e}");
        }
    }
}
