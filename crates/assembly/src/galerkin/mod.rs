//! The default method: symmetric Galerkin, with each pore's degree chosen from the tolerance.
//!
//! A rough round finds how much flux each pore carries. Further rounds raise the degrees until the
//! estimated errors are within the tolerance. `docs/method.md` gives the mathematics.

mod adapt;
mod flux_preconditioner;
mod history;
mod imposed;
mod iteration;
mod load;
mod plan;
mod round;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use num_complex::Complex64;
use poreflux_geometry::PoreSet;
use poreflux_kernels::Kernel;

use adapt::{Accuracy, adapt};
use history::Ending;
pub use history::History;
pub use imposed::Imposed;
use load::{Load, Potential};
use plan::Planner;
use round::Rounds;

use crate::accuracy::{Budget, LEAST_DEGREE, Measure};
use crate::field::Field;
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Geometry, ModeWeights, Operator, dense};
use crate::pore::{Kind, LonePore};
use crate::sites::{Probes, Target};
use crate::solution::{Response, Solution};
use crate::space::{Space, largest};
use crate::surface::Vector;
use crate::{Diagnostics, Method, Options, Shortfall, SolveError};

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
            dense::uniform_bytes(set.len(), options.degree.unwrap_or(LEAST_DEGREE)),
            Method::Dense,
        )?;
    }
    monitor.foresee(plan::least_seconds(set.len(), options.tolerance));
    Geometry::new(set, options.direct_sums || is_dense, memory, monitor).map(Arc::new)
}

/// A solution, with the densities behind it.
pub struct Solved {
    pub solution: Solution,
    pub operator: Operator,
    /// For the unit potential, and then for each imposed one. A series keeps them to itself, with
    /// the operator's close pairs.
    pub unknowns: Vec<Vec<Complex64>>,
}

/// What a solve is for, besides the options' sources and points.
pub struct Task<'a> {
    /// What is wanted of the unit potential.
    pub measure: Measure,
    pub imposed: &'a [Imposed],
    /// The totals may err by so many tolerances. What pores and points are allowed stays.
    pub total_factor: f64,
    /// If it is one of a series.
    pub series: Option<Series<'a>>,
}

/// Solves whose parameter takes even steps.
pub struct Series<'a> {
    /// It is taken, and replaced for the next solve.
    pub history: &'a mut Option<History>,
    pub next_tolerance: f64,
}

impl<'a> Task<'a> {
    /// For each pore's flux.
    pub fn single(imposed: &'a [Imposed]) -> Self {
        Self {
            measure: Measure::Flux,
            imposed,
            total_factor: 1.0,
            series: None,
        }
    }
}

