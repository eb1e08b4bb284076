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

/// What a column's name says.
#[pyclass(frozen, get_all, module = "poreflux._native")]
pub struct Heading {
    axis: Option<usize>,
    role: Option<&'static str>,
    metres: Option<f64>,
    is_in_pixels: bool,
}

#[pyfunction]
pub fn headings(names: Vec<String>) -> Vec<Heading> {
    let heading = |own: poreflux_input::Heading| Heading {
        axis: own.axis,
        role: own.role.map(poreflux_input::Role::name),
        metres: own.metres,
        is_in_pixels: own.is_in_pixels,
    };
    poreflux_input::headings(&names)
        .into_iter()
        .map(heading)
        .collect()
}

/// The warnings for lengths such as `1uM` among some flags.
#[pyfunction]
pub fn slips(flags: Vec<String>) -> Vec<String> {
    let settings = flags
        .iter()
        .filter_map(|flag| flag.strip_prefix("--")?.split_once('='));
    settings
        .filter_map(|(name, value)| poreflux_cli::hosted::slip(name, value))
        .collect()
}
