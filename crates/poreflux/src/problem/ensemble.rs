//! Many layouts, each solved for the main result alone, and only as accurately as their spread needs.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poreflux_assembly::{self as assembly, Diagnostics, Method, Shortfall};
use poreflux_geometry::layout::rearrange::{Room, Stream};
use poreflux_geometry::{PoreSet, Surface};
use poreflux_input::Kinds;
use poreflux_input::units::Quantity;
use rayon::prelude::*;

use super::posed::Posed;
use super::rules::Command;
use crate::control::Progress;
use crate::error::Error;
use crate::readable::{largest, range};
use crate::settings::{Setting, sentence};

/// The first layouts are solved to this tolerance, and so many of them show the spread.
const ROUGHEST: f64 = 1e-3;
const PILOTS: usize = 8;

/// The error allowed, as a share of the standard deviation. It moves a rank by under 0.01.
const OF_THE_SPREAD: f64 = 0.02;

/// A solve that falls short still serves, up to this many times the error allowed.
const LEEWAY: f64 = 5.0;

/// Up to this many pores, one solve keeps few threads busy, and several fit in memory.
const FEW_PORES: usize = 5000;

/// Four centres may all lie on the edges of their rectangle, which leaves nothing to shuffle.
const LEAST_FOR_A_REGION: usize = 5;

/// Other pores than the problem's.
pub struct Variant {
    pub pores: PoreSet,
    pub kinds: Kinds,
    /// How many were shrunk, since they overlapped.
    pub shrunk: usize,
}

/// The results of some variants, each over the problem's own.
pub struct Sample {
    pub ratios: Vec<f64>,
    /// The tolerance that they were solved to.
    pub tolerance: f64,
    /// Why one missed that by far, if any did.
    pub shortfall: Option<Shortfall>,
    pub shrunk: usize,
}

/// The mean and the standard deviation of at least two values.
pub fn moments(values: &[f64]) -> [f64; 2] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let norm = values
        .iter()
        .map(|value| value - mean)
        .fold(0.0, f64::hypot);
    [mean, norm / (count - 1.0).sqrt()]
}

/// Of the centres' pattern, whatever its unit. Images that share a seed must not share their random
/// places, or their ranks would err alike.
fn fingerprint(pores: &PoreSet) -> u64 {
    let coordinates: Vec<f64> = pores
        .pores()
        .iter()
        .take(4)
        .flat_map(|pore| pore.centre)
        .collect();
    let size = largest(&coordinates);
    // Three digits of each, which rounding hardly ever changes, in Fowler, Noll and Vo's hash.
    let mix = |hash: u64, own: &f64| {
        (hash ^ (999.3 * own / size).round() as i64 as u64).wrapping_mul(0x100_0000_01b3)
    };
    coordinates.iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

pub struct Ensemble<'a> {
    pub posed: &'a Posed<'a>,
    /// The problem's own main result, at unit diffusivity.
    measured: f64,
    seed: u64,
    /// For the one progress bar.
    planned: usize,
    done: AtomicUsize,
}

impl<'a> Ensemble<'a> {
    pub fn new(posed: &'a Posed<'a>, measured: f64, planned: usize) -> Self {
        Self {
            posed,
            measured,
            seed: posed.seed() ^ fingerprint(&posed.input.pores),
            planned,
            done: AtomicUsize::new(0),
        }
    }

    /// The random numbers of one variant, which depend on nothing but the seed, the centres, its `purpose` and its `index`.
    pub fn stream(&self, purpose: u64, index: usize) -> Stream {
        Stream::numbered(self.seed, purpose << 32 | index as u64)
    }

    fn main_result(&self, variant: &Variant, tolerance: f64) -> Result<(f64, Diagnostics), Error> {
        // The dense method's rounding depends on the threads.
        let method = self
            .posed
            .settings
            .method
            .filter(|own| *own != Method::Auto);
        let options = self.posed.options_for(&variant.kinds)?.tolerance(tolerance);
        let options = options.method(method.unwrap_or(Method::Iterative));
        let pores = &variant.pores;
        let solved = match self.posed.command {
            Command::Escape => assembly::escape(pores, &options)
                .map(|own| (own.mean_time(), own.diagnostics().clone())),
            Command::Lattice => assembly::lattice(pores, &options)
                .map(|own| (own.kappa(), own.diagnostics().clone())),
            _ => {
                assembly::solve(pores, &options).map(|own| (own.flux(), own.diagnostics().clone()))
            }
        };
        solved.map_err(|error| match error {
            assembly::SolveError::Cancelled => Error::Cancelled,
            error => Error::Solver {
                place: self.posed.place(),
                error,
            },
        })
    }

