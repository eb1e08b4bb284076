//! Lengths, diffusivities and concentrations as they are typed.

use super::unit::{Unit, metres, scaled, tidy, without_power};
use crate::text::quoted;

/// Molecules in a mole.
const AVOGADRO: f64 = 6.022_140_76e23;

/// Molecules per cubic metre in a one-molar solution.
pub const MOLAR: f64 = 1e3 * AVOGADRO;

/// Why a text is not the quantity asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct QuantityError(String);

pub(super) fn refuse<T>(cause: impl Into<String>) -> Result<T, QuantityError> {
    Err(QuantityError(cause.into()))
}

/// The length of one file unit along each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// With only two given, the third is the one that sizes take.
    pub(crate) lengths: [Quantity; 3],
    pub(crate) lacks_z: bool,
}

/// A number, with or without a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// Typed without a unit.
    Bare(f64),
    /// Typed with a unit, and converted to metres, seconds and molecules.
    Si(f64),
}

impl Quantity {
    /// The number, whichever kind it is.
    pub fn value(self) -> f64 {
        let (Self::Bare(value) | Self::Si(value)) = self;
        value
    }

    /// Whether it was typed with a unit.
    pub fn has_unit(self) -> bool {
        matches!(self, Self::Si(_))
    }
}

pub(super) fn quantity(
    text: &str,
    size: fn(&str) -> Option<f64>,
    form: &str,
) -> Result<Quantity, QuantityError> {
    let text = text.trim().replace('−', "-");
    let Ok((value, used)) = fast_float2::parse_partial::<f64, _>(&text) else {
        return refuse(format!("expected {form}"));
    };
    let quantity = match text[used..].trim() {
        "" => Quantity::Bare(value),
        unit if unit.starts_with(',') => return refuse("write decimals with a point"),
        unit => match size(&tidy(&unbracketed(unit))) {
            Some(factor) => Quantity::Si(scaled(value, factor)),
            None => return refuse(format!("unknown unit {}: expected {form}", quoted(unit))),
        },
    };
    let size = quantity.value().abs();
    if size == 0.0 || (1e-100..=1e100).contains(&size) {
        Ok(quantity)
    } else {
        refuse("the value must be finite, and of a size between 1e-100 and 1e100")
    }
}

/// `1/(M·s)` as `/M/s`.
fn unbracketed(unit: &str) -> String {
    match unit
        .strip_suffix(')')
        .and_then(|unit| unit.split_once("/("))
    {
        Some((above, below)) => {
            format!(
                "{}/{}",
                above.trim_start_matches('1'),
                below.replace(['*', '·', '.', ' '], "/")
            )
        }
        None => unit.into(),
    }
}

pub(super) fn positive(quantity: Quantity) -> Result<Quantity, QuantityError> {
    if quantity.value() > 0.0 {
        Ok(quantity)
    } else {
        refuse("the value must be above zero")
    }
}

fn coordinate(text: &str) -> Result<Quantity, QuantityError> {
    let form = "a length such as 0.5, 25nm or 4um (m, cm, mm, um, nm, pm, Å)";
    quantity(text, |unit| metres(&unit.to_lowercase()), form)
}

/// Parses a positive length, such as `0.5`, `25nm` or `4 µm`.
pub fn length(text: &str) -> Result<Quantity, QuantityError> {
    positive(coordinate(text)?)
}

/// Parses exactly `N` coordinates with commas between them.
pub fn coordinates<const N: usize>(text: &str) -> Result<[Quantity; N], QuantityError> {
    let values: Result<Vec<_>, _> = text.split(',').map(coordinate).collect();
    values?
        .try_into()
        .or_else(|_| refuse(format!("expected {N} lengths with commas between them")))
}

