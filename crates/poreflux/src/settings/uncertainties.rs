//! The errors in a problem's inputs.

use std::str::FromStr;

use poreflux_input::units::{self, Quantity};

use super::value::{Parse, Value, ValueError};

const FORM: &str =
    "expected sources with their sizes, as in radius=4nm,depth=10%,position=20nm,missed=30%";

/// With more missed than this share, what was seen says little of the rest.
const MOST_MISSED: f64 = 0.9;

/// An input that is uncertain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Radius,
    Depth,
    Thickness,
    Reactivity,
    Position,
    Missed,
}

impl Source {
    pub const ALL: [Self; 6] = [
        Self::Radius,
        Self::Depth,
        Self::Thickness,
        Self::Reactivity,
        Self::Position,
        Self::Missed,
    ];

    pub fn name(self) -> &'static str {
        [
            "radius",
            "depth",
            "thickness",
            "reactivity",
            "position",
            "missed",
        ][self as usize]
    }

    /// Whether it is one factor for all pores.
    pub fn is_a_factor(self) -> bool {
        !matches!(self, Self::Position | Self::Missed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Share(f64),
    Length(Quantity),
}

/// The errors in the inputs, as in `radius=4nm,depth=10%,position=20nm,missed=30%`.
///
/// `radius`, `depth`, `thickness` and `reactivity` scale all pores together, by a lognormal factor whose
/// logarithm has this deviation; a length is relative to the mean. `position` is a normal deviation along
/// each axis, for each pore. `missed` is the most that were not detected, as a share of the true pores.
#[derive(Clone, Debug, PartialEq)]
pub struct Uncertainties(pub(crate) Vec<(Source, Size)>);

fn item(text: &str) -> Result<(Source, Size), ValueError> {
    let (name, size) = text.split_once('=').ok_or_else(|| ValueError::new(FORM))?;
    let source = Source::ALL
        .into_iter()
        .find(|own| own.name().eq_ignore_ascii_case(name.trim()));
    let source = source.ok_or_else(|| {
        ValueError::new(format!(
            "the sources are {}",
            Source::ALL.map(Source::name).join(", ")
        ))
    })?;
    let percent = size
        .trim()
        .strip_suffix('%')
        .map(|number| number.trim().parse::<f64>());
    let refuse = |expected: &str| {
        Err(ValueError::new(format!(
            "{} takes {expected}",
            source.name()
        )))
    };
    let size = match (source, percent) {
        (Source::Position, Some(_)) => return refuse("a length, such as 20nm"),
        (Source::Missed, Some(Ok(percent))) if (0.0..=100.0 * MOST_MISSED).contains(&percent) => {
            Size::Share(percent / 100.0)
        }
        (Source::Missed, _) => return refuse("a percentage up to 90%"),
        (_, Some(Ok(percent))) if percent >= 0.0 && percent.is_finite() => {
            Size::Share(percent / 100.0)
        }
        (Source::Reactivity, _) | (_, Some(_)) => {
            return refuse("a percentage of zero or more, such as 10%");
        }
        (_, None) => Size::Length(units::depth(size)?),
    };
    Ok((source, size))
}

impl FromStr for Uncertainties {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let mut items: Vec<_> = text.split(',').map(item).collect::<Result<_, _>>()?;
        items.sort_by_key(|own| own.0 as usize);
        match items.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(ValueError::new(format!(
                "{} is given twice",
                pair[0].0.name()
            ))),
            None => Ok(Self(items)),
        }
    }
}

impl Parse for Uncertainties {
    const IS_LIST: bool = true;

    fn parse(value: Value<'_>) -> Result<Self, ValueError> {
        value.text().parse()
    }
}
