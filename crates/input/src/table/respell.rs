//! Lists of points that are not quite tables, rewritten as tables with the same line numbers.

use super::meaning::among;
use super::number::{self, Decimal};
use super::records::{Records, Separator, unescaped};

/// Tables of spherical codes give one coordinate to a line. Only if every three make a point at
/// one distance from the origin is that what a lone column means.
pub fn joined_triples(text: &str) -> Option<String> {
    let mut records = Records::new(text, Separator::Spaces, 1);
    let mut cells = Vec::new();
    let mut point = Vec::new();
    let mut joined = String::new();
    let mut line = 1;
    let mut square = 0.0;
    let mut first_square = None;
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

/// The vertices of a mesh in the OFF, PLY or OBJ format.
pub fn vertices(text: &str) -> Option<String> {
    const OBJ: &str = "v vt vn vp f l p o g s mtllib usemtl";
    let lines = text
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.starts_with('#'));
    let lines = lines.map(|(index, line)| (index, line.split_whitespace().collect::<Vec<_>>()));
    let mut lines = lines.filter(|(_, words)| !words.is_empty()).peekable();
    let mut header = vec!["x", "y", "z"];
    let mut rows = Vec::new();
    match lines.peek()?.1[..] {
        ["OFF"] => {
            let count = lines.nth(1)?.1[0].parse().ok()?;
            rows.extend(lines.take(count));
        }
        ["ply"] => {
            let count = lines.find_map(|(_, words)| match words[..] {
                ["element", "vertex", count] => count.parse().ok(),
                _ => None,
            })?;
            let properties = std::iter::from_fn(|| lines.next_if(|line| line.1[0] == "property"));
            header = properties
                .filter_map(|(_, mut words)| words.pop())
                .collect();
            lines.find(|(_, words)| words[0] == "end_header")?;
            rows.extend(lines.take(count));
        }
        _ => {
            for (index, words) in lines {
                among(OBJ, words[0]).then_some(())?;
                if words[0] == "v" {
                    number::parse(words.get(1)?, Decimal::Point)?;
                    rows.push((index, words.get(1..4)?.to_vec()));
                }
            }
        }
    }
    let mut table = vec![String::new(); rows.last()?.0 + 1];
    table[0] = header.join(" ");
    rows.iter()
        .for_each(|(index, words)| table[*index] = words.join(" "));
    Some(table.join("\n"))
}

/// pandas writes a label such as `#2` without quotes. Where other rows begin with a number, though,
/// that is a row made a comment.
pub fn quoted_labels(text: &str) -> Option<String> {
    memchr::memmem::find(text.as_bytes(), b"\n#")?;
    let quote = |line: &str| {
        let (first, rest) = line.split_at(line.find([',', ';', '\t']).unwrap_or(0));
        match first.strip_prefix('#').map(str::parse::<u32>) {
            Some(Ok(_)) => Some(format!("\"{first}\"{rest}\n")),
            _ => (!number::is_numeric(first)).then(|| format!("{line}\n")),
        }
    };
    text.lines().map(quote).collect()
}