/// Parses the length of a file unit: one for all axes, or one for each of two or three.
pub fn scale(text: &str) -> Result<Scale, QuantityError> {
    let given: Vec<_> = text.split(',').map(length).collect::<Result<_, _>>()?;
    let lengths = match given[..] {
        [all] => [all; 3],
        [Quantity::Bare(x), Quantity::Bare(y)] => [x, y, (x * y).sqrt()].map(Quantity::Bare),
        [Quantity::Si(x), Quantity::Si(y)] => [x, y, (x * y).sqrt()].map(Quantity::Si),
        [x, y, z] if x.has_unit() == y.has_unit() && y.has_unit() == z.has_unit() => [x, y, z],
        [_, _] | [_, _, _] => {
            return refuse("give all of them a unit or none, as in 40nm,40nm,125nm");
        }
        _ => return refuse("expected one length, two, or three as in 40nm,40nm,125nm"),
    };
    Ok(Scale {
        lengths,
        lacks_z: given.len() == 2,
    })
}

/// The seconds in the time of `/ms` or `ms-1`.
fn seconds(per_time: &str) -> Option<f64> {
    let time = per_time.strip_prefix('/').or(per_time.strip_suffix("-1"))?;
    time_unit(time.trim_start_matches('.'))
}

pub(crate) fn time_unit(name: &str) -> Option<f64> {
    Some(match name {
        "s" | "sec" | "second" | "seconds" => 1.0,
        "ms" | "msec" => 1e-3,
        "us" => 1e-6,
        "ns" => 1e-9,
        "ps" => 1e-12,
        "min" => 60.0,
        "h" => 3600.0,
        _ => return None,
    })
}

/// The size of a unit that is some amount per time. In `cms-1`, the time is the shortest that fits.
pub(super) fn per_time(unit: &str, amount: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let size = |(at, _)| Some(amount(unit[..at].trim_end_matches('.'))? / seconds(&unit[at..])?);
    unit.char_indices().rev().find_map(size)
}

fn infinite_or(
    text: &str,
    size: fn(&str) -> Option<f64>,
    form: &str,
) -> Result<Quantity, QuantityError> {
    match ["inf", "infinity", "∞"].contains(&&*text.trim().to_lowercase()) {
        true => Ok(Quantity::Bare(f64::INFINITY)),
        false => positive(quantity(text, size, form)?),
    }
}

pub(super) fn time(text: &str) -> Result<Quantity, QuantityError> {
    positive(quantity(
        text,
        time_unit,
        "a time such as 0.5, 10ms or 2min (h, min, s, ms, us, ns, ps)",
    )?)
}

/// Parses a rate of first order that may be zero, such as `0.1/s` or `2 min-1`.
pub fn decay_rate(text: &str) -> Result<Quantity, QuantityError> {
    not_negative(quantity(
        text,
        |unit| Some(seconds(unit)?.recip()),
        "a rate such as 0.5, 0.1/s or 2/min",
    )?)
}

fn not_negative(quantity: Quantity) -> Result<Quantity, QuantityError> {
    if quantity.value() < 0.0 {
        refuse("the value must be zero or more")
    } else {
        Ok(quantity)
    }
}

/// Parses a length that may be zero.
pub fn depth(text: &str) -> Result<Quantity, QuantityError> {
    not_negative(coordinate(text)?)
}

/// Parses a length per time, such as `0.01cm/s`, or `inf`.
pub fn reactivity(text: &str) -> Result<Quantity, QuantityError> {
    let form = "a length per time such as 2 or 0.01cm/s, or inf";
    if quantity(text, |unit| per_time(unit, molecules_per_volume), form)
        .is_ok_and(Quantity::has_unit)
    {
        return refuse(format!(
            "this is a reaction's rate, a concentration per time. Give {form}"
        ));
    }
    infinite_or(text, |unit| per_time(&unit.to_lowercase(), metres), form)
}

/// Parses a volume per time, such as `1e6/M/s` or `2um3/s`, or `inf`.
pub fn intrinsic_rate(text: &str) -> Result<Quantity, QuantityError> {
    fn volume(unit: &str) -> Option<f64> {
        let per = |unit: &str| Some(molecules_per_volume(unit)?.recip());
        match unit.strip_suffix("/mol").or(unit.strip_suffix("mol-1")) {
            Some(volume) => Some(cubic_metres(volume)? / AVOGADRO),
            None => unit
                .strip_prefix('/')
                .or(unit.strip_suffix("-1"))
                .map_or_else(|| cubic_metres(unit), per),
        }
    }
    let form = "a rate constant such as 2, 1e6/M/s or 2um3/s, or inf";
    infinite_or(text, |unit| per_time(unit, volume), form)
}

