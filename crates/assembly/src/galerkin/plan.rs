//! Planning a round: its pairs and blocks, and the degrees that memory allows.

use num_complex::Complex64;
use poreflux_kernels::Kernel;

use super::load::Load;
use crate::accuracy::Sample;
use crate::calibration::blocks::{LEAST_RANGE, MOST_GROWTH};
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Discretisation, LinkPlan, MOMENTS, MOST_LOADS, NearPairs, dense};
use crate::pore::LonePore;
use crate::sites::{BYTES_PER_SITE, Sites};
use crate::space::Space;
use crate::{MAX_DEGREE, Method, SolveError, pore};

/// Up to this many pairs, all get blocks: that is as fast as choosing.
const FEW_PAIRS: usize = 64;
/// Up to this many unknowns, and with few pairs, factoring is faster than iterating.
const FEW_UNKNOWNS: usize = 200;
/// The vectors that an iteration holds at once, with one load's. Each further load adds its unknowns,
/// and its modes while its error is estimated.
const VECTORS: usize = 10;
const VECTORS_PER_LOAD: usize = 2;
/// Degrees up to the first are never lowered, and those up to the second only for memory.
const KEPT_DEGREE: usize = 12;
const MODEST_DEGREE: usize = 40;
/// Past these sizes a solve would take hours, for a digit or two: the bytes of the stored blocks, for
/// a small layout and for each pore of a large one, and the links' work likewise.
const MOST_BLOCK_BYTES: u64 = 2 << 30;
const MOST_BLOCK_BYTES_PER_PORE: u64 = 60_000;
const MOST_LINK_WORK: u64 = 2_000_000_000;
const MOST_LINK_WORK_PER_PORE: u64 = 10_000;
/// A leaf's dynamic range rises by this much more than it must, so that most blocks serve again.
const HEADROOM: f64 = 1.4;
/// Seconds of one core, from the benchmark: for each site and digit of the tolerance, for each unit
/// of the links' work, and for each operation of a factorisation.
const SECONDS_PER_SITE: f64 = 4e-6;
const SECONDS_PER_LINK_WORK: f64 = 6e-8;
const SECONDS_PER_OPERATION: f64 = 4e-11;

/// About the time that this many sites take, if none are close.
pub fn least_seconds(sites: usize, tolerance: f64) -> f64 {
    SECONDS_PER_SITE * sites as f64 * -tolerance.log10()
}

/// The memory for a space and so many loads, apart from blocks.
pub fn bytes(
    (sites, kernel, lone_pores): (&Sites, &dyn Kernel, &[LonePore]),
    space: &Space,
    loads: usize,
    method: Method,
) -> u64 {
    let with_own = (0..sites.len()).filter(|&pore| !lone_pores[pore].has_exact_modes(kernel));
    let own: u64 = with_own
        .map(|pore| pore::bytes(lone_pores[pore], space.degree(pore)))
        .sum();
    let pairs = (sites.len() * sites.all.len()) as u64;
    let matrix = match method {
        Method::Dense => dense::bytes(space.unknowns() as u64, space.max_degree(), pairs),
        _ => 0,
    };
    let vectors = (VECTORS + VECTORS_PER_LOAD * (loads - 1)) * space.len() * size_of::<Complex64>();
    matrix.saturating_add(sites.all.len() as u64 * BYTES_PER_SITE + vectors as u64 + own)
}

/// The degrees of a round with the links that they need, and how it will be solved.
pub struct RoundPlan {
    pub links: LinkPlan,
    pub method: Method,
    /// The most loads that memory allows at once.
    pub block_size: usize,
}

impl RoundPlan {
    /// About the time that its close pairs and its matrix add.
    fn seconds(&self) -> f64 {
        let operations = match self.method {
            Method::Dense => (self.links.space.unknowns() as f64).powi(3) / 3.0,
            _ => 0.0,
        };
        SECONDS_PER_LINK_WORK * self.links.work() as f64 + SECONDS_PER_OPERATION * operations
    }
}

/// What the plans of one solve share.
pub struct Planner<'a> {
    pub monitor: &'a Monitor,
    /// The highest degree that the blocks' size still allows.
    pub ceiling: usize,
    /// Whether more memory would have allowed a higher ceiling.
    pub short_of_memory: bool,
    memory: &'a Allowance,
    /// For each leaf, the highest self-potential near it over the error allowed, in any load. It never falls.
    dynamic_range: Vec<f64>,
}

impl<'a> Planner<'a> {
    pub fn new(sites: &Sites, memory: &'a Allowance, monitor: &'a Monitor) -> Self {
        Self {
            monitor,
            ceiling: MAX_DEGREE,
            short_of_memory: false,
            memory,
            dynamic_range: vec![0.0; sites.tree.leaves()],
        }
    }

