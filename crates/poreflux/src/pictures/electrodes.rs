//! The voltammogram, and Nyquist's and Bode's plots.

use poreflux_input::text::counted;
use poreflux_plot::{Chart, Figure, Series};

use super::measured::{labelled, points, residual_chart, samples};
use super::picture::Picture;
use crate::readable::{range, units_of};
use crate::results::{Conditions, Spectrum, Voltammogram};

const POTENTIAL: &str = "potential (V)";
const TIME: &str = "time (s)";
const FREQUENCY: &str = "frequency (Hz)";

/// Straight lines between so few rows would not be the curve.
const MOST_UNJOINED: usize = 30;

fn picture(what: &str, conditions: &Conditions, charts: Vec<Chart>) -> Picture {
    let count = counted(conditions.geometry.pores, "electrode");
    let title = match conditions.geometry.is_periodic() {
        true => format!("{what} a lattice with {count} in its cell"),
        false => format!("{what} {count}"),
    };
    let columns = if charts.len() == 3 { 3 } else { 2 };
    Picture::of_figure(Figure::grid(columns, charts.into_iter().map(Into::into)).title(title))
}

/// The current against the potential, and also against the time where there are jumps, holds or data in time.
pub fn voltammogram(scan: &Voltammogram) -> Picture {
    let (name, currents) = scan.signal();
    let units = units_of(name, false);
    let (size, label) = labelled(name, currents, units);
    let chart = |across: &str, against: &str, values: &[f64]| {
        let data = scan.data.iter().filter(|data| data.against == against);
        let measured = data.map(|data| samples("measured", points(&data.at, &data.measured, size)));
        let solved = match values.len() > MOST_UNJOINED {
            true => Series::line("solved", points(values, currents, size)),
            false => Series::markers("solved", points(values, currents, size)),
        };
        measured
            .chain([solved.style(0)])
            .fold(Chart::new(across, &label), Chart::series)
    };
    let mut main = chart(POTENTIAL, "potential", &scan.potential);
    if let Some(limit) = scan.limiting_current {
        let (low, high) = range(&scan.potential);
        main = main.series(
            Series::line("steady limit", [low, high].map(|own| [own, limit / size]))
                .dashed()
                .style(1),
        );
    }
    let repeats = |values: &[f64]| values.windows(2).any(|pair| pair[0] == pair[1]);
    let has_data_in_time = scan.data.iter().any(|data| data.against == "time");
    let mut charts = vec![main];
    if has_data_in_time || repeats(&scan.time) || repeats(&scan.potential) {
        charts.push(chart(TIME, "time", &scan.time));
    }
    let across = if has_data_in_time { TIME } else { POTENTIAL };
    charts.extend(
        scan.data
            .iter()
            .map(|data| residual_chart(data, across, units)),
    );
    picture("Voltammetry at", &scan.conditions, charts)
}

pub fn spectrum(spectrum: &Spectrum) -> Picture {
    let units = units_of("impedance", spectrum.conditions.geometry.is_periodic());
    let solved = [&spectrum.frequency, &spectrum.real, &spectrum.imaginary];
    let measured = spectrum
        .data
        .as_ref()
        .and_then(|data| Some([&data.at, &data.measured, data.measured_imaginary.as_ref()?]));
    let draw = |chart: Chart, point: &dyn Fn([f64; 3]) -> [f64; 2]| {
        let points = |columns: [&Vec<f64>; 3]| {
            Vec::from_iter((0..columns[0].len()).map(|row| point(columns.map(|own| own[row]))))
        };
        let series = measured.map(|own| samples("measured", points(own)));
        let series = series
            .into_iter()
            .chain([Series::line("solved", points(solved)).style(0)]);
        series.fold(chart, Chart::series)
    };
    let label = |name| labelled(name, &spectrum.real, units);
    let (size, real) = label("real part");
    let nyquist = Chart::new(real, label("− imaginary part").1)
        .title("Nyquist")
        .equal_scales();
    let modulus = Chart::new(FREQUENCY, label("modulus").1)
        .title("Bode")
        .log_x()
        .log_y();
    let phase = Chart::new(FREQUENCY, "− phase (°)").title("Bode").log_x();
    let mut charts = vec![
        draw(nyquist, &|[_, real, imaginary]| {
            [real / size, -imaginary / size]
        }),
        draw(modulus, &|[frequency, real, imaginary]| {
            [frequency, real.hypot(imaginary) / size]
        }),
        draw(phase, &|[frequency, real, imaginary]| {
            [frequency, -imaginary.atan2(real).to_degrees()]
        }),
    ];
    charts.extend(
        spectrum
            .data
            .iter()
            .map(|data| residual_chart(data, FREQUENCY, units).log_x()),
    );
    picture("The faradaic impedance of", &spectrum.conditions, charts)
}
