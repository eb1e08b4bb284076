//! A study's means and standard errors as a picture.

use poreflux::reader::units::{self, Quantity};
use poreflux_plot::{Chart, Figure, Format, Series};

use super::summary::Summary;
use crate::error::Failure;
use crate::output;

/// An axis is logarithmic if its values are positive and span this ratio.
const LOG_RATIO: f64 = 10.0;

/// A setting as a number, with its SI unit if it has one.
fn numeric(key: &str, text: &str) -> Option<(f64, &'static str)> {
    let with_unit =
        |parsed: Result<Quantity, units::QuantityError>, unit| Some((parsed.ok()?.value(), unit));
    (text.parse().ok().map(|value: f64| (value, "")))
        .or_else(|| {
            // Before lengths, whose case is ignored: 1mM is no millimetre.
            let molar = |(value, unit)| (value / units::MOLAR, unit);
            with_unit(units::concentration(text), " (mol/L)")
                .filter(|_| key == "concentration")
                .map(molar)
        })
        .or_else(|| with_unit(units::length(text), " (m)"))
        .or_else(|| with_unit(units::diffusivity(text), " (m²/s)"))
        .or_else(|| with_unit(units::reactivity(text), " (m/s)"))
        .or_else(|| with_unit(units::intrinsic_rate(text), " (m³/s)"))
        .or_else(|| with_unit(units::times(text).map(|times| times.each()[0]), " (s)"))
}

fn is_wide(values: &[f64]) -> bool {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    lowest > 0.0 && values.iter().any(|value| *value >= LOG_RATIO * lowest)
}

/// The first swept number runs along the x axis, and the other swept keys make the series.
pub fn draw(summary: &Summary<'_>, format: Format) -> Result<Vec<u8>, Failure> {
    let study = summary.study;
    let swept = study.swept();
    let is_number = |&k: &usize| {
        study
            .sets
            .iter()
            .all(|set| numeric(&study.keys[k], &set.values[k]).is_some())
    };
    let across = swept.iter().copied().find(is_number);

    // Each series has its label, and points of x, the mean and its standard error.
    let mut series: Vec<(String, Vec<[f64; 3]>)> = Vec::new();
    let mut x_label = String::from("row of the summary");
    let mut left_out = None;
    for (row, (set, tally)) in summary.sets().enumerate() {
        let Some(mean) = tally.mean() else { continue };
        let mut x = (row + 1) as f64;
        if let Some(k) = across
            && let Some((value, unit)) = numeric(&study.keys[k], &set.values[k])
        {
            if value.is_infinite() {
                left_out = Some(format!("{} = {}", study.keys[k], set.values[k]));
                continue;
            }
            (x, x_label) = (value, format!("{}{unit}", study.keys[k]));
        }
        let others = swept.iter().filter(|&&k| Some(k) != across);
        let parts: Vec<_> = others
            .map(|&k| format!("{} = {}", study.keys[k], set.values[k]))
            .collect();
        let label = parts.join(", ");
        let point = [x, mean, tally.standard_error().unwrap_or(f64::NAN)];
        match series.iter_mut().find(|(known, _)| *known == label) {
            Some((_, points)) => points.push(point),
            None => series.push((label, vec![point])),
        }
    }
    if let Some(setting) = left_out {
        output::warn(&format!(
            "the picture has no place for {setting}. --summary gives those means"
        ));
    }
    if series.is_empty() {
        return Err(Failure::usage(
            "no run of this study has converged, so there is nothing to draw. Run it first, without --plot",
        ));
    }

    let mut y_label = study.quantity.key.replace('_', " ");
    if summary.units == "SI" && !study.quantity.unit.is_empty() {
        y_label = format!("{y_label} ({})", study.quantity.unit);
    }
    let mut chart = Chart::new(x_label, y_label).title("Means, with their standard errors");
    let column =
        |k: usize| -> Vec<f64> { series.iter().flat_map(|s| &s.1).map(|p| p[k]).collect() };
    if across.is_some() && is_wide(&column(0)) {
        chart = chart.log_x();
    }
    if is_wide(&column(1)) {
        chart = chart.log_y();
    }
    for (label, mut points) in series {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let line = Series::line(label, points.iter().map(|&[x, mean, _]| [x, mean]));
        chart = chart.series(line.marked().errors(points.iter().map(|p| p[2])));
    }
    let picture = Figure::new(chart).render(format);
    picture.map_err(|error| Failure::Other(error.to_string()))
}
