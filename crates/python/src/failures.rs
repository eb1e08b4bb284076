//! A command's failures as Python's exceptions.

use poreflux_cli::hosted::Failure;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    poreflux._native,
    Refusal,
    PyValueError,
    "Bad input, in the command line's words."
);

pub fn raised(failure: Failure) -> PyErr {
    match failure {
        Failure::BadInput(message) => Refusal::new_err(message),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}
