//! The sites of each leaf, packed into vector lanes.

use std::array::from_fn;
use std::ops::Range;

use poreflux_kernels::vector::{LANES, Lanes};
use rayon::prelude::*;

use crate::galerkin::modes::starts;
use crate::galerkin::scene::{Scene, Site};

/// The radius in an empty lane, which makes it too close to everything to be summed.
const EMPTY: f64 = 1e150;

pub struct Chunk {
    centre: [Lanes; 3],
    pub radius: Lanes,
    pub frame: [[Lanes; 3]; 2],
    pub sites: Range<usize>,
}

pub struct Chunks {
    pub all: Vec<Chunk>,
    leaf_starts: Vec<usize>,
}

/// A chunk as seen from one site. Closeness is τ², where τ is the two radii over the distance.
pub struct View {
    pub offset: [Lanes; 3],
    /// The squared distance, or 1 in lanes that are not summed.
    pub square: Lanes,
    /// The squared sum of the radii, or 0 in lanes that are not summed.
    pub reach: Lanes,
    /// 1 in lanes that are summed, and 0 in those that are too close.
    pub summed: Lanes,
}

impl Chunks {
    pub fn new(scene: &Scene) -> Self {
        let leaves = 0..scene.tree.leaves();
        let pack = |leaf: usize| {
            let bodies = scene.tree.bodies(leaf);
            let sites = move |first: usize| first..bodies.end.min(first + LANES);
            bodies
                .clone()
                .step_by(LANES)
                .map(move |first| Chunk::new(&scene.sites, sites(first)))
        };
        Self {
            all: leaves.clone().into_par_iter().flat_map_iter(pack).collect(),
            leaf_starts: starts(leaves.map(|leaf| scene.tree.bodies(leaf).len().div_ceil(LANES))),
        }
    }

    /// The chunks of the leaves near one leaf.
    pub fn near(&self, scene: &Scene, leaf: usize) -> Vec<usize> {
        let chunks = |leaf: usize| self.leaf_starts[leaf]..self.leaf_starts[leaf + 1];
        scene.tree.near(leaf).flat_map(chunks).collect()
    }
}

impl Chunk {
    fn new(all: &[Site], sites: Range<usize>) -> Self {
        let own = &all[sites.clone()];
        let lanes =
            |value: &dyn Fn(&Site) -> f64| Lanes(from_fn(|lane| own.get(lane).map_or(0.0, value)));
        Self {
            centre: from_fn(|axis| lanes(&|site| site.centre[axis])),
            radius: Lanes(from_fn(|lane| {
                own.get(lane).map_or(EMPTY, |site| site.radius)
            })),
            frame: from_fn(|side| from_fn(|axis| lanes(&|site| site.frame[side][axis]))),
            sites,
        }
    }

    /// Lanes whose closeness is above `limit` are masked, and so is the site itself.
    #[inline(always)]
    pub fn view(&self, site: &Site, limit: f64) -> View {
        let [x, y, z] = [
            self.centre[0] - site.centre[0],
            self.centre[1] - site.centre[1],
            self.centre[2] - site.centre[2],
        ];
        let (square, radii) = (x * x + y * y + z * z, self.radius + site.radius);
        let reach = radii * radii;
        let summed = reach.zip(
            square * limit,
            |reach, most| if reach > most { 0.0 } else { 1.0 },
        );
        View {
            offset: [x * summed, y * summed, z * summed],
            square: square * summed + (Lanes::splat(1.0) - summed),
            reach: reach * summed,
            summed,
        }
    }
}