/// Solves for the unit potential, each imposed one, and the options' sources. `kernel` is in the
/// geometry's unit of length.
pub fn solve(
    geometry: &Arc<Geometry>,
    kinds: &[Kind],
    kernel: Arc<dyn Kernel>,
    Task {
        measure,
        imposed,
        total_factor,
        mut series,
    }: Task,
    options: &Options,
    monitor: &Monitor,
) -> Result<Solved, SolveError> {
    let memory = &Allowance::new(options.memory_limit);
    let degree = options.degree.unwrap_or(LEAST_DEGREE);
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
    let slope = largest(imposed.iter().filter_map(|own| Some(own.slope?.norm())));
    let weights = monitor.phase("neighbours", || {
        ModeWeights::new(geometry, &*kernel, &lone_pores, &probes, slope * sites.unit)
    })?;
    let budget = Budget::new(
        sites,
        kernel.decay_rate(),
        options.degree.is_none().then_some(options.tolerance),
    )
    .with_total_factor(total_factor);
    let budget = series.as_ref().map_or(budget, |_| budget.in_series());
    let mut own_tolerance = budget.own_blocks(sites, &weights);
    let uniform = |degree: usize| vec![degree as u8; sites.len()];
    let loads = 1 + imposed.len() + probes.sources.len();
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

    let others = imposed.iter().map(Potential::Imposed).chain(sources);
    let potentials: Vec<_> = [Potential::Unit(measure)]
        .into_iter()
        .chain(others)
        .collect();
    let history = series.as_mut().and_then(|series| series.history.take());
    let mut history = history.filter(|history| history.loads() == potentials.len());
    own_tolerance.known_resolution = history.as_ref().map_or(0, |own| own.own_resolution);
    let first = match &history {
        Some(history) => history.space.clone(),
        None => Space::new(uniform(degree.min(LEAST_DEGREE))),
    };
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
    let (rough, may_be_last) = budget.first(loads > 1, !probes.sources.is_empty());
    let method = if may_be_last || options.method == Method::Auto {
        options.method
    } else {
        Method::Iterative
    };
    let planner = Planner::new(sites, memory, monitor);
    let potentials = potentials.into_iter();
    let mut rounds = match &mut history {
        Some(history) => Rounds::continuing(
            (pores, history),
            potentials,
            planner,
            budget,
            options.method,
        )?,
        None => Rounds::first(pores, potentials, planner, rough, method)?,
    };
    let next_tolerance = series.as_ref().map(|series| series.next_tolerance);
    let accuracy = if options.degree.is_some() {
        let plan = rounds.plan(uniform(degree), budget, options.method)?;
        rounds.adopt(plan)?;
        rounds.solve(budget)?;
        Accuracy {
            error: None,
            local_error_ratio: 0.0,
            shortfall: rounds.has_stalled().then_some(Shortfall::Iterations),
            next_degrees: None,
        }
    } else {
        let is_accurate = may_be_last || history.is_some();
        adapt(
            &mut rounds,
            (budget, next_tolerance),
            &probes,
            options,
            is_accurate,
        )?
    };

    let operator = &rounds.operator;
    let (held, sources) = rounds.loads.split_at(1 + imposed.len());
    let mut solved = sources.iter().map(|load| load.pore_fluxes(operator));
    let hits = |starting_pore: &Option<usize>| match starting_pore {
        Some(starting_pore) => Some(sites.in_input_order(|pore| f64::from(pore == *starting_pore))),
        None => solved
            .next()
            .map(|hits| sites.in_input_order(|pore| hits[pore])),
    };
    let hits = starting_pores.iter().filter_map(hits).collect();
    let field = (!probes.points.is_empty()).then(|| Field::new(operator, budget.field(), monitor));
    let response = |load: &Load| -> Result<Response, SolveError> {
        let fluxes = load.pore_fluxes(operator);
        let level = |pore: usize| load.potential.level(operator, pore).unwrap_or(f64::NAN);
        let potentials = match &field {
            Some(field) => monitor.phase("points", || {
                field.potentials(&probes.points, &load.unknowns, &level)
            })??,
            None => Vec::new(),
        };
        let conductances = load.conductances.iter().chain([&load.energy]);
        Ok(Response {
            conductances: conductances.map(|own| sites.unit * own).collect(),
            pore_flux: sites.in_input_order(|pore| sites.unit * fluxes[pore]),
            potentials,
        })
    };
    let unit = response(&held[0])?;
    let responses = held[1..].iter().map(response).collect::<Result<_, _>>()?;
    drop(field);
    let work = std::mem::take(&mut *monitor.work());
    let solution = Solution {
        flux: unit.conductances[0],
        pore_flux: unit.pore_flux,
        hits,
        potentials: unit.potentials,
        responses,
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
    };
    let solution = solution.checked()?;
    let mut unknowns: Vec<_> = rounds.loads.into_iter().map(|load| load.unknowns).collect();
    if let Some((series, degrees)) = series.zip(accuracy.next_degrees) {
        let pores = &*rounds.operator;
        let space = Space::new(degrees);
        let of_solve = plan::bytes(
            (sites, &*pores.kernel, &pores.lone_pores),
            &space,
            loads,
            rounds.method,
        );
        // Without room for a history, each solve starts anew.
        let needed = of_solve + rounds.operator.links.bytes + History::bytes(loads, &space);
        if memory.check(needed, rounds.method).is_ok() {
            let near_pairs = std::mem::take(&mut rounds.operator.links.near_pairs);
            let ending = Ending {
                pores: &rounds.operator,
                solutions: std::mem::take(&mut unknowns),
                preconditioner: rounds.preconditioner,
                near_pairs,
            };
            *series.history = Some(History::after(history, ending, space));
        }
    }
    unknowns.truncate(1 + imposed.len());
    Ok(Solved {
        solution,
        unknowns,
        operator: rounds.operator,
    })
}
