//! The default method: symmetric Galerkin, with each pore's degree chosen from the tolerance.
//!
//! A rough round finds how much flux each pore carries. Further rounds raise the degrees until the
//! estimated errors are within the tolerance. `docs/method.md` gives the mathematics.

mod adapt;
mod draft;
mod iteration;
mod round;

use std::sync::Arc;

use poreflux_geometry::PoreSet;
use poreflux_kernels::Kernel;

use adapt::adapt;
use round::Rounds;

use crate::accuracy::Budget;
use crate::field::Field;
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Geometry, ModeWeights, Operator, dense};
use crate::pore::{Kind, Shape};
use crate::sites::{Probes, Target};
use crate::solution::Solution;
use crate::space::Space;
use crate::{Diagnostics, Method, Options, Shortfall, SolveError};

/// The estimate needs two degrees above the first.
const FIRST_DEGREE: usize = 2;

/// Sorts the pores, for any number of solves with these options.
pub fn geometry(
    set: &PoreSet,
    options: &Options,
    monitor: &Monitor,
) -> Result<Arc<Geometry>, SolveError> {
    let (memory, is_dense) = (
        &Allowance::new(options.memory_limit),
        options.method == Method::Dense,
    );
    if is_dense {
        memory.check(
            dense::uniform_bytes(set.len(), options.degree.unwrap_or(FIRST_DEGREE)),
            Method::Dense,
        )?;
    }
    monitor.foresee(draft::least_seconds(set.len(), options.tolerance));
    Geometry::new(set, options.direct_sums || is_dense, memory, monitor).map(Arc::new)
}

/// `kernel` is in the geometry's unit of length.
pub fn solve(
    geometry: &Arc<Geometry>,
    kinds: &[Kind],
    kernel: Arc<dyn Kernel>,
    options: &Options,
    monitor: &Monitor,
) -> Result<Solution, SolveError> {
    let (memory, degree) = (
        &Allowance::new(options.memory_limit),
        options.degree.unwrap_or(FIRST_DEGREE),
    );
    let sites = &geometry.sites;
    let target = |point: &[f64; 3]| Target::new(kernel.side(), point.map(|x| x / sites.unit));
    let probes = Probes {
        source: options.source.as_ref().map(target),
        points: options.points.iter().map(target).collect(),
    };
    let shapes = sites.map_pores(|_, pore| Shape {
        radius: sites.pore(pore).radius,
        kind: kinds[sites.input_index(pore)],
    });
    let weights = monitor.phase("neighbours", || {
        ModeWeights::new(geometry, &*kernel, &shapes, &probes)
    })?;
    let budget = Budget::new(
        sites,
        kernel.decay_rate(),
        options.degree.is_none().then_some(options.tolerance),
    );
    let demand = budget.own_blocks(sites, &weights);
    let mut operator = Operator::new(geometry.clone(), kernel, shapes, weights, demand, monitor)?;
    let uniform = |degree: usize| vec![degree as u8; sites.len()];
    let needed = draft::bytes(&operator, &Space::new(uniform(degree)), Method::Iterative);
    memory.check(needed, Method::Iterative)?;

    let first = uniform(degree.min(FIRST_DEGREE));
    operator.set_space(Space::new(first.clone()), monitor)?;
    let budget = budget.knowing(&operator.own.fluxes);
    // A particle that starts on an absorbing pore ends there.
    let catcher = |source: &Target| {
        (0..sites.len())
            .find(|&pore| source.is_on(sites.pore(pore)) && operator.shapes[pore].kind.is_certain())
    };
    let catcher = probes.source.as_ref().and_then(catcher);
    let source = probes.source.as_ref().filter(|_| catcher.is_none());
    let mut rounds = Rounds::new(operator, source, memory, monitor)?;
    let (rough, may_be_last) = budget.first(probes.source.is_some());
    let method = if may_be_last || options.method == Method::Auto {
        options.method
    } else {
        Method::Iterative
    };
    let draft = rounds.draft(first, rough, method)?;
    rounds.adopt(draft)?;
    rounds.solve(rough)?;
    let (error_estimate, local_excess, shortfall) = if options.degree.is_some() {
        let draft = rounds.draft(uniform(degree), budget, options.method)?;
        rounds.adopt(draft)?;
        rounds.solve(budget)?;
        (
            None,
            0.0,
            rounds.finish.stalled.then_some(Shortfall::Iterations),
        )
    } else {
        adapt(&mut rounds, budget, &probes, options, may_be_last)?
    };

    let (operator, fluxes) = (&rounds.operator, rounds.pore_fluxes());
    let hit = |pore: usize| match &rounds.induced {
        Some((_, induced)) => operator.pore_flux(pore, induced),
        None => f64::from(Some(pore) == catcher),
    };
    let potentials = match probes.points.is_empty() {
        true => Vec::new(),
        false => monitor.phase("points", || {
            Field::new(operator, budget.field(), monitor)
                .potentials(&probes.points, &rounds.unknowns)
        })??,
    };
    let work = std::mem::take(&mut *monitor.work());
    Ok(Solution {
        flux: sites.unit * rounds.flux,
        pore_flux: sites.in_input_order(|pore| sites.unit * fluxes[pore]),
        hits: probes.source.as_ref().map(|_| sites.in_input_order(hit)),
        potentials,
        local_excess,
        diagnostics: Diagnostics {
            error_estimate,
            shortfall: shortfall.or(work.inexact),
            method: rounds.method,
            unknowns: operator.space.unknowns(),
            max_degree: operator.space.max_degree(),
            iterations: work.iterations,
            kernel_evaluations: work.kernel_evaluations,
            phases: work.phases,
        },
    })
}
