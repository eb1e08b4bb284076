//! Arrays of doubles, which cross as bytes in the machine's order.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

pub fn from_bytes(bytes: &[u8]) -> Vec<f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(f64::from_ne_bytes)
        .collect()
}

pub fn to_bytes(py: Python<'_>, values: impl IntoIterator<Item = f64>) -> Py<PyBytes> {
    let bytes: Vec<u8> = values.into_iter().flat_map(f64::to_ne_bytes).collect();
    PyBytes::new(py, &bytes).unbind()
}
