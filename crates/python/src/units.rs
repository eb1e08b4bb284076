//! Quantities and names as the library reads them. `None` is a text that it would refuse.

use poreflux::reader;
use poreflux::{Length, Record, Role, Times};
use pyo3::prelude::*;

#[pyfunction]
pub fn metres(length: &str) -> Option<f64> {
    Some(length.parse::<Length>().ok()?.value())
}

/// The first of some times or frequencies, in SI.
#[pyfunction]
pub fn magnitude(text: &str) -> Option<f64> {
    let time = text.parse::<Times>().ok().map(|times| times.values()[0]);
    time.or_else(|| Some(reader::units::frequencies(text).ok()?[0]))
}

/// Whether a text is `FILE` or `FILE:COLUMN`.
#[pyfunction]
pub fn names_a_file(text: &str) -> bool {
    Record::split(text).is_some_and(|(file, _)| file != "-")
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
    let heading = |own: reader::Heading| Heading {
        axis: own.axis,
        role: own.role.map(Role::name),
        metres: own.metres,
        is_in_pixels: own.is_in_pixels,
    };
    reader::headings(&names).into_iter().map(heading).collect()
}
