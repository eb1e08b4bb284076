//! Results in time, as weighted sums of steady solves with decay in the bulk.
//!
//! A result at the decay rate s, over s, is the Laplace transform of its curve. Real rates are
//! enough to invert it, so every solve is symmetric and positive definite.

mod curves;
mod nodes;
mod rates;
mod request;
mod results;
mod weights;

pub use rates::Subject;
pub use request::check;
pub use results::{CaptureCurve, Curve, EscapeCurve, TrappingCurve};

use curves::Curves;
use nodes::Nodes;
use rates::RateSolution;
use weights::{Form, RateGrid};

use crate::calibration::time::{DELAYED, ROUTE, ROUTE_ERRORS, SLOPE};
use crate::monitor::Monitor;
use crate::scene::Scene;
use crate::solution::Solution;
use crate::space::largest;
use crate::{Options, Shortfall, SolveError};

/// The rates to a decade that the first of [`ROUTE_ERRORS`] is for.
const FEWEST_RATES: usize = 4;

/// The curves at the options' times, which have been [`check`]ed. `steady` is the solution without decay.
pub fn solve(
    scene: &Scene,
    subject: Subject,
    steady: &Solution,
    options: &Options,
    monitor: &Monitor,
) -> Result<Option<Curve>, SolveError> {
    let Some(times) = options.times.clone() else {
        return Ok(None);
    };
    let is_escape = subject == Subject::Escape;
    // Whether it has fluxes, chances, and chances from a point inside.
    let has = [
        !is_escape,
        is_escape || !options.sources.is_empty(),
        is_escape && !options.points.is_empty(),
    ];
    let delay = if scene.has_channels() { DELAYED } else { 1.0 };
    let route = |errors: &[f64; 3]| {
        let each = errors.iter().zip([1.0, delay, delay]).zip(has);
        largest(each.map(|((error, factor), has)| error * factor * f64::from(has)))
    };
    let too_rough = ROUTE_ERRORS
        .iter()
        .take_while(|errors| route(errors) > ROUTE * options.time_tolerance);
    let grade = too_rough.count().min(ROUTE_ERRORS.len() - 1);
    let grid = RateGrid::new((FEWEST_RATES + grade) as i32);

    let nodes = Nodes::new(&grid, &times);
    let seconds = steady
        .diagnostics
        .phases
        .iter()
        .map(|phase| phase.1.as_secs_f64())
        .sum::<f64>()
        * rayon::current_num_threads() as f64;
    let (solutions, solves) =
        rates::solve(scene, subject, (&grid, &nodes), (options, seconds), monitor)?;
    let first = *grid.indices(nodes.range).start();
    let at_zero = rates::steady(scene, subject, steady, options)?;
    let curves = Curves::new(grid, first, solutions, at_zero, (times, nodes));

    let fluxes = curves.at_nodes(Form::Flux, |solved| solved.flux);
    let of_fluxes = curves
        .noise(Form::Flux, |solved| solved.errors[0] * solved.flux)
        .zip(fluxes)
        .map(|(noise, flux)| noise / flux.max(0.0));
    let of_chance = |solved: &RateSolution| solved.errors[usize::from(has[2] || !is_escape)];
    let of_slopes = curves.noise(Form::Slope, of_chance);
    let of_chances = curves
        .noise(Form::Probability, of_chance)
        .chain(of_slopes.map(|noise| noise / SLOPE))
        .chain((!is_escape).then(|| of_chance(&curves.steady)));
    let noise = largest(
        of_fluxes
            .filter(|_| has[0])
            .chain(of_chances.filter(|_| has[1])),
    );
    let error_estimate = route(&ROUTE_ERRORS[grade]) + noise;
    if !error_estimate.is_finite() {
        return Err(SolveError::Breakdown);
    }
    let shortfall = (error_estimate > options.time_tolerance)
        .then(|| curves.shortfall().unwrap_or(Shortfall::Rounding));
    Ok(Some(Curve {
        curves,
        error_estimate,
        shortfall,
        solves,
    }))
}
