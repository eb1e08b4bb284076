//! The current under a scan, or under any waveform.

use poreflux_assembly::electrodes::Waveform;
use poreflux_geometry::Surface;
use poreflux_input::record::Signal;

use super::data::Data;
use super::posed::Posed;
use super::redox::Redox;
use super::regime::{layer, regime};
use crate::error::Error;
use crate::physics::scaled;
use crate::report::Report;
use crate::results::{Peak, Voltammogram};
use crate::settings::Setting::{self, Potentials, ScanRate, Step};
use crate::settings::sentence;

/// In volts.
const DEFAULT_STEP: f64 = 1e-3;

/// A scan has at most so many rows.
const MOST_ROWS: f64 = 2e6;

/// Data closer to a corner than this share of the shortest time between rows are taken to be at it.
const AT_A_CORNER: f64 = 0.1;

/// Each a time and a potential.
type Points = Vec<[f64; 2]>;

/// A scan's corners, and its rows: one for each step from a vertex, and one for the next vertex.
fn scan(vertices: &[f64], rate: f64, step: f64) -> Result<[Points; 2], Error> {
    let path: f64 = vertices
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .sum();
    if !(step > 0.0 && path / step <= MOST_ROWS) {
        return Err(sentence![
            Step,
            " must be above zero, and leave at most 2,000,000 rows"
        ]
        .into());
    }
    // Twelve decimals make round potentials round.
    let round = |potential: f64| (potential * 1e12).round() / 1e12 + 0.0;
    let mut corners = vec![[0.0, vertices[0]]];
    let mut rows = Vec::new();
    let mut travelled = 0.0;
    for pair in vertices.windows(2) {
        let rise = pair[1] - pair[0];
        let steps = (rise.abs() / step - 1e-6).ceil() as usize;
        let ways = (1..steps).map(|count| count as f64 * step);
        rows.extend(ways.map(|way| {
            [
                round(travelled + way) / rate,
                round(pair[0] + way * rise.signum()),
            ]
        }));
        travelled += rise.abs();
        corners.push([round(travelled) / rate, pair[1]]);
        rows.extend(corners.last());
    }
    Ok([corners, rows])
}

/// The corners and the rows that the settings give.
fn programme(posed: &mut Posed<'_>) -> Result<[Points; 2], Error> {
    let settings = posed.settings;
    match (
        &posed.problem.waveform,
        &settings.potentials,
        &settings.scan_rate,
    ) {
        (None, Some(vertices), Some(rate)) => scan(
            &vertices.value,
            rate.value,
            settings.step.as_ref().map_or(DEFAULT_STEP, |own| own.value),
        ),
        (Some(waveform), None, None) if settings.step.is_none() => {
            posed.doubt(waveform.doubts.clone(), false)?;
            Ok([waveform.corners.to_vec(), waveform.corners[1..].to_vec()])
        }
        (Some(_), ..) => Err(sentence![
            Setting::Waveform,
            " takes the place of ",
            Potentials,
            ", ",
            ScanRate,
            " and ",
            Step,
            ". Leave those out"
        ]
        .into()),
        (None, ..) => Err(sentence![
            "give a scan, as in ",
            (Potentials, "0.3V,-0.3V,0.3V"),
            " and ",
            (ScanRate, "100mV/s"),
            ", or else a ",
            Setting::Waveform
        ]
        .into()),
    }
}

/// The form that is first consumed: 0 for the oxidized one, and 1 for the reduced.
fn first_consumed(redox: &Redox, corners: &[[f64; 2]]) -> usize {
    let equilibrium = redox.equilibrium_potential();
    let is_away = |potential: &f64| (potential - equilibrium).abs() > redox.thermal_voltage;
    let first = corners[1..].iter().map(|corner| corner[1]).find(is_away);
    usize::from(first.unwrap_or(corners[corners.len() - 1][1]) > equilibrium)
}

