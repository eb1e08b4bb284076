//! The top of a table: its separator, its header, and where its data begin.

use super::names::Name;
use super::number::is_numeric;
use super::records::{Records, Separator, split, unescaped};
use crate::units::Unit;

/// The form of a table is judged from this many rows, or from this many bytes if that is less.
const SAMPLE_ROWS: usize = 250;
const SAMPLE_BYTES: usize = 2 << 20;

/// A header with more columns than this is not searched for names.
const WIDEST: usize = 16_384;

/// What the top of a table shows.
#[derive(Debug)]
pub struct Head {
    pub separator: Separator,
    /// A name for each column; all are blank without a header.
    pub names: Vec<Name>,
    /// The header's line, if there is one.
    pub header_line: Option<usize>,
    /// Whether the header names a position, or the columns that the user asked for.
    pub recognised: bool,
    /// The offset and the line of the first row of data.
    pub start: (usize, usize),
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
    /// The lines above the data, other than the header and comments.
    pub skipped: Vec<usize>,
    /// The line and value of a lone count above a table without a header.
    pub declared_rows: Option<(usize, usize)>,
}

struct Row<'a> {
    line: usize,
    offset: usize,
    comment: Option<&'a str>,
    cells: Vec<&'a str>,
    numbers: usize,
}

impl Row<'_> {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl Head {
    /// Tries every separator, and keeps the one that makes the most sense of the text.
    /// `wanted` are column names that the user gave.
    pub fn find(text: &str, wanted: &[&str]) -> Self {
        let top = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let top = match top.rfind('\n') {
            Some(end) if top.len() < text.len() => &top[..end],
            _ => top,
        };
        let [first, others @ ..] = Separator::ALL;
        let mut best = Self::assuming(first, top, wanted);
        for separator in others {
            let other = Self::assuming(separator, top, wanted);
            if other.merit() > best.merit() {
                best = other;
            }
        }
        best
    }

    /// Whether most of the sampled cells of a column are numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        let filled = || self.cells(column).filter(|cell| !cell.is_empty());
        let numbers = filled().filter(|cell| is_numeric(cell)).count();
        numbers > 0 && 2 * numbers >= filled().count()
    }

    /// The sampled cells of a column.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample
            .iter()
            .filter_map(move |row| Some(row.get(column)?.as_str()))
    }

    fn merit(&self) -> (bool, bool, bool, usize) {
        // The first rows are enough to tell separators apart.
        let rows = &self.sample[..self.sample.len().min(20)];
        let numbers = |row: &Vec<String>| row.iter().filter(|cell| is_numeric(cell)).count();
        let mostly = |count: usize| 2 * count > rows.len();
        let holds_data = mostly(rows.iter().filter(|row| numbers(row) >= 2).count());
        let even = mostly(
            rows.iter()
                .filter(|row| row.len() == self.names.len())
                .count(),
        );
        // Under a header that fits, a label such as "cell 2" must not count in favour of spaces.
        let yield_of = if self.recognised {
            0
        } else {
            rows.iter().map(numbers).sum()
        };
        let spaces = self.separator == Separator::Spaces;
        let fits = even || !spaces && !rows.iter().any(|row| row.iter().any(String::is_empty));
        (
            self.recognised && (holds_data || !spaces),
            holds_data,
            fits,
            yield_of,
        )
    }

    fn assuming(separator: Separator, text: &str, wanted: &[&str]) -> Self {
        let rows = sample(text, separator);
        let width = usual_width(&rows);
        let named = named_header(&rows, text, separator, width, wanted);
        let recognised = named.is_some();
        let (header, first) = match named {
            Some((index, mut names)) => {
                let mut first = index + 1;
                while rows
                    .get(first)
                    .is_some_and(|row| extends_header(row, &mut names, separator))
                {
                    first += 1;
                }
                (Some((index, names)), first)
            }
            None => unnamed_header(&rows, width),
        };
        let header_index = header.as_ref().map(|(index, _)| *index);
        let above = rows[..first].iter().enumerate();
        let above: Vec<_> = above
            .filter(|(index, row)| row.comment.is_none() && Some(*index) != header_index)
            .map(|(_, row)| row)
            .collect();
        let declared_rows = match above.first() {
            Some(row) if header.is_none() && row.filled() == 1 => {
                row.cells[0].parse().ok().map(|count| (row.line, count))
            }
            _ => None,
        };
        // Comments right above the first row belong to the data: they may be rows put aside.
        let comments = rows[..first]
            .iter()
            .rev()
            .take_while(|row| row.comment.is_some());
        let start = (first - comments.count()).max(header_index.map_or(0, |index| index + 1));
        let data = rows[first..].iter().filter(|row| row.comment.is_none());
        Self {
            separator,
            names: header.map_or_else(|| vec![Name::default(); width], |(_, names)| names),
            header_line: header_index.map(|index| rows[index].line),
            recognised,
            start: rows
                .get(start)
                .map_or((text.len(), 1), |row| (row.offset, row.line)),
            sample: data
                .map(|row| row.cells.iter().map(|&cell| cell.to_owned()).collect())
                .collect(),
            skipped: above.iter().map(|row| row.line).collect(),
            declared_rows,
        }
    }
}

