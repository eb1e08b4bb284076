//! Pictures, which are drawn only when they are asked for.

use numpy::{PyArray1, PyReadonlyArray1};
use poreflux::{Colouring, Format};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::failures::{damaged, raised};
use crate::pores::Pores;
use crate::workers;

#[pyclass(frozen, module = "poreflux._native")]
pub struct Picture(pub poreflux::Picture);

/// The title, the label of the colours, their values, and as JSON what the further panels need.
type Colours<Values> = (String, String, Values, String);

#[pymethods]
impl Picture {
    #[staticmethod]
    fn of_pores(
        pores: &Pores,
        colours: Option<Colours<PyReadonlyArray1<'_, f64>>>,
    ) -> PyResult<Self> {
        let Some((title, label, values, panels)) = colours else {
            return Ok(Self(pores.0.picture()));
        };
        let colouring = Colouring {
            title,
            label,
            values: values.as_array().to_vec(),
            panels: serde_json::from_str(&panels)
                .map_err(|cause| damaged("this result is", cause))?,
        };
        Ok(Self(poreflux::Picture::coloured(&pores.0, colouring)))
    }

    /// What a pickle keeps of a picture of pores.
    fn colours<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<Option<Colours<Bound<'py, PyArray1<f64>>>>> {
        let Some(own) = self.0.colouring() else {
            return Ok(None);
        };
        let panels = serde_json::to_string(&own.panels);
        let panels = panels.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let values = PyArray1::from_slice(py, &own.values);
        Ok(Some((own.title.clone(), own.label.clone(), values, panels)))
    }

    fn draw<'py>(&self, py: Python<'py>, as_svg: bool) -> PyResult<Bound<'py, PyBytes>> {
        let format = if as_svg { Format::Svg } else { Format::Png };
        let picture = self.0.clone();
        let content = workers::run(py, move || picture.render(format))?.map_err(raised)?;
        Ok(PyBytes::new(py, &content))
    }
}
