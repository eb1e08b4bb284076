//! What surrounds each pore: the sites close enough for a stored block, and the pull of the rest.

use std::f64::consts::{FRAC_2_PI, PI};

use multiversion::multiversion;
use poreflux_kernels::vector::Lanes;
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
    /// The largest ρ.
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
    pub fn new(scene: &Scene, chunks: &Chunks, limits: Vec<f64>) -> Self {
        let of_leaf = |(leaf, &limit): (usize, &f64)| {
            let (near, mut stored) = (chunks.near(scene, leaf), Vec::new());
            let of_pore = |pore: usize| {
                let before = stored.len();
                let summed = scan(scene, scene.pore(pore), chunks, &near, limit, &mut stored);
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

#[multiversion(targets("x86_64+avx2"))]
fn scan(
    scene: &Scene,
    site: &Site,
    chunks: &Chunks,
    near: &[usize],
    limit: f64,
    stored: &mut Vec<u32>,
) -> Summed {
    let [mut crowding, mut sum, mut most, mut decay, mut closeness] = [Lanes::ZERO; 5];
    let max = |a: f64, b: f64| if a > b { a } else { b };
    for &index in near {
        let chunk = &chunks.all[index];
        let view = chunk.view(site, limit);
        if view.summed.sum() < view.summed.0.len() as f64 {
            let masked = chunk
                .sites
                .clone()
                .zip(view.summed.0)
                .filter(|(_, summed)| *summed == 0.0);
            let others = masked.filter(|(other, _)| !std::ptr::eq(&scene.sites[*other], site));
            stored.extend(others.map(|(other, _)| other as u32));
        }
        let (distance, radius) = (view.square.map(f64::sqrt), chunk.radius * view.summed);
        let room = (distance - radius).map(|room| max(room, site.radius));
        let both = view.summed / (distance * room);
        let (inverse, rate) = (both * room, both * distance * site.radius);
        let cubic = radius * inverse * rate * rate * rate;
        crowding += radius * inverse;
        sum += cubic;
        most = most.zip(cubic, max);
        decay = decay.zip(rate, max);
        closeness = closeness.zip(view.reach * inverse * inverse, max);
    }
    let (tested, top) = (4.0 * site.radius.sqrt() / PI, |lanes: Lanes| {
        largest(lanes.0.into_iter())
    });
    Summed {
        crowding: FRAC_2_PI * crowding.sum(),
        cubic_sum: tested * sum.sum(),
        cubic_max: tested * top(most),
        decay: top(decay).min(1.0),
        closeness: top(closeness),
    }
}
