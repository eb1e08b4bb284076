//! The two kinds of floating-point number, with their vector instructions.

use pulp::{Simd, bytemuck};

use crate::Kernel;
use crate::kernel::Sealed;

/// The instructions that both precisions have, with their names in `pulp` for each.
macro_rules! with_instructions {
    ($expand:ident) => {
        $expand! {
            add(a, b) add_f32s add_f64s,
            sub(a, b) sub_f32s sub_f64s,
            mul(a, b) mul_f32s mul_f64s,
            div(a, b) div_f32s div_f64s,
            max(a, b) max_f32s max_f64s,
            min(a, b) min_f32s min_f64s,
            sqrt(a) sqrt_f32s sqrt_f64s,
            mul_add(a, b, c) mul_add_e_f32s mul_add_e_f64s
        }
    };
}
macro_rules! declare {
    ($($name:ident($($x:ident),*) $single:ident $double:ident),*) => {$(
        #[doc(hidden)]
        fn $name<S: Simd>(simd: S, $($x: Self::Register<S>),*) -> Self::Register<S>;
    )*};
}
macro_rules! single {
    ($($name:ident($($x:ident),*) $single:ident $double:ident),*) => {$(
        #[inline(always)]
        fn $name<S: Simd>(simd: S, $($x: S::f32s),*) -> S::f32s {
            simd.$single($($x),*)
        }
    )*};
}
macro_rules! double {
    ($($name:ident($($x:ident),*) $single:ident $double:ident),*) => {$(
        #[inline(always)]
        fn $name<S: Simd>(simd: S, $($x: S::f64s),*) -> S::f64s {
            simd.$double($($x),*)
        }
    )*};
}

/// `f64`, or `f32` for sums that need few digits and gain by twice the lanes.
pub trait Precision: Sealed + bytemuck::Pod + Default + Into<f64> + Send + Sync {
    /// A vector register of them.
    type Register<S: Simd>: bytemuck::Pod;

    /// Whether this is `f32`.
    const IS_SINGLE: bool;

    /// The nearest number.
    fn rounded(value: f64) -> Self;

    /// [`Kernel::evaluate`] on the surface.
    fn evaluate(kernel: &dyn Kernel, squares: &mut [Self]);

    /// [`Kernel::derivatives`].
    fn derivatives(kernel: &dyn Kernel, squares: &[Self], rows: &mut [Self]);

    with_instructions!(declare);
    #[doc(hidden)]
    fn splat<S: Simd>(simd: S, value: f64) -> Self::Register<S>;
    #[doc(hidden)]
    fn at_most<S: Simd>(
        simd: S,
        x: Self::Register<S>,
        limit: Self::Register<S>,
    ) -> Self::Register<S>;
    #[doc(hidden)]
    fn sum<S: Simd>(simd: S, x: Self::Register<S>) -> f64;
    #[doc(hidden)]
    fn largest<S: Simd>(simd: S, x: Self::Register<S>) -> f64;
    /// k and m, where x = 2ᵏ m and m is from √½ to √2.
    #[doc(hidden)]
    fn split<S: Simd>(simd: S, x: Self::Register<S>) -> [Self::Register<S>; 2];
    /// The number whose exponent's bits are the lowest bits of x.
    #[doc(hidden)]
    fn low_bits_as_exponent<S: Simd>(simd: S, x: Self::Register<S>) -> Self::Register<S>;
}

impl Sealed for f64 {}
impl Sealed for f32 {}

impl Precision for f64 {
    type Register<S: Simd> = S::f64s;

