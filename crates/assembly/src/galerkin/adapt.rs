//! Raising the degrees until the estimated errors are within the tolerance.

use super::round::Rounds;
use crate::accuracy::{Budget, Estimate, Estimator, Floor, Sample};
use crate::calibration::share;
use crate::sites::Probes;
use crate::space::Space;
use crate::{Options, Shortfall, SolveError};

const MOST_ROUNDS: usize = 12;

/// The estimated relative error of the total, the largest local error over what it is allowed, and
/// why the tolerance was missed.
pub type Accuracy = (Option<f64>, f64, Option<Shortfall>);

/// Raises the degrees while that helps. `accurate` says whether the sums so far were fine enough.
pub fn adapt(
    rounds: &mut Rounds,
    budget: Budget,
    probes: &Probes,
    options: &Options,
    mut accurate: bool,
) -> Result<Accuracy, SolveError> {
    let (monitor, mut round, mut before) = (rounds.monitor, 1, None::<(Space, Vec<f64>)>);
    loop {
        monitor.report("estimating the error", 0.0);
        let (operator, flux, fluxes) = (&rounds.operator, rounds.flux, rounds.pore_fluxes());
        let (mut estimate, floor) = monitor.phase("error estimate", || {
            let induced = rounds.induced.iter().map(|(_, induced)| induced);
            let solutions = [&rounds.unknowns].into_iter().chain(induced);
            let samples: Vec<_> = solutions
                .map(|unknowns| Sample::new(operator, unknowns))
                .collect();
            let settled = before
                .as_ref()
                .filter(|(_, earlier)| budget.has_settled(earlier, &fluxes, flux));
            let estimator = Estimator {
                operator,
                samples: &samples,
                flux,
                tolerance: budget.tolerance,
                settled_since: settled.map(|(space, _)| space),
            };
            let floor = Floor::new(operator, &samples[0], probes, flux, options.tolerance);
            (Estimate::new(&estimator, rounds.ceiling), floor)
        })?;
        tracing::debug!(
            round,
            flux = flux * operator.sites().unit,
            error = estimate.error,
            local_excess = estimate.local_excess,
            unknowns = operator.space.unknowns(),
            degree = operator.space.max_degree(),
            links = operator.links.count(),
            iterations = monitor.work().iterations,
        );
        if accurate && !(estimate.worthwhile && round < MOST_ROUNDS) {
            return Ok(conclude(
                rounds,
                budget,
                options.tolerance,
                &estimate,
                &floor,
            ));
        }
        let draft = rounds.draft(
            std::mem::take(&mut estimate.degrees),
            budget,
            options.method,
        )?;
        if accurate && draft.space == rounds.operator.space {
            return Ok(conclude(
                rounds,
                budget,
                options.tolerance,
                &estimate,
                &floor,
            ));
        }
        before = accurate.then(|| (rounds.operator.space.clone(), fluxes));
        rounds.adopt(draft)?;
        if let Some(rough) = budget.lead_in(estimate.error).filter(|_| !accurate) {
            rounds.lead_in(rough)?;
        }
        rounds.solve(budget)?;
        (accurate, round) = (true, round + 1);
    }
}

fn conclude(
    rounds: &Rounds,
    budget: Budget,
    tolerance: f64,
    estimate: &Estimate,
    floor: &Floor,
) -> Accuracy {
    let iteration = 2.0 * rounds.finish.energy.abs() / rounds.flux;
    let error = estimate.error + floor.error + iteration + 2.0 * budget.potential(rounds.flux);
    let shortfall = if rounds.finish.stalled {
        Some(Shortfall::Iterations)
    } else if error <= tolerance && estimate.local_excess <= 1.0 && floor.local_excess <= 1.0 {
        None
    } else if estimate.local_excess > 1.0 || estimate.error > share::DEGREES * budget.tolerance {
        Some(if rounds.short_of_memory {
            Shortfall::Memory
        } else {
            estimate.obstacle
        })
    } else if tolerance < budget.tolerance {
        Some(Shortfall::Rounding)
    } else {
        Some(floor.obstacle)
    };
    (
        Some(error),
        estimate.local_excess.max(floor.local_excess),
        shortfall,
    )
}
