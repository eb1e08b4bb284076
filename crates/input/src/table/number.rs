//! Numbers as they are written in cells.

use std::borrow::Cow;

use crate::units::Unit;

/// The mark before a number's decimals. The other mark may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What a cell says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// It is a number with this mark only.
    Proves(Decimal),
    /// It is like `1,234`: it holds this mark, but is a number either way.
    Suggests(Decimal),
    /// It holds no mark, or is no number.
    Silent,
}

/// The value of a cell, which may be infinite or NaN.
pub fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let plain = match decimal {
        Decimal::Point => fast_float2::parse(cell).ok(),
        Decimal::Comma => plain_with_comma(cell),
    };
    plain.or_else(|| fast_float2::parse(canonical(cell, decimal)?).ok())
}

/// Reads a short number such as `-1,5e3` without allocating.
fn plain_with_comma(cell: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let swapped = buffer.get_mut(..cell.len())?;
    for (place, byte) in swapped.iter_mut().zip(cell.bytes()) {
        *place = match byte {
            b',' => b'.',
            b'.' => b',',
            other => other,
        };
    }
    fast_float2::parse(swapped).ok()
}

/// Whether a cell is a number under either mark, with or without a unit after it.
pub fn is_numeric(cell: &str) -> bool {
    let (number, _) = split_unit(cell);
    parse(number, Decimal::Point).is_some() || parse(number, Decimal::Comma).is_some()
}

/// Whether a cell says that it has no value.
pub fn is_missing(cell: &str) -> bool {
    let spellings = ["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-"];
    spellings.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Splits `25 nm` into its number and its unit.
pub fn split_unit(cell: &str) -> (&str, Option<Unit>) {
    let stem = cell.strip_suffix('2').unwrap_or(cell);
    let number = stem.trim_end_matches(|c: char| c.is_alphabetic() || "°²^".contains(c));
    if number.is_empty() || number.len() == stem.len() {
        return (cell, None);
    }
    match Unit::known(&cell[number.len()..]) {
        Some(unit) => (number.trim_end(), Some(unit)),
        None => (cell, None),
    }
}

/// What `cell` says about the decimal mark.
pub fn evidence(cell: &str) -> Evidence {
    if !cell.contains(['.', ',']) {
        return Evidence::Silent;
    }
    let (cell, _) = split_unit(cell);
    let reads = |decimal| parse(cell, decimal).is_some();
    match (reads(Decimal::Point), reads(Decimal::Comma)) {
        (true, false) => Evidence::Proves(Decimal::Point),
        (false, true) => Evidence::Proves(Decimal::Comma),
        (true, true) if cell.contains(',') => Evidence::Suggests(Decimal::Comma),
        (true, true) => Evidence::Suggests(Decimal::Point),
        (false, false) => Evidence::Silent,
    }
}

/// Respells a number for the float parser: ASCII, a leading sign, a point, no grouping.
fn canonical(cell: &str, decimal: Decimal) -> Option<String> {
    let (negative, digits) = match cell.strip_prefix('(').and_then(|c| c.strip_suffix(')')) {
        Some(inside) => (true, inside),
        None => cell.strip_suffix('-').map_or((false, cell), |c| (true, c)),
    };
    let mut text = String::with_capacity(cell.len() + 1);
    if negative {
        text.push('-');
    }
    // Each kind of thousands mark becomes an underscore until its place is checked.
    for c in digits.chars().map(narrow) {
        text.push(match (c, decimal) {
            ('0'..='9' | '+' | '-', _) => c,
            ('−' | '–', _) => '-',
            ('e' | 'E' | 'd' | 'D', _) => 'e',
            ('.', Decimal::Point) | (',', Decimal::Comma) => '.',
            ('.' | ',' | ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’', _) => '_',
            _ => return None,
        });
    }
    if !text.contains('_') {
        return Some(text);
    }
    let (whole, rest) = text.split_at(text.find(['.', 'e']).unwrap_or(text.len()));
    let mut groups = whole.trim_start_matches(['-', '+']).split('_');
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    let grouped = groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3);
    (grouped && !rest.contains(['_', 'e'])).then(|| text.replace('_', ""))
}

/// The ASCII twin of a full-width character.
pub fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

/// How finely a set of numbers was printed.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The most significant digits in any of them.
    significant: i32,
    /// The power of ten of the finest last digit.
    finest: i32,
}

impl Precision {
    /// Before any number has been seen.
    pub const UNSEEN: Self = Self {
        significant: 0,
        finest: i32::MAX,
    };

    /// Takes one more cell into account.
    pub fn include(&mut self, cell: &str, decimal: Decimal) {
        let (cell, _) = split_unit(cell);
        let text = canonical(cell, decimal).map_or(Cow::Borrowed(cell), Cow::Owned);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let significant = digits.skip_while(|digit| *digit == b'0').count() as i32;
        let decimals = mantissa
            .split_once('.')
            .map_or(0, |(_, tail)| tail.len() as i32);
        let exponent = i32::from(exponent.parse::<i16>().unwrap_or(0));
        self.significant = self.significant.max(significant);
        self.finest = self.finest.min(exponent - decimals);
    }

    /// The most that printing can have moved `value`. Programs print either a fixed number of
    /// decimals or of significant digits, and may drop trailing zeros from both.
    /// Numbers that never reach `fewest_digits` count as exact.
    pub fn rounding(self, value: f64, fewest_digits: i32) -> f64 {
        if self.significant < fewest_digits {
            return 0.0;
        }
        let last_significant = value.abs().log10().floor() + f64::from(1 - self.significant);
        0.5 * 10_f64.powf(last_significant.max(f64::from(self.finest)))
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        for cell in [
            "-1234.5",
            "−1,234.5",
            "(1234.5)",
            "1'234.5-",
            "-1.2345D+03",
            "-１２３４.５",
        ] {
            assert_eq!(parse(cell, Point), Some(-1234.5), "{cell}");
        }
        for cell in ["1234,5", "1.234,5", "1\u{a0}234,5", "1,2345E3"] {
            assert_eq!(parse(cell, Comma), Some(1234.5), "{cell}");
        }
    }

    #[test]
    fn a_mark_out_of_place_is_no_number() {
        for cell in [
            "1,5", "0,125", "12,34.5", "1 2", "1.2.3", "", "-", "(-1)", "1_000",
        ] {
            assert_eq!(parse(cell, Point), None, "{cell}");
        }
        assert_eq!(evidence("1,234"), Evidence::Suggests(Comma));
        assert_eq!(evidence("0,234"), Evidence::Proves(Comma));
        assert_eq!(evidence("1.234.567"), Evidence::Proves(Comma));
    }

    #[test]
    fn rounding_follows_the_printed_digits() {
        let rounding = |cells: &[&str], value| {
            let mut precision = Precision::UNSEEN;
            cells.iter().for_each(|cell| precision.include(cell, Point));
            precision.rounding(value, 6)
        };
        assert_eq!(rounding(&["1.999", "0"], 1.999), 0.0);
        assert!((rounding(&["12.500000", "0.100000"], 0.1) - 5e-7).abs() < 1e-20);
        assert!((rounding(&["0.866025", "17.3205"], 17.3205) - 5e-5).abs() < 1e-18);
    }
}
