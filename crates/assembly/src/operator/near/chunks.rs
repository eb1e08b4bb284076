//! The sites of each leaf, packed into vector lanes.

use std::ops::Range;

use poreflux_basis::Aligned;
use poreflux_kernels::{Precision, Wide};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use crate::sites::{Site, Sites};
use crate::space::starts;
use crate::surface::Vector;

/// The radius in an empty lane, in double and in single precision. It makes the lane too close to
/// everything to be summed.
const EMPTY: [f64; 2] = [1e150, 1e18];

pub struct Chunks<P> {
    pub arch: Arch,
    /// The lanes in a vector of `arch`.
    pub width: usize,
    /// The unit of its lengths, a power of two.
    pub unit: f64,
    /// Each chunk's sites.
    pub sites: Vec<Range<usize>>,
    values: Aligned<P>,
    leaf_starts: Vec<usize>,
}

/// A site in the chunks' unit and precision.
pub struct Packed {
    /// The centre, and what rounding took from it.
    centre: [Vector; 2],
    radius: f64,
    frame: [Vector; 2],
}

/// Vectors of the centre, the radius, the two tangents, and in single precision the centre's remainder.
#[derive(Clone, Copy)]
pub struct Chunk<'a, S: Simd, P: Precision>(S, &'a [P::Register<S>]);

/// A site in every lane.
pub struct Viewpoint<S: Simd, P: Precision> {
    centre: [[Wide<S, P>; 3]; 2],
    radius: Wide<S, P>,
}

/// The box around a chunk's centres, as its middle and half its sides, and its least and greatest radius.
pub struct Extent {
    middle: Vector,
    half: Vector,
    radii: [f64; 2],
}

impl<S: Simd, P: Precision> Viewpoint<S, P> {
    #[inline(always)]
    pub fn new(simd: S, site: &Packed) -> Self {
        Self {
            centre: [splat(simd, site.centre[0]), splat(simd, site.centre[1])],
            radius: Wide::splat(simd, site.radius),
        }
    }
}

#[inline(always)]
fn splat<S: Simd, P: Precision>(simd: S, vector: Vector) -> [Wide<S, P>; 3] {
    let [x, y, z] = vector.into();
    [
        Wide::splat(simd, x),
        Wide::splat(simd, y),
        Wide::splat(simd, z),
    ]
}

/// A chunk as seen from one site. Closeness is τ², where τ is the two radii over the distance.
pub struct View<S: Simd, P: Precision> {
    pub offset: [Wide<S, P>; 3],
    /// The squared distance, or 1 in lanes that are not summed.
    pub square: Wide<S, P>,
    /// The squared sum of the radii, or 0 in lanes that are not summed.
    pub reach: Wide<S, P>,
    /// 1 in lanes that are summed, and 0 in those that are too close.
    pub summed: Wide<S, P>,
}

struct Bytes;

impl WithSimd for Bytes {
    type Output = [usize; 2];
    fn with_simd<S: Simd>(self, _: S) -> [usize; 2] {
        [size_of::<S::f64s>(), size_of::<S::f32s>()]
    }
}

impl<P: Precision> Chunks<P> {
    const FIELDS: usize = if P::IS_SINGLE { 13 } else { 10 };

    pub fn new(sites: &Sites, arch: Arch, unit: f64) -> Self {
        let width = arch.dispatch(Bytes)[usize::from(P::IS_SINGLE)] / size_of::<P>();
        let leaves = (0..sites.tree.leaves()).map(|leaf| sites.tree.bodies(leaf));
        let cut = |bodies: Range<usize>| {
            bodies
                .clone()
                .step_by(width)
                .map(move |first| first..bodies.end.min(first + width))
        };
        let mut chunks = Self {
            arch,
            width,
            unit,
            sites: leaves.clone().flat_map(cut).collect(),
            values: Aligned::default(),
            leaf_starts: starts(leaves.map(|bodies| bodies.len().div_ceil(width))),
        };
        let mut values = Aligned::zeros(chunks.sites.len() * Self::FIELDS * width);
        values
            .par_chunks_mut(Self::FIELDS * width)
            .zip(&chunks.sites)
            .for_each(|(values, members)| {
                values[3 * width..4 * width].fill(P::rounded(EMPTY[usize::from(P::IS_SINGLE)]));
                for (lane, site) in sites.all[members.clone()].iter().enumerate() {
                    let Packed {
                        centre,
                        radius,
                        frame,
                    } = &chunks.pack(site);
                    let fields = centre[0]
                        .iter()
                        .chain([radius])
                        .chain(frame.iter().flatten())
                        .chain(&centre[1]);
                    values[lane..]
                        .iter_mut()
                        .step_by(width)
                        .zip(fields)
                        .for_each(|(to, value)| *to = P::rounded(*value));
                }
            });
        chunks.values = values;
        chunks
    }

    pub fn pack(&self, site: &Site) -> Packed {
        let centre = site.centre.map(|x| x / self.unit);
        let rounded = centre.map(|x| P::rounded(x).into());
        Packed {
            centre: [rounded, centre - rounded],
            radius: site.radius / self.unit,
            frame: site.frame,
        }
    }

