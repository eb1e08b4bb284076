//! The pairs that the tree leaves out and that have no stored block, summed by multipoles.

mod chunks;
mod moments;
mod multipole;
mod sum;
mod survey;
#[cfg(test)]
mod tests;

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use poreflux_kernels::Kernel;
use pulp::Arch;
use rayon::prelude::*;

use chunks::Chunks;
use moments::{MOMENTS, Moments};
use multipole::Receiver;
use sum::{ORDERS, Scratch, Sources, Sum};
use survey::Summed;
pub use survey::Survey;

use super::Density;
use crate::SolveError;
use crate::calibration::sums::{CLOSEST_MULTIPOLE, MULTIPOLE_ERRORS};
use crate::monitor::Monitor;
use crate::sites::Sites;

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
    pub fn new(sites: &Sites, arch: Arch, monitor: &Monitor) -> Result<Self, SolveError> {
        let chunks = Chunks::new(sites, arch);
        let all = Survey::new(
            sites,
            &chunks,
            vec![TOUCHING; sites.tree.leaves()],
            &[],
            monitor,
        )?;
        let crowding = all.by_leaf(sites, |summed| summed.crowding);
        Ok(Self {
            chunks,
            crowding,
            whole: all.summed,
        })
    }

    /// The slowest decay of a near site's potential with the degree on a pore.
    pub fn decay(&self, pore: usize) -> f64 {
        self.whole[pore].decay
    }

    /// Sets aside the pairs that multipoles cannot serve. `precision` is, for each leaf, the highest
    /// level near it over the error allowed. Where it is infinite, all pairs are set aside.
    pub fn survey(
        &self,
        sites: &Sites,
        precision: &[f64],
        monitor: &Monitor,
    ) -> Result<Survey, SolveError> {
        let limit =
            |leaf: usize| self.bounds(leaf, precision)[ORDERS - 1].min(CLOSEST_MULTIPOLE.powi(2));
        Survey::new(
            sites,
            &self.chunks,
            (0..precision.len()).map(limit).collect(),
            &self.whole,
            monitor,
        )
    }

    /// The greatest closeness that each order serves in a leaf.
    fn bounds(&self, leaf: usize, precision: &[f64]) -> [f64; ORDERS] {
        let (demand, mut bound) = (
            self.crowding[leaf].max(f64::MIN_POSITIVE) * precision[leaf],
            0.0_f64,
        );
        std::array::from_fn(|class| {
            bound =
                bound.max((MULTIPOLE_ERRORS[class] * demand).powf(-2.0 / (2 * class + 1) as f64));
            bound
        })
    }

    /// Adds the density's potential to `tested`, and counts the pairs.
    pub fn add(
        &self,
        kernel: &dyn Kernel,
        survey: &Survey,
        density: &Density,
        precision: &[f64],
        tested: &mut [Complex64],
        monitor: &Monitor,
    ) -> u64 {
        let (sites, space) = (density.sites, density.space);
        let closeness = survey.by_leaf(sites, |summed| summed.closeness);
        let bounds: Vec<_> = (0..precision.len())
            .into_par_iter()
            .map(|leaf| self.bounds(leaf, precision))
            .collect();
        let class = |leaf: usize| {
            bounds[leaf][..ORDERS - 1]
                .iter()
                .filter(|&&bound| closeness[leaf] > bound)
                .count()
        };
        let top = 2 * (0..bounds.len()).map(class).max().unwrap_or(0);

        let table = Moments::of(sites.curvature);
        let moments = self.moments(density, top);
        let parts = space.split(tested, sites.runs()).enumerate();
        let counts = parts
            .filter(|(leaf, _)| closeness[*leaf] > 0.0 && monitor.goes_on())
            .map(|(leaf, mut part)| {
                let near = self.chunks.near(sites, leaf);
                let sources = Sources {
                    kernel,
                    chunks: &self.chunks,
                    near: &near,
                    moments: &moments,
                    top,
                    bounds: bounds[leaf],
                    highest: class(leaf),
                };
                let mut scratch = Scratch::default();
                for pore in sites.pores_of(leaf) {
                    let (site, degree) = (sites.pore(pore), space.degree(pore));
                    let target = Receiver {
                        curvature: sites.curvature,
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
                let felt: usize = near
                    .iter()
                    .map(|&chunk| self.chunks.sites[chunk].len())
                    .sum();
                (felt * sites.pores_of(leaf).len()) as u64
            });
        counts.sum()
    }

    /// The moments of all sites up to order `top`, packed like the chunks.
    fn moments(&self, density: &Density, top: usize) -> Vec<f64> {
        let (sites, space) = (density.sites, density.space);
        let (table, width) = (Moments::of(sites.curvature), self.chunks.width);
        let mut moments = vec![0.0; self.chunks.sites.len() * 2 * slots(top) * width];
        moments
            .par_chunks_mut(2 * slots(top) * width)
            .zip(&self.chunks.sites)
            .for_each(|(packed, members)| {
                let mut own = [Complex64::ZERO; MOMENTS];
                for (lane, site) in sites.all[members.clone()].iter().enumerate() {
                    table.gather(
                        site.radius,
                        space.degree(site.pore),
                        density.of(site.pore),
                        top,
                        &mut own,
                    );
                    for (vector, moment) in packed
                        .chunks_exact_mut(width)
                        .zip(bytemuck::cast_slice(&own))
                    {
                        vector[lane] = *moment;
                    }
                }
            });
        moments
    }
}
