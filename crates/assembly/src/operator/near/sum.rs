//! One pore's local expansion, from all the chunks near it.

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use poreflux_kernels::{Kernel, Wide};
use pulp::{Simd, WithSimd};

use super::chunks::Chunks;
use super::moments::{HIGHEST, MOMENTS};
use super::multipole::{Receiver, interact};

/// The number of even orders.
pub const ORDERS: usize = HIGHEST / 2 + 1;

/// What the pores of one leaf feel.
pub struct Sources<'a> {
    pub kernel: &'a dyn Kernel,
    pub chunks: &'a Chunks,
    pub near: &'a [usize],
    /// For each chunk and slot, a vector of cosine moments and one of sine moments.
    pub moments: &'a [f64],
    /// The highest order of the moments.
    pub top: usize,
    /// The greatest closeness that each even order serves.
    pub bounds: [f64; ORDERS],
    /// Half the highest order that the leaf needs.
    pub highest: usize,
}

pub struct Sum<'a> {
    pub target: &'a Receiver<'a>,
    pub sources: &'a Sources<'a>,
    pub scratch: &'a mut Scratch,
}

#[derive(Default)]
pub struct Scratch {
    /// The near chunks, sorted by the order that they need, which spares the branch predictor.
    lists: Vec<usize>,
    /// Their squared distances and the inverses of those, in the same order.
    squares: [Vec<f64>; 2],
    /// The kernel's derivatives at the chunks of one order.
    derivatives: Vec<f64>,
}

impl WithSimd for Sum<'_> {
    type Output = [Complex64; MOMENTS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            target,
            sources,
            scratch:
                Scratch {
                    lists,
                    squares: [squares, inverses],
                    derivatives,
                },
        } = self;
        let (mut counts, stride) = ([0; ORDERS], sources.near.len());
        lists.resize(ORDERS * stride, 0);
        squares.resize(ORDERS * stride * S::F64_LANES, 0.0);
        inverses.resize(squares.len(), 0.0);
        let (wide_squares, inverses) = (
            S::as_mut_simd_f64s(squares).0,
            S::as_mut_simd_f64s(inverses).0,
        );
        for &index in sources.near {
            let view = sources
                .chunks
                .get(simd, index)
                .view(target.site, target.limit);
            let (inverse, mut class) = (view.square.recip(), 0);
            if sources.highest > 0 {
                let closeness = (view.reach * inverse).largest();
                let above: usize = sources
                    .bounds
                    .iter()
                    .map(|&bound| usize::from(closeness > bound))
                    .sum();
                class = above.min(sources.highest);
            }
            let place = class * stride + counts[class];
            (lists[place], wide_squares[place], inverses[place]) =
                (index, view.square.1, inverse.1);
            counts[class] += 1;
        }

        let (mut locals, size) = ([[Wide::splat(simd, 0.0); 2]; MOMENTS], slots(sources.top));
        let moments = S::as_simd_f64s(sources.moments).0.as_chunks().0;
        macro_rules! each_class {
            ($($class:literal)*) => {$(
                let (first, count) = ($class * stride, counts[$class]);
                let length = (2 * $class + 1) * count * S::F64_LANES;
                derivatives.resize(derivatives.len().max(length), 0.0);
                let own = &squares[first * S::F64_LANES..][..count * S::F64_LANES];
                sources.kernel.derivatives(own, &mut derivatives[..length]);
                let rows = S::as_simd_f64s(derivatives).0;
                for (place, &index) in lists[first..][..count].iter().enumerate() {
                    let mut jet = [Wide::splat(simd, 0.0); 2 * $class + 1];
                    for (m, derivative) in jet.iter_mut().enumerate() {
                        derivative.1 = rows[m * count + place];
                    }
                    interact::<S, { 2 * $class + 1 }>(
                        target,
                        sources.chunks.get(simd, index),
                        (Wide(simd, inverses[first + place]), jet),
                        &moments[index * size..][..slots(2 * $class)],
                        &mut locals,
                    );
                }
            )*};
        }
        each_class!(0 1 2 3 4 5);
        let mut sums = [Complex64::ZERO; MOMENTS];
        for (sum, [cosines, sines]) in sums.iter_mut().zip(&locals[..size]) {
            *sum = Complex64::new(cosines.sum(), sines.sum());
        }
        sums
    }
}
