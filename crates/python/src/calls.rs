//! Running a command.

use std::sync::Arc;

use poreflux_cli::hosted::{Call, Watch};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::Value;

use crate::pictures::Figure;
use crate::pores::{Input, Table};
use crate::{arrays, workers};

/// What a command gave.
#[pyclass(frozen, get_all, module = "poreflux._native")]
pub struct Outcome {
    json: String,
    text: String,
    /// The places of the warnings that say a tolerance was missed.
    shortfalls: Vec<usize>,
    input: Option<Py<Input>>,
    columns: Vec<(&'static str, Py<PyBytes>)>,
    /// The title, the label and the values of the pores' picture, and as JSON what it needs of lone pores.
    colours: Option<(String, String, Py<PyBytes>, String)>,
    figure: Option<Py<Figure>>,
}

/// `each` holds a reactivity and a depth for each pore, and `looks` the points of `field` and whether it
/// draws a slice. `progress` is given the phase, its share done, whether the run is long, and a shortcut.
#[pyfunction]
pub fn call(
    command: String,
    flags: Vec<String>,
    input: Option<&Input>,
    each: (Option<Vec<String>>, Option<Vec<String>>),
    looks: (Option<Bound<'_, Table>>, bool),
    threads: usize,
    progress: Bound<'_, PyAny>,
) -> PyResult<Outcome> {
    let (py, input) = (progress.py(), input.map(|input| input.0.clone()));
    let ((reactivities, depths), points, draws_slice) =
        (each, looks.0.map(|table| table.get().0.clone()), looks.1);
    let tick = |watch: &Watch| match watch.latest() {
        Some(now) => progress
            .call1((now.phase, now.share, now.is_long, now.shortcut))
            .map(drop),
        None => Ok(()),
    };
    let outcome = workers::run_watched(py, threads, tick, move |watch| {
        let points = points.map(|content| content.source());
        Call {
            command,
            flags,
            input,
            reactivities,
            depths,
            points,
            draws_slice,
        }
        .run(watch)
    })?;
    let columns = outcome.columns.into_iter();
    Ok(Outcome {
        json: Value::Object(outcome.report.json()).to_string(),
        text: outcome.report.text(),
        shortfalls: outcome.report.shortfalls().to_vec(),
        input: outcome
            .input
            .map(|input| Py::new(py, Input(input)))
            .transpose()?,
        columns: columns
            .map(|(name, values)| (name, arrays::to_bytes(py, values)))
            .collect(),
        colours: outcome.picture.map(|(title, colouring)| {
            (
                title,
                colouring.label,
                arrays::to_bytes(py, colouring.values),
                serde_json::json!(colouring.isolation).to_string(),
            )
        }),
        figure: outcome
            .figure
            .map(|figure| Py::new(py, Figure(Arc::new(figure))))
            .transpose()?,
    })
}
