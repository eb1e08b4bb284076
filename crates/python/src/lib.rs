//! `poreflux._native`: the crate `poreflux`, under the Python package in `../python`.
//!
//! Settings arrive by name, and arrays as numpy's. Messages leave with the settings as keywords.

mod calls;
mod failures;
mod interrupts;
mod keywords;
mod pictures;
mod pores;
mod tables;
mod units;
mod values;
mod workers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::calls::{Electrodes, Outcome, Request};
    #[pymodule_export]
    use crate::failures::Refusal;
    #[pymodule_export]
    use crate::pictures::Picture;
    #[pymodule_export]
    use crate::pores::{Pores, Reading, layout};
    #[pymodule_export]
    use crate::tables::Table;
    #[pymodule_export]
    use crate::units::{Heading, headings, magnitude, metres, names_a_file};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| poreflux_cli::run(arguments))
    }
}
