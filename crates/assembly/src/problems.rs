//! The three problems: what each accepts, and how its results follow from the flux density.

use std::f64::consts::TAU;

use poreflux_geometry::{PoreSet, Surface};
use poreflux_kernels::Green;

use crate::admission::{self, check_points, unused};
use crate::floors::{Floors, Wanted};
use crate::galerkin::{Imposed, Task};
use crate::gradient::{self, Gradient};
use crate::monitor::Monitor;
use crate::pore::Kind;
use crate::scene::{Scene, volume};
use crate::sets::{self, BySet};
use crate::solution::Solution;
use crate::surface::Vector;
use crate::transient::{self, Subject};
use crate::{
    Capture, CaptureCurve, Curve, Escape, EscapeCurve, MAX_CELL_PORES, MAX_PORES, Method, Options,
    PaperLimit, SolveError, Trapping, TrappingCurve, paper,
};

/// A point this far behind a sphere, relative to its radius, counts as lying on it.
const SKIN: f64 = 1e-9;

/// Margin on how a gradient amplifies the error, which the first solve gives only roughly.
const AMPLIFIED: f64 = 1.1;

/// Up to this many pores, a solve may need no other thread at all.
const FEW_FOR_THREADS: usize = 10;

/// The capture of particles by pores on a plane or outside a sphere, from concentration 1 far away.
pub fn solve(pores: &PoreSet, options: &Options) -> Result<Capture, SolveError> {
    let (green, sphere_radius) = match pores.surface() {
        Surface::Plane => (Green::Plane, None),
        Surface::Sphere { radius } => (Green::Exterior, Some(radius)),
        _ => {
            return Err(SolveError::WrongSurface {
                problem: "solve",
                needs: "a plane or a sphere. For a periodic plane, use `lattice`",
            });
        }
    };
    let behind = |point: [f64; 3]| match sphere_radius {
        Some(radius) => Vector::from(point).norm() < radius * (1.0 - SKIN),
        None => point[2] < 0.0,
    };
    check_points(options, behind)?;
    let mut loads = sets::loads(pores, options)?;
    let set_count = loads.len();
    let scale = Gradient::new(pores, options)?.map(|gradient| {
        loads.push(gradient.load);
        gradient.scale
    });
    let (mut solution, curve) = match scale {
        Some(_) => (in_a_gradient(pores, green, &loads, options)?, None),
        None => run(pores, green, &loads, options, MAX_PORES)?,
    };
    let flux = solution.flux;
    let of_gradient = solution.responses.split_off(set_count).pop().zip(scale);
    let (total, pore_flux) = match of_gradient {
        Some((own, scale)) => (
            scale * own.conductances[0],
            own.pore_flux.iter().map(|flux| scale * flux).collect(),
        ),
        None => (flux, solution.pore_flux),
    };
    Ok(Capture {
        flux: total,
        uniform_flux: flux,
        by_set: (set_count > 0)
            .then(|| BySet::new(&solution.responses, (flux, &solution.potentials), false)),
        capacitance: flux / sphere_radius.map_or(TAU, |_| 2.0 * TAU),
        transient: curve.map(CaptureCurve),
        kappa: sphere_radius
            .filter(|_| options.decay_rate.is_none_or(|rate| rate == 0.0) && !options.is_envelope)
            .map(|radius| flux / (radius * (2.0 * TAU * radius - flux)))
            .filter(|kappa| kappa.is_finite() && *kappa > 0.0),
        pore_flux,
        hit_probability: solution.hits.into_iter().next().map(probabilities),
        capture_probability: probabilities(solution.potentials),
        diagnostics: solution.diagnostics,
    })
}

/// Solves with a gradient as the last load, so that the flux under it meets the tolerance.
fn in_a_gradient(
    pores: &PoreSet,
    green: Green,
    loads: &[Imposed],
    options: &Options,
) -> Result<Solution, SolveError> {
    let solve = |options: &Options| {
        let (mut solution, _) = run(pores, green, loads, options, MAX_PORES)?;
        let factor = gradient::amplification(solution.flux, &solution.responses[loads.len() - 1]);
        let estimate = &mut solution.diagnostics.error_estimate;
        *estimate = estimate.map(|error| factor * error);
        Ok((solution, factor))
    };
    let (solution, factor) = solve(options)?;
    match solution.diagnostics.converged()
        && solution.diagnostics.error_estimate > Some(options.tolerance)
    {
        true => solve(
            &options
                .clone()
                .tolerance(options.tolerance / (AMPLIFIED * factor)),
        )
        .map(|own| own.0),
        false => Ok(solution),
    }
}

