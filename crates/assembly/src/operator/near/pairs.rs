//! What surrounds each pore: the sites close enough to be linked, and the pull of the rest.

use std::f64::consts::{FRAC_2_PI, PI};
use std::iter::successors;

use poreflux_kernels::Wide;
use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::chunks::{Chunks, Viewpoint};
use crate::SolveError;
use crate::calibration::sums::CLOSEST_MULTIPOLE;
use crate::monitor::Monitor;
use crate::sites::{Site, Sites};
use crate::space::{largest, starts};
use crate::surface::series_falloff;

/// No site's closeness is within this share of the limit, so single precision masks the same sites.
const CLEARANCE: f64 = 2e-5;

/// A pore is scanned for this share of its limit, and not again while that is above the second share.
/// A few more links cost less than a scan at each round, or each rate of a curve.
const NEW_LIMIT: f64 = 0.96;
const KEPT_LIMIT: f64 = 0.85;

/// The near sites that are summed by multipoles, as felt on a pore of radius a. Each has radius b,
/// distance d, a self-potential of 1, and so a potential that falls by ρ = a/(d − b) with each degree.
#[derive(Clone, Copy, Default)]
pub struct Summed {
    /// Their potential, Σ 2b/(πd).
    pub crowding: f64,
    /// The sum and the largest of the tested potentials of degree 3, 4b√a ρ³/(πd).
    pub cubic_sum: f64,
    pub cubic_max: f64,
    /// The slowest decay in the end, which is faster than ρ.
    pub falloff: f64,
    /// The closeness above which a site is linked, and that above which it stays so in rough sums.
    /// No site lies within rounding of either.
    pub limits: [f64; 2],
    /// The largest closeness below each.
    pub closeness: [f64; 2],
    /// The largest squared distance.
    pub farthest: f64,
}

#[derive(Default)]
pub struct NearPairs {
    pub summed: Vec<Summed>,
    /// The linked sites, pore after pore.
    pub linked: Vec<u32>,
    pub starts: Vec<usize>,
}

/// τ², where τ is the two radii over the distance.
pub fn closeness(a: &Site, b: &Site) -> f64 {
    let offset = a.centre - b.centre;
    (a.radius + b.radius).powi(2) / offset.norm_squared()
}

impl NearPairs {
    /// `whole` may hold the pores' surroundings with nothing linked, and `earlier` those under other
    /// limits. Both spare leaves their scan.
    pub fn new(
        sites: &Sites,
        chunks: &Chunks<f64>,
        limits: Vec<f64>,
        (whole, earlier): (&[Summed], &Self),
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let mut summed = vec![Summed::default(); sites.len()];
        let mut counts = vec![0; sites.len()];
        let mut rest = (summed.as_mut_slice(), counts.as_mut_slice());
        let parts = sites.runs().filter_map(|pores| {
            Some((
                rest.0.split_off_mut(..pores.len())?,
                rest.1.split_off_mut(..pores.len())?,
            ))
        });
        let parts: Vec<_> = parts.collect();
        let of_leaf =
            |near: &mut Vec<usize>,
             (leaf, (summed, counts)): (usize, (&mut [Summed], &mut [usize]))| {
                monitor.check()?;
                let pores = sites.pores_of(leaf);
                let limit = limits[leaf];
                let mut linked = Vec::new();
                near.clear();
                for ((pore, summed), count) in pores.zip(summed).zip(counts) {
                    let before = linked.len();
                    let serves =
                        |own: &&Summed| (KEPT_LIMIT * limit..=limit).contains(&own.limits[0]);
                    *summed = if let Some(clear) = whole
                        .get(pore)
                        .filter(|own| own.closeness[0] < 0.999 * limit)
                    {
                        Summed {
                            limits: [limit; 2],
                            ..*clear
                        }
                    } else if let Some(kept) = earlier.summed.get(pore).filter(serves) {
                        linked.extend_from_slice(earlier.linked_to(pore));
                        *kept
                    } else {
                        if near.is_empty() {
                            chunks.near(sites, leaf, near);
                        }
                        let scan = Scan {
                            sites,
                            site: sites.pore(pore),
                            chunks,
                            near,
                            limit: NEW_LIMIT * limit,
                            linked: &mut linked,
                        };
                        scan.with_clear_limits()
                    };
                    *count = linked.len() - before;
                }
                Ok(linked)
            };
        let linked = parts
            .into_par_iter()
            .enumerate()
            .map_init(Vec::new, of_leaf);
        let linked: Vec<Vec<u32>> = linked.collect::<Result<_, SolveError>>()?;
        Ok(Self {
            summed,
            linked: linked.concat(),
            starts: starts(counts.into_iter()),
        })
    }

