//! Planning a round: its pairs and blocks, and the degrees that memory allows.

use num_complex::Complex64;

use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{LinkPlan, Operator, Survey, dense};
use crate::sites::BYTES_PER_SITE;
use crate::space::Space;
use crate::{Method, SolveError, pore};

/// Up to this many pairs, all get blocks: that is as fast as choosing.
const FEW_PAIRS: usize = 64;
/// Up to this many unknowns, and with few pairs, factoring is faster than iterating.
const FEW_UNKNOWNS: usize = 200;
/// The vectors that an iteration holds at once.
const VECTORS: u64 = 10;
/// Degrees up to the first are never lowered, and those up to the second only for memory.
const KEPT_DEGREES: [usize; 2] = [12, 40];
/// Seconds of one core, from the benchmark: for each site and digit of the tolerance, for each unit
/// of the links' work, and for each operation of a factorisation.
const SECONDS_PER_SITE: f64 = 4e-6;
const SECONDS_PER_LINK_WORK: f64 = 6e-8;
const SECONDS_PER_OPERATION: f64 = 4e-11;

/// About the time that this many sites take, if none are close.
pub fn least_seconds(sites: usize, tolerance: f64) -> f64 {
    SECONDS_PER_SITE * sites as f64 * -tolerance.log10()
}

/// The degrees of a round, with the pairs and blocks that they need.
pub struct Draft {
    pub space: Space,
    pub survey: Survey,
    pub blocks: LinkPlan,
    pub method: Method,
    /// The degree to which the highest were lowered, and whether more memory would have spared them.
    pub lowered: Option<(usize, bool)>,
}

/// The memory for a space, apart from blocks.
pub fn bytes(operator: &Operator, space: &Space, method: Method) -> u64 {
    let sites = operator.sites();
    let with_own = (0..sites.len()).filter(|&pore| {
        !operator.shapes[pore]
            .kind
            .has_exact_modes(&*operator.kernel)
    });
    let own: u64 = with_own.map(|pore| pore::bytes(space.degree(pore))).sum();
    let pairs = (sites.len() * sites.all.len()) as u64;
    let matrix = match method {
        Method::Dense => dense::bytes(space.unknowns() as u64, space.max_degree(), pairs),
        _ => 0,
    };
    let vectors = VECTORS * (space.len() * size_of::<Complex64>()) as u64;
    matrix.saturating_add(sites.all.len() as u64 * BYTES_PER_SITE + vectors + own)
}

impl Draft {
    /// About the time that its close pairs and its matrix add.
    pub fn seconds(&self) -> f64 {
        let operations = match self.method {
            Method::Dense => (self.space.unknowns() as f64).powi(3) / 3.0,
            _ => 0.0,
        };
        SECONDS_PER_LINK_WORK * self.blocks.work() as f64 + SECONDS_PER_OPERATION * operations
    }

    /// `precision` is, for each leaf, the highest level near it over the error allowed. If the
    /// degrees are `flexible`, the highest give way when the blocks grow too large.
    pub fn new(
        operator: &Operator,
        (mut degrees, flexible): (Vec<u8>, bool),
        precision: &[f64],
        method: Method,
        memory: &Allowance,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let sites = operator.sites();
        let few = sites.len() * sites.all.len() <= FEW_PAIRS;
        let mut space = Space::new(degrees.clone());
        let method = match method {
            Method::Auto if few && space.unknowns() <= FEW_UNKNOWNS => Method::Dense,
            Method::Auto => Method::Iterative,
            method => method,
        };
        if method == Method::Dense || !flexible {
            memory.check(bytes(operator, &space, method), method)?;
        }
        let everything = vec![f64::INFINITY; precision.len()];
        let stored = if few || method == Method::Dense {
            &everything
        } else {
            precision
        };
        let (survey, mut lowered) = (
            operator
                .geometry
                .near
                .survey((sites, &*operator.kernel), stored, monitor)?,
            None,
        );
        loop {
            let blocks = LinkPlan::new(
                (sites, &*operator.kernel),
                &operator.weights,
                &survey,
                &space,
                precision,
            );
            let workspace = match method {
                Method::Dense => dense::workspace(space.unknowns()),
                _ => 0,
            };
            let needed = bytes(operator, &space, method).saturating_add(blocks.bytes());
            let fits = memory.check_with_workspace(needed, workspace, method);
            // Past these sizes a solve would take hours, for a digit or two.
            let (pores, highest) = (sites.len() as u64, space.max_degree());
            let modest = highest <= KEPT_DEGREES[1]
                || (blocks.bytes() <= (2 << 30).max(60_000 * pores)
                    && blocks.work() <= 2_000_000_000 + 10_000 * pores);
            let lower = (highest * 3 / 4).max(operator.space.max_degree());
            if (fits.is_ok() && modest)
                || !flexible
                || lower >= highest
                || highest <= KEPT_DEGREES[0]
            {
                return fits.map(|()| Self {
                    space,
                    survey,
                    blocks,
                    method,
                    lowered,
                });
            }
            tracing::debug!(
                bytes = blocks.bytes(),
                lower,
                "the blocks are too large, so the highest degree falls"
            );
            monitor.check()?;
            lowered = Some((
                lower,
                modest || lowered.is_some_and(|(_, for_memory)| for_memory),
            ));
            degrees
                .iter_mut()
                .for_each(|degree| *degree = (*degree).min(lower as u8));
            space = Space::new(degrees.clone());
        }
    }
}