pub fn solve(mut posed: Posed<'_>) -> Result<Report<Voltammogram>, Error> {
    posed.check_electrodes()?;
    let redox = Redox::new(&posed)?;
    let [corners, rows] = programme(&mut posed)?;
    let [time, potential] = [0, 1].map(|part| Vec::from_iter(rows.iter().map(|row| row[part])));
    let cell_area = match posed.input.pores.surface() {
        Surface::Periodic(cell) => Some(cell.area()),
        _ => None,
    };
    let per_area = cell_area.is_some();
    let start = corners[0][0];
    let reduced = |&[time, potential]: &[f64; 2]| {
        [
            time - start,
            (potential - redox.formal_potential) / redox.thermal_voltage,
        ]
    };
    let mut waveform = Waveform {
        corners: corners.iter().map(reduced).collect(),
        times: time.iter().map(|time| time - start).collect(),
    };
    let no_time = || Error::from(sentence!["the scan takes no time. Check ", Potentials]);
    let [shortest, duration] = waveform.time_scales().ok_or_else(no_time)?;

    let is_tabulated = posed.problem.waveform.is_some();
    let data = posed.problem.data.as_ref().map(|record| {
        Data::of_scan(
            &mut posed,
            record,
            Signal::Current { per_area },
            &corners,
            &time,
            is_tabulated,
        )
    });
    let mut data = data.transpose()?;
    let placed = |time: &f64| {
        let corner = corners[corners.partition_point(|corner| corner[0] <= *time) - 1][0];
        (if time - corner < AT_A_CORNER * shortest {
            corner
        } else {
            *time
        }) - start
    };
    let places: Vec<f64> = data
        .iter()
        .flat_map(|data| &data.places)
        .map(placed)
        .collect();
    let own_times = waveform.times.clone();
    waveform.times.extend(&places);
    waveform.times.sort_by(f64::total_cmp);

    let times = redox.unit_times(waveform.time_scales().ok_or_else(no_time)?);
    let ((solved, steady_flux), verdict) = posed.ask_model(times, |model, options| {
        let solved = model
            .reduced
            .voltammogram(&redox.couple, &waveform, options)?;
        let error = solved.error_estimate;
        Ok(((solved, model.steady_flux), error))
    })?;
    let unit_current = -redox.charge / cell_area.unwrap_or(1.0);
    let all = scaled(&solved.rates, unit_current);
    let at = |times: &[f64]| {
        Vec::from_iter(
            times
                .iter()
                .map(|time| all[waveform.times.partition_point(|own| own < time)] + 0.0),
        )
    };
    let [currents, at_data] = [at(&own_times), at(&places)];
    if let Some(data) = &mut data {
        data.align_sign(&mut posed, &at_data, "oxidation is positive")?;
    }

    let form = first_consumed(&redox, &corners);
    let diffusivity = redox.couple.diffusivities[form];
    let path: f64 = waveform
        .corners
        .windows(2)
        .map(|pair| (pair[1][1] - pair[0][1]).abs())
        .sum();
    let layer = layer(diffusivity * duration / path.max(1.0));
    let peak = |peak: &poreflux_assembly::electrodes::Peak| Peak {
        potential: redox.formal_potential + peak.potential * redox.thermal_voltage,
        current: peak.rate * unit_current,
    };
    let limit = [1.0, -1.0][form] * unit_current * diffusivity * redox.couple.concentrations[form];
    let voltammogram = Voltammogram {
        conditions: posed.conditions(),
        time,
        potential,
        current: (!per_area).then(|| currents.clone()),
        current_density: per_area.then_some(currents),
        peaks: solved.peaks.iter().map(peak).collect(),
        limiting_current: steady_flux.map(|flux| flux * limit),
        regime: regime(&posed, layer),
        data: data.map(|data| data.against(&[&at_data])),
        tol: posed.model_tolerance(),
        error_estimate: solved.error_estimate,
        converged: verdict.meets_tolerance(),
        layer,
        start: corners[0][1],
    };
    Ok(posed.report(voltammogram, verdict))
}
