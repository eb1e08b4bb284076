//! The default method: symmetric Galerkin, with each pore's degree chosen from the tolerance.
//!
//! A rough round finds how much flux each pore carries. Further rounds raise the degrees until the
//! estimated errors are within the tolerance. `docs/method.md` gives the mathematics.

mod budget;
mod conjugate;
mod dense;
mod density;
mod estimate;
mod far;
mod field;
mod job;
mod links;
mod modes;
mod near;
mod own;
mod pair;
mod periodic;
mod precondition;
mod round;
mod scene;
mod stencil;
mod system;
mod texture;

use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;

use budget::{Budget, ROUGH};
use estimate::{Floor, Judge, Sample, Verdict};
use field::Field;
use job::Job;
use modes::Space;
use round::Rounds;

use crate::memory::Allowance;
use crate::results::Solution;
use crate::{Diagnostics, Method, Options, Shortfall, SolveError};

/// The estimate needs two degrees above the first.
const FIRST_DEGREE: usize = 2;
const MOST_ROUNDS: usize = 12;

/// The estimated relative error of the total, and why the tolerance was missed.
type Accuracy = (Option<f64>, Option<Shortfall>);

pub(crate) fn solve(
    set: &PoreSet,
    green: Green,
    options: &Options,
) -> Result<Solution, SolveError> {
    let (memory, count) = (Allowance::new(options.memory_limit), set.len());
    let degree = options.degree.unwrap_or(FIRST_DEGREE);
    if options.method == Method::Dense {
        let (pores, modes) = (count as u64, ((degree + 1) * (degree + 2) / 2) as u64);
        memory.check(
            dense::bytes(pores * modes, degree, pores * pores),
            Method::Dense,
        )?;
    }
    let job = Job::new(set, green, options, memory)?;
    job.memory.check(
        round::bytes(
            &job,
            &Space::new(vec![degree as u8; count]),
            Method::Iterative,
        ),
        Method::Iterative,
    )?;

    let (budget, first) = (
        Budget::new(&job),
        vec![degree.min(FIRST_DEGREE) as u8; count],
    );
    let mut rounds = Rounds::new(&job, Space::new(first.clone()), budget.own_blocks(&job))?;
    // A source's levels are not known before the first round, so that one cannot be the last.
    let may_be_last = budget.tolerance >= ROUGH && job.source.is_none();
    let method = if may_be_last || options.method == Method::Auto {
        options.method
    } else {
        Method::Iterative
    };
    let draft = job
        .ledger
        .phase("neighbours", || rounds.draft(first, budget.rough(), method))?;
    rounds.solve(draft, budget.rough())?;

    let accuracy = if options.degree.is_some() {
        let draft = job.ledger.phase("neighbours", || {
            rounds.draft(vec![degree as u8; count], budget, options.method)
        })?;
        rounds.solve(draft, budget)?;
        (None, rounds.finish.stalled.then_some(Shortfall::Iterations))
    } else {
        adapt(&mut rounds, budget, may_be_last)?
    };
    solution(&rounds, budget, accuracy)
}

