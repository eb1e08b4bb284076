//! The quantities of electrochemistry. Each needs its unit, and is given in SI.

use super::quantity::{Quantity, QuantityError, per_time, positive, quantity, refuse};
use super::unit::metres;

/// No solvent stands this many volts, so more is a slip of the unit.
pub const HIGHEST_POTENTIAL: f64 = 20.0;

/// In kelvins.
const ICE_POINT: f64 = 273.15;

/// The size of one of some `symbols` with an SI prefix, whose case matters.
fn prefixed(unit: &str, symbols: &[&str]) -> Option<f64> {
    let prefix = symbols
        .iter()
        .find_map(|symbol| unit.strip_suffix(symbol))?;
    let prefixes = ["f", "p", "n", "u", "m", "", "k", "M", "G"];
    let place = prefixes.iter().position(|own| *own == prefix)?;
    Some(10_f64.powi(3 * place as i32 - 15))
}

pub(crate) fn volts(unit: &str) -> Option<f64> {
    prefixed(unit, &["V", "v", "volt", "volts", "Volt", "Volts"])
}

pub(crate) fn hertz(unit: &str) -> Option<f64> {
    prefixed(unit, &["Hz", "hz"])
}

pub(crate) fn amperes(unit: &str) -> Option<f64> {
    prefixed(unit, &["A", "amp", "amps", "Amp", "Amps"])
}

pub(crate) fn ohms(unit: &str) -> Option<f64> {
    prefixed(unit, &["Ω", "\u{2126}", "ohm", "ohms", "Ohm", "Ohms"])
}

/// The size of a unit that is some `amount` times a power of a length, as in `mA/cm2` or `Ω.cm2`.
fn with_length(unit: &str, amount: fn(&str) -> Option<f64>, power: i32) -> Option<f64> {
    let size = |(at, _)| {
        let (first, rest) = unit.split_at(at);
        let rest = rest.trim_start_matches('.');
        let length = match rest.strip_prefix('/') {
            Some(below) => below.strip_suffix(&(-power).to_string())?,
            None => rest.strip_suffix(&power.to_string())?,
        };
        Some(amount(first)? * metres(length)?.powi(power))
    };
    unit.char_indices().find_map(size)
}

pub(crate) fn amperes_per_area(unit: &str) -> Option<f64> {
    with_length(unit, amperes, -2)
}

pub(crate) fn ohms_times_area(unit: &str) -> Option<f64> {
    with_length(unit, ohms, 2)
}

/// Only zero needs no unit.
fn measured(
    text: &str,
    size: fn(&str) -> Option<f64>,
    form: &str,
) -> Result<Quantity, QuantityError> {
    match quantity(text, size, form)? {
        Quantity::Bare(bare) if bare != 0.0 => refuse(format!("it has no unit: expected {form}")),
        value => Ok(Quantity::Si(value.value())),
    }
}

/// Parses a potential such as `0.3V` or `-300mV`.
pub fn potential(text: &str) -> Result<f64, QuantityError> {
    let potential = measured(text, volts, "a potential such as 0.3V or -300mV")?.value();
    match potential.abs() <= HIGHEST_POTENTIAL {
        true => Ok(potential),
        false => refuse(format!(
            "a potential must be within {HIGHEST_POTENTIAL} V. Check its unit"
        )),
    }
}

/// Parses a scan rate such as `100mV/s`.
pub fn scan_rate(text: &str) -> Result<f64, QuantityError> {
    let form = "a scan rate such as 100mV/s or 0.1V/s";
    Ok(positive(measured(text, |unit| per_time(unit, volts), form)?)?.value())
}

/// Parses a temperature such as `298.15K` or `25C`.
pub fn temperature(text: &str) -> Result<f64, QuantityError> {
    let celsius = ["°C", "℃", "degC", "C"]
        .iter()
        .find_map(|unit| text.trim().strip_suffix(unit));
    let (text, zero) = celsius.map_or((text.into(), 0.0), |number| {
        (format!("{number}K"), ICE_POINT)
    });
    let form = "a temperature such as 298.15K or 25C";
    let kelvins = zero + measured(&text, |unit| (unit == "K").then_some(1.0), form)?.value();
    match (1.0..=1e4).contains(&kelvins) {
        true => Ok(kelvins),
        false => refuse("a temperature must lie between 1 K and 10,000 K"),
    }
}

pub(super) fn frequency(text: &str) -> Result<Quantity, QuantityError> {
    positive(measured(
        text,
        hertz,
        "a frequency such as 0.1Hz or 100kHz",
    )?)
}