    const IS_SINGLE: bool = false;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }

    fn evaluate(kernel: &dyn Kernel, squares: &mut [Self]) {
        kernel.evaluate(0.0, squares);
    }

    fn derivatives(kernel: &dyn Kernel, squares: &[Self], rows: &mut [Self]) {
        kernel.derivatives(squares, rows);
    }

    with_instructions!(double);

    #[inline(always)]
    fn splat<S: Simd>(simd: S, value: f64) -> S::f64s {
        simd.splat_f64s(Self::rounded(value))
    }

    #[inline(always)]
    fn at_most<S: Simd>(simd: S, x: S::f64s, limit: S::f64s) -> S::f64s {
        let holds = simd.less_than_or_equal_f64s(x, limit);
        simd.select_f64s(holds, simd.splat_f64s(1.0), simd.splat_f64s(0.0))
    }

    #[inline(always)]
    fn sum<S: Simd>(simd: S, x: S::f64s) -> f64 {
        simd.reduce_sum_f64s(x)
    }

    #[inline(always)]
    fn largest<S: Simd>(simd: S, x: S::f64s) -> f64 {
        simd.reduce_max_f64s(x)
    }

    #[inline(always)]
    fn split<S: Simd>(simd: S, x: S::f64s) -> [S::f64s; 2] {
        const ROOT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
        const WHOLE: f64 = (1u64 << 52) as f64;
        let bits = simd.add_u64s(
            simd.transmute_u64s_f64s(x),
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
        let [exponent] = exponent;
        let shifted =
            simd.transmute_f64s_u64s(simd.or_u64s(exponent, simd.splat_u64s(WHOLE.to_bits())));
        [
            simd.sub_f64s(shifted, simd.splat_f64s(WHOLE + 1023.0)),
            simd.transmute_f64s_u64s(mantissa),
        ]
    }

    #[inline(always)]
    fn low_bits_as_exponent<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
        let mut bits = [simd.transmute_u64s_f64s(x)];
        for lane in bytemuck::cast_slice_mut::<_, u64>(&mut bits) {
            *lane <<= 52;
        }
        simd.transmute_f64s_u64s(bits[0])
    }
}

impl Precision for f32 {
    type Register<S: Simd> = S::f32s;

    const IS_SINGLE: bool = true;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }

    fn evaluate(kernel: &dyn Kernel, squares: &mut [Self]) {
        kernel.evaluate_single(squares);
    }

    fn derivatives(kernel: &dyn Kernel, squares: &[Self], rows: &mut [Self]) {
        kernel.derivatives_single(squares, rows);
    }

    with_instructions!(single);

    #[inline(always)]
    fn splat<S: Simd>(simd: S, value: f64) -> S::f32s {
        simd.splat_f32s(Self::rounded(value))
    }

    #[inline(always)]
    fn at_most<S: Simd>(simd: S, x: S::f32s, limit: S::f32s) -> S::f32s {
        let holds = simd.less_than_or_equal_f32s(x, limit);
        simd.select_f32s(holds, simd.splat_f32s(1.0), simd.splat_f32s(0.0))
    }

    #[inline(always)]
    fn sum<S: Simd>(simd: S, x: S::f32s) -> f64 {
        simd.reduce_sum_f32s(x).into()
    }

    #[inline(always)]
    fn largest<S: Simd>(simd: S, x: S::f32s) -> f64 {
        simd.reduce_max_f32s(x).into()
    }

    #[inline(always)]
    fn split<S: Simd>(simd: S, x: S::f32s) -> [S::f32s; 2] {
        const ROOT_HALF: u32 = std::f32::consts::FRAC_1_SQRT_2.to_bits();
        const WHOLE: f32 = (1u32 << 23) as f32;
        let bits = simd.add_u32s(
            simd.transmute_u32s_f32s(x),
            simd.splat_u32s(1f32.to_bits() - ROOT_HALF),
        );
        let mantissa = simd.add_u32s(
            simd.and_u32s(bits, simd.splat_u32s((1 << 23) - 1)),
            simd.splat_u32s(ROOT_HALF),
        );
        let exponent = simd.wrapping_dyn_shr_u32s(bits, simd.splat_u32s(23));
        let shifted =
            simd.transmute_f32s_u32s(simd.or_u32s(exponent, simd.splat_u32s(WHOLE.to_bits())));
        [
            simd.sub_f32s(shifted, simd.splat_f32s(WHOLE + 127.0)),
            simd.transmute_f32s_u32s(mantissa),
        ]
    }

    #[inline(always)]
    fn low_bits_as_exponent<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
        simd.transmute_f32s_u32s(
            simd.wrapping_dyn_shl_u32s(simd.transmute_u32s_f32s(x), simd.splat_u32s(23)),
        )
    }
}
