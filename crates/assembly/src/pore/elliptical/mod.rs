//! The own problems of ellipses, in the modes of the unit disc carried to them.
//!
//! One that absorbs has a closed form. A reactive or deep one is solved in the round pore's radial
//! families, whose orders its aspect couples. Lengths are in units of the semi-major axis.

mod absorbing;
mod band;
mod densities;
mod lower;
mod orders;
mod response;
mod section;
mod sizes;

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

pub use densities::SlitDensities;
use lower::{Class, Lower, Pattern};
use response::Response;
use sizes::Sizes;

use super::ranges::{Bits, decades};
use super::resolution::{OwnTolerance, Resolution};
use super::{Kind, LonePore, MAX_SLIT_DEGREE};
use crate::SolveError;
use crate::calibration::ellipses::OWN_SHARES;
use crate::calibration::own::RIM_ERROR;
use crate::monitor::Monitor;
use crate::space::Space;

/// Pores share blocks of these degrees.
const SHARED_DEGREES: [usize; 4] = [12, 22, 34, MAX_SLIT_DEGREE];
/// Up to this many shapes get the L of their whole shared degree, which spares later rounds their solves.
const FEW_SHAPES: usize = 5000;
/// Rounding hides any smaller change in a flux. A channel's modes converge too slowly to reach that.
const FINEST: [f64; 3] = [1e-13, 1e-13, 1e-12];

/// Aspects within a factor e share their sizes. Channels are apart, since they need far more.
type BandKey = (i32, bool);

/// A band's least and greatest axis ratio, and a kind from each half decade of its pores'.
type Members = ([f64; 2], BTreeMap<[i32; 2], Kind>);

fn band_of(lone: &LonePore) -> BandKey {
    (-lone.axis_ratio.ln() as i32, lone.kind.is_local())
}

/// All that a pore's L depends on. In their order, those of one table stand together, by aspect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    /// The band and the degree of its blocks, unless it absorbs.
    blocks: Option<(BandKey, usize)>,
    decades: [i32; 2],
    axis_ratio: Bits,
    parameters: [Bits; 2],
}

struct Band {
    /// The least and the greatest.
    axis_ratios: [f64; 2],
    sizes: Sizes,
    resolution: Resolution,
}

#[derive(Default)]
pub struct Ellipses {
    accuracy: f64,
    bands: BTreeMap<BandKey, Band>,
    blocks: BTreeMap<(BandKey, usize), Arc<Vec<Response>>>,
    /// The distinct matrices L, each with its degree and its shape.
    factors: Vec<(Vec<Complex64>, usize, Shape)>,
    /// Each pore's place among them. It is empty if all pores are round.
    factor_of: Vec<Option<u32>>,
}

fn pattern(is_certain: bool) -> Pattern {
    if is_certain {
        Pattern::ByDegree
    } else {
        Pattern::Full
    }
}

/// The memory of one pore's L.
pub fn bytes(lone: LonePore, degree: usize) -> u64 {
    (pattern(lone.kind.is_certain()).entries(degree) * size_of::<Complex64>() + size_of::<Shape>())
        as u64
}

impl Ellipses {
    pub fn new(
        lone_pores: &[LonePore],
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let real = || {
            lone_pores
                .iter()
                .filter(|lone| !lone.is_round() && !lone.kind.is_certain())
        };
        let mut members: BTreeMap<BandKey, Members> = BTreeMap::new();
        for lone in real() {
            let (ends, _) = members
                .entry(band_of(lone))
                .or_insert(([1.0, 0.0], BTreeMap::new()));
            *ends = [ends[0].min(lone.axis_ratio), ends[1].max(lone.axis_ratio)];
        }
        for lone in real() {
            members
                .entry(band_of(lone))
                .and_modify(|([least, _], kinds)| {
                    // The most slender stands for all, with lengths that are the same against its minor axis.
                    let kind = Kind::new(
                        lone.kind
                            .parameters()
                            .map(|length| length * *least / lone.axis_ratio),
                    );
                    kinds.entry(decades(kind, 2.0)).or_insert(kind);
                });
        }
        let accuracy = own_tolerance.quadrature();
        let for_rim = own_tolerance
            .at_rim
            .map_or(1.0, |error| 0.5 * (error / RIM_ERROR).powi(2));
        // The error of a channel's modes lies too close to the wall for a point to feel more of it than the flux does.
        let for_points = [for_rim, for_rim, 1.0];
        let allowed = [0, 1, 2].map(|axis| {
            (OWN_SHARES[axis] * accuracy)
                .min(for_points[axis])
                .max(FINEST[axis])
        });
        let resolve = |(key, (axis_ratios, kinds)): (BandKey, Members)| {
            let (sizes, errors) = band::resolve(
                axis_ratios[0],
                &Vec::from_iter(kinds.into_values()),
                allowed,
                monitor,
            )?;
            let at_rim = RIM_ERROR * (errors[0] + errors[1]).sqrt();
            let resolution = Resolution::of_errors(errors.iter().sum::<f64>() + accuracy, at_rim);
            Ok((
                key,
                Band {
                    axis_ratios,
                    sizes,
                    resolution,
                },
            ))
        };
        Ok(Self {
            accuracy,
            bands: members
                .into_par_iter()
                .map(resolve)
                .collect::<Result<_, SolveError>>()?,
            ..Self::default()
        })
    }

