//! Posing a problem.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use numpy::PyArray1;
use poreflux::{
    Answer, Command, Control, Coverage, Error, Points, Problem, Progress, Reading, Record,
    RegularLattice, Report, Setting, Settings, Times, Waveform,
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

    fn columns<'py>(&self, py: Python<'py>) -> Vec<(String, Bound<'py, PyArray1<f64>>)> {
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

    fn curve_picture(&self) -> Option<Picture> {
        self.report.curve_picture().map(Picture)
    }
}

/// A table that a keyword gives: as on the command line, or in memory.
#[derive(FromPyObject)]
enum Given<'py> {
    Named(String),
    Table(PyRef<'py, Table>),
}

/// Each with its keyword.
struct Tables(HashMap<String, Result<poreflux::Table, String>>);

impl Tables {
    fn record(&self, setting: Setting) -> Result<Option<Record>, Error> {
        let record = self.0.get(setting.name()).map(|given| match given {
            Ok(table) => Record::read(table.clone(), &Reading::new()),
            Err(text) => Record::named(text, &Reading::new()),
        });
        record.transpose()
    }
}

/// All that a call was given. Without `pores`, the keywords describe them.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Request {
    arguments: Arguments,
    pores: Option<poreflux::Pores>,
    tables: Tables,
    spelling: Keywords,
}

/// Electrodes with their model.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Electrodes(poreflux::Electrodes);

#[pymethods]
impl Request {
    #[new]
    fn new(
        keywords: &Bound<'_, PyDict>,
        pores: Option<&Pores>,
        tables: HashMap<String, Given<'_>>,
    ) -> PyResult<Self> {
        let owned = |(name, given)| match given {
            Given::Named(text) => (name, Err(text)),
            Given::Table(own) => (name, Ok(own.table.clone())),
        };
        let pores = pores.map(|pores| pores.0.clone());
        Ok(Self {
            arguments: Arguments::new(keywords)?,
            spelling: pores.as_ref().map(Keywords::of).unwrap_or_default(),
            pores,
            tables: Tables(tables.into_iter().map(owned).collect()),
        })
    }

    /// Runs a command, with the model of any `electrodes`.
    fn run(
        own: Py<Self>,
        command: &str,
        electrodes: Option<&Electrodes>,
        threads: usize,
        progress: Bound<'_, PyAny>,
    ) -> PyResult<Outcome> {
        let unknown = || PyValueError::new_err(format!("there is no command {command}"));
        let command = Command::named(command).ok_or_else(unknown)?;
        let start = electrodes.map(|own| own.0.problem());
        let spelling = own.get().spelling;
        let report = followed(spelling, threads, progress, move |control| {
            let request = own.get();
            if request.pores.is_none() && command == Command::Estimate {
                let coverage: Coverage = request.arguments.parse()?;
                return Ok(coverage.estimate(&request.arguments.parse()?)?.into());
            }
            request.problem(start)?.control(control).run(command)
        })?;
        Ok(Outcome { report, spelling })
    }

    fn electrodes(
        own: Py<Self>,
        threads: usize,
        progress: Bound<'_, PyAny>,
    ) -> PyResult<Electrodes> {
        followed(own.get().spelling, threads, progress, move |control| {
            poreflux::Electrodes::new(&own.get().problem(None)?.control(control)).map(Electrodes)
        })
    }
}

impl Request {
    fn problem(&self, start: Option<Problem>) -> Result<Problem, Error> {
        let mut settings: Settings = self.arguments.parse()?;
        if let Some(record) = self.tables.record(Setting::Times)? {
            settings = settings.times(Times::read(&record)?);
        }
        let pores = match &self.pores {
            Some(pores) => pores.clone(),
            None => self.arguments.parse::<RegularLattice>()?.pores()?,
        };
        let mut problem = start
            .unwrap_or_else(|| Problem::new(&pores))
            .settings(&settings);
        if let Some(Ok(at)) = self.tables.0.get(Setting::At.name()) {
            problem = problem.at(&Points::read(at.clone(), &pores, &Reading::new())?);
        }
        if let Some(record) = self.tables.record(Setting::Waveform)? {
            problem = problem.waveform(&Waveform::read(&record)?);
        }
        Ok(self
            .tables
            .record(Setting::Data)?
            .iter()
            .fold(problem, Problem::data))
    }
}

/// Does some work. `progress` is given the phase, its share done, whether the run is long, and a shortcut.
fn followed<T: Send + 'static>(
    spelling: Keywords,
    threads: usize,
    progress: Bound<'_, PyAny>,
    work: impl FnOnce(&Control) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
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
    let result = workers::run_watched(progress.py(), threads, &control, tick, move || work(&held))?;
    result.map_err(|error| spelling.raised(error))
}
