//! Physical quantities. Each parses from a text with or without a unit, and is valid once it exists.

use std::str::FromStr;
use std::sync::Arc;

use poreflux_input::units::{self, Quantity, QuantityError, electric};

use super::value::{Parse, Value, ValueError};

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// One quantity for all pores, or one for each.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PerPore {
    All(Quantity),
    Each(Arc<[Quantity]>),
}

impl PerPore {
    fn parse(
        value: Value<'_>,
        parse: fn(&str) -> Result<Quantity, QuantityError>,
    ) -> Result<Self, ValueError> {
        if let Value::Text(text) = value {
            return Ok(Self::All(parse(text)?));
        }
        let item = |(index, text): (usize, String)| {
            parse(&text).map_err(|error| ValueError {
                index: Some(index),
                ..error.into()
            })
        };
        let items = value.items().enumerate().map(item);
        items.collect::<Result<_, _>>().map(Self::Each)
    }

    pub(crate) fn for_all(&self) -> Option<Quantity> {
        match self {
            Self::All(quantity) => Some(*quantity),
            Self::Each(_) => None,
        }
    }

    pub(crate) fn for_each(&self) -> Option<&[Quantity]> {
        match self {
            Self::All(_) => None,
            Self::Each(quantities) => Some(quantities),
        }
    }
}

/// The first unit in a value that is a length only if its case is ignored, as in `1uM`.
fn case_slip(value: Value<'_>) -> Option<String> {
    let in_text = |text: &str| {
        let lengths = text.split(',');
        let mut ends = lengths.filter_map(|own| own.rsplit(|c: char| c.is_ascii_digit()).next());
        let slip = ends.find(|unit| units::is_case_slip(unit));
        slip.map(|unit| unit.trim().to_owned())
    };
    match value {
        Value::Numbers(_, unit) => in_text(unit),
        _ => value.items().find_map(|text| in_text(&text)),
    }
}

fn single(
    value: Value<'_>,
    parse: fn(&str) -> Result<Quantity, QuantityError>,
) -> Result<Quantity, ValueError> {
    Ok(parse(&value.text())?)
}

fn coordinates<const N: usize>(value: Value<'_>) -> Result<[Quantity; N], ValueError> {
    match value.count() {
        Some(count) if count != N && count != 1 => Err(ValueError::new(format!(
            "expected {N} lengths, but there are {count}"
        ))),
        _ => Ok(units::coordinates(&value.text())?),
    }
}

fn axis_and_level(value: Value<'_>) -> Result<(usize, Quantity), ValueError> {
    let text = value.text();
    let axis_of = |name: &str| (AXES.iter()).position(|own| own.eq_ignore_ascii_case(name.trim()));
    let (axis, level) = (text.split_once('='))
        .and_then(|(name, level)| Some((axis_of(name)?, level)))
        .ok_or_else(|| ValueError::new("expected x=, y= or z= and a length, as in z=0.5"))?;
    let [level] = units::coordinates(level)?;
    Ok((axis, level))
}

fn gradient(value: Value<'_>) -> Result<[Quantity; 3], ValueError> {
    let text = value.text();
    let parts: Vec<_> = text
        .split(',')
        .map(units::per_length)
        .collect::<Result<_, _>>()?;
    match parts[..] {
        [x, y] => Ok([x, y, Quantity::Bare(0.0)]),
        [x, y, z] => Ok([x, y, z]),
        _ => Err(ValueError::new(
            "expected its parts along x and y, and on a sphere z, as in 0.01/um,0",
        )),
    }
}

fn vertices(value: Value<'_>) -> Result<Vec<f64>, ValueError> {
    let text = value.text();
    let all: Vec<f64> = text
        .split(',')
        .map(electric::potential)
        .collect::<Result<_, _>>()?;
    match all.len() > 1 && all.windows(2).all(|pair| pair[0] != pair[1]) {
        true => Ok(all),
        false => Err(ValueError::new(
            "expected the start and each vertex, each unlike the one before, as in 0.3V,-0.3V,0.3V",
        )),
    }
}

/// Declares quantities. `lengths` says whether a unit's case is ignored, and so checked for slips.
macro_rules! quantities {
    (lengths: $lengths:literal, lists: $lists:literal; $($(#[$doc:meta])* $name:ident($type:ty) = $parse:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name {
            pub(crate) value: $type,
            slip: Option<String>,
        }

        impl Parse for $name {
            const IS_LIST: bool = $lists;

            fn parse(value: Value<'_>) -> Result<Self, ValueError> {
                let parse: fn(Value<'_>) -> Result<$type, ValueError> = $parse;
                Ok(Self {
                    value: parse(value)?,
                    slip: $lengths.then(|| case_slip(value)).flatten(),
                })
            }

            fn case_slip(&self) -> Option<&str> {
                self.slip.as_deref()
            }
        }

        impl FromStr for $name {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                <Self as Parse>::parse(Value::Text(text))
            }
        }
    )*};
}

