//! The capture rate of a plane or a sphere.

use poreflux_assembly::{self as assembly, CaptureCurve};
use poreflux_geometry::Surface;
use poreflux_input::record::Signal;
use poreflux_input::units::MOLAR;

use super::chance::Chance;
use super::posed::Posed;
use super::schedule::Schedule;
use crate::error::Error;
use crate::physics::{scaled, shares};
use crate::report::Report;
use crate::results::{Capture, Chances, Interval, Optional, Sets, Total, Transient};
use crate::warning::Warning;

pub fn solve(mut posed: Posed<'_>) -> Result<Report<Capture>, Error> {
    let pores = &posed.input.pores;
    let physics = posed.physics;
    posed.check_envelope(
        posed
            .settings
            .source
            .as_ref()
            .map(|_| "chance from a source"),
    )?;
    let chance = Chance::new(&mut posed)?;
    let mut options = posed.with_sets(posed.options()?);
    if let Some(source) = &posed.settings.source {
        options = options.source(posed.input.source(source.value)?);
    }
    let results = [
        (
            physics.electrons.is_some(),
            Signal::Current { per_area: false },
        ),
        (true, Signal::Named("flux")),
        (physics.concentration.is_some(), Signal::Named("rate")),
        (
            posed.settings.source.is_some(),
            Signal::Named("captured_by"),
        ),
    ];
    let results = Vec::from_iter(
        results
            .into_iter()
            .filter_map(|(applies, result)| applies.then_some(result)),
    );
    let (options, schedule) = posed.schedule(options, &results)?;
    let solved = assembly::solve(pores, &options).map_err(|error| posed.refusal(error))?;

    // No formula or flat pore is a fair measure of capture with decay.
    let (comparisons, cost) = match posed.decays() {
        true => (Vec::new(), None),
        false => (
            posed.compare_with_formulas(solved.uniform_flux())?,
            posed.cost(|options| {
                let flat = assembly::solve(pores, options)?;
                Ok((
                    flat.flux() / solved.uniform_flux(),
                    flat.diagnostics().clone(),
                ))
            })?,
        ),
    };
    let (convergence, mut verdict) = posed.conclude(solved.diagnostics());
    let transient = schedule.zip(solved.transient()).map(|(schedule, curves)| {
        let results = in_time(curves, &posed, &schedule);
        schedule.conclude(&mut posed, curves.curve(), results, &mut verdict)
    });
    let volume = posed.problem.pores.volume().filter(|_| posed.is_envelope());
    let at_most = volume
        .map(|volume| posed.flux_at_most(volume))
        .transpose()?;
    let bounds_gap = at_most.map(|flux| (flux / solved.uniform_flux() - 1.0).max(0.0));
    bounds_gap
        .into_iter()
        .for_each(|gap| verdict.limit_to_bounds(gap));
    let wall = posed.wall(solved.capacitance());
    if let Some(wall) = wall {
        verdict.limit_to_wall(wall.of_flux);
    }
    let exchange_time = volume.map(|volume| physics.time(volume / solved.uniform_flux()));
    let (shuffled, mut uncertainty) = chance.run(
        &mut posed,
        (solved.flux(), physics.flux(solved.flux())),
        &mut verdict,
    )?;
    if let Some((uncertainty, time)) = uncertainty
        .as_mut()
        .zip(exchange_time)
        .filter(|_| posed.settings.gradient.is_none())
    {
        let [low, median, high] = uncertainty.range.ratios.map(f64::recip);
        uncertainty.exchange_time = Some(Interval::new([high, median, low], time));
    }
    let current = physics.unit_current().map(|unit| unit * solved.flux());
    if let Some(uncertainty) = uncertainty.as_mut().filter(|_| current.is_some()) {
        uncertainty.current = Some(Interval::new(uncertainty.range.ratios, current));
    }
    if volume.is_some() && posed.input.is_radius_open {
        posed.warn(Warning::OpenRadius);
        verdict = verdict.without_radius();
    }
    let sets = solved
        .by_set()
        .and_then(|own| posed.capture_by_set(own, solved.pore_flux()));
    let from_source = solved
        .hit_probability()
        .and_then(|hits| posed.summed_by_set(hits));
    let capture = Capture {
        exchange_time: exchange_time.map_or(Optional::Absent, Optional::from),
        flux_at_most: at_most.map_or(Optional::Absent, |flux| physics.flux(flux).into()),
        gradient: posed
            .settings
            .gradient
            .as_ref()
            .map(|own| own.value.map(|part| part.value())),
        sets: sets.map(|sets| Sets {
            capture_probability: from_source.map(Chances::FromSource),
            ..sets
        }),
        shuffled,
        uncertainty,
        gain: solved.flux() / solved.uniform_flux(),
        bounds_gap,
        lost_volume: wall.map_or(0.0, |wall| wall.of_volume),
        conditions: posed.conditions(),
        total: total(&posed, &solved),
        current,
        capture_probability: solved.hit_probability().map(|hits| hits.iter().sum()),
        convergence,
        transient,
        pore_flux: physics.fluxes(solved.pore_flux()),
        share: shares(solved.pore_flux()),
        hit_probability: solved.hit_probability().map(Vec::from),
        comparisons,
        cost,
    };
    Ok(posed.report(capture, verdict))
}

/// The total flux in each of its forms.
pub fn total(posed: &Posed<'_>, solved: &assembly::Capture) -> Total {
    let physics = &posed.physics;
    let flux = physics.flux(solved.flux());
    let (absorber_share, kappa) = match posed.input.pores.surface() {
        // If particles decay or pass through, no perfect absorber is the measure of the flux.
        Surface::Sphere { .. }
            if posed.input.is_radius_open || posed.decays() || posed.is_envelope() =>
        {
            (Optional::Unknown, Optional::Unknown)
        }
        Surface::Sphere { radius } => (
            Optional::Known(solved.capacitance() / radius),
            solved.kappa().and_then(|kappa| physics.flux(kappa)).into(),
        ),
        _ => (Optional::Absent, Optional::Absent),
    };
    Total {
        flux,
        capacitance: solved.capacitance(),
        rate: Optional::when(physics.concentration.is_some(), physics.rate(solved.flux())),
        rate_constant_per_molar_second: Optional::when(physics.si, flux.map(|flux| flux * MOLAR)),
        absorber_share,
        kappa,
    }
}

fn in_time(curves: &CaptureCurve, posed: &Posed<'_>, schedule: &Schedule<'_>) -> Transient {
    let physics = &posed.physics;
    let fluxes = schedule.starting_at(posed.first_flux(|_| true), curves.flux());
    let captured_by = curves
        .captured_by()
        .map(|own| schedule.starting_at(0.0, own));
    let time = |unit_time: Option<f64>| physics.time(unit_time?);
    Transient {
        flux: physics.fluxes(&fluxes),
        rate: physics.rate(1.0).map(|unit| scaled(&fluxes, unit)),
        current: physics.unit_current().map(|unit| scaled(&fluxes, unit)),
        capture_density: curves
            .capture_density()
            .and_then(|own| physics.fluxes(&schedule.starting_at(0.0, own))),
        settling_time: time(curves.settling_time()).into(),
        median_time: Optional::when(captured_by.is_some(), time(curves.median_time())),
        captured_by,
        ..Transient::default()
    }
}
