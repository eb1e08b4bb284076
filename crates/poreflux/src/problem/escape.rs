//! The time to leave a sphere through its pores.

use poreflux_assembly::{self as assembly, SolveError};
use poreflux_geometry::Surface;
use poreflux_input::Kinds;
use poreflux_input::record::Signal;

use super::chance::Chance;
use super::posed::Posed;
use crate::error::Error;
use crate::report::Report;
use crate::results::{Escape, Optional, Sets, Transient};
use crate::settings::{Setting, sentence};
use crate::warning::Warning;

/// The share of the mean time from which the time in the channels draws a warning.
const NOTABLE_IN_CHANNELS: f64 = 0.01;

pub fn solve(mut posed: Posed<'_>) -> Result<Report<Escape>, Error> {
    let input = posed.input;
    let physics = posed.physics;
    let (Surface::Sphere { radius }, Some(volume)) =
        (input.pores.surface(), posed.problem.pores.volume())
    else {
        return Err(Error::NoSphere {
            place: posed.place(),
        });
    };
    if posed.is_envelope() {
        let cause = " makes the wall a membrane, which solve takes, as it does on a plane. For an escape through channels, give ";
        return Err(sentence![Setting::Thickness, cause, Setting::Depth].into());
    }
    let chance = Chance::new(&mut posed)?;
    let mut options = posed.options()?;
    if let Some(start) = &posed.settings.start {
        options = posed
            .with_sets(options)
            .points(vec![input.start(start.value, radius)?]);
    }
    if input.is_radius_open {
        posed.warn(Warning::OpenRadius);
    }
    if physics.concentration.is_some() {
        posed.warn(Warning::IdleConcentration);
    }
    let from_start = posed.settings.start.as_ref().map(|_| "survival_from_start");
    let results = Vec::from_iter(
        ["survival"]
            .into_iter()
            .chain(from_start)
            .map(Signal::Named),
    );
    let (options, schedule) = posed.schedule(options, &results)?;
    let solved = assembly::escape(&input.pores, &options).map_err(|error| match error {
        SolveError::PointBehindSurface { .. } => {
            let centre = input.frame.origin.map(|own| input.frame.show(own));
            let advice = format!(
                " is outside the sphere. Give a point within {} of its centre, ({})",
                input.frame.show(radius),
                centre.join(", ")
            );
            sentence![Setting::Start, advice].into()
        }
        error => posed.refusal(error),
    })?;

    let in_channels = (posed.kinds.has_depth())
        .then(|| time_in_channels(&posed.kinds, solved.share()) / solved.mean_time());
    if let Some(share) = in_channels.filter(|share| *share > NOTABLE_IN_CHANNELS) {
        posed.warn(Warning::TimeInChannels { share });
    }
    let cost = posed.cost(|options| {
        let flat = assembly::escape(&input.pores, options)?;
        Ok((
            solved.mean_time() / flat.mean_time(),
            flat.diagnostics().clone(),
        ))
    })?;
    let (convergence, mut verdict) = posed.conclude(solved.diagnostics());
    if input.is_radius_open {
        verdict = verdict.without_radius();
    }
    let transient = schedule.zip(solved.transient()).map(|(schedule, curves)| {
        // No particle starts in a channel.
        let first_density = posed.first_flux(|depth| depth == 0.0) / volume;
        let results = Transient {
            survival: Some(schedule.starting_at(1.0, curves.survival())),
            escape_density: physics
                .fluxes(&schedule.starting_at(first_density, curves.escape_density())),
            survival_from_start: curves
                .survival_from_point(0)
                .map(|own| schedule.starting_at(1.0, own)),
            median_time: curves
                .median_time()
                .and_then(|time| physics.time(time))
                .into(),
            ..Transient::default()
        };
        schedule.conclude(&mut posed, curves.curve(), results, &mut verdict)
    });
    let from_start = solved.time_from_points().first();
    let main = (solved.mean_time(), physics.time(solved.mean_time()));
    let (shuffled, uncertainty) = chance.run(&mut posed, main, &mut verdict)?;
    let exit_probability = match solved.by_set() {
        Some(sets) => Some(sets.probability().concat()),
        None => posed.summed_by_set(solved.share()),
    };
    let escape = Escape {
        sets: posed.named_sets().map(|sets| Sets {
            exit_probability,
            ..sets
        }),
        shuffled,
        uncertainty,
        conditions: posed.conditions(),
        mean_escape_time: physics.time(solved.mean_time()),
        mean_escape_time_from_start: from_start
            .map_or(Optional::Absent, |&own| physics.time(own).into()),
        time_in_channels: in_channels.map_or(Optional::Absent, |share| {
            physics.time(share * solved.mean_time()).into()
        }),
        convergence,
        transient,
        share: solved.share().to_vec(),
        mean_area: solved.mean_time(),
        in_channels,
        cost,
    };
    Ok(posed.report(escape, verdict))
}

/// At unit diffusivity. Only a channel's uniform mode has a mean, and its concentration is linear in the depth.
fn time_in_channels(kinds: &Kinds, exits: &[f64]) -> f64 {
    let in_channel = |(pore, share): (usize, &f64)| {
        let [reactivity, depth] = kinds.of_pore(pore);
        share * depth * (0.5 * depth + reactivity.recip())
    };
    exits.iter().enumerate().map(in_channel).sum()
}