/// The escape of particles from inside a sphere, through its pores.
pub fn escape(pores: &PoreSet, options: &Options) -> Result<Escape, SolveError> {
    let problem = "escape";
    let Surface::Sphere { radius } = pores.surface() else {
        let needs = "a sphere";
        return Err(SolveError::WrongSurface { problem, needs });
    };
    unused(problem, "source", !options.sources.is_empty())?;
    unused(problem, "decay_rate", options.decay_rate.is_some())?;
    unused(problem, "gradient", options.gradient.is_some())?;
    unused(problem, "envelope", options.is_envelope)?;
    check_points(options, |point| {
        Vector::from(point).norm() > radius * (1.0 + SKIN)
    })?;
    let loads = sets::loads(pores, options)?;
    let (solution, curve) = run(pores, Green::Interior, &loads, options, MAX_PORES)?;
    let mean_time = volume(radius) / solution.flux;
    // Here u is no probability: it is negative wherever escape is slower than the mean.
    let time_from = |potential: &f64| mean_time * (1.0 - potential).max(0.0);
    let shares = solution.pore_flux.iter().map(|flux| flux / solution.flux);
    Ok(Escape {
        transient: curve.map(EscapeCurve),
        by_set: (!loads.is_empty()).then(|| {
            BySet::new(
                &solution.responses,
                (solution.flux, &solution.potentials),
                true,
            )
        }),
        mean_time,
        share: probabilities(shares.collect()),
        time_from_points: solution.potentials.iter().map(time_from).collect(),
        diagnostics: solution.diagnostics,
    })
}

/// The trapping rate of a plane on which the pores of one cell repeat.
pub fn lattice(pores: &PoreSet, options: &Options) -> Result<Trapping, SolveError> {
    let problem = "lattice";
    let Surface::Periodic(cell) = pores.surface() else {
        let needs = "a periodic plane";
        return Err(SolveError::WrongSurface { problem, needs });
    };
    unused(problem, "source", !options.sources.is_empty())?;
    unused(problem, "decay_rate", options.decay_rate.is_some())?;
    unused(problem, "points", !options.points.is_empty())?;
    unused(problem, "sets", options.sets.is_some())?;
    unused(problem, "gradient", options.gradient.is_some())?;
    let (solution, curve) = run(pores, Green::Plane, &[], options, MAX_CELL_PORES)?;
    Ok(Trapping {
        transient: curve.map(|curve| TrappingCurve {
            curve,
            area: cell.area(),
        }),
        kappa: solution.flux / cell.area(),
        pore_flux: solution.pore_flux,
        diagnostics: solution.diagnostics,
    })
}

/// Solves in the steady state and in time.
fn run(
    pores: &PoreSet,
    green: Green,
    loads: &[Imposed],
    options: &Options,
    most: usize,
) -> Result<(Solution, Option<Curve>), SolveError> {
    let kinds = admission::admit(pores, options, !loads.is_empty(), most)?;
    if options.method == Method::Paper {
        let is_real =
            options.thickness.is_some() || kinds.iter().any(|kind| *kind != Kind::Absorbing);
        return match is_real {
            true => Err(SolveError::Paper(PaperLimit::RealPores)),
            false => Ok((paper::solve(pores, green, options)?.checked()?, None)),
        };
    }
    let work = || galerkin_solve(pores, (green, kinds), loads, options);
    if pores.len() <= FEW_FOR_THREADS {
        return work();
    }
    // From outside the pool, each parallel loop would put this thread to sleep and wake another.
    let subscriber = tracing::dispatcher::get_default(Clone::clone);
    let span = tracing::Span::current();
    rayon::scope(|_| tracing::dispatcher::with_default(&subscriber, || span.in_scope(work)))
}

fn galerkin_solve(
    pores: &PoreSet,
    (green, kinds): (Green, Vec<Kind>),
    loads: &[Imposed],
    options: &Options,
) -> Result<(Solution, Option<Curve>), SolveError> {
    let monitor = &Monitor::new(options);
    let scene = Scene::new(pores, green, kinds, options, monitor)?;
    let mut solution = match options.decay_rate.filter(|rate| *rate > 0.0) {
        Some(rate) => {
            let floors = Floors::new(&scene, rate);
            let mouths = floors
                .solve(Wanted::EACH_PORE, None, options, monitor)?
                .solution;
            floors.take(&mouths).solution.checked()?
        }
        None => {
            scene
                .solve(0.0, Task::single(loads), options, monitor)?
                .solution
        }
    };
    let subject = if green == Green::Interior {
        Subject::Escape
    } else {
        Subject::Capture
    };
    let curve = transient::solve(&scene, subject, &solution, options, monitor)?;
    if options.thickness.is_some() {
        // The middle of a membrane is at the mean of the two concentrations, and a particle that
        // reaches it is as likely to end on either side.
        let parts = solution
            .pore_flux
            .iter_mut()
            .chain(solution.hits.iter_mut().flatten());
        let responses = solution.responses.iter_mut();
        let of_loads = responses.flat_map(|own| {
            [
                &mut own.conductances,
                &mut own.pore_flux,
                &mut own.potentials,
            ]
        });
        parts
            .chain(of_loads.flatten())
            .chain(&mut solution.potentials)
            .chain([&mut solution.flux])
            .for_each(|value| *value *= 0.5);
    }
    Ok((solution, curve))
}

/// An error within the tolerance may have carried a value just past 0 or 1.
fn probabilities(mut values: Vec<f64>) -> Vec<f64> {
    for value in &mut values {
        *value = value.clamp(0.0, 1.0);
    }
    values
}