    /// Finds each ellipse's L up to its degree.
    pub fn refine(
        &mut self,
        lone_pores: &[LonePore],
        space: &Space,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let member = |(pore, lone): (usize, &LonePore)| {
            let degree = SHARED_DEGREES
                .into_iter()
                .find(|&shared| shared >= space.degree(pore));
            let shape = Shape {
                blocks: degree
                    .filter(|_| !lone.kind.is_certain())
                    .map(|degree| (band_of(lone), degree)),
                decades: decades(lone.kind, 1.0),
                axis_ratio: Bits::new(lone.axis_ratio),
                parameters: lone.kind.parameters().map(Bits::new),
            };
            (shape, pore)
        };
        let ellipses = lone_pores
            .par_iter()
            .enumerate()
            .filter(|(_, lone)| !lone.is_round());
        let mut sorted: Vec<_> = ellipses.map(member).collect();
        if sorted.is_empty() {
            return Ok(());
        }
        sorted.par_sort_unstable();
        let mut keys: Vec<_> = sorted
            .iter()
            .filter_map(|(shape, _)| shape.blocks)
            .collect();
        keys.dedup();
        let build = |key: (BandKey, usize)| {
            let of_class = |class| Response::new(self.bands[&key.0].sizes, class, key.1);
            let new = || Arc::new(Class::ALL.into_par_iter().map(of_class).collect());
            (key, self.blocks.get(&key).cloned().unwrap_or_else(new))
        };
        self.blocks = keys.into_par_iter().map(build).collect();

        let mut known = std::mem::take(&mut self.factors).into_iter().peekable();
        self.factor_of = vec![None; lone_pores.len()];
        let mut missing = Vec::new();
        let are_few = sorted.chunk_by(|a, b| a.0 == b.0).count() <= FEW_SHAPES;
        for (number, equal) in sorted.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let (shape, first) = equal[0];
            let mut degree = 0;
            for &(_, pore) in equal {
                self.factor_of[pore] = Some(number as u32);
                degree = degree.max(space.degree(pore));
            }
            while known.next_if(|old| old.2 < shape).is_some() {}
            let kept = known.next_if(|old| old.2 == shape && old.1 >= degree);
            if let Some((_, shared)) = shape.blocks.filter(|_| are_few) {
                degree = shared;
            }
            if kept.is_none() {
                missing.push((number, shape, (lone_pores[first], degree)));
            }
            self.factors
                .push(kept.unwrap_or((Vec::new(), degree, shape)));
        }
        let solve = |table: &[(usize, Shape, (LonePore, usize))]| match table[0].1.blocks {
            None => {
                let lower = |(lone, degree): (LonePore, usize)| {
                    monitor
                        .check()
                        .and_then(|()| absorbing::lower(lone.axis_ratio, degree))
                };
                table.par_iter().map(|member| lower(member.2)).collect()
            }
            Some(key) => {
                let lone_pores: Vec<_> = table.iter().map(|member| member.2).collect();
                band::lower_factors(
                    &self.blocks[&key],
                    &lone_pores,
                    self.bands[&key.0].axis_ratios,
                    self.accuracy,
                    monitor,
                )
            }
        };
        let tables: Vec<_> = missing
            .chunk_by(|a, b| (a.1.blocks, a.1.decades) == (b.1.blocks, b.1.decades))
            .collect();
        let solved: Vec<_> = tables
            .into_par_iter()
            .map(solve)
            .collect::<Result<_, SolveError>>()?;
        for (entries, &(number, ..)) in solved.into_iter().flatten().zip(&missing) {
            self.factors[number].0 = entries;
        }
        Ok(())
    }

    #[inline]
    fn factor(&self, pore: usize) -> Option<&(Vec<Complex64>, usize, Shape)> {
        Some(&self.factors[(*self.factor_of.get(pore)?)? as usize])
    }

    /// A pore's L, if it is an ellipse.
    #[inline]
    pub fn of(&self, pore: usize) -> Option<Lower<'_>> {
        let (entries, _, shape) = self.factor(pore)?;
        Some(Lower {
            pattern: pattern(shape.blocks.is_none()),
            entries,
        })
    }

    /// The errors of a pore when it stands alone. There are none but for a reactive or deep ellipse.
    pub fn resolution(&self, pore: usize) -> Resolution {
        let blocks = self.factor(pore).and_then(|(.., shape)| shape.blocks);
        blocks.map_or_else(Resolution::default, |(band, _)| {
            self.bands[&band].resolution
        })
    }

    /// Those of a reactive or deep ellipse.
    pub fn densities(
        &self,
        pore: usize,
        lone: LonePore,
        degree: usize,
    ) -> Result<Option<SlitDensities>, SolveError> {
        let blocks = self.factor(pore).and_then(|(.., shape)| shape.blocks);
        blocks
            .map(|key| SlitDensities::new(&self.blocks[&key], lone, degree))
            .transpose()
    }
}
