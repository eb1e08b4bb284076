//! Functions of a list of numbers, in the widest vector instructions that the processor has.

use pulp::{Arch, Scalar, Simd, WithSimd};

use crate::{MOST_DERIVATIVES, Wide};

/// Short loops overlap better than one long chain of roots, divisions and logarithms.
const RUN: usize = 64;

/// A function of the distance. Closures cannot be generic, or inlined with their instructions.
pub(crate) trait OfDistance: Copy {
    fn at<S: Simd>(self, mu: Wide<S>) -> Wide<S>;
}

/// The first `N` of sᵐ dᵐg/dsᵐ, as a function of the distance.
pub(crate) trait Derivatives: Copy {
    fn at<S: Simd, const N: usize>(self, mu: Wide<S>) -> [Wide<S>; N];
}

/// Replaces each distance by the function's value, or each squared distance if `SQUARED`.
pub(crate) fn map<const SQUARED: bool>(function: impl OfDistance, values: &mut [f64]) {
    struct Map<'a, F, const SQUARED: bool>(F, &'a mut [f64]);

    impl<F: OfDistance, const SQUARED: bool> WithSimd for Map<'_, F, SQUARED> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let (vectors, rest) = S::as_mut_simd_f64s(self.1);
            for run in vectors.chunks_mut(RUN) {
                if SQUARED {
                    for square in &mut *run {
                        *square = Wide(simd, *square).sqrt().1;
                    }
                }
                for distance in run {
                    *distance = self.0.at(Wide(simd, *distance)).1;
                }
            }
            for value in rest {
                *value = self
                    .0
                    .at(Wide(
                        Scalar::new(),
                        if SQUARED { value.sqrt() } else { *value },
                    ))
                    .1;
            }
        }
    }

    Arch::new().dispatch(Map::<_, SQUARED>(function, values));
}

/// Fills a row for each derivative.
pub(crate) fn tabulate(function: impl Derivatives, squares: &[f64], rows: &mut [f64]) {
    struct Table<'a, F, const N: usize>(F, &'a [f64], &'a mut [f64]);

    impl<F: Derivatives, const N: usize> WithSimd for Table<'_, F, N> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(function, squares, rows) = self;
            let ((vectors, rest), count) = (S::as_simd_f64s(squares), squares.len());
            for (index, square) in vectors.iter().enumerate() {
                let values = function.at::<S, N>(Wide(simd, *square).sqrt());
                for (m, value) in values.iter().enumerate() {
                    let place = m * count + index * S::F64_LANES;
                    if let Some(lanes) = rows.get_mut(place..place + S::F64_LANES) {
                        lanes.copy_from_slice(value.lanes());
                    }
                }
            }
            for (square, index) in rest.iter().zip(count - rest.len()..) {
                let values = function.at::<_, N>(Wide(Scalar::new(), square.sqrt()));
                for (entry, value) in rows.iter_mut().skip(index).step_by(count).zip(values) {
                    *entry = value.1;
                }
            }
        }
    }

    let Some(count) = rows.len().checked_div(squares.len()) else {
        return;
    };
    rows[count.min(MOST_DERIVATIVES) * squares.len()..].fill(f64::NAN);
    match count {
        0..=1 => Arch::new().dispatch(Table::<_, 1>(function, squares, rows)),
        2..=3 => Arch::new().dispatch(Table::<_, 3>(function, squares, rows)),
        4..=5 => Arch::new().dispatch(Table::<_, 5>(function, squares, rows)),
        6..=7 => Arch::new().dispatch(Table::<_, 7>(function, squares, rows)),
        8..=9 => Arch::new().dispatch(Table::<_, 9>(function, squares, rows)),
        _ => Arch::new().dispatch(Table::<_, MOST_DERIVATIVES>(function, squares, rows)),
    }
}
