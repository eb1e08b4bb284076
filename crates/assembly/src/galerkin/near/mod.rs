//! The pairs that the tree leaves out and that have no stored block, summed by multipoles.

mod chunks;
mod moments;
mod multipole;
mod survey;
#[cfg(test)]
mod tests;

use multiversion::multiversion;
use poreflux_kernels::vector::Lanes;
use rayon::prelude::*;

use chunks::Chunks;
use moments::{HIGHEST, MOMENTS, Moments};
use multipole::{Pairs, Target, interact};
pub use survey::Survey;

use super::modes::{Pair, Space, slots};
use super::scene::Scene;

const ORDERS: usize = HIGHEST / 2 + 1;
/// At order P = 0, 2, …, the potential V of the near sites errs by at most this times V τ^(P+1).
const ERROR_FACTORS: [f64; ORDERS] = [0.05, 0.025, 0.025, 0.0125, 0.005, 0.0025];
/// Past this closeness a block is stored at any accuracy.
const CLOSEST: f64 = 0.45 * 0.45;
/// No two pores are closer than this: hemispheres reach 2.
const TOUCHING: f64 = 3.0;

pub struct Near {
    chunks: Chunks,
    /// The largest crowding in each leaf.
    crowding: Vec<f64>,
}

impl Near {
    /// Also gives, for each pore, the slowest decay of a near site's potential with the degree.
    pub fn new(scene: &Scene) -> (Self, Vec<f64>) {
        let chunks = Chunks::new(scene);
        let all = Survey::new(scene, &chunks, vec![TOUCHING; scene.tree.leaves()]);
        let crowding = all.by_leaf(scene, |summed| summed.crowding);
        (
            Self { chunks, crowding },
            all.summed.iter().map(|summed| summed.decay).collect(),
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
        let mut moments = Vec::new();
        moments.par_extend(rayon::iter::repeat_n(
            [Lanes::ZERO; 2],
            self.chunks.all.len() * slots(top),
        ));
        moments
            .par_chunks_mut(slots(top))
            .zip(&self.chunks.all)
            .for_each(|(packed, chunk)| {
                let mut own = [[0.0; 2]; MOMENTS];
                for (lane, site) in scene.sites[chunk.sites.clone()].iter().enumerate() {
                    table.gather(
                        site.radius,
                        space.degree(site.pore),
                        &modes[space.range(site.pore)],
                        top,
                        &mut own,
                    );
                    for ([cosines, sines], pair) in packed.iter_mut().zip(own) {
                        [cosines.0[lane], sines.0[lane]] = pair;
                    }
                }
            });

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
                };
                let mut lists = vec![0; ORDERS * near.len()];
                for pore in scene.pores_of(leaf) {
                    let (site, degree) = (scene.pore(pore), space.degree(pore));
                    let target = Target {
                        green: scene.green,
                        curvature: scene.curvature,
                        site,
                        degree,
                        limit: survey.limits[leaf],
                    };
                    table.scatter(
                        site.radius,
                        degree,
                        part.of(pore),
                        top,
                        &sum(&target, &sources, &mut lists),
                    );
                }
                let sites: usize = near
                    .iter()
                    .map(|&chunk| self.chunks.all[chunk].sites.len())
                    .sum();
                (sites * scene.pores_of(leaf).len()) as u64
            });
        counts.sum()
    }
}

/// What the pores of one leaf feel.
struct Sources<'a> {
    chunks: &'a Chunks,
    near: &'a [usize],
    moments: &'a [Pairs],
    top: usize,
    bounds: [f64; ORDERS],
}

/// The target's local expansion. Chunks are first sorted into `lists` by the order that they need,
/// which spares the branch predictor.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn sum(target: &Target, sources: &Sources, lists: &mut [usize]) -> [Pair; MOMENTS] {
    let (mut counts, stride) = ([0; ORDERS], sources.near.len());
    for &index in sources.near {
        let view = sources.chunks.all[index].view(target.site, target.limit);
        let [a, b, c, d] = (view.reach / view.square).0;
        let max = |a: f64, b: f64| if a > b { a } else { b };
        let closeness = max(max(a, c), max(b, d));
        let above: usize = sources
            .bounds
            .iter()
            .map(|&bound| usize::from(closeness > bound))
            .sum();
        let class = above.min(sources.top / 2);
        lists[class * stride + counts[class]] = index;
        counts[class] += 1;
    }
    let (mut locals, size) = ([[Lanes::ZERO; 2]; MOMENTS], slots(sources.top));
    macro_rules! each_class {
        ($($class:literal)*) => {$(
            for &index in &lists[$class * stride..][..counts[$class]] {
                let moments = &sources.moments[index * size..][..slots(2 * $class)];
                interact::<{ 2 * $class + 1 }>(target, &sources.chunks.all[index], moments, &mut locals);
            }
        )*};
    }
    each_class!(0 1 2 3 4 5);
    let mut sums = [[0.0; 2]; MOMENTS];
    for (sum, [cosines, sines]) in sums.iter_mut().zip(&locals[..size]) {
        *sum = [cosines.sum(), sines.sum()];
    }
    sums
}
