//! Pictures, which are drawn only when they are asked for.

use std::sync::Arc;

use poreflux_cli::hosted::{Colouring, Failure, pore_picture};
use poreflux_plot::Format;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::pores::Input;
use crate::{arrays, workers};

fn drawn(
    py: Python<'_>,
    as_svg: bool,
    draw: impl FnOnce(Format) -> Result<Vec<u8>, Failure> + Send + 'static,
) -> PyResult<Py<PyBytes>> {
    let format = if as_svg { Format::Svg } else { Format::Png };
    let bytes = workers::run(py, move || draw(format))?;
    Ok(PyBytes::new(py, &bytes).unbind())
}

/// Curves in time, or a slice.
#[pyclass(frozen, module = "poreflux._native")]
pub struct Figure(pub Arc<poreflux_plot::Figure<'static>>);

#[pymethods]
impl Figure {
    fn draw(&self, py: Python<'_>, as_svg: bool) -> PyResult<Py<PyBytes>> {
        let figure = self.0.clone();
        drawn(py, as_svg, move |format| Ok(figure.render(format)?))
    }
}

/// `colours` is a label, a value for each pore, and as JSON what gives their fluxes when alone.
#[pyfunction]
pub fn draw_pores(
    py: Python<'_>,
    input: &Input,
    title: String,
    colours: Option<(String, Vec<u8>, String)>,
    as_svg: bool,
) -> PyResult<Py<PyBytes>> {
    let input = input.0.clone();
    drawn(py, as_svg, move |format| {
        let colouring = |(label, values, isolation): (String, Vec<u8>, String)| {
            let isolation = serde_json::from_str(&isolation);
            Ok::<_, Failure>(Colouring {
                values: arrays::from_bytes(&values),
                label,
                isolation: isolation
                    .map_err(|error| Failure::usage(format!("this result is damaged: {error}")))?,
            })
        };
        pore_picture(
            &input,
            &title,
            colours.map(colouring).transpose()?.as_ref(),
            format,
        )
    })
}
