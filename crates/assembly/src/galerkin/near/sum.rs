//! One pore's local expansion, from all the chunks near it.

use poreflux_kernels::vector::{Wide, curvature_term};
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
    /// Half the highest order that the leaf needs.
    pub highest: usize,
}

pub struct Sum<'a> {
    pub target: &'a Target<'a>,
    pub sources: &'a Sources<'a>,
    pub scratch: &'a mut Scratch,
}

#[derive(Default)]
pub struct Scratch {
    /// The near chunks, sorted by the order that they need, which spares the branch predictor.
    lists: Vec<usize>,
    /// The distance to each near chunk, its inverse, and the kernel.
    kernels: Vec<f64>,
}

impl WithSimd for Sum<'_> {
    type Output = [Pair; MOMENTS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            target,
            sources,
            scratch: Scratch { lists, kernels },
        } = self;
        let (mut counts, stride) = ([0; ORDERS], sources.near.len());
        lists.resize(ORDERS * stride, 0);
        kernels.resize(3 * stride * S::F64_LANES, 0.0);
        let kernels = S::as_mut_simd_f64s(kernels).0.as_chunks_mut::<3>().0;

        // Short loops overlap better than one long chain of roots, divisions and logarithms.
        for (values, &index) in kernels.iter_mut().zip(sources.near) {
            let view = sources
                .chunks
                .get(simd, index)
                .view(target.site, target.limit);
            (values[0], values[2]) = (view.square.sqrt().1, view.reach.1);
        }
        for values in kernels.iter_mut() {
            values[1] = Wide(simd, values[0]).recip().1;
        }
        for (place, values) in kernels.iter().enumerate() {
            let mut class = 0;
            if sources.highest > 0 {
                let inverse = Wide(simd, values[1]);
                let closeness = (Wide(simd, values[2]) * inverse * inverse).largest();
                let above: usize = sources
                    .bounds
                    .iter()
                    .map(|&bound| usize::from(closeness > bound))
                    .sum();
                class = above.min(sources.highest);
            }
            lists[class * stride + counts[class]] = place;
            counts[class] += 1;
        }
        for values in kernels.iter_mut() {
            let (distance, inverse) = (Wide(simd, values[0]), Wide(simd, values[1]));
            values[2] = (inverse + curvature_term(target.green, 0.0, distance, inverse)).1;
        }

        let (mut locals, size) = ([[Wide::splat(simd, 0.0); 2]; MOMENTS], slots(sources.top));
        let moments = S::as_simd_f64s(sources.moments).0.as_chunks().0;
        macro_rules! each_class {
            ($($class:literal)*) => {$(
                for &place in &lists[$class * stride..][..counts[$class]] {
                    let (index, [distance, inverse, kernel]) = (sources.near[place], kernels[place]);
                    interact::<S, { 2 * $class + 1 }>(
                        target,
                        sources.chunks.get(simd, index),
                        [Wide(simd, distance), Wide(simd, inverse), Wide(simd, kernel)],
                        &moments[index * size..][..slots(2 * $class)],
                        &mut locals,
                    );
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
