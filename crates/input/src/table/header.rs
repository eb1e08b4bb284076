//! Which of the first rows name the columns, and which state their units.

use super::names::Name;
use super::number::is_numeric;
use super::records::{Separator, split, unescaped};
use crate::units::Unit;

/// The header is sought among this many rows above the data.
const FARTHEST: usize = 500;

/// The most columns in a table, as in a spreadsheet.
pub const WIDEST: usize = 16_384;

/// One of the first rows, and how many of its cells are numbers.
pub struct TopRow<'a> {
    pub line: usize,
    pub offset: usize,
    pub comment: Option<&'a str>,
    pub cells: Vec<&'a str>,
    pub numbers: usize,
}

impl TopRow<'_> {
    /// The number of cells that are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// The row that names the position's columns. A title or a comment may mention x and y too,
/// so a row as wide as the data wins, and then one that is no comment.
pub fn named_header(
    rows: &[TopRow],
    text: &str,
    separator: Separator,
    width: usize,
    wanted: &[&str],
) -> Option<(usize, Vec<Name>)> {
    let all_numbers = |row: &TopRow| row.numbers >= 2 && row.numbers == row.filled();
    let end = rows.iter().position(all_numbers).unwrap_or(rows.len());
    let last_filled = |row: &TopRow| row.cells.iter().rposition(|cell| !cell.is_empty());
    let of_data = rows
        .iter()
        .filter(|row| row.numbers >= 2)
        .filter_map(last_filled);
    let filled_width = of_data.max().map_or(0, |last| last + 1);
    let mut best = None;
    for (index, row) in rows[..end].iter().enumerate().rev().take(FARTHEST) {
        if row.numbers >= 2 && 2 * row.numbers >= row.filled() {
            continue;
        }
        let line = text[row.offset..].lines().next().unwrap_or_default();
        // Under a wrong separator every row comes here as one cell, which is not worth taking apart.
        let spellings = spellings(row, line, separator, [width, filled_width]).into_iter();
        for cells in spellings.filter(|cells| cells.len() >= 2) {
            let mut names: Vec<_> = cells
                .iter()
                .take(WIDEST)
                .map(|cell| Name::new(cell))
                .collect();
            let asked = |name: &Name| wanted.iter().any(|text| name.answers_to(text));
            if names
                .iter()
                .filter(|name| name.is_position() || asked(name))
                .count()
                < 2
            {
                continue;
            }
            if names.len() + 1 == width && has_row_names(&names[0], line, &rows[index + 1..], text)
            {
                names.insert(0, Name::default());
            }
            let fits = names.len() == width;
            // Of several rows of names the first is the header; of comments, the last.
            let merit = (fits, row.comment.is_none());
            let wins = |(other, ..): &(_, _, _)| merit > *other || merit == *other && merit.1;
            if (fits || row.comment.is_none()) && best.as_ref().is_none_or(wins) {
                best = Some((merit, index, names));
            }
            break;
        }
    }
    best.map(|(_, index, names)| (index, names))
}

/// The ways in which a row might list names. A header may be behind a comment mark, inside one
/// pair of quotes, or separated differently from its data.
fn spellings(
    row: &TopRow,
    line: &str,
    separator: Separator,
    [width, filled_width]: [usize; 2],
) -> Vec<Vec<String>> {
    let mut spellings = Vec::new();
    let whole = match (row.comment, &row.cells[..]) {
        (Some(comment), _) => comment
            .rsplit_once(": ")
            .map_or(comment, |(_, names)| names)
            .to_owned(),
        (None, [only]) => unescaped(only),
        _ => line.to_owned(),
    };
    let others = Separator::ALL.map(|other| names_in(&split(&whole, other), other));
    let wide_gaps = whole
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let others = others
        .into_iter()
        .chain([wide_gaps.map(str::to_owned).collect()]);
    spellings.extend(others.filter(|names: &Vec<String>| names.len() == width));
    if row.comment.is_some() {
        spellings.push(names_in(&split(&whole, separator), separator));
        return spellings;
    }
    let own = names_in(&row.cells, separator);
    let rejoined = Some(rejoined(&own, separator)).filter(|names| names.len() == filled_width);
    let place = if own.len() == width || rejoined.is_some() {
        0
    } else {
        spellings.len()
    };
    spellings.insert(place, rejoined.unwrap_or(own));
    spellings
}

/// Cells as names. Between spaces, the `[nm]` of `x [nm]` is not a column of its own.
fn names_in(cells: &[&str], separator: Separator) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        match names.last_mut() {
            Some(name) if separator == Separator::Spaces && cell.starts_with(['[', '(']) => {
                name.push(' ');
                name.push_str(cell);
            }
            _ => names.push(unescaped(cell)),
        }
    }
    names
}

/// Names whose brackets hold the separator, as in `intensity (mean, raw)`, made whole again.
fn rejoined(cells: &[String], separator: Separator) -> Vec<String> {
    let is_open = |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        match names.last_mut() {
            Some(name) if name.len() < 200 && is_open(name) => {
                if let Separator::Byte(byte) = separator {
                    name.push(byte.into());
                }
                name.extend([" ", cell]);
            }
            _ => names.push(cell.clone()),
        }
    }
    names
}

