//! Pieces of sentences, so that a program can word its own messages as this crate does.
//! The wording may change between releases.

/// A user's text, cut short and stripped of anything that would steer a terminal or pass for a setting.
pub fn plain(text: &str) -> String {
    const LONGEST: usize = 48;
    let visible = |c: char| match c {
        '`' => '\'',
        _ if c.is_control() => ' ',
        _ => c,
    };
    let mut shown: String = text.chars().take(LONGEST).map(visible).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown
}

/// A user's text in quotation marks.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", plain(text))
}

/// `1 row`, `2,001 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for comma in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(comma, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b and c`, with the tail of a long list only counted.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>, longest: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items
        .by_ref()
        .take(longest)
        .map(|i| i.to_string())
        .collect();
    match items.count() {
        0 => {}
        rest => shown.push(format!("{rest} more")),
    }
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => "none".into(),
    }
}

/// `line 4`, `lines 4 and 9`.
pub fn lines(numbers: &[usize]) -> String {
    let noun = if numbers.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}", listed(numbers, 6))
}

/// A value that describes the input, to four digits and without trailing zeros.
pub fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A share as a percentage, to three digits at most.
pub fn percent(share: f64) -> String {
    let rounded: f64 = format!("{:.2e}", 100.0 * share).parse().unwrap_or(share);
    format!("{}%", brief(rounded))
}

/// A length that describes the input: in a handy unit if it is in metres, and otherwise bare.
pub fn length(value: f64, si: bool) -> String {
    let larger = [(1.0, "m"), (1e-3, "mm"), (1e-6, "µm")];
    let fitting = larger
        .into_iter()
        .find(|(size, _)| value.abs() >= 0.9995 * size);
    match fitting.unwrap_or((1e-9, "nm")) {
        (size, name) if si && value != 0.0 => format!("{} {name}", brief(value / size)),
        _ => brief(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists_read_as_english() {
        assert_eq!(counted(1, "row"), "1 row");
        assert_eq!(counted(999, "row"), "999 rows");
        assert_eq!(counted(1_000_001, "pore"), "1,000,001 pores");
        assert_eq!(length(2.5e-8, true), "25 nm");
        assert_eq!(percent(0.02), "2%");
        assert_eq!(lines(&[4, 9]), "lines 4 and 9");
        assert_eq!(listed(1..=5, 2), "1, 2 and 3 more");
        assert_eq!(quoted("a\x1b[31m"), "\"a [31m\"");
    }
}
