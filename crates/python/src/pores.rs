//! Pores, and their reading.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use poreflux::{Error, Layout, Settable, Surface, Warning};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failures::{damaged, raised};
use crate::keywords::{Arguments, Keywords};
use crate::tables::Table;
use crate::values::to_python;
use crate::workers;

fn worded(warnings: &[Warning], spelling: Keywords) -> Vec<String> {
    warnings.iter().map(|own| own.worded(&spelling)).collect()
}

#[pyclass(frozen, module = "poreflux._native")]
pub struct Pores(pub poreflux::Pores);

impl From<poreflux::Pores> for Pores {
    /// The package warns of slips where the settings are given, and before any refusal that they cause.
    fn from(pores: poreflux::Pores) -> Self {
        Self(pores.without_case_slips())
    }
}

#[pymethods]
impl Pores {
    /// The keys that every result has of them; their table's name, and its unit along each axis; and any cell.
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let keys = to_python(py, &self.0.summary())?;
        keys.set_item("table", self.0.origin().0)?;
        keys.set_item("axes", self.0.bare_units())?;
        if let Surface::Periodic(lattice) = self.0.surface() {
            keys.set_item("cell", lattice.vectors())?;
        }
        Ok(keys)
    }

    fn text(&self) -> String {
        self.0.worded(&Keywords::of(&self.0))
    }

    fn warnings(&self) -> Vec<String> {
        worded(&self.0.warnings(), Keywords::of(&self.0))
    }

    /// A row of x, y, z and the radius for each pore, in the table's coordinates.
    fn geometry<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let rows = self.0.centres().zip(self.0.radii());
        let values = rows.flat_map(|([x, y, z], radius)| [x, y, z, radius]);
        PyArray1::from_iter(py, values).reshape([self.0.len(), 4])
    }

    /// A row of the two semi-axes and the rotation for each, if they are ellipses.
    fn outlines<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray2<f64>>>> {
        let rows = self.0.ellipses().map(|all| {
            let values = all
                .iter()
                .flat_map(|own| [own.semi_major, own.semi_minor, own.rotation]);
            PyArray1::from_iter(py, values).reshape([all.len(), 3])
        });
        rows.transpose()
    }

    fn rows(&self) -> Vec<Vec<usize>> {
        (0..self.0.len()).map(|pore| self.0.rows_of(pore)).collect()
    }

    /// Each pore's set, if they have any.
    fn sets(&self) -> Option<Vec<String>> {
        let sets = self.0.sets()?;
        Some(
            sets.of_pore
                .iter()
                .map(|&set| sets.names[set].clone())
                .collect(),
        )
    }

    fn with_sets(&self, labels: Vec<String>) -> PyResult<Self> {
        self.0.with_sets(&labels).map(Self).map_err(raised)
    }

    /// The same pores in the cell of a reading.
    fn repeated(&self, py: Python<'_>, reading: &Reading) -> PyResult<Self> {
        let pores = self.0.clone();
        let cell = reading.0.given_cell().cloned();
        let repeat = move || cell.map_or(Ok(pores.clone()), |cell| pores.repeated(&cell));
        workers::run(py, repeat)?.map(Self::from).map_err(raised)
    }

    fn store(&self, py: Python<'_>) -> PyResult<String> {
        let pores = self.0.clone();
        let stored = workers::run(py, move || serde_json::to_string(&pores))?;
        stored.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    #[staticmethod]
    fn restore(py: Python<'_>, text: String) -> PyResult<Self> {
        let pores = workers::run(py, move || serde_json::from_str(&text))?;
        pores
            .map(Self)
            .map_err(|cause| damaged("these stored pores are", cause))
    }
}

#[pyclass(frozen, module = "poreflux._native")]
pub struct Reading(poreflux::Reading);

/// A group's labels, with its pores or the reason that it has none.
type Group = (Vec<String>, Option<Pores>, Option<String>);

#[pymethods]
impl Reading {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        Arguments::new(keywords)?.parse().map(Self).map_err(raised)
    }

    /// The warnings for lengths such as `1uM`.
    fn slips(&self) -> Vec<String> {
        worded(&self.0.case_slips(), Keywords::default())
    }

    fn read(&self, py: Python<'_>, table: &Table) -> PyResult<Pores> {
        let reading = self.0.clone();
        let content = table.table.clone();
        let pores = workers::run(py, move || poreflux::Pores::read(content, &reading))?;
        pores
            .map(Pores::from)
            .map_err(|error| table.spelling.raised(error))
    }

    /// The names of the columns that tell the groups apart, and the groups.
    fn read_groups(
        &self,
        py: Python<'_>,
        table: &Table,
        keys: Vec<String>,
    ) -> PyResult<(Vec<String>, Vec<Group>)> {
        let reading = self.0.clone();
        let content = table.table.clone();
        let all = workers::run(py, move || {
            poreflux::Pores::read_groups(content, &reading, &keys)
        })?;
        let all = all.map_err(raised)?;
        let groups = all.groups.into_iter().map(|group| match group.pores {
            Ok(pores) => (group.labels, Some(pores.into()), None),
            Err(error) => (group.labels, None, Some(error.worded(&table.spelling))),
        });
        Ok((all.columns, groups.collect()))
    }
}

/// A layout's pores, and the warnings for lengths such as `1uM`.
#[pyfunction]
pub fn layout(name: String, keywords: &Bound<'_, PyDict>) -> PyResult<(Pores, Vec<String>)> {
    let arguments = Arguments::new(keywords)?;
    let made = workers::run(keywords.py(), move || {
        let layout: Layout = arguments.parse()?;
        let slips = worded(&layout.case_slips(), Keywords::default());
        Ok::<_, Error>((layout.as_read(&name)?.into(), slips))
    });
    made?.map_err(raised)
}
