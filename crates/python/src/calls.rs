//! Posing a problem.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::PyArray1;
use poreflux::{
    Answer, Command, Control, Coverage, Error, Points, Problem, Progress, Reading, RegularLattice,
    Report, Settings,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keywords::{Arguments, Keywords};
use crate::pictures::Picture;
use crate::pores::Pores;
use crate::tables::Table;
use crate::values::to_python;
use crate::workers;

/// A command's report.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Outcome {
    report: Report<Answer>,
    spelling: Keywords,
}

#[pymethods]
impl Outcome {
    /// Those of the command's JSON, but for the warnings.
    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &*self.report)
    }

    fn text(&self) -> String {
        self.report.worded(&self.spelling)
    }

    /// Each with whether it says that a tolerance was missed.
    fn warnings(&self) -> Vec<(String, bool)> {
        let warnings = self.report.warnings().iter();
        warnings
            .map(|own| (own.worded(&self.spelling), own.is_shortfall()))
            .collect()
    }

    fn columns<'py>(&self, py: Python<'py>) -> Vec<(&'static str, Bound<'py, PyArray1<f64>>)> {
        let columns = self.report.columns().into_iter();
        columns
            .map(|(name, values)| (name, PyArray1::from_vec(py, values)))
            .collect()
    }

    fn pores(&self) -> Option<Pores> {
        self.report.pores().cloned().map(Pores::from)
    }

    fn picture(&self) -> Option<Picture> {
        self.report.picture().map(Picture)
    }

    fn picture_in_time(&self) -> Option<Picture> {
        self.report.picture_in_time().map(Picture)
    }
}

/// Without `pores`, the keywords describe them. `at` holds the points of `field`. `progress` is
/// given the phase, its share done, whether the run is long, and a shortcut.
#[pyfunction]
pub fn call(
    command: &str,
    keywords: &Bound<'_, PyDict>,
    pores: Option<&Pores>,
    at: Option<&Table>,
    threads: usize,
    progress: Bound<'_, PyAny>,
) -> PyResult<Outcome> {
    let unknown = || PyValueError::new_err(format!("there is no command {command}"));
    let command = Command::named(command).ok_or_else(unknown)?;
    let arguments = Arguments::new(keywords)?;
    let pores = pores.map(|pores| pores.0.clone());
    let at = at.map(|at| at.table.clone());
    let spelling = pores.as_ref().map(Keywords::of).unwrap_or_default();

    let latest: Arc<Mutex<Option<Progress>>> = Arc::default();
    let noted = latest.clone();
    let control = Control::new().on_progress(move |now| {
        *noted.lock().unwrap_or_else(PoisonError::into_inner) = Some(now.clone());
    });
    let tick = || {
        let now = latest
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        let Some(now) = now else { return Ok(()) };
        let told = (
            now.phase,
            now.fraction,
            now.is_long,
            now.shortcut(&spelling),
        );
        progress.call1(told).map(drop)
    };
    let held = control.clone();
    let work = move || answer(command, &arguments, pores, at, &held);
    let report = workers::run_watched(progress.py(), threads, &control, tick, work)?;
    let report = report.map_err(|error| spelling.raised(error))?;
    Ok(Outcome { report, spelling })
}

fn answer(
    command: Command,
    arguments: &Arguments,
    pores: Option<poreflux::Pores>,
    at: Option<poreflux::Table>,
    control: &Control,
) -> Result<Report<Answer>, Error> {
    let settings: Settings = arguments.parse()?;
    let pores = match pores {
        Some(pores) => pores,
        None if command == Command::Estimate => {
            return Ok(arguments.parse::<Coverage>()?.estimate(&settings)?.into());
        }
        None => arguments.parse::<RegularLattice>()?.pores()?,
    };
    let mut problem = Problem::new(&pores).settings(&settings).control(control);
    if let Some(at) = at {
        problem = problem.at(&Points::read(at, &pores, &Reading::new())?);
    }
    problem.run(command)
}
