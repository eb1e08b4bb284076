//! What surrounds each pore: the sites close enough for a stored block, and the pull of the rest.

use std::f64::consts::{FRAC_2_PI, PI};

use poreflux_kernels::vector::Wide;
use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::chunks::Chunks;
use crate::galerkin::modes::starts;
use crate::galerkin::scene::{Scene, Site, largest};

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
    pub stored: Vec<u32>,
    pub starts: Vec<usize>,
}

impl Survey {
    /// `whole` may hold the pores' surroundings with nothing stored, to spare the leaves that store nothing.
    pub fn new(scene: &Scene, chunks: &Chunks, limits: Vec<f64>, whole: &[Summed]) -> Self {
        let of_leaf = |(leaf, &limit): (usize, &f64)| {
            let is_clear =
                |pores: &&[Summed]| pores.iter().all(|summed| summed.closeness < 0.999 * limit);
            if let Some(pores) = whole.get(scene.pores_of(leaf)).filter(is_clear) {
                return (
                    pores.iter().map(|summed| (*summed, 0)).collect(),
                    Vec::new(),
                );
            }
            let (near, mut stored) = (chunks.near(scene, leaf), Vec::new());
            let of_pore = |pore: usize| {
                let before = stored.len();
                let (site, near) = (scene.pore(pore), &near);
                let summed = chunks.arch.dispatch(Scan {
                    scene,
                    site,
                    chunks,
                    near,
                    limit,
                    stored: &mut stored,
                });
                (summed, stored.len() - before)
            };
            (
                scene.pores_of(leaf).map(of_pore).collect::<Vec<_>>(),
                stored,
            )
        };
        let leaves: Vec<_> = limits.par_iter().enumerate().map(of_leaf).collect();
        let pores = || leaves.iter().flat_map(|leaf| &leaf.0);
        Self {
            limits,
            summed: pores().map(|pore| pore.0).collect(),
            stored: leaves.iter().flat_map(|leaf| &leaf.1).copied().collect(),
            starts: starts(pores().map(|pore| pore.1)),
        }
    }

    /// The largest of a value over the pores of each leaf.
    pub fn by_leaf(&self, scene: &Scene, value: impl Fn(&Summed) -> f64) -> Vec<f64> {
        scene
            .runs()
            .map(|run| largest(self.summed[run].iter().map(&value)))
            .collect()
    }
}

struct Scan<'a> {
    scene: &'a Scene,
    site: &'a Site,
    chunks: &'a Chunks,
    near: &'a [usize],
    limit: f64,
    stored: &'a mut Vec<u32>,
}

impl WithSimd for Scan<'_> {
    type Output = Summed;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Summed {
        let Self {
            scene,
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
                    if *summed == 0.0 && !std::ptr::eq(&scene.sites[other], site) {
                        self.stored.push(other as u32);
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
        let secant = decay.largest().min(1.0);
        let tested = 4.0 * site.radius.sqrt() / PI;
        Summed {
            crowding: FRAC_2_PI * crowding.sum(),
            cubic_sum: tested * sum.sum(),
            cubic_max: tested * most.largest(),
            decay: secant / (1.0 + (1.0 - secant * secant).sqrt()),
            closeness: closeness.largest(),
        }
    }
}
