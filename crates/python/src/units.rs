//! Quantities and names as the command reads them. `None` is a text that it would refuse.

use poreflux_input::units;
use pyo3::prelude::*;

#[pyfunction]
pub fn metres(length: &str) -> Option<f64> {
    units::length(length).ok().map(units::Quantity::value)
}

/// The earliest of some times.
#[pyfunction]
pub fn seconds(times: &str) -> Option<f64> {
    Some(units::times(times).ok()?.each().first()?.value())
}

/// For each column's name, the axis that it names and the unit of length that it states.
#[pyfunction]
pub fn headings(names: Vec<String>) -> Vec<(Option<usize>, Option<f64>)> {
    let headings = poreflux_input::headings(&names).into_iter();
    headings.map(|own| (own.axis, own.metres)).collect()
}
