//! Results as Python's values.

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;
use serde_json::Value;

/// What a result serialises to, in its order. Lists of numbers are arrays.
pub fn to_python<'py>(py: Python<'py>, result: &impl Serialize) -> PyResult<Bound<'py, PyAny>> {
    let value = serde_json::to_value(result);
    convert(
        py,
        value.map_err(|error| PyRuntimeError::new_err(error.to_string()))?,
    )
}

/// In a list, null stands for an infinite flux.
fn number(item: &Value) -> Option<f64> {
    item.as_f64().or(item.is_null().then_some(f64::INFINITY))
}

fn convert(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Bool(switch) => switch.into_bound_py_any(py),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::Array(items) => match items.iter().map(number).collect() {
            Some(numbers) => Ok(PyArray1::from_vec(py, numbers).into_any()),
            None => {
                let items = items.into_iter().map(|item| convert(py, item));
                items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
            }
        },
        Value::Object(entries) => {
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(key, convert(py, value)?)?;
            }
            Ok(dict.into_any())
        }
    }
}
