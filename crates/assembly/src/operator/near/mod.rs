//! The pairs that the tree leaves out and that are not linked, summed by multipoles.

mod chunks;
mod elliptical;
mod moments;
mod multipole;
mod orders;
mod pairs;
mod pass;
mod sum;
#[cfg(test)]
mod tests;

use num_complex::Complex64;
use poreflux_geometry::MAX_ASPECT;
use poreflux_kernels::Kernel;
use pulp::Arch;
use rayon::prelude::*;

use chunks::Chunks;
pub use moments::MOMENTS;
use orders::{Allowed, ORDERS};
use pairs::Summed;
pub use pairs::{NearPairs, closeness};
pub use pass::Need;
use pass::{Carried, Pass, Terms};

use super::Density;
use crate::SolveError;
use crate::calibration::decay::FADED_SHARE;
use crate::calibration::ellipses::MULTIPOLE_MARGIN;
use crate::calibration::sums::{CLOSEST_MULTIPOLE, MULTIPOLE_ERRORS, NEGLIGIBLE, SINGLE_PRECISION};
use crate::monitor::Monitor;
use crate::sites::Sites;
use crate::space::largest;

/// No two pores are closer than this. Hemispheres reach 2, and slits side by side the square of their aspect.
const TOUCHING: f64 = 2.0 * MAX_ASPECT * MAX_ASPECT;

/// Single precision has room for the tenth powers of radii within this ratio, and resolves places up
/// to this many of the smallest radii from the origin. On the sphere it needs pairs that are closer
/// than this, since the frames' turn at the antipode rests on the last digits.
const SINGLE_RATIO: f64 = 300.0;
const SINGLE_EXTENT: f64 = 1e7;
const SINGLE_CHORD: f64 = 1.8;

/// Multipoles take over a link if twice this order serves it, which is then the faster way.
const WIDE_CLASS: usize = 5;

/// Memory for the moments in single precision. Those in double are rarely needed twice, and make way for the tree's grids.
pub type Memory = Carried<f32>;

pub struct Near {
    chunks: Chunks<f64>,
    /// `None` if the layout's lengths do not suit single precision.
    single: Option<Chunks<f32>>,
    /// The largest crowding in each leaf.
    crowding: Vec<f64>,
    /// Each pore's surroundings, with nothing linked.
    whole: Vec<Summed>,
    least_radius: f64,
    /// How many times more the multipoles may err than those of discs.
    margin: f64,
}

impl Near {
    pub fn new(sites: &Sites, arch: Arch, monitor: &Monitor) -> Result<Self, SolveError> {
        let chunks = Chunks::new(sites, arch, 1.0);
        let all = NearPairs::new(
            sites,
            &chunks,
            vec![TOUCHING; sites.tree.leaves()],
            (&[], &NearPairs::default()),
            monitor,
        )?;
        let crowding = all.by_leaf(sites, |summed| summed.crowding);
        let (least, most) = (
            sites.radii().fold(f64::INFINITY, f64::min),
            largest(sites.radii()),
        );
        let extent = largest(sites.all.iter().map(|site| site.centre.amax()));
        let chord = sites.curvature.value()
            * largest(all.summed.iter().map(|summed| summed.farthest)).sqrt();
        let suits =
            most < SINGLE_RATIO * least && extent < SINGLE_EXTENT * least && chord < SINGLE_CHORD;
        let unit = (0.5 * (least * most).log2()).round().exp2();
        Ok(Self {
            single: suits.then(|| Chunks::new(sites, arch, unit)),
            chunks,
            crowding,
            whole: all.summed,
            least_radius: least,
            margin: if sites.is_elongated {
                MULTIPOLE_MARGIN
            } else {
                1.0
            },
        })
    }

    /// The slowest decay of a near site's potential with the degree on a pore.
    pub fn falloff(&self, sites: &Sites, pore: usize) -> f64 {
        // Discs that cover ellipses may overlap, and then bound nothing.
        match sites.is_elongated && self.whole[pore].closeness[0] > 1.0 {
            true => 1.0,
            false => self.whole[pore].falloff,
        }
    }

