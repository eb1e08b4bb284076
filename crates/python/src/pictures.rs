//! Pictures, which are drawn only when they are asked for.

use std::sync::Arc;

use poreflux_cli::hosted::{Colouring, Failure, pore_picture};
use poreflux_plot::{Format, PlotError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::pores::Input;
use crate::{arrays, workers};

fn drawn(
    py: Python<'_>,
    as_svg: bool,
    draw: impl FnOnce(Format) -> Result<Vec<u8>, PlotError> + Send + 'static,
) -> PyResult<Py<PyBytes>> {
    let format = if as_svg { Format::Svg } else { Format::Png };
    let bytes = workers::run(py, move || {
        draw(format).map_err(|error| Failure::Other(error.to_string()))
    })?;
    Ok(PyBytes::new(py, &bytes).unbind())
}

/// Curves in time, or a slice.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Figure(pub Arc<poreflux_plot::Figure<'static>>);

#[pymethods]
impl Figure {
    fn draw(&self, py: Python<'_>, as_svg: bool) -> PyResult<Py<PyBytes>> {
        let figure = self.0.clone();
        drawn(py, as_svg, move |format| figure.render(format))
    }
}

/// `colours` is a label, and a value for each pore.
#[pyfunction]
pub fn draw_pores(
    py: Python<'_>,
    input: &Input,
    title: String,
    colours: Option<(String, Vec<u8>)>,
    as_svg: bool,
) -> PyResult<Py<PyBytes>> {
    let input = input.0.clone();
    let colouring = colours.map(|(label, values)| Colouring {
        values: arrays::from_bytes(&values),
        label,
    });
    drawn(py, as_svg, move |format| {
        pore_picture(&input, &title, colouring.as_ref(), format)
    })
}
