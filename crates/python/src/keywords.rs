//! Settings as Python's keywords: how they arrive, and how messages spell them.

use numpy::PyReadonlyArray1;
use poreflux::reader::Form;
use poreflux::{Error, Settable, Setting, Spelling, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The spelling of `` `sphere_radius="4um"` ``.
#[derive(Clone, Copy, Default)]
pub struct Keywords {
    /// Whether the pores come from arrays, whose surface is chosen by the function that takes them.
    pub of_arrays: bool,
}

impl Keywords {
    pub fn of(pores: &poreflux::Pores) -> Self {
        Self {
            of_arrays: pores.origin().1 == Form::Array,
        }
    }
}

impl Spelling for Keywords {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        let name = setting.name().replace('-', "_");
        match (setting, value) {
            (Setting::PerPore, _) => "`Pores.merged_rows`".into(),
            (Setting::AllPairs, _) => "`all_pairs=True`".into(),
            (Setting::Surface, Some(surface)) if self.of_arrays => format!("`Pores.{surface}`"),
            (_, None) => format!("`{name}`"),
            (_, Some(value)) if value.parse().is_ok_and(f64::is_finite) => {
                format!("`{name}={value}`")
            }
            (_, Some(value)) => format!("`{name}=\"{value}\"`"),
        }
    }

    fn way_to_a_sphere(&self) -> String {
        "Make them with `Pores.sphere`, or `read` them with `surface=\"sphere\"`".into()
    }
}

#[derive(FromPyObject)]
enum Given<'py> {
    Text(String),
    Numbers(PyReadonlyArray1<'py, f64>, String),
    Texts(Vec<String>),
}

enum Owned {
    Text(String),
    Numbers(Vec<f64>, String),
    Texts(Vec<String>),
}

/// The keywords that a call was given, from a dict. A value is a text, a list of texts, or an array
/// with its unit.
pub struct Arguments(Vec<(Setting, Owned)>);

impl Arguments {
    pub fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let argument = |(name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            let setting = Setting::named(&name.extract::<String>()?.replace('_', "-"));
            let setting = setting
                .ok_or_else(|| PyTypeError::new_err(format!("no setting is called {name}")))?;
            let value = match value.extract()? {
                Given::Text(text) => Owned::Text(text),
                Given::Numbers(numbers, unit) => Owned::Numbers(numbers.as_array().to_vec(), unit),
                Given::Texts(texts) => Owned::Texts(texts),
            };
            Ok((setting, value))
        };
        keywords
            .iter()
            .map(argument)
            .collect::<PyResult<_>>()
            .map(Self)
    }

    /// Those of them that are part of `T`.
    pub fn parse<T: Settable>(&self) -> Result<T, Error> {
        let mut group = T::default();
        for (setting, value) in self.0.iter().filter(|own| T::SETTINGS.contains(&own.0)) {
            let value = match value {
                Owned::Text(text) => Value::Text(text),
                Owned::Numbers(numbers, unit) => Value::Numbers(numbers, unit),
                Owned::Texts(texts) => Value::Texts(texts),
            };
            group.set(*setting, value)?;
        }
        Ok(group)
    }
}