/// Parses a diffusivity, such as `10um2/s` or `1e-5 cm^2 s^-1`.
pub fn diffusivity(text: &str) -> Result<Quantity, QuantityError> {
    fn size(unit: &str) -> Option<f64> {
        let unit = unit.to_lowercase();
        let (length, per_time) = unit.split_once('2')?;
        Some(metres(length)?.powi(2) / seconds(per_time)?)
    }
    let form = "a diffusivity such as 1, 10um2/s or 1e-5cm2/s";
    positive(quantity(text, size, form)?)
}

fn prefix(letter: &str) -> Option<f64> {
    let place = ["", "m", "u", "n", "p", "f"]
        .iter()
        .position(|p| *p == letter)?;
    Some(1e3_f64.powi(place as i32).recip())
}

fn cubic_metres(volume: &str) -> Option<f64> {
    match volume.strip_suffix(['L', 'l']) {
        Some(litres) => Some(prefix(litres)? * 1e-3),
        None => Some(metres(without_power(volume, '3')?)?.powi(3)),
    }
}

fn molecules_per_volume(unit: &str) -> Option<f64> {
    // The capital matters: 1 um is a length.
    if let Some(letter) = unit.strip_suffix('M') {
        return Some(prefix(letter)? * MOLAR);
    }
    let size = |(at, _)| {
        let (amount, per_volume) = unit.split_at(at);
        let volume = per_volume
            .strip_prefix('/')
            .or(per_volume.strip_suffix("-1"))
            .map(String::from);
        let volume = volume.or(per_volume.strip_suffix("-3").map(|side| format!("{side}3")))?;
        let molecules = match amount {
            "" | "molecules" => 1.0,
            moles => prefix(moles.strip_suffix("mol")?)? * AVOGADRO,
        };
        Some(molecules / cubic_metres(&volume)?)
    };
    unit.char_indices().find_map(size)
}

/// Parses a concentration, such as `1uM`, `0.5mol/m3` or `600 um-3`.
pub fn concentration(text: &str) -> Result<Quantity, QuantityError> {
    let form = "a concentration such as 1, 1uM, 5mM, 0.5mol/m3 or 600/um3";
    positive(quantity(text, molecules_per_volume, form)?)
}

/// Parses a concentration that may be zero.
#[doc(hidden)]
pub fn bulk_concentration(text: &str) -> Result<Quantity, QuantityError> {
    let form = "a concentration such as 1mM or 0.5mol/m3, or 0";
    match not_negative(quantity(text, molecules_per_volume, form)?)? {
        Quantity::Bare(bare) if bare != 0.0 => refuse(format!("it has no unit: expected {form}")),
        concentration => Ok(concentration),
    }
}

/// Parses a number per length of either sign, such as `0.01/um` or `-2 mm-1`.
#[doc(hidden)]
pub fn per_length(text: &str) -> Result<Quantity, QuantityError> {
    let size =
        |unit: &str| Some(metres(unit.strip_prefix('/').or(unit.strip_suffix("-1"))?)?.recip());
    quantity(text, size, "a number per length, such as 0.1 or 0.01/um")
}

/// Parses an angle such as `30deg` or `0.5rad`, and gives its radians. Only zero needs no unit.
pub fn angle(text: &str) -> Result<f64, QuantityError> {
    let radians = |unit: &str| match Unit::known(unit)? {
        Unit::Degree => Some(std::f64::consts::PI / 180.0),
        Unit::Radian => Some(1.0),
        _ => None,
    };
    let form = "an angle with its unit, such as 30deg or 0.5rad";
    match quantity(text, radians, form)? {
        Quantity::Bare(bare) if bare != 0.0 => refuse(format!("expected {form}")),
        angle => Ok(angle.value() % std::f64::consts::TAU),
    }
}