/// Raises the degrees while that helps. `accurate` says whether the sums so far were fine enough.
fn adapt(rounds: &mut Rounds, budget: Budget, mut accurate: bool) -> Result<Accuracy, SolveError> {
    let job = rounds.system.job;
    let (mut round, mut before) = (1, None::<(Space, Vec<f64>)>);
    loop {
        job.options.report("estimating the error", 0.0);
        let fluxes = rounds.pore_fluxes();
        let (mut verdict, floor) = job.ledger.phase("error estimate", || {
            let (system, flux) = (&rounds.system, rounds.flux);
            let solutions = [&rounds.unknowns].into_iter().chain(&rounds.induced);
            let samples: Vec<_> = solutions
                .map(|unknowns| Sample::new(system, unknowns))
                .collect();
            let settled = before
                .as_ref()
                .filter(|(_, earlier)| budget.has_settled(earlier, &fluxes, flux));
            let settled_since = settled.map(|(space, _)| space);
            let judge = Judge {
                system,
                samples: &samples,
                flux,
                tolerance: budget.tolerance,
                settled_since,
            };
            let verdict = estimate::verdict(&judge, rounds.ceiling);
            (
                verdict,
                Floor::new(system, &samples[0], flux, job.options.tolerance),
            )
        });
        let space = &rounds.system.space;
        tracing::debug!(
            round,
            flux = rounds.flux * job.scene.unit,
            error = verdict.error,
            local_excess = verdict.local_excess,
            unknowns = space.unknowns(),
            degree = space.max_degree(),
            links = rounds.system.links.count(),
            iterations = job.ledger.work().iterations,
        );
        if accurate && !(verdict.worthwhile && round < MOST_ROUNDS) {
            return Ok(conclude(rounds, budget, &verdict, &floor));
        }
        let degrees = std::mem::take(&mut verdict.degrees);
        let draft = job.ledger.phase("neighbours", || {
            rounds.draft(degrees, budget, job.options.method)
        })?;
        if accurate && draft.space == rounds.system.space {
            return Ok(conclude(rounds, budget, &verdict, &floor));
        }
        before = accurate.then(|| (rounds.system.space.clone(), fluxes));
        rounds.solve(draft, budget)?;
        (accurate, round) = (true, round + 1);
    }
}

fn conclude(rounds: &Rounds, budget: Budget, verdict: &Verdict, floor: &Floor) -> Accuracy {
    let (tolerance, iteration) = (
        rounds.system.job.options.tolerance,
        2.0 * rounds.finish.energy.abs() / rounds.flux,
    );
    let error = verdict.error + floor.error + iteration + 2.0 * budget.potential(rounds.flux);
    let shortfall = if rounds.finish.stalled {
        Some(Shortfall::Iterations)
    } else if error <= tolerance && verdict.local_excess <= 1.0 && floor.local_excess <= 1.0 {
        None
    } else if verdict.local_excess > 1.0 || verdict.error > 0.5 * budget.tolerance {
        Some(if rounds.short_of_memory {
            Shortfall::Memory
        } else {
            verdict.obstacle
        })
    } else if tolerance < budget.tolerance {
        Some(Shortfall::Rounding)
    } else {
        Some(floor.obstacle)
    };
    (Some(error), shortfall)
}

/// The results, in the input's units and order.
fn solution(
    rounds: &Rounds,
    budget: Budget,
    (error_estimate, shortfall): Accuracy,
) -> Result<Solution, SolveError> {
    let (system, job, scene) = (&rounds.system, rounds.system.job, &rounds.system.job.scene);
    let fluxes = rounds.pore_fluxes();
    let hits = job.source.as_ref().map(|source| match &rounds.induced {
        Some(induced) => scene.in_input_order(|pore| system.pore_flux(pore, induced)),
        None => {
            let below = source.pore_below(scene);
            scene.in_input_order(|pore| f64::from(Some(pore) == below))
        }
    });
    let potentials = match job.points.is_empty() {
        true => Vec::new(),
        false => job.ledger.phase("points", || {
            Field::new(system, budget).potentials(&rounds.unknowns)
        })?,
    };
    let work = std::mem::take(&mut *job.ledger.work());
    Ok(Solution {
        flux: scene.unit * rounds.flux,
        pore_flux: scene.in_input_order(|pore| scene.unit * fluxes[pore]),
        hits,
        potentials,
        diagnostics: Diagnostics {
            error_estimate,
            shortfall: shortfall.or(work.inexact),
            method: rounds.method,
            unknowns: system.space.unknowns(),
            max_degree: system.space.max_degree(),
            iterations: work.iterations,
            kernel_evaluations: work.kernel_evaluations,
            phases: work.phases,
        },
    })
}
