//! A result that may not apply, or may not be known.

use serde::{Deserialize, Serialize};

/// A number that not every result has. JSON tells the two ways of lacking it apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Option<f64>", into = "Option<f64>")]
pub enum Optional {
    /// It was not asked for, or does not apply. JSON has no such key.
    #[default]
    Absent,
    /// It applies, but cannot be given, as for lack of a diffusivity. JSON has null.
    Unknown,
    /// Its value.
    Known(f64),
}

impl Optional {
    /// The number, if there is one.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Known(value) => Some(value),
            Self::Absent | Self::Unknown => None,
        }
    }

    pub(crate) fn when(applies: bool, value: Option<f64>) -> Self {
        if applies { value.into() } else { Self::Absent }
    }

    pub(crate) fn is_absent(&self) -> bool {
        *self == Self::Absent
    }
}

impl From<Option<f64>> for Optional {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Unknown, Self::Known)
    }
}

impl From<Optional> for Option<f64> {
    fn from(optional: Optional) -> Self {
        optional.value()
    }
}
