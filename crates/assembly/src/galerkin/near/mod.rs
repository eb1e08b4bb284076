//! The pairs that the tree leaves out and that have no stored block, summed by multipoles.

mod chunks;
mod moments;
mod multipole;
mod sum;
mod survey;
#[cfg(test)]
mod tests;

use pulp::Arch;
use rayon::prelude::*;

use chunks::Chunks;
use moments::{HIGHEST, MOMENTS, Moments};
use multipole::Target;
use sum::{Scratch, Sources, Sum};
use survey::Summed;
pub use survey::Survey;

use super::modes::{Pair, Space, slots};
use super::scene::Scene;

const ORDERS: usize = HIGHEST / 2 + 1;
/// At order P = 0, 2, …, the potential V of the near sites errs by at most this times V τ^(P+1).
const ERROR_FACTORS: [f64; ORDERS] = [0.03, 0.012, 0.007, 0.003, 0.0013, 0.0006];
/// Past this closeness a block is stored at any accuracy.
const CLOSEST: f64 = 0.45 * 0.45;
/// No two pores are closer than this: hemispheres reach 2.
const TOUCHING: f64 = 3.0;

pub struct Near {
    chunks: Chunks,
    /// The largest crowding in each leaf.
    crowding: Vec<f64>,
    /// Each pore's surroundings, with nothing stored.
    whole: Vec<Summed>,
}

impl Near {
    /// Also gives, for each pore, the slowest decay of a near site's potential with the degree.
    pub fn new(scene: &Scene, arch: Arch) -> (Self, Vec<f64>) {
        let chunks = Chunks::new(scene, arch);
        let all = Survey::new(scene, &chunks, vec![TOUCHING; scene.tree.leaves()], &[]);
        let crowding = all.by_leaf(scene, |summed| summed.crowding);
        let decay = all.summed.iter().map(|summed| summed.decay).collect();
        (
            Self {
                chunks,
                crowding,
                whole: all.summed,
            },
            decay,
        )
    }

    /// Sets aside the pairs that multipoles cannot serve. `fineness` is, for each leaf, the highest
    /// level near it over the error allowed. Where it is infinite, all pairs are set aside.
    pub fn survey(&self, scene: &Scene, fineness: &[f64]) -> Survey {
        let limit = |leaf: usize| self.bounds(leaf, fineness)[ORDERS - 1].min(CLOSEST);
        Survey::new(
            scene,
            &self.chunks,
            (0..fineness.len()).map(limit).collect(),
            &self.whole,
        )
    }

    /// The greatest closeness that each order serves in a leaf.
    fn bounds(&self, leaf: usize, fineness: &[f64]) -> [f64; ORDERS] {
        let (demand, mut bound) = (
            self.crowding[leaf].max(f64::MIN_POSITIVE) * fineness[leaf],
            0.0_f64,
        );
        std::array::from_fn(|class| {
            bound = bound.max((ERROR_FACTORS[class] * demand).powf(-2.0 / (2 * class + 1) as f64));
            bound
        })
    }

    /// Adds the potential of the density `modes` to `tested`, and counts the pairs.
    pub fn add(
        &self,
        scene: &Scene,
        survey: &Survey,
        space: &Space,
        fineness: &[f64],
        modes: &[Pair],
        tested: &mut [Pair],
    ) -> u64 {
        let closeness = survey.by_leaf(scene, |summed| summed.closeness);
        let bounds: Vec<_> = (0..fineness.len())
            .into_par_iter()
            .map(|leaf| self.bounds(leaf, fineness))
            .collect();
        let class = |leaf: usize| {
            bounds[leaf][..ORDERS - 1]
                .iter()
                .filter(|&&bound| closeness[leaf] > bound)
                .count()
        };
        let top = 2 * (0..bounds.len()).map(class).max().unwrap_or(0);

        let table = Moments::of(scene.curvature);
        let moments = self.moments(scene, space, modes, top);
        let parts = space.split(tested, scene.runs()).enumerate();
        let counts = parts
            .filter(|(leaf, _)| closeness[*leaf] > 0.0)
            .map(|(leaf, mut part)| {
                let near = self.chunks.near(scene, leaf);
                let sources = Sources {
                    chunks: &self.chunks,
                    near: &near,
                    moments: &moments,
                    top,
                    bounds: bounds[leaf],
                    highest: class(leaf),
                };
                let mut scratch = Scratch::default();
                for pore in scene.pores_of(leaf) {
                    let (site, degree) = (scene.pore(pore), space.degree(pore));
                    let target = Target {
                        green: scene.green,
                        curvature: scene.curvature,
                        site,
                        degree,
                        limit: survey.limits[leaf],
                    };
                    let locals = self.chunks.arch.dispatch(Sum {
                        target: &target,
                        sources: &sources,
                        scratch: &mut scratch,
                    });
                    table.scatter(site.radius, degree, part.of(pore), top, &locals);
                }
                let sites: usize = near
                    .iter()
                    .map(|&chunk| self.chunks.sites[chunk].len())
                    .sum();
                (sites * scene.pores_of(leaf).len()) as u64
            });
        counts.sum()
    }

    /// The moments of all sites up to order `top`, packed like the chunks.
    fn moments(&self, scene: &Scene, space: &Space, modes: &[Pair], top: usize) -> Vec<f64> {
        let (table, width) = (Moments::of(scene.curvature), self.chunks.width);
        let mut moments = vec![0.0; self.chunks.sites.len() * 2 * slots(top) * width];
        moments
            .par_chunks_mut(2 * slots(top) * width)
            .zip(&self.chunks.sites)
            .for_each(|(packed, sites)| {
                let mut own = [[0.0; 2]; MOMENTS];
                for (lane, site) in scene.sites[sites.clone()].iter().enumerate() {
                    table.gather(
                        site.radius,
                        space.degree(site.pore),
                        &modes[space.range(site.pore)],
                        top,
                        &mut own,
                    );
                    for (vector, moment) in packed.chunks_exact_mut(width).zip(own.as_flattened()) {
                        vector[lane] = *moment;
                    }
                }
            });
        moments
    }
}
