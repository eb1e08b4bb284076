//! Results in time in the report: a short table, the JSON, and the verdict.

use poreflux_assembly::Curve;
use poreflux_input::Input;
use serde_json::{Map, Value};

use crate::error::Status;
use crate::output::Report;
use crate::physics::Physics;
use crate::readable::{Ladder, TIME, digits_for, range, unit_for};
use crate::solving;

/// The most rows of the table.
const ROWS: usize = 9;

/// One result at each time.
pub struct Column {
    /// Its name in the JSON and the CSV.
    pub key: &'static str,
    pub values: Vec<f64>,
    /// Its heading, if the table shows it, and how.
    pub shown: Option<(&'static str, Style)>,
}

#[derive(Clone, Copy)]
pub enum Style {
    /// To its relative error, with a unit from the ladder if lengths have one.
    Quantity(Ladder),
    /// To its absolute error.
    Chance,
}

/// Rows at even steps, with the first and the last. Steps of five or ten give round times in a range.
fn rows(count: usize) -> Vec<usize> {
    let least = (count - 1).div_ceil(ROWS - 1).max(1);
    let step = match least {
        1..=2 => least,
        3..=5 => 5,
        _ => least.next_multiple_of(10),
    };
    (0..count - 1).step_by(step).chain([count - 1]).collect()
}

/// Adds the table, with the digits that the curve's error and the geometry leave.
pub fn tabulate(
    report: &mut Report,
    (input, physics): (&Input, &Physics),
    times: &[f64],
    columns: &[Column],
    curve: &Curve,
) {
    let digits = digits_for(curve.error_estimate())
        .min(solving::trusted_digits(input))
        .max(1);
    let cells = |column: &Column| {
        let (heading, style) = column.shown?;
        let cell = |row: usize| match style {
            // One unit for the whole column, so that its rows can be compared.
            Style::Quantity(ladder) => {
                let unit = unit_for(range(&column.values).0, ladder);
                physics.show_in(column.values[row], unit, digits)
            }
            Style::Chance => format!("{:.digits$}", column.values[row]),
        };
        let cells: Vec<String> = [heading.to_owned()]
            .into_iter()
            .chain(rows(times.len()).into_iter().map(cell))
            .collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max()?;
        Some(
            cells
                .iter()
                .map(|cell| format!("{cell:width$}"))
                .collect::<Vec<_>>(),
        )
    };
    let cells: Vec<Vec<String>> = columns.iter().filter_map(cells).collect();
    let labels = rows(times.len())
        .into_iter()
        .map(|row| physics.show(Some(times[row]), TIME, 4));
    report.paragraph();
    for (row, label) in ["Time".to_owned()].into_iter().chain(labels).enumerate() {
        let line: Vec<&str> = cells.iter().map(|column| column[row].as_str()).collect();
        report.line(&label, line.join("  ").trim_end());
    }
    report.paragraph();
}

/// Adds the JSON object, with `marks` such as the median time, and the line on the accuracy.
pub fn conclude(
    report: &mut Report,
    input: &Input,
    (times, tolerance): (&[f64], f64),
    columns: &[Column],
    marks: &[(&str, Option<f64>)],
    curve: &Curve,
) -> Status {
    let mut json = Map::from_iter([("times".into(), Value::from(times))]);
    json.extend(
        columns
            .iter()
            .map(|column| (column.key.into(), column.values.as_slice().into())),
    );
    json.extend(marks.iter().map(|&(key, time)| (key.into(), time.into())));
    json.extend([
        ("tol".into(), tolerance.into()),
        ("error_estimate".into(), curve.error_estimate().into()),
        ("converged".into(), curve.converged().into()),
    ]);
    report.key("transient", json);

    let (error, solves) = (format!("{:.0e}", curve.error_estimate()), curve.solves());
    let verdict = if curve.converged() {
        format!("within the tolerance of {tolerance:e}")
    } else {
        format!("the tolerance of {tolerance:e} was NOT reached")
    };
    report.line(
        "Error in time",
        format!("about {error}, from {solves} solves; {verdict}"),
    );
    let Some(why) = curve.shortfall() else {
        return Status::Done;
    };
    let cause = solving::shortfall(why, input)
        .replace("--tol", "--time-tol")
        .replace("larger tolerance", "larger --time-tol");
    report.fall_short(format!("the tolerance in time of {tolerance:e} was not reached, and the error is about {error}: {cause}"));
    Status::ShortOfTolerance
}
