//! `poreflux._native`: the commands of `poreflux-cli`, under the Python package in `../python`.
//!
//! Settings arrive as flags, and arrays as their bytes. The package words the messages anew.

mod arrays;
mod calls;
mod failures;
mod interrupts;
mod pictures;
mod pores;
mod units;
mod workers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::calls::{Outcome, call};
    #[pymodule_export]
    use crate::failures::Refusal;
    #[pymodule_export]
    use crate::pictures::{Figure, draw_pores};
    #[pymodule_export]
    use crate::pores::{Input, Table, layout, read, read_groups};
    #[pymodule_export]
    use crate::units::{Heading, headings, metres, seconds, slips};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| poreflux_cli::run(arguments))
    }
}