    pub fn of_leaf(&self, leaf: usize) -> Range<usize> {
        self.leaf_starts[leaf]..self.leaf_starts[leaf + 1]
    }

    /// Sets `near` to the chunks of the leaves near one leaf.
    pub fn near(&self, sites: &Sites, leaf: usize, near: &mut Vec<usize>) {
        near.clear();
        (sites.tree.near(leaf)).for_each(|leaf| near.extend(self.of_leaf(leaf)));
    }

    pub fn extent(&self, chunk: usize) -> Extent {
        let ends = |field: usize| {
            let start = (chunk * Self::FIELDS + field) * self.width;
            let values = self.values[start..][..self.sites[chunk].len()].iter();
            values.fold([f64::MAX, f64::MIN], |[low, high], &value| {
                [low.min(value.into()), high.max(value.into())]
            })
        };
        let ends: [_; 4] = std::array::from_fn(ends);
        let middle = Vector::from_fn(|axis, _| 0.5 * (ends[axis][0] + ends[axis][1]));
        let rounding = if P::IS_SINGLE {
            f32::EPSILON.into()
        } else {
            f64::EPSILON
        };
        Extent {
            half: Vector::from_fn(|axis, _| {
                ends[axis][1] - middle[axis] + 2.0 * rounding * middle[axis].abs()
            }),
            middle,
            radii: ends[3],
        }
    }

    /// One site's `COUNT` fields from `first` on, each in every lane.
    #[inline(always)]
    fn fields<S: Simd, const COUNT: usize>(
        &self,
        simd: S,
        [chunk, lane]: [u32; 2],
        first: usize,
    ) -> [Wide<S, P>; COUNT] {
        let lanes = Wide::<S, P>::LANES;
        let start = (chunk as usize * Self::FIELDS + first) * lanes + lane as usize;
        let values = &self.values[start..][..(COUNT - 1) * lanes + 1];
        let mut fields = [Wide::splat(simd, 0.0); COUNT];
        for (index, field) in fields.iter_mut().enumerate() {
            *field = Wide::splat(simd, values[index * lanes].into());
        }
        fields
    }

    #[inline(always)]
    pub fn viewpoint<S: Simd>(&self, simd: S, place: [u32; 2]) -> Viewpoint<S, P> {
        let [x, y, z, radius] = self.fields(simd, place, 0);
        let remainder = if P::IS_SINGLE {
            self.fields(simd, place, 10)
        } else {
            [radius; 3]
        };
        Viewpoint {
            centre: [[x, y, z], remainder],
            radius,
        }
    }

    #[inline(always)]
    pub fn frame<S: Simd>(&self, simd: S, place: [u32; 2]) -> [[Wide<S, P>; 3]; 2] {
        [self.fields(simd, place, 4), self.fields(simd, place, 7)]
    }

    /// `simd` must come from this `arch`.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, index: usize) -> Chunk<'_, S, P> {
        Chunk(
            simd,
            &Wide::<S, P>::registers(&self.values)[index * Self::FIELDS..][..Self::FIELDS],
        )
    }
}

impl<S: Simd, P: Precision> Chunk<'_, S, P> {
    #[inline(always)]
    fn field(self, index: usize) -> Wide<S, P> {
        Wide(self.0, self.1[index])
    }

    #[inline(always)]
    pub fn radius(self) -> Wide<S, P> {
        self.field(3)
    }

    #[inline(always)]
    pub fn tangent(self, side: usize) -> [Wide<S, P>; 3] {
        [
            self.field(4 + 3 * side),
            self.field(5 + 3 * side),
            self.field(6 + 3 * side),
        ]
    }

    #[inline(always)]
    fn offset(self, site: &Viewpoint<S, P>, axis: usize) -> Wide<S, P> {
        let offset = self.field(axis) - site.centre[0][axis];
        if P::IS_SINGLE {
            offset + (self.field(10 + axis) - site.centre[1][axis])
        } else {
            offset
        }
    }

    /// The least and the greatest squared sum of radii with another chunk's sites, and the least squared distance.
    #[inline(always)]
    pub fn beside(self, other: &Extent) -> [Wide<S, P>; 3] {
        let least = self.radius() + other.radii[0];
        let radii = self.radius() + other.radii[1];
        let mut square = radii.all(0.0);
        for axis in 0..3 {
            let offset = self.field(axis) - other.middle[axis];
            let beyond = (offset.max(-offset) - other.half[axis]).max(radii.all(0.0));
            square = beyond.mul_add(beyond, square);
        }
        [least * least, radii * radii, square]
    }

    /// Lanes whose closeness is above the limit are masked, and so is the site itself.
    #[inline(always)]
    pub fn view(self, site: &Viewpoint<S, P>, limit: Wide<S, P>) -> View<S, P> {
        let [x, y, z] = [
            self.offset(site, 0),
            self.offset(site, 1),
            self.offset(site, 2),
        ];
        let square = x.mul_add(x, y.mul_add(y, z * z));
        let radii = self.radius() + site.radius;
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
