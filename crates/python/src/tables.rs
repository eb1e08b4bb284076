//! Files, frames and arrays as tables that are yet to be read.

use std::path::PathBuf;

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use poreflux::Entry;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::keywords::Keywords;

#[pyclass(frozen, module = "poreflux._native")]
pub struct Table {
    pub table: poreflux::Table,
    pub spelling: Keywords,
}

fn entries(column: &Bound<'_, PyAny>) -> PyResult<Vec<Entry>> {
    if let Ok(numbers) = column.extract::<PyReadonlyArray1<'_, f64>>() {
        return Ok(numbers
            .as_array()
            .iter()
            .map(|&number| number.into())
            .collect());
    }
    let entry = |cell: PyResult<Bound<'_, PyAny>>| match cell? {
        cell if cell.is_instance_of::<PyFloat>() => cell.extract().map(Entry::Number),
        cell => cell.extract().map(Entry::Text),
    };
    column.try_iter()?.map(entry).collect()
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn of_path(path: PathBuf) -> Self {
        Self {
            table: poreflux::Table::path(path),
            spelling: Keywords::default(),
        }
    }

    /// Each column is an array of doubles, or a list of floats and texts.
    #[staticmethod]
    fn of_columns(
        name: &str,
        headings: Vec<String>,
        columns: Vec<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let columns = columns.iter().map(entries).collect::<PyResult<_>>()?;
        Ok(Self {
            table: poreflux::Table::columns(name, &headings, columns),
            spelling: Keywords::default(),
        })
    }

    #[staticmethod]
    fn of_array(name: &str, headings: Vec<String>, rows: PyReadonlyArray2<'_, f64>) -> Self {
        let values = rows.as_array().iter().copied().collect();
        Self {
            table: poreflux::Table::array(name, &headings, values),
            spelling: Keywords { of_arrays: true },
        }
    }
}