    /// Solves the variants that `make` gives for the indices below `count`, and no more finely than `enough`.
    pub fn sample(
        &self,
        (count, enough): (usize, f64),
        make: impl Fn(usize) -> Result<Variant, Error> + Sync,
    ) -> Result<Sample, Error> {
        let solve = |indices: std::ops::Range<usize>,
                     tolerance: f64,
                     counts: bool|
         -> Result<Vec<_>, Error> {
            let one = |index: usize| {
                let variant = make(index)?;
                let (result, solved) = self.main_result(&variant, tolerance)?;
                let is_short = solved.error_estimate() > Some(LEEWAY * tolerance);
                let done = self.done.fetch_add(usize::from(counts), Relaxed) + usize::from(counts);
                self.posed.problem.control.advance(&Progress {
                    phase: "shuffles and draws",
                    fraction: (done as f64 / self.planned as f64).min(1.0),
                    is_long: false,
                    shortcut: None,
                });
                Ok((
                    result / self.measured,
                    solved.shortfall().copied().filter(|_| is_short),
                    variant.shrunk,
                ))
            };
            // Of several errors the first is given, whichever came first in time.
            let has_failed = AtomicUsize::new(usize::MAX);
            let unless_failed = |index: usize| {
                let solved = (index < has_failed.load(Relaxed)).then(|| one(index))?;
                Some(solved.inspect_err(|_| _ = has_failed.fetch_min(index, Relaxed)))
            };
            let each: Vec<Option<Result<_, Error>>> =
                match self.posed.problem.pores.len() <= FEW_PORES {
                    true => indices
                        .into_par_iter()
                        .with_max_len(1)
                        .map(unless_failed)
                        .collect(),
                    false => indices.map(unless_failed).collect(),
                };
            each.into_iter().flatten().collect()
        };
        let finest = self
            .posed
            .settings
            .promised_tolerance()
            .unwrap_or(ROUGHEST)
            .max(enough)
            .min(ROUGHEST);
        let pilots = count.min(PILOTS);
        let mut tolerance = ROUGHEST;
        let mut solved = solve(0..pilots, tolerance, true)?;
        loop {
            let [mean, deviation] = moments(&Vec::from_iter(solved.iter().map(|own| own.0)));
            let needed = (OF_THE_SPREAD * deviation / mean).max(finest);
            if needed >= tolerance {
                break;
            }
            tolerance = (0.5 * needed).max(finest);
            solved = solve(0..pilots, tolerance, false)?;
        }
        solved.extend(solve(pilots..count, tolerance, true)?);
        Ok(Sample {
            ratios: solved.iter().map(|own| own.0).collect(),
            tolerance,
            shortfall: solved.iter().find_map(|own| own.1),
            shrunk: solved.iter().map(|own| own.2).sum(),
        })
    }
}

impl Posed<'_> {
    pub fn seed(&self) -> u64 {
        self.settings.seed.unwrap_or(1)
    }

    /// Where random centres may lie.
    pub fn room(&self) -> Result<Room, Error> {
        let frame = &self.input.frame;
        let pores = &self.input.pores;
        let distance = self
            .settings
            .min_distance
            .as_ref()
            .map(|own| frame.length(own.value, Setting::MinDistance.name()));
        let spanned: [[f64; 2]; 2] = [0, 1].map(|axis| {
            range(&Vec::from_iter(
                pores.pores().iter().map(|pore| pore.centre[axis]),
            ))
            .into()
        });
        let example = (Setting::Region, "LEFT,RIGHT,BOTTOM,TOP");
        let is_wide = |[low, high]: [f64; 2]| {
            high - low > 1e-9 * (spanned[0][1] - spanned[0][0] + spanned[1][1] - spanned[1][0])
        };
        let region = match (&self.settings.region, pores.surface()) {
            (Some(region), Surface::Plane) => {
                let [left, right, bottom, top] = region.value;
                let [low, high] = [[left, bottom], [right, top]]
                    .map(|[x, y]| frame.point([x, y, Quantity::Bare(0.0)], Setting::Region.name()));
                let [low, high] = [low?, high?];
                let holds = |axis: usize| {
                    low[axis] < high[axis]
                        && low[axis] <= spanned[axis][0]
                        && spanned[axis][1] <= high[axis]
                };
                if !(holds(0) && holds(1)) {
                    let [x, y] =
                        spanned.map(|own: [f64; 2]| own.map(|end| frame.show(end)).join(" to "));
                    return Err(sentence![example, format!(" must have an area, and hold the centres, whose x runs from {x} and whose y from {y}")].into());
                }
                [0, 1].map(|axis| [low[axis], high[axis]])
            }
            (Some(_), _) => return Err(sentence![
                Setting::Region,
                " is for a plane, and these pores may lie anywhere on their surface. Leave it out"
            ]
            .into()),
            (None, Surface::Plane)
                if pores.len() < LEAST_FOR_A_REGION || !spanned.into_iter().all(is_wide) =>
            {
                return Err(sentence!["these centres are too few, or lie on a line, and so do not show where pores could be. Give ", example].into());
            }
            (None, _) => spanned,
        };
        Ok(Room {
            region,
            is_spanned: self.settings.region.is_none(),
            min_distance: distance.transpose()?.unwrap_or(0.0),
        })
    }

    /// The error of pores that find no room, when `setting` puts them at random.
    pub fn too_crowded(&self, setting: Setting) -> Error {
        let cause = "the pores are too crowded to be put at random for ";
        Error::Rows {
            place: self.place(),
            cause: match (
                self.settings.min_distance.is_some(),
                self.input.pores.surface(),
            ) {
                (true, _) => sentence![cause, setting, ". Give a smaller ", Setting::MinDistance],
                (false, Surface::Plane) => sentence![
                    cause,
                    setting,
                    ": random discs cover at most about half of their room. Check their size, or give a larger ",
                    Setting::Region
                ],
                (false, _) => sentence![
                    cause,
                    setting,
                    ": random discs cover at most about half of a surface. Check their size"
                ],
            },
        }
    }
}
