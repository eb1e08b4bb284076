//! Curves in time, held against those with more rates to a decade and tighter solves.

use anyhow::{Context, Result};
use poreflux_assembly::{Curve, EARLIEST_TIME, Options, escape, lattice, solve};
use poreflux_geometry::PoreSet;
use poreflux_geometry::layout::{Kind, Layout};

use super::dice::Dice;
use super::layouts::{self, Pattern};
use super::trial::{Outcome, Problem, worst};
use super::trials::{PROBLEMS, point, surface, with_kinds};

/// The truth's tolerance, and the share of the one on trial that its error must keep to.
const FINEST: f64 = 1e-6;
const TIGHTER: f64 = 0.3;
/// Each cap of a new radius takes seconds, at the truth's tolerance.
const MOST_CAPS: usize = 3;
/// One layout in so many has hundreds or thousands of pores.
const ARRAYS: u64 = 7;
const NO_CURVE: &str = "times were given";

struct Values {
    fluxes: Vec<f64>,
    /// Each pore's flux over the mean pore's, in hundreds.
    pores: Vec<f64>,
    /// Probabilities, and a tenth of their densities times the time.
    chances: Vec<f64>,
    curve: Curve,
}

fn values(problem: Problem, pores: &PoreSet, options: &Options) -> Result<Values> {
    let per_fold = |density: Vec<f64>, curve: &Curve| -> Vec<f64> {
        density
            .iter()
            .zip(curve.times())
            .map(|(density, time)| 0.1 * density * time)
            .collect()
    };
    let shares = |of_pore: &dyn Fn(usize) -> Option<Vec<f64>>| {
        let each: Vec<Vec<f64>> = (0..).map_while(of_pore).collect();
        let mean =
            |time: usize| each.iter().map(|fluxes| fluxes[time]).sum::<f64>() / each.len() as f64;
        each.iter()
            .flat_map(|fluxes| {
                fluxes
                    .iter()
                    .enumerate()
                    .map(|(time, flux)| 0.01 * flux / mean(time))
            })
            .collect()
    };
    Ok(match problem {
        Problem::Plane | Problem::Outside => {
            let r = solve(pores, options)?
                .transient()
                .context(NO_CURVE)?
                .clone();
            let chances = [
                r.captured_by().unwrap_or_default(),
                per_fold(r.capture_density().unwrap_or_default(), r.curve()),
            ]
            .concat();
            Values {
                fluxes: r.flux(),
                pores: shares(&|pore| r.pore_flux(pore)),
                chances,
                curve: r.curve().clone(),
            }
        }
        Problem::Inside => {
            let r = escape(pores, options)?
                .transient()
                .context(NO_CURVE)?
                .clone();
            let chances = [
                r.survival(),
                per_fold(r.escape_density(), r.curve()),
                r.survival_from_point(0).unwrap_or_default(),
            ]
            .concat();
            Values {
                fluxes: Vec::new(),
                pores: Vec::new(),
                chances,
                curve: r.curve().clone(),
            }
        }
        Problem::Lattice => {
            let r = lattice(pores, options)?
                .transient()
                .context(NO_CURVE)?
                .clone();
            Values {
                fluxes: r.flux_per_area(),
                pores: shares(&|pore| r.pore_flux(pore)),
                chances: Vec::new(),
                curve: r.curve().clone(),
            }
        }
    })
}

/// On the plane it has pores enough for the tree, and on a sphere many close pairs.
fn array(problem: Problem, seed: u64) -> Result<PoreSet> {
    let layout = match problem {
        Problem::Plane => Layout::new(Kind::Random).count(2000).area_fraction(0.05),
        Problem::Lattice => Layout::new(Kind::Random).count(100).area_fraction(0.1),
        Problem::Outside | Problem::Inside => {
            Layout::new(Kind::Clustered).count(200).area_fraction(0.01)
        }
    };
    let layout = layout.surface(surface(problem)).radius_spread(0.5);
    Ok(layout.seed(seed).generate()?)
}

/// One seeded layout, over three decades that start anywhere from the earliest time on.
pub fn run(seed: u64) -> Result<Outcome> {
    let dice = &mut Dice::new(seed);
    let problem = PROBLEMS[seed as usize % PROBLEMS.len()];
    let pattern = [
        Pattern::Scattered,
        Pattern::Scattered,
        Pattern::Heaped,
        Pattern::Satellites,
    ][dice.below(4)];
    let mut pores = layouts::generate(surface(problem), pattern, dice);
    if matches!(problem, Problem::Outside | Problem::Inside) {
        let first = pores.pores().iter().take(MOST_CAPS).copied();
        pores = PoreSet::new(pores.surface(), first.collect())?;
    }
    let is_array = seed % ARRAYS == ARRAYS - 1;
    if is_array {
        pores = array(problem, seed)?;
    }
    let area = pores
        .pores()
        .iter()
        .map(|pore| pore.radius.powi(2))
        .fold(0.0, f64::max);
    let first = area
        * if dice.one_in(4) {
            EARLIEST_TIME
        } else {
            dice.decades(EARLIEST_TIME, 100.0)
        };
    let mut options = Options::default().times(
        (0..=21)
            .map(|k| first * 10_f64.powf(f64::from(k) / 7.0))
            .collect(),
    );
    if dice.one_in(2) {
        options = match problem {
            Problem::Lattice => options,
            Problem::Inside => options.points(vec![point(problem, &pores, dice)]),
            Problem::Plane | Problem::Outside => options.source(point(problem, &pores, dice)),
        };
    }
    let is_real = seed % 8 >= 4 && !is_array;
    if is_real {
        options = with_kinds(options, &pores, dice);
    }
    let tolerance = dice.decades(1e-5, 1e-3);
    let name = format!(
        "seed {seed}: {problem:?}, {pattern:?}, {} {}pores, from t = {:.0e} a²",
        pores.len(),
        if is_real { "real " } else { "" },
        first / area
    );
    // The steady state's own tolerance must not matter to a curve.
    let mut on_trial = options.clone().tolerance(dice.decades(1e-9, 0.1));
    let has_pore_curves = dice.one_in(2);
    if !has_pore_curves {
        on_trial = on_trial.totals_in_time();
    }
    let [found, truth] = [
        on_trial.time_tolerance(tolerance),
        options.time_tolerance(FINEST.max(0.01 * tolerance)),
    ]
    .map(|options| values(problem, &pores, &options).with_context(|| name.clone()));
    let found = found?;
    let truth = truth?;
    let errors = [
        worst(&found.fluxes, &truth.fluxes, |a, b| a / b - 1.0),
        worst(
            &found.pores,
            if has_pore_curves { &truth.pores } else { &[] },
            |a, b| a - b,
        ),
        worst(&found.chances, &truth.chances, |a, b| a - b),
    ];
    Ok(Outcome {
        name,
        problem,
        tolerance,
        error: std::cmp::max_by(errors[0], errors[2], f64::total_cmp),
        estimate: found.curve.error_estimate(),
        shares: errors.map(|error| error / tolerance),
        converged: found.curve.converged(),
        is_judged: truth.curve.error_estimate() < TIGHTER * tolerance,
    })
}
