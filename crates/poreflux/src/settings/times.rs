//! The times at which results are wanted.

use std::str::FromStr;
use std::sync::Arc;

use poreflux_input::{Message, units};

use super::value::{Parse, Value, ValueError};

/// Times such as `1ms,5ms,2s`, or a range such as `1ms..10s` or `1ms..10s:25`. They are put in order,
/// each once. Those from [numbers](Self::new) or from a [record](Self::read) may start at zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Times {
    pub(crate) values: Arc<[f64]>,
    pub(crate) has_unit: bool,
    /// For a record's column without a unit: the doubt that taking it for seconds leaves.
    pub(crate) bare: Option<Message>,
    /// The record's other doubts.
    pub(crate) doubts: Vec<Message>,
    pub(crate) is_strict: bool,
}

impl Times {
    /// From numbers and their unit, which may be empty.
    pub fn new(numbers: &[f64], unit: &str) -> Result<Self, ValueError> {
        <Self as Parse>::parse(Value::Numbers(numbers, unit))
    }

    /// None is negative, and one is above zero.
    pub(crate) fn sorted(mut values: Vec<f64>, has_unit: bool) -> Self {
        values.iter_mut().for_each(|time| *time += 0.0);
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self {
            values: values.into(),
            has_unit,
            bare: None,
            doubts: Vec::new(),
            is_strict: false,
        }
    }

    /// Their numbers, rising: seconds, if they have a unit.
    pub fn values(&self) -> Vec<f64> {
        self.values.to_vec()
    }

    /// Those above zero.
    pub(crate) fn after_start(&self) -> &[f64] {
        &self.values[usize::from(self.values[0] == 0.0)..]
    }
}

impl Parse for Times {
    const IS_LIST: bool = true;

    fn parse(value: Value<'_>) -> Result<Self, ValueError> {
        if value.count() > Some(1) {
            let (values, has_unit) = units::samples(value.items())?;
            return Ok(Self::sorted(values, has_unit));
        }
        let typed = units::times(&value.text())?;
        let values = typed.each().iter().map(|time| time.value());
        Ok(Self::sorted(values.collect(), typed.each()[0].has_unit()))
    }
}

impl FromStr for Times {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        <Self as Parse>::parse(Value::Text(text))
    }
}
