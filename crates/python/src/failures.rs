//! The library's errors as Python's exceptions.

use poreflux::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::keywords::Keywords;

pyo3::create_exception!(
    poreflux._native,
    Refusal,
    PyValueError,
    "Bad input. Its arguments are the message, and the names of the settings in it."
);

impl Keywords {
    pub fn raised(self, error: Error) -> PyErr {
        let message = error.worded(&self);
        let settings: Vec<_> = error.settings().iter().map(|own| own.name()).collect();
        match error.is_bad_input() {
            true => Refusal::new_err((message, settings)),
            false => PyRuntimeError::new_err(message),
        }
    }
}

pub fn raised(error: Error) -> PyErr {
    Keywords::default().raised(error)
}

/// The refusal of a pickle's content.
pub fn damaged(what: &str, cause: serde_json::Error) -> PyErr {
    Refusal::new_err((format!("{what} damaged: {cause}"), Vec::<&str>::new()))
}
