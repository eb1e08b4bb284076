//! Lengths, diffusivities and concentrations as they are typed in flags.

use super::{AVOGADRO, MOLAR, metres, scaled, tidy, without_power};
use crate::wording::quoted;

/// A number from a flag.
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

fn quantity(text: &str, size: fn(&str) -> Option<f64>, form: &str) -> Result<Quantity, String> {
    let text = text.trim().replace('−', "-");
    let Ok((value, used)) = fast_float2::parse_partial::<f64, _>(&text) else {
        return Err(format!("expected {form}"));
    };
    let quantity = match text[used..].trim() {
        "" => Quantity::Bare(value),
        unit if unit.starts_with(',') => return Err("write decimals with a point".into()),
        unit => match size(&tidy(unit)) {
            Some(factor) => Quantity::Si(scaled(value, factor)),
            None => return Err(format!("unknown unit {}: expected {form}", quoted(unit))),
        },
    };
    let size = quantity.value().abs();
    if size == 0.0 || (1e-100..=1e100).contains(&size) {
        Ok(quantity)
    } else {
        Err("the value must be finite, and of a size between 1e-100 and 1e100".into())
    }
}

fn positive(quantity: Quantity) -> Result<Quantity, String> {
    if quantity.value() > 0.0 {
        Ok(quantity)
    } else {
        Err("the value must be above zero".into())
    }
}

fn coordinate(text: &str) -> Result<Quantity, String> {
    let form = "a length such as 0.5, 25nm or 4um (m, cm, mm, um, nm, pm, Å)";
    quantity(text, |unit| metres(&unit.to_lowercase()), form)
}

/// Parses a positive length, such as `0.5`, `25nm` or `4 µm`.
pub fn length(text: &str) -> Result<Quantity, String> {
    positive(coordinate(text)?)
}

/// Parses exactly `N` coordinates with commas between them.
pub fn coordinates<const N: usize>(text: &str) -> Result<[Quantity; N], String> {
    let values: Result<Vec<_>, _> = text.split(',').map(coordinate).collect();
    values?
        .try_into()
        .map_err(|_| format!("expected {N} lengths with commas between them"))
}

/// Parses the length of a file unit: one for all axes, or one for each.
pub fn scale(text: &str) -> Result<[Quantity; 3], String> {
    let values: Result<Vec<_>, _> = text.split(',').map(length).collect();
    match values?[..] {
        [all] => Ok([all; 3]),
        [x, y, z] if x.has_unit() == y.has_unit() && y.has_unit() == z.has_unit() => Ok([x, y, z]),
        [_, _, _] => Err("give all three a unit or none, as in 40nm,40nm,125nm".into()),
        _ => Err("expected one length, or three as in 40nm,40nm,125nm".into()),
    }
}

/// Parses a diffusivity, such as `10um2/s` or `1e-5 cm^2 s^-1`.
pub fn diffusivity(text: &str) -> Result<Quantity, String> {
    fn size(unit: &str) -> Option<f64> {
        let unit = unit.to_lowercase();
        let (length, per_time) = unit.split_once('2')?;
        let time = per_time.strip_prefix('/').or(per_time.strip_suffix("-1"))?;
        let seconds = match time.trim_start_matches('.') {
            "s" | "sec" => 1.0,
            "ms" => 1e-3,
            "us" => 1e-6,
            "ns" => 1e-9,
            "min" => 60.0,
            "h" => 3600.0,
            _ => return None,
        };
        Some(metres(length)?.powi(2) / seconds)
    }
    let form = "a diffusivity such as 1, 10um2/s or 1e-5cm2/s";
    positive(quantity(text, size, form)?)
}

/// Parses a concentration, such as `1uM`, `0.5mol/m3` or `600/um3`.
pub fn concentration(text: &str) -> Result<Quantity, String> {
    fn prefix(letter: &str) -> Option<f64> {
        let place = ["", "m", "u", "n", "p", "f"]
            .iter()
            .position(|p| *p == letter)?;
        Some(1e3_f64.powi(place as i32).recip())
    }
    fn size(unit: &str) -> Option<f64> {
        let Some((amount, volume)) = unit.split_once('/') else {
            // The capital matters: 1 um is a length.
            return Some(prefix(unit.strip_suffix('M')?)? * MOLAR);
        };
        let molecules = match amount {
            "" | "molecules" => 1.0,
            moles => prefix(moles.strip_suffix("mol")?)? * AVOGADRO,
        };
        let cubic_metres = match volume.strip_suffix(['L', 'l']) {
            Some(litres) => prefix(litres)? * 1e-3,
            None => metres(without_power(volume, '3')?)?.powi(3),
        };
        Some(molecules / cubic_metres)
    }
    let form = "a concentration such as 1, 1uM, 5mM, 0.5mol/m3 or 600/um3";
    positive(quantity(text, size, form)?)
}
