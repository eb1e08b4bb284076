//! Units as people type them in flags and as programs write them in headers.

use crate::wording::quoted;

/// Molecules in a mole.
pub const AVOGADRO: f64 = 6.022_140_76e23;

/// Molecules per cubic metre in a one-molar solution.
pub const MOLAR: f64 = 1e3 * AVOGADRO;

/// The unit of a column.
#[derive(Clone, Debug, PartialEq)]
pub enum Unit {
    /// A length of this many metres.
    Length(f64),
    /// The square of a length of this many metres.
    Area(f64),
    /// Pixels or voxels, or their square.
    Pixel,
    /// Degrees of arc.
    Degree,
    /// Radians.
    Radian,
    /// A unit that we cannot convert.
    Unknown(String),
}

impl Unit {
    /// The unit that `text` spells, if it is one that we know.
    pub fn known(text: &str) -> Option<Self> {
        let text = tidy(text).to_lowercase();
        let squared = without_power(&text, '2');
        match squared.unwrap_or(&text) {
            "px" | "pix" | "pixel" | "pixels" | "voxel" | "voxels" | "vox" => Some(Self::Pixel),
            "deg" | "degree" | "degrees" | "°" | "º" => Some(Self::Degree),
            "rad" | "radian" | "radians" => Some(Self::Radian),
            length if squared.is_some() => metres(length).map(Self::Area),
            length => metres(length).map(Self::Length),
        }
    }

    /// The unit in a place that can hold nothing else. Blanks and dashes mean none.
    pub fn stated(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "()[]{}".contains(c));
        let blank = text.chars().all(|c| "-–—=_1".contains(c));
        let unknown = || Self::Unknown(text.to_lowercase());
        (!blank).then(|| Self::known(text).unwrap_or_else(unknown))
    }
}

/// One spelling for the micro sign and for powers, and no spaces.
fn tidy(text: &str) -> String {
    // After the two real micro signs come those of other code pages, as Windows-1252 shows them.
    const MICRO: [&str; 11] = ["µ", "μ", "Μ", "Âµ", "Î¼", "¦Ì", "ƒÊ", "¥ì", "£g", "ì", "æ"];
    let text: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    let text = match MICRO.iter().find_map(|sign| text.strip_prefix(sign)) {
        Some(rest) => format!("u{rest}"),
        None => text,
    };
    text.replace("**", "")
        .chars()
        .filter_map(|c| match c {
            'µ' | 'μ' => Some('u'),
            '¹' => Some('1'),
            '²' => Some('2'),
            '³' => Some('3'),
            '⁻' | '−' => Some('-'),
            '^' | '·' | '*' => None,
            other => Some(other),
        })
        .collect()
}

fn without_power(text: &str, power: char) -> Option<&str> {
    let worded = || text.strip_prefix("square").or(text.strip_prefix("sq"));
    text.strip_suffix(power)
        .or_else(|| worded().filter(|_| power == '2'))
}

fn metres(name: &str) -> Option<f64> {
    let name = name.replace("meter", "metre");
    let singular = name.strip_suffix('s').filter(|stem| stem.len() > 3);
    Some(match singular.unwrap_or(&name) {
        "km" | "kilometre" => 1e3,
        "m" | "metre" => 1.0,
        "dm" => 0.1,
        "inch" | "inche" => 0.0254,
        "cm" | "centimetre" => 1e-2,
        "mm" | "millimetre" => 1e-3,
        "um" | "мкм" | "micron" | "micrometre" => 1e-6,
        "nm" | "нм" | "nanometre" => 1e-9,
        "å" | "angstrom" | "ångström" => 1e-10,
        "pm" | "picometre" => 1e-12,
        _ => return None,
    })
}

/// Multiplies by a unit's size. Dividing by 1e9 makes 25 nm exactly `2.5e-8`, where
/// multiplying by 1e-9 would not.
pub fn scaled(value: f64, factor: f64) -> f64 {
    let inverse = factor.recip().round();
    if inverse > 1.0 && inverse.recip() == factor {
        value / inverse
    } else {
        value * factor
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn assert_si(parsed: Result<Quantity, String>, expected: f64) {
        let Ok(Quantity::Si(value)) = parsed else {
            panic!("{parsed:?} is not {expected} in SI");
        };
        assert!((value / expected - 1.0).abs() < 1e-14, "{value} {expected}");
    }

    #[test]
    fn spellings_convert_to_si() {
        assert_eq!(length("25nm"), Ok(Quantity::Si(2.5e-8)));
        assert_eq!(length("1e-3"), Ok(Quantity::Bare(1e-3)));
        for text in ["4um", "4 µm", "4μm", "4 microns", "4e3 NM", "40000Å"] {
            assert_si(length(text), 4e-6);
        }
        for text in [
            "10um2/s",
            "10 µm²/s",
            "1e-7cm^2/s",
            "10 µm² s⁻¹",
            "0.01um2/ms",
        ] {
            assert_si(diffusivity(text), 1e-11);
        }
        for text in [
            "1uM",
            "1 µM",
            "1000nM",
            "1e-3mol/m3",
            "1umol/L",
            "602.214076/um3",
        ] {
            assert_si(concentration(text), 6.022_140_76e20);
        }
    }

    #[test]
    fn the_wrong_kind_or_an_impossible_value_is_refused() {
        for text in [
            "", "nm", "0", "-1nm", "nan", "inf", "1e999", "1,5", "3px", "2ms",
        ] {
            assert!(length(text).is_err(), "{text}");
        }
        assert!(diffusivity("10um/s").is_err());
        assert!(concentration("1um").is_err());
        assert!(scale("40,40,125nm").is_err());
        assert!(coordinates::<3>("1,2").is_err());
    }

    #[test]
    fn header_units_are_told_apart() {
        assert_eq!(Unit::stated("(micron^2)"), Some(Unit::Area(1e-6)));
        assert_eq!(Unit::stated("[Pixels]"), Some(Unit::Pixel));
        assert_eq!(Unit::stated("ƒÊm"), Some(Unit::Length(1e-6)));
        assert_eq!(Unit::stated("a.u."), Some(Unit::Unknown("a.u.".into())));
        assert_eq!(Unit::stated(" - "), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2000)
        })]

        #[test]
        fn a_length_survives_any_unit(value in 1e-6..1e6_f64, unit in 0..4_usize, gap in " ?") {
            let (name, size) = [("m", 1.0), ("mm", 1e-3), ("µm", 1e-6), ("nm", 1e-9)][unit];
            assert_si(length(&format!("{value}{gap}{name}")), value * size);
        }

        #[test]
        fn whatever_parses_is_finite_and_positive(text in "[-+0-9.e]{0,5}[ ,/^23µ²umncMLsolfia]{0,6}") {
            for parsed in [length(&text), diffusivity(&text), concentration(&text)].iter().flatten() {
                prop_assert!(parsed.value().is_finite() && parsed.value() > 0.0);
            }
        }
    }
}
