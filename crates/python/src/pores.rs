//! Tables, and the pores that are read from them.

use std::path::PathBuf;
use std::sync::Arc;

use poreflux_cli::hosted::{self, Failure, Report, Voice};
use poreflux_geometry::Surface;
use poreflux_input::units::Quantity;
use poreflux_input::{Source, Stored};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::Value;

use crate::{arrays, workers};

/// A table that is yet to be read.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Table(pub Arc<Content>);

pub enum Content {
    Source(Source),
    /// A name, the columns' names, and the values row after row.
    Numbers(String, Vec<String>, Vec<f64>),
}

impl Content {
    pub fn source(&self) -> Source {
        match self {
            Self::Source(source) => source.clone(),
            Self::Numbers(name, columns, values) => {
                Source::bytes(name, hosted::table(columns, values))
            }
        }
    }
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn of_path(path: PathBuf) -> Self {
        Self(Arc::new(Content::Source(Source::path(path))))
    }

    #[staticmethod]
    fn of_bytes(name: &str, content: &[u8]) -> Self {
        Self(Arc::new(Content::Source(Source::bytes(name, content))))
    }

    #[staticmethod]
    fn of_numbers(name: String, columns: Vec<String>, values: &[u8]) -> Self {
        Self(Arc::new(Content::Numbers(
            name,
            columns,
            arrays::from_bytes(values),
        )))
    }
}

/// Pores that have been read.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Input(pub Arc<poreflux_input::Input>);

impl From<poreflux_input::Input> for Input {
    fn from(input: poreflux_input::Input) -> Self {
        Self(Arc::new(input))
    }
}

#[pymethods]
impl Input {
    /// The keys that every result has, with the file's name, its unit along each axis, and any cell, as JSON; and the report's lines on them.
    fn describe(&self) -> (String, String) {
        let mut report = Report::on(&self.0, Voice::Held);
        report.key("file", self.0.file.as_str());
        let mut frame = self.0.frame.clone();
        frame.origin = [0.0; 3];
        report.key(
            "axes",
            frame
                .point([Quantity::Bare(1.0); 3], "")
                .map(Vec::from)
                .ok(),
        );
        if let Surface::Periodic(lattice) = self.0.pores.surface() {
            report.key("cell", lattice.vectors().map(Vec::from).to_vec());
        }
        (Value::Object(report.json()).to_string(), report.text())
    }

    /// Each pore's x, y, z and radius, in the table's coordinates.
    fn geometry(&self, py: Python<'_>) -> Py<PyBytes> {
        let [x, y, z] = self.0.frame.origin;
        let rows = self.0.pores.pores().iter().map(|pore| {
            [
                pore.centre[0] + x,
                pore.centre[1] + y,
                pore.centre[2] + z,
                pore.radius,
            ]
        });
        arrays::to_bytes(py, rows.flatten())
    }

    fn lines(&self) -> Vec<Vec<usize>> {
        (0..self.0.pores.len())
            .map(|pore| self.0.lines_of(pore))
            .collect()
    }

    fn repeated(&self, py: Python<'_>, flags: Vec<String>) -> PyResult<Self> {
        let input = self.0.clone();
        workers::run(py, move || {
            hosted::repeated(Arc::unwrap_or_clone(input), &flags)
        })
        .map(Self::from)
    }

    fn store(&self, py: Python<'_>) -> PyResult<String> {
        let input = self.0.clone();
        workers::run(py, move || {
            let stored = Stored::from(Arc::unwrap_or_clone(input));
            serde_json::to_string(&stored).map_err(|error| Failure::Other(error.to_string()))
        })
    }

    #[staticmethod]
    fn restore(py: Python<'_>, text: String) -> PyResult<Self> {
        let damaged =
            |cause: String| Failure::usage(format!("these stored pores are damaged: {cause}"));
        workers::run(py, move || {
            let stored: Stored =
                serde_json::from_str(&text).map_err(|error| damaged(error.to_string()))?;
            poreflux_input::Input::try_from(stored).map_err(|error| damaged(error.to_string()))
        })
        .map(Self::from)
    }
}

#[pyfunction]
pub fn read(py: Python<'_>, table: &Table, flags: Vec<String>) -> PyResult<Input> {
    let content = table.0.clone();
    workers::run(py, move || hosted::read(content.source(), &flags)).map(Input::from)
}

/// A group's labels, with its pores or the reason that it has none.
type Group = (Vec<String>, Option<Input>, Option<String>);

/// The names of the columns that tell the groups apart, and the groups.
#[pyfunction]
pub fn read_groups(
    py: Python<'_>,
    table: &Table,
    flags: Vec<String>,
    keys: Vec<String>,
) -> PyResult<(Vec<String>, Vec<Group>)> {
    let content = table.0.clone();
    let all = workers::run(py, move || {
        hosted::read_groups(content.source(), &flags, &keys)
    })?;
    let groups = all.groups.into_iter().map(|group| match group.input {
        Ok(input) => (group.labels, Some(input.into()), None),
        Err(error) => (group.labels, None, Some(Failure::from(error).to_string())),
    });
    Ok((all.columns, groups.collect()))
}

#[pyfunction]
pub fn layout(py: Python<'_>, name: String, flags: Vec<String>) -> PyResult<Input> {
    workers::run(py, move || hosted::layout(&name, &flags)).map(Input::from)
}
