//! Measured values over a curve, and their residuals.

use poreflux_plot::{Chart, Series};

use crate::readable::{Units, largest, unit_for};
use crate::results::Measured;

/// More points than this are joined by a line, since their markers would merge.
const MOST_MARKED: usize = 150;

/// The style of the first curve's data. Its own is 0.
const STYLE: usize = 4;

/// The unit that suits some values, and a quantity's label in it.
pub fn labelled(name: &str, values: &[f64], units: Option<Units>) -> (f64, String) {
    let name = name.replace('_', " ");
    match units.map(|units| unit_for(largest(values), units)) {
        Some((size, unit)) => (size, format!("{name} ({unit})")),
        None => (1.0, name),
    }
}

pub fn points(across: &[f64], up: &[f64], unit: f64) -> Vec<[f64; 2]> {
    across.iter().zip(up).map(|(&x, y)| [x, y / unit]).collect()
}

/// Data, as markers while they can be told apart.
pub fn samples(label: &str, points: Vec<[f64; 2]>) -> Series {
    let series = match points.len() > MOST_MARKED {
        true => Series::line(label, points),
        false => Series::markers(label, points),
    };
    series.style(STYLE)
}

/// `across` labels what the data are drawn against.
pub fn residual_chart(data: &Measured, across: &str, units: Option<Units>) -> Chart {
    let all = [
        &data.residual[..],
        data.residual_imaginary.as_deref().unwrap_or_default(),
    ]
    .concat();
    let (size, label) = labelled("measured − solved", &all, units);
    let of = |label, values: &[f64]| samples(label, points(&data.at, values, size));
    let chart = Chart::new(across, label);
    let chart = match &data.residual_imaginary {
        Some(imaginary) => chart
            .series(of("real", &data.residual))
            .series(of("imaginary", imaginary).style(2)),
        None => chart.series(of("", &data.residual)),
    };
    let (first, last) = crate::readable::range(&data.at);
    chart.series(
        Series::line("", [[first, 0.0], [last, 0.0]])
            .dashed()
            .style(0),
    )
}
