//! The faradaic impedance about the bulk's equilibrium.

use std::f64::consts::TAU;

use poreflux_geometry::Surface;

use super::data::Data;
use super::posed::Posed;
use super::redox::Redox;
use super::regime::{layer, regime};
use crate::error::Error;
use crate::physics::scaled;
use crate::readable::range;
use crate::report::Report;
use crate::results::Spectrum;

pub fn solve(mut posed: Posed<'_>) -> Result<Report<Spectrum>, Error> {
    posed.check_electrodes()?;
    let redox = Redox::new(&posed)?;
    let frequency = Vec::from_iter(
        posed
            .settings
            .frequencies
            .iter()
            .flat_map(|own| own.value.clone()),
    );
    let cell_area = match posed.input.pores.surface() {
        Surface::Periodic(cell) => Some(cell.area()),
        _ => None,
    };
    let data = posed.problem.data.as_ref();
    let data =
        data.map(|record| Data::of_spectrum(&mut posed, record, cell_area.is_some(), &frequency));
    let mut data = data.transpose()?;
    let mut angular = scaled(&frequency, TAU);
    angular.extend(data.iter().flat_map(|data| scaled(&data.places, TAU)));
    let (lowest, highest) = range(&angular);
    let times = redox.unit_times([highest, lowest].map(f64::recip));
    let (solved, verdict) = posed.ask_model(times, |model, _| {
        let solved = model.reduced.spectrum(&redox.couple, &angular)?;
        let error = solved.error_estimate;
        Ok((solved, error))
    })?;

    let unit = redox.thermal_voltage / redox.charge * cell_area.unwrap_or(1.0);
    let (mut real, mut imaginary): (Vec<_>, Vec<_>) = solved
        .impedances
        .iter()
        .map(|own| (unit * own.re, unit * own.im))
        .unzip();
    let at_data = [&mut real, &mut imaginary].map(|part| part.split_off(frequency.len()));
    if let Some(data) = &mut data {
        data.align_sign(&mut posed, &at_data[1], "that part is negative")?;
    }
    let regime_at = |angular: f64| regime(&posed, layer(redox.couple.diffusivities[0] / angular));
    let spectrum = Spectrum {
        conditions: posed.conditions(),
        frequency,
        real,
        imaginary,
        charge_transfer_resistance: unit * solved.charge_transfer_resistance,
        equilibrium_potential: redox.equilibrium_potential(),
        data: data.map(|data| data.against(&[&at_data[0], &at_data[1]])),
        tol: posed.model_tolerance(),
        error_estimate: solved.error_estimate,
        converged: verdict.meets_tolerance(),
        regimes: [lowest, highest].map(regime_at).into(),
    };
    Ok(posed.report(spectrum, verdict))
}
