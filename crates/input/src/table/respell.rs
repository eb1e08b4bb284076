//! Lists of points that are not quite tables, rewritten as tables with the same line numbers.

use super::number::{self, Decimal};
use super::records::{Records, Separator, unescaped};

/// Tables of spherical codes give one coordinate to a line. Only if every three make a point at
/// one distance from the origin is that what a lone column means.
pub fn joined_triples(text: &str) -> Option<String> {
    let mut records = Records::new(text, Separator::Spaces, 1);
    let (mut cells, mut point) = (Vec::new(), Vec::new());
    let (mut joined, mut line) = (String::new(), 1);
    let (mut square, mut first_square) = (0.0, None);
    while let Some(record) = records.next_into(&mut cells) {
        match cells[..] {
            [] => continue,
            [cell] => point.push(cell),
            _ => return None,
        }
        square += number::parse(cells[0], Decimal::Point)?.powi(2);
        if point.len() == 1 {
            joined.extend(std::iter::repeat_n('\n', record.line - line));
            line = record.line;
        } else if point.len() == 3 {
            let ratio: f64 = square / *first_square.get_or_insert(square);
            ((ratio - 1.0).abs() < 1e-3).then_some(())?;
            joined.push_str(&point.join(" "));
            point.clear();
            square = 0.0;
        }
    }
    (point.is_empty() && line > 3).then(|| format!("{joined}\n"))
}

/// A spreadsheet that opened a CSV file as one column saves each row inside quotes.
pub fn unwrapped_rows(text: &str) -> Option<String> {
    let unwrap = |line: &str| match line.trim() {
        "" => Some(String::new()),
        line => Some(unescaped(line.strip_prefix('"')?.strip_suffix('"')?)),
    };
    let lines: Option<Vec<_>> = text.lines().map(unwrap).collect();
    Some(lines?.join("\n"))
}

/// Python, Mathematica and MATLAB print each row inside brackets, or with a semicolon after it.
pub fn unbracketed_rows(text: &str) -> Option<String> {
    let mut rows = String::new();
    for line in text.lines().map(str::trim) {
        let opened = line.trim_start_matches(['[', '(', '{', ' ']);
        let row = opened.trim_end_matches([']', ')', '}', ' ', ',', ';']);
        let wrapped = line.is_empty() || opened != line || line.ends_with([';', ']']);
        let bare = |c: char| c.is_ascii_digit() || "+-.eE, \t".contains(c);
        (wrapped && row.chars().all(bare)).then_some(())?;
        rows.extend([row, "\n"]);
    }
    Some(rows)
}