quantities! {
    lengths: true, lists: false;
    /// A length above zero, such as `25nm`. Without a unit it is in that of the pores' table.
    Length(Quantity) = |value| single(value, units::length);
    /// A membrane's thickness: a length of zero or more.
    Thickness(Quantity) = |value| single(value, units::depth);
    /// A length of zero or more.
    Distance(Quantity) = |value| single(value, units::depth);
    /// A plane on which one coordinate is constant, such as `z=2um`.
    Slice((usize, Quantity)) = axis_and_level;
}

quantities! {
    lengths: true, lists: true;
    /// A point in the table's coordinates, such as `0,0,2um`.
    Point([Quantity; 3]) = coordinates;
    /// The two vectors by which a cell repeats, as `AX,AY,BX,BY`.
    Cell([Quantity; 4]) = coordinates;
    /// A rectangle, as `LEFT,RIGHT,BOTTOM,TOP`.
    Window([Quantity; 4]) = coordinates;
    /// The length of a table's unit: one for all axes, or one for each, as in `40nm,40nm,125nm`.
    Scale(units::Scale) = |value| Ok(units::scale(&value.text())?);
    /// The depth of a channel, zero or more, under all pores or under each.
    Depth(PerPore) = |value| PerPore::parse(value, units::depth);
}

quantities! {
    lengths: false, lists: false;
    /// A diffusivity, such as `10um2/s` or `1e-5cm2/s`.
    Diffusivity(Quantity) = |value| single(value, units::diffusivity);
    /// A concentration, such as `1uM` or `0.5mol/m3`.
    Concentration(Quantity) = |value| single(value, units::concentration);
    /// A rate of first order, zero or more, such as `0.1/s`.
    DecayRate(Quantity) = |value| single(value, units::decay_rate);
    /// A pore's rate constant, such as `1e6/M/s`, or `inf`.
    IntrinsicRate(Quantity) = |value| single(value, units::intrinsic_rate);
    /// An angle with its unit, such as `30deg` or `0.5rad`.
    Angle(f64) = |value| Ok(units::angle(&value.text())?);
    /// The concentration of one form of a couple, with its unit as in `1mM`, or 0.
    BulkConcentration(Quantity) = |value| single(value, units::bulk_concentration);
    /// A couple's standard rate constant k⁰, such as `0.01cm/s`, or `inf`.
    StandardRate(Quantity) = |value| single(value, units::reactivity);
    /// A potential with its unit, such as `0.3V` or `-300mV`.
    Potential(f64) = |value| Ok(electric::potential(&value.text())?);
    /// A scan rate above zero, such as `100mV/s`.
    ScanRate(f64) = |value| Ok(electric::scan_rate(&value.text())?);
    /// A temperature with its unit, such as `298.15K` or `25C`.
    Temperature(f64) = |value| Ok(electric::temperature(&value.text())?);
}

quantities! {
    lengths: false, lists: true;
    /// K in D ∂c/∂n = K c, such as `0.01cm/s` or `inf`, for all pores or for each.
    Reactivity(PerPore) = |value| PerPore::parse(value, units::reactivity);
    /// A concentration's relative gradient along two or three axes, such as `0.01/um,0`.
    Gradient([Quantity; 3]) = gradient;
    /// A scan's start and each vertex, such as `0.3V,-300mV,0.3V`.
    Potentials(Vec<f64>) = vertices;
    /// Frequencies such as `1Hz,10Hz`, or a range such as `0.1Hz..100kHz` or `0.1Hz..100kHz:25`.
    /// They are put in order, each once.
    Frequencies(Vec<f64>) = |value| Ok(units::frequencies(&value.text())?);
}

macro_rules! from_a_number {
    ($($name:ident)*) => {$(
        impl $name {
            /// From a number and its unit, which may be empty.
            pub fn new(number: f64, unit: &str) -> Result<Self, ValueError> {
                Value::Numbers(&[number], unit).text().parse()
            }
        }
    )*};
}
from_a_number!(Angle Length Thickness Depth Diffusivity Concentration DecayRate IntrinsicRate Reactivity);
from_a_number!(Distance BulkConcentration StandardRate Potential ScanRate Temperature);

macro_rules! from_numbers {
    ($($name:ident::$function:ident($type:ty) $doc:literal)*) => {$(
        impl $name {
            #[doc = $doc]
            pub fn $function(numbers: $type, unit: &str) -> Result<Self, ValueError> {
                <Self as Parse>::parse(Value::Numbers(&numbers[..], unit))
            }
        }
    )*};
}
from_numbers! {
    Point::new([f64; 3]) "From x, y and z and their unit, which may be empty."
    Cell::new([f64; 4]) "From the vectors' components and their unit, which may be empty."
    Window::new([f64; 4]) "From the four limits and their unit, which may be empty."
    Scale::new(&[f64]) "From one, two or three lengths and their unit, which may be empty."
    Gradient::new(&[f64]) "From two or three numbers and their unit, such as `/um`, which may be empty."
    Potentials::new(&[f64]) "From numbers and their unit."
    Frequencies::new(&[f64]) "From numbers and their unit."
    Depth::each(&[f64]) "One for each pore, from numbers and their unit, which may be empty."
    Reactivity::each(&[f64]) "One for each pore, from numbers and their unit, which may be empty."
}

impl Length {
    /// Its number: metres, if it has a unit.
    pub fn value(&self) -> f64 {
        self.value.value()
    }
}
