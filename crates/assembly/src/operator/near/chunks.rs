//! The sites of each leaf, packed into vector lanes.

use std::ops::Range;

use poreflux_kernels::Wide;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use crate::sites::{Site, Sites};
use crate::space::starts;

/// The radius in an empty lane, which makes it too close to everything to be summed.
const EMPTY: f64 = 1e150;
/// A chunk's vectors: the centre, the radius and the two tangents.
const FIELDS: usize = 10;

pub struct Chunks {
    pub arch: Arch,
    /// The lanes in a vector of `arch`.
    pub width: usize,
    /// Each chunk's sites.
    pub sites: Vec<Range<usize>>,
    values: Vec<f64>,
    leaf_starts: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Chunk<'a, S: Simd>(S, &'a [S::f64s; FIELDS]);

/// A chunk as seen from one site. Closeness is τ², where τ is the two radii over the distance.
pub struct View<S: Simd> {
    pub offset: [Wide<S>; 3],
    /// The squared distance, or 1 in lanes that are not summed.
    pub square: Wide<S>,
    /// The squared sum of the radii, or 0 in lanes that are not summed.
    pub reach: Wide<S>,
    /// 1 in lanes that are summed, and 0 in those that are too close.
    pub summed: Wide<S>,
}

struct Width;

impl WithSimd for Width {
    type Output = usize;
    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F64_LANES
    }
}

impl Chunks {
    pub fn new(sites: &Sites, arch: Arch) -> Self {
        let width = arch.dispatch(Width);
        let leaves = (0..sites.tree.leaves()).map(|leaf| sites.tree.bodies(leaf));
        let cut = |bodies: Range<usize>| {
            bodies
                .clone()
                .step_by(width)
                .map(move |first| first..bodies.end.min(first + width))
        };
        let members: Vec<_> = leaves.clone().flat_map(cut).collect();
        let mut values = vec![0.0; members.len() * FIELDS * width];
        values
            .par_chunks_mut(FIELDS * width)
            .zip(&members)
            .for_each(|(values, members)| {
                values[3 * width..4 * width].fill(EMPTY);
                for (lane, site) in sites.all[members.clone()].iter().enumerate() {
                    let fields = site
                        .centre
                        .iter()
                        .chain([&site.radius])
                        .chain(site.frame.as_flattened());
                    values[lane..]
                        .iter_mut()
                        .step_by(width)
                        .zip(fields)
                        .for_each(|(to, value)| *to = *value);
                }
            });
        Self {
            arch,
            width,
            sites: members,
            values,
            leaf_starts: starts(leaves.map(|bodies| bodies.len().div_ceil(width))),
        }
    }

    /// The chunks of the leaves near one leaf.
    pub fn near(&self, sites: &Sites, leaf: usize) -> Vec<usize> {
        let chunks = |leaf: usize| self.leaf_starts[leaf]..self.leaf_starts[leaf + 1];
        let mut near = Vec::with_capacity(256);
        sites
            .tree
            .near(leaf)
            .for_each(|leaf| near.extend(chunks(leaf)));
        near
    }

    /// `simd` must come from this `arch`.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, index: usize) -> Chunk<'_, S> {
        Chunk(simd, &S::as_simd_f64s(&self.values).0.as_chunks().0[index])
    }
}

impl<S: Simd> Chunk<'_, S> {
    #[inline(always)]
    fn field(self, index: usize) -> Wide<S> {
        Wide(self.0, self.1[index])
    }

    #[inline(always)]
    pub fn radius(self) -> Wide<S> {
        self.field(3)
    }

    #[inline(always)]
    pub fn tangent(self, side: usize) -> [Wide<S>; 3] {
        [
            self.field(4 + 3 * side),
            self.field(5 + 3 * side),
            self.field(6 + 3 * side),
        ]
    }

    /// Lanes whose closeness is above `limit` are masked, and so is the site itself.
    #[inline(always)]
    pub fn view(self, site: &Site, limit: f64) -> View<S> {
        let [x, y, z] = [
            self.field(0) - site.centre[0],
            self.field(1) - site.centre[1],
            self.field(2) - site.centre[2],
        ];
        let (square, radii) = (
            x.mul_add(x, y.mul_add(y, z * z)),
            self.radius() + site.radius,
        );
        let reach = radii * radii;
        let summed = reach.at_most(square * limit);
        View {
            offset: [x * summed, y * summed, z * summed],
            square: square.mul_add(summed, summed.all(1.0) - summed),
            reach: reach * summed,
            summed,
        }
    }
}
