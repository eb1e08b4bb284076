//! The default method: symmetric Galerkin, with each pore's degree chosen from the tolerance.
//!
//! A rough round finds how much flux each pore carries. Further rounds raise the degrees until the
//! estimated errors are within the tolerance. `docs/method.md` gives the mathematics.

mod adapt;
mod iteration;
mod load;
mod plan;
mod round;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use poreflux_geometry::PoreSet;
use poreflux_kernels::Kernel;

use adapt::{Accuracy, adapt};
use load::Potential;
use plan::Planner;
use round::Rounds;

use crate::accuracy::Budget;
use crate::field::Field;
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Geometry, ModeWeights, dense};
use crate::pore::{Kind, LonePore};
use crate::sites::{Probes, Target};
use crate::solution::Solution;
use crate::space::Space;
use crate::surface::Vector;
use crate::{Diagnostics, Method, Options, Shortfall, SolveError};

/// The estimate needs two degrees above the first.
const FIRST_DEGREE: usize = 2;

/// Sorts the pores, for any number of solves with these options.
pub fn geometry(
    set: &PoreSet,
    options: &Options,
    monitor: &Monitor,
) -> Result<Arc<Geometry>, SolveError> {
    let memory = &Allowance::new(options.memory_limit);
    let is_dense = options.method == Method::Dense;
    if is_dense {
        memory.check(
            dense::uniform_bytes(set.len(), options.degree.unwrap_or(FIRST_DEGREE)),
            Method::Dense,
        )?;
    }
    monitor.foresee(plan::least_seconds(set.len(), options.tolerance));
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
    let memory = &Allowance::new(options.memory_limit);
    let degree = options.degree.unwrap_or(FIRST_DEGREE);
    let sites = &geometry.sites;
    let target = |point: &[f64; 3]| Target::new(kernel.side(), Vector::from(*point) / sites.unit);
    let probes = Probes {
        sources: options.sources.iter().map(target).collect(),
        points: options.points.iter().map(target).collect(),
    };
    let lone_pores = sites.map_pores(|_, pore| LonePore {
        radius: sites.pore(pore).radius,
        axis_ratio: sites.pore(pore).minor / sites.pore(pore).radius,
        kind: kinds[sites.input_index(pore)],
    });
    let weights = monitor.phase("neighbours", || {
        ModeWeights::new(geometry, &*kernel, &lone_pores, &probes)
    })?;
    let budget = Budget::new(
        sites,
        kernel.decay_rate(),
        options.degree.is_none().then_some(options.tolerance),
    );
    let own_tolerance = budget.own_blocks(sites, &weights);
    let uniform = |degree: usize| vec![degree as u8; sites.len()];
    let loads = 1 + probes.sources.len();
    let space = Space::new(uniform(degree));
    let needed = plan::bytes(
        (sites, &*kernel, &lone_pores),
        &space,
        loads,
        Method::Iterative,
    );
    memory.check(needed, Method::Iterative)?;

    // A particle that starts on an absorbing pore ends there, and needs no load.
    let starting_pore = |source: &Target| {
        (0..sites.len())
            .find(|&pore| source.is_on(sites.pore(pore)) && lone_pores[pore].kind.is_certain())
    };
    let starting_pores: Vec<_> = probes.sources.iter().map(starting_pore).collect();
    let free = probes
        .sources
        .iter()
        .zip(&starting_pores)
        .filter(|(_, starting_pore)| starting_pore.is_none());
    let sources = free.map(|(source, _)| Potential::Source(source));

    let first = Space::new(uniform(degree.min(FIRST_DEGREE)));
    let pores = Discretisation::new(
        geometry.clone(),
        kernel,
        lone_pores,
        weights,
        own_tolerance,
        first,
        monitor,
    )?;
    let budget = budget.knowing(&pores.own.fluxes);
    let (rough, may_be_last) = budget.first(loads > 1);
    let method = if may_be_last || options.method == Method::Auto {
        options.method
    } else {
        Method::Iterative
    };
    let planner = Planner::new(sites, memory, monitor);
    let mut rounds = Rounds::first(pores, sources, planner, rough, method)?;
    let accuracy = if options.degree.is_some() {
        let plan = rounds.plan(uniform(degree), budget, options.method)?;
        rounds.adopt(plan)?;
        rounds.solve(budget)?;
        Accuracy {
            error: None,
            local_error_ratio: 0.0,
            shortfall: rounds.has_stalled().then_some(Shortfall::Iterations),
        }
    } else {
        adapt(&mut rounds, budget, &probes, options, may_be_last)?
    };

    let operator = &rounds.operator;
    let fluxes = rounds.loads[0].pore_fluxes(operator);
    let mut solved = rounds
        .loads
        .iter()
        .filter(|load| matches!(load.potential, Potential::Source(_)))
        .map(|load| load.pore_fluxes(operator));
    let hits = |starting_pore: &Option<usize>| match starting_pore {
        Some(starting_pore) => Some(sites.in_input_order(|pore| f64::from(pore == *starting_pore))),
        None => solved
            .next()
            .map(|hits| sites.in_input_order(|pore| hits[pore])),
    };
    let potentials = match probes.points.is_empty() {
        true => Vec::new(),
        false => monitor.phase("points", || {
            Field::new(operator, budget.field(), monitor)
                .potentials(&probes.points, &rounds.loads[0].unknowns)
        })??,
    };
    let work = std::mem::take(&mut *monitor.work());
    Ok(Solution {
        flux: sites.unit * rounds.flux(),
        pore_flux: sites.in_input_order(|pore| sites.unit * fluxes[pore]),
        hits: starting_pores.iter().filter_map(hits).collect(),
        potentials,
        local_error_ratio: accuracy.local_error_ratio,
        diagnostics: Diagnostics {
            error_estimate: accuracy.error,
            shortfall: accuracy.shortfall.or(work.inexact),
            method: rounds.method,
            unknowns: operator.space.unknowns(),
            max_degree: operator.space.max_degree(),
            iterations: work.iterations,
            kernel_evaluations: work.kernel_evaluations,
            phases: work.phases,
        },
    })
}
