//! One pore's local expansion, from all the chunks near it.

use poreflux_kernels::vector::Wide;
use pulp::{Simd, WithSimd};

use super::ORDERS;
use super::chunks::Chunks;
use super::moments::MOMENTS;
use super::multipole::{Target, interact};
use crate::galerkin::modes::{Pair, slots};

/// What the pores of one leaf feel.
pub struct Sources<'a> {
    pub chunks: &'a Chunks,
    pub near: &'a [usize],
    /// For each chunk and slot, a vector of cosine moments and one of sine moments.
    pub moments: &'a [f64],
    /// The highest order of the moments.
    pub top: usize,
    /// The greatest closeness that each even order serves.
    pub bounds: [f64; ORDERS],
}

/// Chunks are first sorted into `lists` by the order that they need, which spares the branch
/// predictor.
pub struct Sum<'a> {
    pub target: &'a Target<'a>,
    pub sources: &'a Sources<'a>,
    pub lists: &'a mut [usize],
}

impl WithSimd for Sum<'_> {
    type Output = [Pair; MOMENTS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            target,
            sources,
            lists,
        } = self;
        let (mut counts, stride) = ([0; ORDERS], sources.near.len());
        for &index in sources.near {
            let view = sources
                .chunks
                .get(simd, index)
                .view(target.site, target.limit);
            let closeness = (view.reach / view.square).largest();
            let above: usize = sources
                .bounds
                .iter()
                .map(|&bound| usize::from(closeness > bound))
                .sum();
            let class = above.min(sources.top / 2);
            lists[class * stride + counts[class]] = index;
            counts[class] += 1;
        }
        let (mut locals, size) = ([[Wide::splat(simd, 0.0); 2]; MOMENTS], slots(sources.top));
        let moments = S::as_simd_f64s(sources.moments).0.as_chunks().0;
        macro_rules! each_class {
            ($($class:literal)*) => {$(
                for &index in &lists[$class * stride..][..counts[$class]] {
                    let (chunk, moments) = (sources.chunks.get(simd, index), &moments[index * size..]);
                    interact::<S, { 2 * $class + 1 }>(target, chunk, &moments[..slots(2 * $class)], &mut locals);
                }
            )*};
        }
        each_class!(0 1 2 3 4 5);
        let mut sums = [[0.0; 2]; MOMENTS];
        for (sum, [cosines, sines]) in sums.iter_mut().zip(&locals[..size]) {
            *sum = [cosines.sum(), sines.sum()];
        }
        sums
    }
}