    /// Sets aside the pairs that multipoles cannot serve. `dynamic_range` is, for each leaf, the highest
    /// self-potential near it over the error allowed. Where it is infinite, all pairs are set aside.
    /// The `earlier` choice is kept where it serves.
    pub fn near_pairs(
        &self,
        (sites, kernel): (&Sites, &dyn Kernel),
        (dynamic_range, earlier): (&[f64], &NearPairs),
        monitor: &Monitor,
    ) -> Result<NearPairs, SolveError> {
        let limit = |leaf: usize| {
            self.bounds(leaf, dynamic_range[leaf])[ORDERS - 1]
                .max(self.faded(kernel, leaf, dynamic_range[leaf]))
                .min(CLOSEST_MULTIPOLE.powi(2))
        };
        NearPairs::new(
            sites,
            &self.chunks,
            (0..dynamic_range.len()).map(limit).collect(),
            (&self.whole, earlier),
            monitor,
        )
    }

    /// The greatest closeness that each order serves in a leaf.
    fn bounds(&self, leaf: usize, dynamic_range: f64) -> [f64; ORDERS] {
        let own_tolerance =
            self.margin * self.crowding[leaf].max(f64::MIN_POSITIVE) * dynamic_range;
        let mut bound = 0.0_f64;
        std::array::from_fn(|class| {
            bound = bound
                .max((MULTIPOLE_ERRORS[class] * own_tolerance).powf(-2.0 / (2 * class + 1) as f64));
            bound
        })
    }

    /// The closeness below which the kernel has faded away across any gap.
    fn faded(&self, kernel: &dyn Kernel, leaf: usize, dynamic_range: f64) -> f64 {
        if kernel.fading() == 0.0 {
            return 0.0;
        }
        let lengths = (self.crowding[leaf].max(f64::MIN_POSITIVE) * dynamic_range / FADED_SHARE)
            .ln()
            .max(0.0);
        (1.0 + lengths / (2.0 * self.least_radius * kernel.fading())).powi(-2)
    }

    /// What each leaf needs at this `dynamic_range`, which is as for [`near_pairs`](Self::near_pairs).
    pub fn needs(
        &self,
        (sites, kernel): (&Sites, &dyn Kernel),
        near_pairs: &NearPairs,
        dynamic_range: &[f64],
    ) -> Vec<Need> {
        let finest = largest(dynamic_range.iter().copied());
        let need = |leaf: usize| {
            let bounds = self.bounds(leaf, dynamic_range[leaf]);
            let is_wide = bounds[WIDE_CLASS] >= CLOSEST_MULTIPOLE.powi(2);
            let pores = near_pairs.summed[sites.pores_of(leaf)].iter();
            let closeness = largest(pores.map(|summed| summed.closeness[usize::from(is_wide)]));
            let class = bounds[..ORDERS - 1]
                .iter()
                .filter(|&&bound| closeness > bound)
                .count();
            let is_negligible = closeness <= self.faded(kernel, leaf, dynamic_range[leaf])
                || self.crowding[leaf] * dynamic_range[leaf] < NEGLIGIBLE;
            let terms = match self.crowding[leaf] * dynamic_range[leaf] {
                own_tolerance if self.single.is_none() || own_tolerance > SINGLE_PRECISION[1] => {
                    [Some(Terms::All), None]
                }
                own_tolerance if own_tolerance > SINGLE_PRECISION[0] => {
                    [Some(Terms::Charges), Some(Terms::Rest)]
                }
                _ => [None, Some(Terms::All)],
            };
            Need {
                terms,
                allowed: (!is_negligible).then(|| Allowed {
                    log_error: -(self.margin * self.crowding[leaf] * finest).ln(),
                    closeness,
                    highest: class,
                }),
                is_wide,
            }
        };
        (0..dynamic_range.len())
            .into_par_iter()
            .with_min_len(64)
            .map(need)
            .collect()
    }

    /// Adds the density's potential to `tested`, and counts the pairs.
    pub fn add(
        &self,
        (kernel, near_pairs, needs): (&dyn Kernel, &NearPairs, &[Need]),
        density: &Density,
        tested: &mut [Complex64],
        memory: &mut Memory,
        monitor: &Monitor,
    ) -> u64 {
        let pass = Pass {
            kernel,
            near_pairs,
            density,
            needs,
            self_potential: density.largest_self_potential(),
            monitor,
        };
        let in_single = self
            .single
            .as_ref()
            .map_or(0, |single| pass.add(single, tested, memory));
        in_single + pass.add(&self.chunks, tested, &mut Carried::default())
    }
}
