//! The top of a table: its separator, its header, and where its data begin.

use super::header::{TopRow, extends_header, named_header, unnamed_header};
use super::names::Name;
use super::number::is_numeric;
use super::records::{Records, Separator};

/// The form of a table is judged from its top, up to the first of these limits.
const SAMPLE_ROWS_OF_NUMBERS: usize = 250;
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 2 << 20;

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
    /// The commonest number of cells in a row of numbers.
    pub usual_width: usize,
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
    /// The lines above the data, other than the header and comments.
    pub skipped: Vec<usize>,
    /// The text of the lines above the data, other than the header.
    pub preamble: Vec<String>,
    /// The line and value of a lone count above a table without a header.
    pub declared_rows: Option<(usize, usize)>,
}

impl Head {
    /// Tries every separator, and keeps the one that makes the most sense of the text.
    /// `wanted` are column names that the user gave. A record may have only one column of numbers.
    pub fn find(text: &str, wanted: &[&str], is_record: bool) -> Self {
        let top = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let top = match top.rfind('\n') {
            Some(end) if top.len() < text.len() => &top[..end],
            _ => top,
        };
        let [first, others @ ..] = Separator::ALL;
        let mut best = Self::assuming(first, top, wanted, is_record);
        for separator in others {
            let other = Self::assuming(separator, top, wanted, is_record);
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

    fn assuming(separator: Separator, text: &str, wanted: &[&str], is_record: bool) -> Self {
        let rows = sample(text, separator);
        let width = match usual_width(&rows, 2) {
            0 if is_record => usual_width(&rows, 1),
            width => width,
        };
        let named = named_header(&rows, text, separator, width, wanted).filter(|_| !is_record);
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
            None => unnamed_header(&rows, width, is_record),
        };
        let header_index = header.as_ref().map(|(index, _)| *index);
        let others = (0..first).filter(|index| Some(*index) != header_index);
        let others = others.map(|index| &rows[index]);
        let above: Vec<_> = others.clone().filter(|row| row.comment.is_none()).collect();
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
            usual_width: usual_width(&rows[first..], 2),
            start: rows
                .get(start)
                .map_or((text.len(), 1), |row| (row.offset, row.line)),
            sample: data
                .map(|row| row.cells.iter().map(|&cell| cell.to_owned()).collect())
                .collect(),
            skipped: above.iter().map(|row| row.line).collect(),
            preamble: others
                .map(|row| row.comment.map_or(row.cells.join(" "), String::from))
                .collect(),
            declared_rows,
        }
    }
}

fn sample(text: &str, separator: Separator) -> Vec<TopRow<'_>> {
    let mut records = Records::new(text, separator, 1);
    let mut rows = Vec::new();
    let mut cells = Vec::new();
    let mut uncommented = 0;
    let mut of_numbers = 0;
    while uncommented < SAMPLE_ROWS
        && of_numbers < SAMPLE_ROWS_OF_NUMBERS
        && let Some(record) = records.next_into(&mut cells)
    {
        uncommented += usize::from(record.comment.is_none());
        let numbers = cells.iter().filter(|cell| is_numeric(cell)).count();
        of_numbers += usize::from(numbers >= 2);
        rows.push(TopRow {
            line: record.line,
            offset: record.offset,
            comment: record.comment,
            numbers,
            cells: cells.clone(),
        });
    }
    rows
}

/// The commonest number of cells among rows that hold so many `numbers`; of equals, the earliest.
fn usual_width(rows: &[TopRow], numbers: usize) -> usize {
    let widths = rows
        .iter()
        .filter(|row| row.numbers >= numbers)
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
