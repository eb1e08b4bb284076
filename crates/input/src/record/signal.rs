//! What a record's columns may hold, and how a heading says so.

use crate::table::names::words;
use crate::units::{electric, tidy, time_unit};

/// What a column of a record holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// In seconds.
    Time,
    /// In volts.
    Potential,
    /// In hertz.
    Frequency,
    /// In amperes, or in A/m².
    Current {
        /// Whether it is the second.
        per_area: bool,
    },
    /// A part of an impedance, in Ω or in Ω·m².
    Impedance {
        /// Which part.
        is_imaginary: bool,
        /// Whether it is in the second unit.
        per_area: bool,
    },
    /// A result that is known by this name alone, and takes no unit.
    Named(&'static str),
}

type Size = fn(&str) -> Option<f64>;

const UNITS: [Size; 7] = [
    time_unit,
    electric::volts,
    electric::hertz,
    electric::amperes,
    electric::amperes_per_area,
    electric::ohms,
    electric::ohms_times_area,
];

impl Signal {
    /// Its name, as a column of results and as a role.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Potential => "potential",
            Self::Frequency => "frequency",
            Self::Current { per_area: false } => "current",
            Self::Current { per_area: true } => "current_density",
            Self::Impedance {
                is_imaginary: false,
                ..
            } => "real",
            Self::Impedance {
                is_imaginary: true, ..
            } => "imaginary",
            Self::Named(name) => name,
        }
    }

    /// Its SI unit, and what gives the size of another.
    pub(super) fn unit(self) -> Option<(&'static str, Size)> {
        Some(match self {
            Self::Time => ("s", time_unit),
            Self::Potential => ("V", electric::volts),
            Self::Frequency => ("Hz", electric::hertz),
            Self::Current { per_area: false } => ("A", electric::amperes),
            Self::Current { per_area: true } => ("A/m2", electric::amperes_per_area),
            Self::Impedance {
                per_area: false, ..
            } => ("ohm", electric::ohms),
            Self::Impedance { per_area: true, .. } => ("ohm m2", electric::ohms_times_area),
            Self::Named(_) => return None,
        })
    }

    /// Other names that mean it and nothing else, as potentiostats write them, without their marks.
    fn synonyms(self) -> &'static [&'static str] {
        match self {
            Self::Time => &["t", "times", "elapsedtime", "zeit"],
            Self::Potential => &["e", "ewe", "vf", "voltage", "we1potential"],
            Self::Frequency => &["f", "freq", "frequencies"],
            Self::Current { per_area: false } => &["i", "im", "we1current", "strom"],
            Self::Current { per_area: true } => &["j"],
            Self::Impedance {
                is_imaginary: false,
                ..
            } => &["z'", "re", "rez", "zre", "zreal"],
            Self::Impedance {
                is_imaginary: true, ..
            } => &["z''", "im", "imz", "zim", "imag", "zimag"],
            Self::Named(_) => &[],
        }
    }
}

/// A column's heading, taken apart.
#[derive(Clone, Debug)]
pub struct Heading {
    /// In lower case, with only its letters, digits and primes.
    name: String,
    /// The unit that it states, whether or not that is known.
    pub unit: Option<String>,
    /// Whether it starts with a minus, as in `-Im(Z)`.
    pub is_negated: bool,
}

/// A unit without its brackets, and without the reference electrode of `V vs. SCE`.
fn bare_unit(text: &str) -> String {
    let text = text.split(" vs").next().unwrap_or(text);
    tidy(&text.replace(['(', ')', '[', ']'], ""))
}

/// Where a unit that is known from `at` on begins. All of its brackets belong to it, and so does a power of ten
/// anywhere before it, as in `I (1e-9 A)`. The whole is then no known unit.
fn with_its_factor(text: &str, at: usize) -> usize {
    let stem = &text[..at];
    let powers = ["1e", "1E", "10^", "10-", "10⁻", "x10", "×10", "*10"];
    let power = powers.iter().filter_map(|power| stem.find(power)).min();
    let opening = stem.rfind(['(', '[', '/']).map(|mark| mark + 1);
    let open = opening.filter(|&start| !stem[start..].contains([')', ']']));
    [power, open].into_iter().flatten().fold(at, usize::min)
}

impl Heading {
    /// Reads `time/s`, `<I>/mA`, `j (mA cm-2)` or `current_nA`. `below` is from a row of units.
    pub fn new(text: &str, below: Option<&str>) -> Self {
        let text = text.trim();
        let is_known = |unit: &str| UNITS.iter().any(|size| size(unit).is_some());
        let starts = text
            .match_indices(['(', '[', '/', '_', ' ', ',', '.'])
            .map(|(at, _)| at + 1);
        let stated = [0]
            .into_iter()
            .chain(starts)
            .find(|&at| is_known(&bare_unit(&text[at..])));
        // What follows a name in brackets or after a stroke is a unit, known or not.
        let unknown = || {
            let opening = text
                .rfind(['(', '['])
                .filter(|_| text.ends_with([')', ']']));
            let at = opening.or(text.find('/'))? + 1;
            (bare_unit(&text[at..]) != "Z").then_some(at)
        };
        let at = stated.map(|at| with_its_factor(text, at)).or_else(unknown);
        let stem = text[..at.unwrap_or(text.len())]
            .replace(['"', '″'], "''")
            .replace(['′', '’'], "'");
        let mut name = words(&stem);
        name.pop_if(|word| word == "in");
        Self {
            name: name.concat().to_lowercase() + &"'".repeat(stem.matches('\'').count()),
            unit: at.map(|at| &text[at..]).or(below).map(bare_unit),
            is_negated: text.starts_with(['-', '−']),
        }
    }

    pub fn names(&self, signal: Signal) -> bool {
        self.name == signal.name().replace('_', "")
            || signal.synonyms().contains(&self.name.as_str())
    }

    /// The size of its unit, if that is one of the signal's.
    pub fn size(&self, signal: Signal) -> Option<f64> {
        signal.unit()?.1(self.unit.as_ref()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_with_a_factor_is_not_taken_for_the_plain_one() {
        let size = |text| Heading::new(text, None).size(Signal::Current { per_area: false });
        for text in [
            "I (1e-9 A)",
            "Current [N A]",
            "I / 10⁻⁶ A",
            "Current x10^6 (A)",
        ] {
            assert!(size(text).is_none() && Heading::new(text, None).unit.is_some());
        }
        for text in ["I / A", "WE(1).Current (A)", "WE(1) current_A", "I [ A ]"] {
            assert_eq!(size(text), Some(1.0), "{text}");
        }
    }
}
