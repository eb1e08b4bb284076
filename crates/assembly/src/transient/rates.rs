//! The steady solves behind a curve, each as accurate as its weights need.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poreflux_geometry::Surface;

use super::nodes::Nodes;
use super::weights::{Form, RateGrid};
use crate::calibration::time::{BESIDE_POINTS, PROBABILITY, SLOPE, SOLVES, STEADY, TOGETHER};
use crate::floors::{Floors, Wanted};
use crate::galerkin::{Series, Task};
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::scene::{Scene, volume};
use crate::solution::Solution;
use crate::{Method, Options, Shortfall, SolveError};

/// No solve is rougher or finer than these.
const TOLERANCES: [f64; 2] = [1e-3, 2e-13];

/// The chains of rates for few pores. Each costs about one solve more.
const CHAINS: usize = 4;

/// What a curve is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// The flux, and the chances of capture if there is a source.
    Capture,
    /// The chances of being inside.
    Escape,
}

impl Subject {
    fn wanted(self, options: &Options) -> Wanted {
        Wanted {
            are_fluxes: self == Self::Capture,
            has_each_pore: self == Self::Capture && options.has_pore_curves,
            total_factor: match self == Self::Escape && !options.points.is_empty() {
                true => BESIDE_POINTS,
                false => 1.0,
            },
        }
    }
}

/// The results at one decay rate.
#[derive(Clone, Debug, Default)]
pub struct RateSolution {
    pub flux: f64,
    pub pore_flux: Vec<f64>,
    /// The chance of capture from the source and then each pore's part of it; or that of being inside
    /// from a uniform start and then from each point.
    pub chances: Vec<f64>,
    /// The flux's relative error, and the error of a chance from a point.
    pub errors: [f64; 2],
    pub shortfall: Option<Shortfall>,
}

impl RateSolution {
    pub fn new(
        scene: &Scene,
        (subject, options): (Subject, &Options),
        rate: f64,
        mouths: &Solution,
        tolerance: f64,
    ) -> Self {
        let taken = Floors::new(scene, rate).take(mouths);
        let solution = taken.solution;
        let hits = solution.hits.iter().flatten().copied();
        let chances = match (subject, scene.pores.surface()) {
            (Subject::Escape, Surface::Sphere { radius }) => {
                let inside = match scene.resistance(rate) > 0.0 {
                    true => taken.wave_depletion,
                    false => 1.0 - taken.from_bulk / (rate * volume(radius)),
                };
                [inside].into_iter().chain(taken.depletions).collect()
            }
            _ => solution
                .hits
                .iter()
                .map(|hits| hits.iter().sum())
                .chain(hits)
                .collect(),
        };
        let diagnostics = &solution.diagnostics;
        let factor = subject.wanted(options).total_factor;
        // Only the degrees and rounding leave errors of a known size.
        let is_measured = !matches!(
            diagnostics.shortfall,
            Some(Shortfall::Iterations | Shortfall::FarSum | Shortfall::Quadrature { .. })
        );
        let error = diagnostics
            .error_estimate
            .unwrap_or(tolerance)
            .max(if is_measured {
                0.0
            } else {
                PROBABILITY * factor * tolerance
            });
        Self {
            flux: solution.flux,
            pore_flux: match subject.wanted(options).has_each_pore {
                true => solution.pore_flux,
                false => Vec::new(),
            },
            chances,
            errors: [
                error,
                PROBABILITY * (error / factor).max(tolerance * solution.local_error_ratio.max(1.0)),
            ],
            shortfall: diagnostics.shortfall,
        }
    }
}

/// The solution of the rate 0, at which chances end and from which the times of note are measured. It is
/// the user's `solution`, unless that is too rough for the tolerance in time.
pub fn steady(
    scene: &Scene,
    subject: Subject,
    solution: &Solution,
    options: &Options,
) -> Result<RateSolution, SolveError> {
    let needed = (STEADY * options.time_tolerance / PROBABILITY).max(TOLERANCES[1]);
    if options.tolerance <= needed {
        return Ok(RateSolution::new(
            scene,
            (subject, options),
            0.0,
            solution,
            options.tolerance,
        ));
    }
    let options = for_rates(subject, options).tolerance(needed);
    let finer = scene
        .solve(0.0, Task::single(&[]), &options, &Monitor::new(&options))?
        .solution;
    Ok(RateSolution::new(
        scene,
        (subject, &options),
        0.0,
        &finer,
        needed,
    ))
}

/// The options, less the listener and the points that no curve is made for.
fn for_rates(subject: Subject, options: &Options) -> Options {
    let mut options = options.clone();
    options.listener = None;
    options.times = None;
    if subject == Subject::Capture {
        options.points.clear();
    }
    options
}