    /// Plans a round, with sums as fine as the loads' present solutions and budgets need. The `earlier`
    /// pairs are kept where they serve.
    pub fn plan(
        &mut self,
        (pores, earlier): (&Discretisation, &NearPairs),
        loads: &[Load],
        degrees: Vec<u8>,
        method: Method,
    ) -> Result<RoundPlan, SolveError> {
        let monitor = self.monitor;
        let plan = monitor.phase("neighbours", || {
            for load in loads.iter().rev() {
                let self_potentials =
                    (pores.sites()).largest_near(&pores.density(&load.unknowns).self_potentials());
                let error = load.budget.sums();
                for (dynamic_range, self_potential) in
                    self.dynamic_range.iter_mut().zip(self_potentials)
                {
                    if self_potential / error > *dynamic_range {
                        *dynamic_range = HEADROOM * self_potential / error;
                    }
                }
            }
            self.within_memory((pores, earlier), loads.len(), Space::new(degrees), method)
        })??;
        let tolerance = loads[0].budget.whole.tolerance;
        monitor.foresee(least_seconds(pores.sites().all.len(), tolerance) + plan.seconds());
        Ok(plan)
    }

    /// Whether the last plan, which rested on rougher solutions, is also fine enough for these.
    pub fn has_served(&self, samples: &[Sample]) -> bool {
        samples.iter().all(|sample| {
            let mut leaves = self.dynamic_range.iter().zip(sample.dynamic_range());
            leaves.all(|(planned, needed)| needed <= MOST_GROWTH * planned.max(LEAST_RANGE))
        })
    }

    /// Unless the degree is fixed, the highest give way when the blocks grow too large.
    fn within_memory(
        &mut self,
        (pores, earlier): (&Discretisation, &NearPairs),
        loads: usize,
        mut space: Space,
        method: Method,
    ) -> Result<RoundPlan, SolveError> {
        let sites = pores.sites();
        let is_fixed = pores.own_tolerance.is_degree_fixed;
        let are_few = sites.len() * sites.all.len() <= FEW_PAIRS;
        let method = match method {
            Method::Auto if are_few && space.unknowns() <= FEW_UNKNOWNS => Method::Dense,
            Method::Auto => Method::Iterative,
            method => method,
        };
        let bytes = |space: &Space| {
            bytes(
                (sites, &*pores.kernel, &pores.lone_pores),
                space,
                loads,
                method,
            )
        };
        if method == Method::Dense || is_fixed {
            self.memory.check(bytes(&space), method)?;
        }
        let to_link = match are_few || method == Method::Dense {
            true => &vec![f64::INFINITY; self.dynamic_range.len()],
            false => &self.dynamic_range,
        };
        let mut near_pairs = (pores.geometry.near).near_pairs(
            (sites, &*pores.kernel),
            (to_link, earlier),
            self.monitor,
        )?;
        loop {
            let workspace = match method {
                Method::Dense => dense::workspace(space.unknowns()),
                _ => 0,
            };
            let highest = space.max_degree();
            let links = LinkPlan::new(pores, near_pairs, space, &self.dynamic_range);
            let needed = bytes(&links.space).saturating_add(links.bytes());
            let fits = self.memory.check_with_workspace(needed, workspace, method);
            let count = sites.len() as u64;
            let is_modest = highest <= MODEST_DEGREE
                || (links.bytes() <= MOST_BLOCK_BYTES.max(MOST_BLOCK_BYTES_PER_PORE * count)
                    && links.work() <= MOST_LINK_WORK + MOST_LINK_WORK_PER_PORE * count);
            let lower = (highest * 3 / 4).max(pores.space.max_degree());
            if (fits.is_ok() && is_modest) || is_fixed || lower >= highest || highest <= KEPT_DEGREE
            {
                let of_load = (VECTORS * links.space.len() + MOMENTS * sites.all.len())
                    * size_of::<Complex64>();
                let has_room = |size: &usize| {
                    self.memory
                        .check(needed + ((size - 1) * of_load) as u64, method)
                        .is_ok()
                };
                let block_size = (2..=loads.min(MOST_LOADS))
                    .rev()
                    .find(has_room)
                    .unwrap_or(1);
                return fits.map(|()| RoundPlan {
                    links,
                    method,
                    block_size,
                });
            }
            tracing::debug!(
                bytes = links.bytes(),
                lower,
                "the blocks are too large, so the highest degree falls"
            );
            self.monitor.check()?;
            self.ceiling = lower;
            self.short_of_memory |= is_modest;
            let degrees = links.space.degrees().iter();
            space = Space::new(degrees.map(|&degree| degree.min(lower as u8)).collect());
            near_pairs = links.near_pairs;
        }
    }
}
