//! Functions of a list of numbers, in the widest vector instructions that the processor has.

use pulp::{Arch, Scalar, Simd, WithSimd};

use crate::{MOST_DERIVATIVES, Precision, Wide};

/// Short loops overlap better than one long chain of roots, divisions and logarithms.
const RUN: usize = 16;

/// A function of the distance, in two stages that each get a loop. Closures cannot be generic, or
/// inlined with their instructions.
pub(crate) trait OfDistance: Copy {
    fn begin<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2];
    fn end<S: Simd, P: Precision>(self, begun: [Wide<S, P>; 2]) -> Wide<S, P>;
}

/// The first `N` of sᵐ dᵐg/dsᵐ, as a function of the distance.
pub(crate) trait Derivatives: Copy {
    fn at<S: Simd, P: Precision, const N: usize>(self, mu: Wide<S, P>) -> [Wide<S, P>; N];
}

fn scalar<P: Precision>(value: P) -> Wide<Scalar, P> {
    Wide::splat(Scalar::new(), value.into())
}

/// Replaces each distance by the function's value, or each squared distance if `SQUARED`.
pub(crate) fn map<const SQUARED: bool, P: Precision>(function: impl OfDistance, values: &mut [P]) {
    struct Map<'a, F, P, const SQUARED: bool>(F, &'a mut [P]);

    impl<F: OfDistance, P: Precision, const SQUARED: bool> WithSimd for Map<'_, F, P, SQUARED> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(function, values) = self;
            let zero = Wide::<S, P>::splat(simd, 0.0);
            let mut seconds = [zero; RUN];
            for run in Wide::<S, P>::registers_mut(values).chunks_mut(RUN) {
                for (value, second) in run.iter_mut().zip(&mut seconds) {
                    let distance = if SQUARED {
                        zero.with(*value).sqrt()
                    } else {
                        zero.with(*value)
                    };
                    [Wide(_, *value), *second] = function.begin(distance);
                }
                for (value, &second) in run.iter_mut().zip(&seconds) {
                    *value = function.end([zero.with(*value), second]).1;
                }
            }
            let rest = values.len() % Wide::<S, P>::LANES;
            for value in values.iter_mut().rev().take(rest) {
                let distance = if SQUARED {
                    scalar(*value).sqrt()
                } else {
                    scalar(*value)
                };
                *value = function.end(function.begin(distance)).lanes()[0];
            }
        }
    }

    Arch::new().dispatch(Map::<_, P, SQUARED>(function, values));
}

/// Fills a row for each derivative.
pub(crate) fn tabulate<P: Precision>(function: impl Derivatives, squares: &[P], rows: &mut [P]) {
    struct Table<'a, F, P, const N: usize>(F, &'a [P], &'a mut [P]);

    impl<F: Derivatives, P: Precision, const N: usize> WithSimd for Table<'_, F, P, N> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(function, squares, rows) = self;
            let (count, lanes) = (squares.len(), Wide::<S, P>::LANES);
            for (index, square) in Wide::<S, P>::registers(squares).iter().enumerate() {
                let values = function.at::<S, P, N>(Wide::<S, P>(simd, *square).sqrt());
                for (m, value) in values.iter().enumerate() {
                    let place = m * count + index * lanes;
                    if let Some(lanes) = rows.get_mut(place..place + lanes) {
                        lanes.copy_from_slice(value.lanes());
                    }
                }
            }
            for (index, square) in squares.iter().enumerate().skip(count - count % lanes) {
                let values = function.at::<_, P, N>(scalar(*square).sqrt());
                for (entry, value) in rows.iter_mut().skip(index).step_by(count).zip(values) {
                    *entry = value.lanes()[0];
                }
            }
        }
    }

    let Some(count) = rows.len().checked_div(squares.len()) else {
        return;
    };
    rows[count.min(MOST_DERIVATIVES) * squares.len()..].fill(P::rounded(f64::NAN));
    match count {
        0..=1 => Arch::new().dispatch(Table::<_, P, 1>(function, squares, rows)),
        2..=3 => Arch::new().dispatch(Table::<_, P, 3>(function, squares, rows)),
        4..=5 => Arch::new().dispatch(Table::<_, P, 5>(function, squares, rows)),
        6..=7 => Arch::new().dispatch(Table::<_, P, 7>(function, squares, rows)),
        8..=9 => Arch::new().dispatch(Table::<_, P, 9>(function, squares, rows)),
        _ => Arch::new().dispatch(Table::<_, P, MOST_DERIVATIVES>(function, squares, rows)),
    }
}
