//! Quantities as the command reads them. `None` is a text that it would refuse.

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
