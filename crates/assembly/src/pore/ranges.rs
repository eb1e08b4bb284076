//! Which pores share one set of own blocks, interpolated in the radius, and how finely each set is resolved.

use std::collections::{BTreeMap, BTreeSet};

use poreflux_kernels::{Kernel, OwnBlock};
use rayon::prelude::*;

use super::blocks::Blocks;
use super::resolution::{OwnTolerance, Resolution};
use super::{Kind, LonePore, Rim};
use crate::SolveError;
use crate::monitor::Monitor;
use crate::space::largest;

/// Blocks by quadrature are interpolated up to this radius. Larger caps are few, and each gets its own.
const LARGEST_INTERPOLATED: f64 = 0.5;
/// So does each of this few radii, which are no more than an interpolation's nodes.
const FEW_RADII: usize = 3;
/// With decay, a range of radii takes more nodes, and its ends are within this ratio.
const FEW_RADII_WITH_DECAY: usize = 10;
const BAND: f64 = 3.1;

/// A positive number as a key. Its bits are in its order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits(u64);

impl Bits {
    pub fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The pores that one set of blocks serves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub rim: Rim,
    /// The least and the greatest.
    pub radii: [Bits; 2],
}

impl Range {
    /// Whether all its pores have one own problem, which is then solved for the highest degree alone.
    pub fn is_one_problem(self) -> bool {
        self.rim == Rim::Square && self.radii[0] == self.radii[1]
    }
}

/// Radii that are alike enough to share a range.
#[derive(Default)]
struct Band {
    /// A few of them: enough to tell whether there are more.
    some: BTreeSet<Bits>,
    ends: Option<[Bits; 2]>,
}

/// A range, and a kind from each half decade in it.
struct Members {
    range: Range,
    kinds: BTreeMap<[i32; 2], Kind>,
    degree: usize,
}

#[derive(Default)]
pub struct Ranges {
    /// Each pore's range, as a place in the list. `None` if its modes are ideal, or it is an ellipse.
    pub place_of: Vec<Option<u32>>,
    pub list: Vec<(Range, Resolution)>,
}

/// The radius at which a pore's blocks are found. Under 1/μ they do not depend on it.
pub fn block_radius(kernel: &dyn Kernel, lone: &LonePore) -> Bits {
    Bits::new(match kernel.own_block() {
        OwnBlock::Identity => 1.0,
        OwnBlock::Screened | OwnBlock::Quadrature => lone.radius,
    })
}

/// The decade of each parameter, in `parts` parts. A parameter of 0 has one of its own.
pub fn decades(kind: Kind, parts: f64) -> [i32; 2] {
    kind.parameters()
        .map(|x| (parts * x.log10()).floor() as i32)
}

/// Gives each pore its range.
fn ranges(kernel: &dyn Kernel, lone_pores: &[LonePore]) -> impl Fn(&LonePore) -> Range {
    let z = kernel.decay_rate().sqrt();
    let (largest_shared, least_distinct) = match kernel.own_block() {
        OwnBlock::Identity => (0.0, 0.0),
        // The block is a function of az, so all radii that are small against 1/z are alike.
        OwnBlock::Screened => (f64::INFINITY, (BAND * z).recip()),
        OwnBlock::Quadrature => (LARGEST_INTERPOLATED, 0.0),
    };
    let is_shared = move |lone: &&LonePore| lone.radius <= largest_shared;
    let widest = largest(lone_pores.iter().filter(is_shared).map(|lone| lone.radius));
    let band_of = move |lone: &LonePore| match z > 0.0 {
        true => (
            lone.kind.rim(),
            (widest / lone.radius.max(least_distinct)).log(BAND) as u32,
        ),
        false => (lone.kind.rim(), 0),
    };
    let few = if z > 0.0 {
        FEW_RADII_WITH_DECAY
    } else {
        FEW_RADII
    };
    let mut bands: BTreeMap<_, Band> = BTreeMap::new();
    for lone in lone_pores.iter().filter(is_shared) {
        let radius = Bits::new(lone.radius);
        let band = bands.entry(band_of(lone)).or_default();
        let [low, high] = band.ends.unwrap_or([radius; 2]);
        band.ends = Some([low.min(radius), high.max(radius)]);
        if band.some.len() <= few {
            band.some.insert(radius);
        }
    }
    move |lone| {
        let band = bands.get(&band_of(lone));
        let shared = band.filter(|band| is_shared(&lone) && band.some.len() > few);
        Range {
            rim: lone.kind.rim(),
            radii: shared
                .and_then(|band| band.ends)
                .unwrap_or([block_radius(kernel, lone); 2]),
        }
    }
}

impl Ranges {
    /// `degree` is that of a pore's blocks. Each range comes with any that were made on the way.
    pub fn new(
        kernel: &dyn Kernel,
        (lone_pores, degree): (&[LonePore], impl Fn(usize) -> usize),
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<(Self, Vec<Option<Blocks>>), SolveError> {
        let range_of = ranges(kernel, lone_pores);
        let mut places = BTreeMap::new();
        let mut list: Vec<Members> = Vec::new();
        let mut place = |pore: usize, lone: &LonePore| {
            let range = range_of(lone);
            let place = *places.entry(range).or_insert_with(|| {
                list.push(Members {
                    range,
                    kinds: BTreeMap::new(),
                    degree: 0,
                });
                list.len() - 1
            });
            list[place]
                .kinds
                .entry(decades(lone.kind, 2.0))
                .or_insert(lone.kind);
            list[place].degree = list[place].degree.max(degree(pore));
            place as u32
        };
        let each = lone_pores.iter().enumerate();
        let place_of = each
            .map(|(pore, lone)| {
                (lone.is_round() && !lone.has_exact_modes(kernel)).then(|| place(pore, lone))
            })
            .collect();
        let resolve = |Members {
                           range,
                           kinds,
                           degree,
                       }| {
            let kinds: Vec<Kind> = kinds.into_values().collect();
            // A resolution that is likely to do is tried on the very blocks that are needed.
            let is_likely = range.is_one_problem() && own_tolerance.known_resolution > 0;
            let tried = (range.radii[1].value(), if is_likely { degree } else { 0 });
            let (resolution, blocks) =
                Resolution::new(kernel, range.rim, tried, &kinds, own_tolerance, monitor)?;
            Ok(((range, resolution), blocks.filter(|_| is_likely)))
        };
        let resolved: Result<Vec<_>, SolveError> = list.into_par_iter().map(resolve).collect();
        let (list, blocks) = resolved?.into_iter().unzip();
        Ok((Self { place_of, list }, blocks))
    }
}
