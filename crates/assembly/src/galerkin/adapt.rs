//! Raising the degrees until the estimated errors are within the tolerance.

use super::round::Rounds;
use crate::accuracy::{Budget, Estimate, Estimator, Floor, Measure};
use crate::calibration::share;
use crate::sites::Probes;
use crate::space::{Space, largest};
use crate::{Options, Shortfall, SolveError};

/// A round can double a degree, so the highest is reached in far fewer. This only ends a creep.
const MOST_ROUNDS: usize = 12;

/// Degrees take no more steps than this before they are all allowed.
const MOST_ROUGH_ROUNDS: usize = 4;

/// What is known of a solution's errors.
pub struct Accuracy {
    /// The estimated relative error of the total.
    pub error: Option<f64>,
    /// The largest error on a pore or at a point, over what it is allowed.
    pub local_error_ratio: f64,
    pub shortfall: Option<Shortfall>,
    /// The degrees for the next solve of a series.
    pub next_degrees: Option<Vec<u8>>,
}

/// The degrees and the pores' fluxes of the round before.
struct Earlier {
    space: Space,
    fluxes: Vec<f64>,
}

/// Raises the degrees while that helps. `accurate` says whether the sums so far were fine enough.
pub fn adapt(
    rounds: &mut Rounds,
    (budget, next_tolerance): (Budget, Option<f64>),
    probes: &Probes,
    options: &Options,
    mut accurate: bool,
) -> Result<Accuracy, SolveError> {
    let monitor = rounds.monitor;
    let mut earlier: Option<Earlier> = None;
    let mut round = 1;
    let mut first_error = None;
    loop {
        monitor.report("estimating the error", 0.0);
        let operator = &rounds.operator;
        let flux = rounds.flux();
        let fluxes = rounds.loads[0].pore_fluxes(operator);
        let (mut estimate, floor, has_fine_links) = monitor.phase("error estimate", || {
            let samples: Vec<_> = rounds
                .loads
                .iter()
                .map(|load| load.sample(operator))
                .collect();
            let settled =
                (earlier.as_ref()).filter(|own| budget.has_settled(&own.fluxes, &fluxes, flux));
            let estimator = Estimator {
                operator,
                samples: &samples,
                tolerance: budget.tolerance,
                total_factor: budget.total_factor,
                next_tolerance: next_tolerance.filter(|_| accurate),
                settled_since: settled.map(|own| &own.space),
            };
            let floor = Floor::new(operator, &samples[0], probes, flux, options.tolerance);
            let estimate = Estimate::new(&estimator, rounds.planner.ceiling);
            (estimate, floor, rounds.planner.has_served(&samples))
        })?;
        tracing::debug!(
            round,
            flux = flux * operator.sites().unit,
            error = estimate.error,
            local_error_ratio = estimate.local_error_ratio,
            unknowns = operator.space.unknowns(),
            degree = operator.space.max_degree(),
            links = operator.links.count(),
            iterations = monitor.work().iterations,
        );
        // Links are planned before a round, from a guess that may be far too low at an array's edge.
        let must_repeat = !accurate || !has_fine_links && round < MOST_ROUNDS;
        let is_worthwhile = must_repeat || estimate.worthwhile && round < MOST_ROUNDS;
        let degrees = std::mem::take(&mut estimate.degrees);
        let plan = is_worthwhile
            .then(|| rounds.plan(degrees, budget, options.method))
            .transpose()?;
        let Some(plan) =
            plan.filter(|plan| must_repeat || plan.links.space != rounds.operator.space)
        else {
            return Ok(conclude(
                rounds,
                budget,
                options.tolerance,
                &estimate,
                &floor,
            ));
        };
        earlier = accurate.then(|| Earlier {
            space: rounds.operator.space.clone(),
            fluxes,
        });
        rounds.adopt(plan)?;
        let change = if accurate {
            0.0
        } else {
            first_error
                .get_or_insert(estimate.error)
                .max(estimate.error)
        };
        // Fine sums would be wasted on degrees that are about to rise again.
        if !accurate
            && estimate.is_held_back
            && round < MOST_ROUGH_ROUNDS
            && rounds.can_lead_in(change)
        {
            rounds.lead_in(budget, change)?;
        } else {
            rounds.lead_in_and_solve(budget, change)?;
            accurate = true;
        }
        round += 1;
    }
}

fn conclude(
    rounds: &Rounds,
    budget: Budget,
    tolerance: f64,
    estimate: &Estimate,
    floor: &Floor,
) -> Accuracy {
    let totals = (rounds.loads.iter()).filter(|load| load.budget.measure != Measure::Probability);
    let iteration = largest(totals.map(|load| 2.0 * load.finish.energy.abs() / load.budget.flux));
    let error = estimate.error + floor.error + iteration + 2.0 * rounds.loads[0].budget.sums();
    let shortfall = if rounds.has_stalled() {
        Some(Shortfall::Iterations)
    } else if error <= budget.total_factor * tolerance
        && estimate.local_error_ratio <= 1.0
        && floor.local_error_ratio <= 1.0
    {
        None
    } else if estimate.local_error_ratio > 1.0
        || estimate.error > share::DEGREES * budget.total_factor * budget.tolerance
    {
        Some(if rounds.planner.short_of_memory {
            Shortfall::Memory
        } else {
            estimate.obstacle
        })
    } else if tolerance < budget.tolerance {
        Some(Shortfall::Rounding)
    } else {
        Some(floor.obstacle)
    };
    Accuracy {
        error: Some(error),
        local_error_ratio: estimate.local_error_ratio.max(floor.local_error_ratio),
        shortfall,
        next_degrees: estimate.next_degrees.clone(),
    }
}