/// The tolerance of each solution that the times use, from the lowest rate.
fn tolerances(grid: &RateGrid, nodes: &Nodes, subject: Subject, options: &Options) -> Vec<f64> {
    let range = nodes.range;
    let has_points = !options.sources.is_empty() || !options.points.is_empty();
    let of_chances = if has_points {
        PROBABILITY
    } else {
        f64::from(subject == Subject::Escape)
    };
    let indices = grid.indices(range);
    let mut largest = vec![0.0_f64; indices.clone().count()];
    let steps = 2 * largest.len();
    let span = range[1].ln() - range[0].ln();
    // The times of note may lie anywhere. Those asked for are judged, and may have larger weights.
    let between = (0..=steps).map(|step| {
        (range[0].ln() + span * step as f64 / steps as f64)
            .exp()
            .clamp(range[0], range[1])
    });
    for time in between.chain(nodes.times.iter().copied()) {
        for (form, factor) in [
            (Form::Flux, f64::from(subject == Subject::Capture)),
            (Form::Probability, of_chances),
            (Form::Slope, of_chances / SLOPE),
        ] {
            for (k, weight) in grid.weights(form, time).each() {
                // No flux grows faster than a wall's, which is √s against 1/√(πt).
                let growth = if form == Form::Flux {
                    (std::f64::consts::PI * grid.rate(k) * time).sqrt().max(1.0)
                } else {
                    1.0
                };
                let most = &mut largest[(k - indices.start()) as usize];
                *most = most.max(factor * growth * weight.abs());
            }
        }
    }
    let tolerance = |weight: &f64| {
        (SOLVES * options.time_tolerance / (TOGETHER * weight)).clamp(TOLERANCES[1], TOLERANCES[0])
    };
    largest.iter().map(tolerance).collect()
}

/// Solves for the times, and gives the solutions from the lowest rate, with the number of solves.
/// `seconds` is the time that one core took for the steady solve.
pub fn solve(
    scene: &Scene,
    subject: Subject,
    (grid, nodes): (&RateGrid, &Nodes),
    (options, seconds): (&Options, f64),
    monitor: &Monitor,
) -> Result<(Vec<RateSolution>, usize), SolveError> {
    let options = for_rates(subject, options);
    let rates: Vec<(f64, f64)> = grid
        .indices(nodes.range)
        .map(|k| grid.rate(k))
        .zip(tolerances(grid, nodes, subject, &options))
        .collect();
    let numbers = scene.pores.len() * (1 + options.sources.len()) + options.points.len();
    Allowance::new(options.memory_limit)
        .check((8 * numbers * rates.len()) as u64, Method::Iterative)?;

    // The lowest rates may all be as good as 0, though not to a channel, whose delay they measure.
    let size = scene.size(&options);
    let has_channels = scene.has_channels();
    let unfelt = rates
        .iter()
        .take_while(|(rate, tolerance)| rate.sqrt() * size < STEADY * tolerance && !has_channels)
        .count();
    let mut groups: Vec<_> = rates[unfelt..]
        .iter()
        .map(|own| (own.0, std::slice::from_ref(own)))
        .collect();
    groups.extend((unfelt > 0).then_some((0.0, &rates[..unfelt])));
    groups.rotate_right(usize::from(unfelt > 0));

    let done = AtomicUsize::new(0);
    monitor.foresee(seconds * groups.len() as f64);
    monitor.report("the curve in time", 0.0);
    let finest = |served: &[(f64, f64)]| served.iter().map(|own| own.1).fold(1.0, f64::min);
    let solve_chain = |chain: &&[(f64, &[(f64, f64)])]| -> Result<Vec<RateSolution>, SolveError> {
        let mut history = None;
        let mut solutions = Vec::new();
        for (place, &(rate, served)) in chain.iter().enumerate() {
            let tolerance = finest(served);
            let options = options.clone().tolerance(tolerance);
            let series = (chain.len() > 1).then(|| Series {
                history: &mut history,
                next_tolerance: chain
                    .get(place + 1)
                    .map_or(tolerance, |next| finest(next.1)),
            });
            let floors = Floors::new(scene, rate);
            let solved = floors.solve(
                subject.wanted(&options),
                series,
                &options,
                &Monitor::new(&options),
            )?;
            let solution = solved.solution;
            tracing::debug!(rate, tolerance, flux = solution.flux, diagnostics = ?solution.diagnostics);
            monitor.report(
                "the curve in time",
                (done.fetch_add(1, Relaxed) + 1) as f64 / groups.len() as f64,
            );
            let of_rate = |own: &(f64, f64)| {
                RateSolution::new(scene, (subject, &options), own.0, &solution, tolerance)
            };
            solutions.extend(served.iter().map(of_rate));
        }
        Ok(solutions)
    };
    let chains: Vec<_> = groups
        .chunks(chain_length(scene, &options, groups.len()))
        .collect();
    let solved = scene.for_each_rate(&chains, &options, solve_chain)?;
    Ok((solved.into_iter().flatten().collect(), groups.len()))
}

/// How many rates follow each other, each started from those before. Separate chains can share the
/// threads, and their number must not depend on how many there are.
fn chain_length(scene: &Scene, options: &Options, rates: usize) -> usize {
    match scene.keeps_threads_busy(options) {
        true => rates,
        false => rates.div_ceil(CHAINS),
    }
}
