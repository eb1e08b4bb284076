//! What surrounds each pore: the sites close enough for a stored block, and the pull of the rest.

use std::f64::consts::{FRAC_2_PI, PI};

use poreflux_kernels::Wide;
use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::chunks::Chunks;
use crate::SolveError;
use crate::monitor::Monitor;
use crate::sites::{Site, Sites};
use crate::space::{largest, starts};
use crate::surface::decay_rate;

/// The near sites that are summed by multipoles, as felt on a pore of radius a. Each has radius b,
/// distance d, the level 1, and so a potential that falls by ρ = a/(d − b) with each degree.
#[derive(Clone, Copy)]
pub struct Summed {
    /// Their potential, Σ 2b/(πd).
    pub crowding: f64,
    /// The sum and the largest of the tested potentials of degree 3, 4b√a ρ³/(πd).
    pub cubic_sum: f64,
    pub cubic_max: f64,
    /// The slowest decay in the end, which is faster than ρ.
    pub decay: f64,
    /// The largest closeness.
    pub closeness: f64,
}

#[derive(Default)]
pub struct Survey {
    /// For each leaf, the closeness above which a pair's block is stored.
    pub limits: Vec<f64>,
    pub summed: Vec<Summed>,
    /// The sites with stored blocks, pore after pore.
    pub linked: Vec<u32>,
    pub starts: Vec<usize>,
}

impl Survey {
    /// `whole` may hold the pores' surroundings with nothing stored, to spare the leaves that store nothing.
    pub fn new(
        sites: &Sites,
        chunks: &Chunks,
        limits: Vec<f64>,
        whole: &[Summed],
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let of_leaf = |(leaf, &limit): (usize, &f64)| {
            let is_clear =
                |pores: &&[Summed]| pores.iter().all(|summed| summed.closeness < 0.999 * limit);
            if let Some(pores) = whole.get(sites.pores_of(leaf)).filter(is_clear) {
                return (
                    pores.iter().map(|summed| (*summed, 0)).collect(),
                    Vec::new(),
                );
            }
            let (near, mut linked) = (chunks.near(sites, leaf), Vec::new());
            let of_pore = |pore: usize| {
                let before = linked.len();
                let (site, near) = (sites.pore(pore), &near);
                let summed = chunks.arch.dispatch(Scan {
                    sites,
                    site,
                    chunks,
                    near,
                    limit,
                    linked: &mut linked,
                });
                (summed, linked.len() - before)
            };
            (
                sites.pores_of(leaf).map(of_pore).collect::<Vec<_>>(),
                linked,
            )
        };
        let leaves = limits
            .par_iter()
            .enumerate()
            .map(|leaf| monitor.check().map(|()| of_leaf(leaf)));
        let leaves: Vec<_> = leaves.collect::<Result<_, _>>()?;
        let pores = || leaves.iter().flat_map(|leaf| &leaf.0);
        Ok(Self {
            limits,
            summed: pores().map(|pore| pore.0).collect(),
            linked: leaves.iter().flat_map(|leaf| &leaf.1).copied().collect(),
            starts: starts(pores().map(|pore| pore.1)),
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
    chunks: &'a Chunks,
    near: &'a [usize],
    limit: f64,
    linked: &'a mut Vec<u32>,
}

impl WithSimd for Scan<'_> {
    type Output = Summed;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Summed {
        let Self {
            sites,
            site,
            chunks,
            ..
        } = self;
        let [mut crowding, mut sum, mut most, mut decay, mut closeness] =
            [Wide::splat(simd, 0.0); 5];
        for &index in self.near {
            let chunk = chunks.get(simd, index);
            let view = chunk.view(site, self.limit);
            if view.summed.sum() < chunks.sites[index].len() as f64 {
                for (other, summed) in chunks.sites[index].clone().zip(view.summed.lanes()) {
                    if *summed == 0.0 && !std::ptr::eq(&sites.all[other], site) {
                        self.linked.push(other as u32);
                    }
                }
            }
            let (distance, radius) = (view.square.sqrt(), chunk.radius() * view.summed);
            let room = (distance - radius).max(radius.all(site.radius));
            let both = view.summed / (distance * room);
            let (inverse, rate) = (both * room, both * distance * site.radius);
            let cubic = radius * inverse * rate * rate * rate;
            crowding = radius.mul_add(inverse, crowding);
            // The rims meet at the imaginary angle α with cosh α = (d² + a² − b²)/(2ad).
            let secant = distance * view.summed * (2.0 * site.radius)
                / ((view.square - radius * radius).max(radius.all(0.0))
                    + site.radius * site.radius);
            (sum, most, decay) = (sum + cubic, most.max(cubic), decay.max(secant));
            closeness = closeness.max(view.reach * inverse * inverse);
        }
        let tested = 4.0 * site.radius.sqrt() / PI;
        Summed {
            crowding: FRAC_2_PI * crowding.sum(),
            cubic_sum: tested * sum.sum(),
            cubic_max: tested * most.largest(),
            decay: decay_rate(decay.largest()),
            closeness: closeness.largest(),
        }
    }
}