    pub fn linked_to(&self, pore: usize) -> &[u32] {
        &self.linked[self.starts[pore]..self.starts[pore + 1]]
    }

    /// The largest of a value over the pores of each leaf.
    pub fn by_leaf(&self, sites: &Sites, value: impl Fn(&Summed) -> f64) -> Vec<f64> {
        sites
            .runs()
            .map(|run| largest(self.summed[run].iter().map(&value)))
            .collect()
    }
}

struct Scan<'a> {
    sites: &'a Sites,
    site: &'a Site,
    chunks: &'a Chunks<f64>,
    near: &'a [usize],
    limit: f64,
    linked: &'a mut Vec<u32>,
}

impl Scan<'_> {
    /// Scans, and lowers each limit until no site lies within rounding of it.
    fn with_clear_limits(mut self) -> Summed {
        let before = self.linked.len();
        let sites = self.sites;
        let site = self.site;
        let lowered = |limit: &f64| limit * (1.0 - 3.0 * CLEARANCE);
        loop {
            let summed = self.chunks.arch.dispatch(&mut self);
            let linked = self.linked[before..]
                .iter()
                .map(|&other| closeness(site, &sites.all[other as usize]));
            let all = linked.chain([summed.closeness[0]]);
            let is_clear = |limit: &f64| {
                all.clone()
                    .all(|closeness| (closeness - limit).abs() >= CLEARANCE * limit)
            };
            if is_clear(&self.limit) {
                let mut limits = successors(Some(CLOSEST_MULTIPOLE.powi(2)), |limit| {
                    Some(lowered(limit))
                });
                let widest = limits.find(is_clear).unwrap_or(0.0).max(self.limit);
                let closeness = [
                    summed.closeness[0],
                    largest(all.filter(|&closeness| closeness < widest)),
                ];
                return Summed {
                    limits: [self.limit, widest],
                    closeness,
                    ..summed
                };
            }
            self.linked.truncate(before);
            self.limit = lowered(&self.limit);
        }
    }
}

impl WithSimd for &mut Scan<'_> {
    type Output = Summed;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Summed {
        let sites = self.sites;
        let site = self.site;
        let chunks = self.chunks;
        let [
            mut crowding,
            mut sum,
            mut most,
            mut falloff,
            mut closeness,
            mut farthest,
        ] = [Wide::<S>::splat(simd, 0.0); 6];
        let viewpoint = Viewpoint::new(simd, &chunks.pack(site));
        let limit = Wide::splat(simd, self.limit);
        for &index in self.near {
            let chunk = chunks.get(simd, index);
            let view = chunk.view(&viewpoint, limit);
            if view.summed.sum() < chunks.sites[index].len() as f64 {
                for (other, summed) in chunks.sites[index].clone().zip(view.summed.lanes()) {
                    if *summed == 0.0 && !std::ptr::eq(&sites.all[other], site) {
                        self.linked.push(other as u32);
                    }
                }
            }
            let distance = view.square.sqrt();
            let radius = chunk.radius() * view.summed;
            let room = (distance - radius).max(radius.all(site.radius));
            let across =
                (view.square - radius * radius).max(radius.all(0.0)) + site.radius * site.radius;
            let all = view.summed / (distance * room * across);
            let both = all * across;
            let inverse = both * room;
            let rate = both * distance * site.radius;
            let cubic = radius * inverse * rate * rate * rate;
            crowding = radius.mul_add(inverse, crowding);
            // The rims meet at the imaginary angle α with cosh α = (d² + a² − b²)/(2ad).
            let secant = all * view.square * room * (2.0 * site.radius);
            (sum, most, falloff) = (sum + cubic, most.max(cubic), falloff.max(secant));
            closeness = closeness.max(view.reach * inverse * inverse);
            farthest = farthest.max(view.square * view.summed);
        }
        let tested = 4.0 * site.radius.sqrt() / PI;
        Summed {
            crowding: FRAC_2_PI * crowding.sum(),
            cubic_sum: tested * sum.sum(),
            cubic_max: tested * most.largest(),
            falloff: series_falloff(falloff.largest()),
            closeness: [closeness.largest(); 2],
            limits: [self.limit; 2],
            farthest: farthest.largest(),
        }
    }
}