fn sample(text: &str, separator: Separator) -> Vec<Row<'_>> {
    let mut records = Records::new(text, separator, 1);
    let mut rows = Vec::new();
    let mut cells = Vec::new();
    let mut uncommented = 0;
    while uncommented < SAMPLE_ROWS
        && let Some(record) = records.next_into(&mut cells)
    {
        uncommented += usize::from(record.comment.is_none());
        rows.push(Row {
            line: record.line,
            offset: record.offset,
            comment: record.comment,
            numbers: cells.iter().filter(|cell| is_numeric(cell)).count(),
            cells: cells.clone(),
        });
    }
    rows
}

/// The commonest number of cells among rows that hold numbers; of equals, the earliest.
fn usual_width(rows: &[Row]) -> usize {
    let widths = rows
        .iter()
        .filter(|row| row.numbers >= 2)
        .map(|row| row.cells.len());
    let widths: Vec<_> = widths.collect();
    let frequency = |width: &&usize| widths.iter().filter(|other| other == width).count();
    widths
        .iter()
        .rev()
        .max_by_key(frequency)
        .copied()
        .unwrap_or(0)
}

/// The row that names the position's columns. A title or a comment may mention x and y too,
/// so a row as wide as the data wins, and then one that is no comment.
fn named_header(
    rows: &[Row],
    text: &str,
    separator: Separator,
    width: usize,
    wanted: &[&str],
) -> Option<(usize, Vec<Name>)> {
    let all_numbers = |row: &Row| row.numbers >= 2 && row.numbers == row.filled();
    let end = rows.iter().position(all_numbers).unwrap_or(rows.len());
    let mut best = None;
    for (index, row) in rows[..end].iter().enumerate().rev().take(2 * SAMPLE_ROWS) {
        if row.numbers >= 2 && 2 * row.numbers >= row.filled() {
            continue;
        }
        let line = text[row.offset..].lines().next().unwrap_or_default();
        for cells in spellings(row, line, separator, width) {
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
            if names.len() + 1 == width && has_row_names(&rows[index + 1..]) {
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
fn spellings(row: &Row, line: &str, separator: Separator, width: usize) -> Vec<Vec<String>> {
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
    if row.comment.is_none() {
        let own = names_in(&row.cells, separator);
        let place = if own.len() == width {
            0
        } else {
            spellings.len()
        };
        spellings.insert(place, own);
    } else if line.starts_with("#") && split(&whole, separator).len() + 1 == width {
        // The mark may itself head a column of row numbers.
        spellings.push(
            [
                vec![String::new()],
                names_in(&split(&whole, separator), separator),
            ]
            .concat(),
        );
    }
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

/// R writes no name over its row names, which count from 1.
fn has_row_names(rows: &[Row]) -> bool {
    let data = || rows.iter().filter(|row| row.comment.is_none());
    data().count() > 1
        && data()
            .zip(1..)
            .all(|(row, number)| row.cells[0].parse() == Ok(number))
}

/// Whether a row under the header is more of it: other names, a rule, or units, which are kept.
fn extends_header(row: &Row, names: &mut [Name], separator: Separator) -> bool {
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
fn unnamed_header(rows: &[Row], width: usize) -> (Option<(usize, Vec<Name>)>, usize) {
    // The xyz format has a count, then a line of free text.
    let counted = rows
        .first()
        .is_some_and(|row| row.cells.len() == 1 && row.numbers == 1);
    let is_data = |row: &Row| {
        let fits = row.cells.len() == width;
        if counted && row.line == 2 {
            return fits && rows.get(2).is_none_or(|next| next.numbers == row.numbers);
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
    let floats = |row: &Row| {
        row.cells
            .iter()
            .skip(1)
            .all(|cell| cell.contains(['.', 'e']))
    };
    if numbered && rows.len() > first + 1 && rows[first + 1..].iter().all(floats) {
        return (None, first + 1);
    }
    let names_row = |row: &Row| !counted && row.cells.len() == width && row.numbers == 0;
    let Some(index) = rows[..first].iter().position(names_row) else {
        return (None, first);
    };
    let is_units = |row: &Row| {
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