/// Whether cells count up in steps of one.
pub fn counts<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        numbers
            .windows(2)
            .all(|n| n[1].checked_sub(n[0]) == Some(1))
    })
}

/// R and pandas print no name over their row numbers. But a header that starts with `id` may as
/// well have lost its last name, so something must show that `first` is not the numbers' own name.
fn has_row_names(first: &Name, header: &str, rows: &[TopRow], text: &str) -> bool {
    let data = || rows.iter().filter(|row| row.comment.is_none());
    let column = |index: usize| data().map(move |row| row.cells.get(index).copied().unwrap_or(""));
    let is_text = |index| !column(index).any(is_numeric);
    let measures = first.is_position() || first.is_size();
    let is_quoted = data().all(|row| text[row.offset..].starts_with('"'));
    let is_unnamed =
        measures || header.starts_with("  ") || is_quoted || is_text(1) || counts(column(1));
    data().count() > 1 && (counts(column(0)) && is_unnamed || measures && is_text(0))
}

/// Whether a row under the header is more of it: other names, a rule, or units, which are kept.
pub fn extends_header(row: &TopRow, names: &mut [Name], separator: Separator) -> bool {
    let cells = row
        .comment
        .map_or_else(|| row.cells.clone(), |text| split(text, separator));
    let states_unit = |cell: &&str| {
        cell.starts_with(['(', '[']) && !is_numeric(cell) || Unit::known(cell).is_some()
    };
    let is_rule = |cell: &&str| cell.chars().all(|c| "-–=_:".contains(c));
    let restates = |cell: &&str| {
        let name = Name::new(cell);
        name.is_position() || name.is_size()
    };
    if row.numbers > 0 {
        return false;
    }
    let gives_units = |cells: &[&str]| match row.comment {
        Some(_) => cells.len() == names.len() && cells.iter().all(|c| states_unit(c) || is_rule(c)),
        None => cells.iter().any(states_unit),
    };
    if gives_units(&cells) {
        for (name, cell) in names.iter_mut().zip(&cells) {
            name.unit = Unit::stated(cell).or(name.unit.take());
        }
        return true;
    }
    if row.comment.is_some() {
        return cells.iter().filter(|cell| is_numeric(cell)).count() < 2;
    }
    let more = cells.iter().all(is_rule) || cells.iter().any(restates);
    for (name, cell) in names.iter_mut().zip(&cells).filter(|_| more) {
        name.unit = name.unit.take().or(Name::new(cell).unit);
    }
    more
}

/// Where the data begin when no name is recognised, and the row of names above them, if any.
pub fn unnamed_header(
    rows: &[TopRow],
    width: usize,
    is_record: bool,
) -> (Option<(usize, Vec<Name>)>, usize) {
    // The xyz format has a count, then a line of free text.
    let counted = !is_record
        && rows
            .first()
            .is_some_and(|row| row.cells.len() == 1 && row.numbers == 1);
    let is_setting = |row: &TopRow| {
        let mut below = rows.iter().filter(|other| other.line > row.line);
        let is_header =
            |other: &TopRow| other.cells.len() == width && other.numbers == 0 && other.filled() > 0;
        !is_numeric(row.cells[0]) && below.any(is_header)
    };
    let is_data = |row: &TopRow| {
        let fits = row.cells.len() == width;
        if counted && row.line == 2 {
            return fits && rows.get(2).is_none_or(|next| next.numbers == row.numbers);
        }
        if is_record {
            // A potentiostat's settings stand above its samples, often with numbers of their own.
            let next = rows
                .iter()
                .filter(|next| next.line > row.line && next.comment.is_none());
            return fits
                && row.numbers >= 1
                && next.take(1).all(|next| next.numbers >= 1)
                && !is_setting(row);
        }
        row.numbers >= 2 && 2 * row.numbers >= row.filled() || fits && row.numbers >= 1
    };
    let Some(first) = rows.iter().position(is_data) else {
        return (None, rows.len());
    };
    // pandas heads unnamed columns 0, 1, 2, and gives every float a point.
    let numbering = rows[first].cells.iter().skip_while(|cell| cell.is_empty());
    let numbered = numbering
        .zip(0..)
        .all(|(cell, number)| *cell == number.to_string());
    let floats = |row: &TopRow| {
        row.cells
            .iter()
            .skip(1)
            .all(|cell| cell.contains(['.', 'e']))
    };
    if numbered
        && (width > 1 || !is_record)
        && rows.len() > first + 1
        && rows[first + 1..].iter().all(floats)
    {
        return (None, first + 1);
    }
    let names_row = |row: &TopRow| !counted && row.cells.len() == width && row.numbers == 0;
    let Some(index) = rows[..first].iter().position(names_row) else {
        return (None, first);
    };
    let is_units = |row: &TopRow| {
        row.cells
            .iter()
            .any(|cell| Unit::known(cell.trim_matches(['(', ')', '[', ']'])).is_some())
    };
    let index = (index..first)
        .rfind(|&i| names_row(&rows[i]) && !is_units(&rows[i]))
        .unwrap_or(index);
    let mut names: Vec<_> = rows[index]
        .cells
        .iter()
        .map(|cell| Name::new(&unescaped(cell)))
        .collect();
    for row in &rows[index + 1..first] {
        extends_header(row, &mut names, Separator::Spaces);
    }
    (Some((index, names)), first)
}
