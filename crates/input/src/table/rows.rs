//! Reading the rows of a table in parallel, and what makes a row data, a remark or an error.

use rayon::prelude::*;

use super::columns::{Row, Table};
use super::filter::{Filter, Purpose};
use super::names::{Name, STACKS};
use super::number::{self, Decimal};
use super::records::{Record, Records, Separator, split};
use super::workbook::uncalculated;
use crate::error::{ErrorKind, InputError};
use crate::text::{counted, quoted};
use crate::units::Unit;

/// Text is shared between threads in pieces of about this many bytes.
const PIECE: usize = 1 << 18;

/// Labels of the rows that programs add below a table.
const SUMMARIES: &str =
    "total,totals,grand total,sum,mean,average,median,sd,std,stdev,min,max,count";

/// What is said of a line that is not read as it stands.
pub const COMMENTED: &str =
    "left out as a comment, though it looks like data. Remove the line, or the mark before it";
pub const HEADING: &str = "this comment may head another image, yet all rows were put on one surface. Remove it, or add a column for `group-by`";
pub const SUMMARY: &str = "left out as a total or other summary";
pub const REMARK: &str = "left out as text below the table";
pub const SPANNING: &str =
    "a quoted cell runs on over a line end; what it covers is not read as rows";
pub const UNLABELLED: &str = "left out by `where`, being empty in its column. If a label is meant for the rows below it too, \
    fill it in; if not, confirm with `where COLUMN!=`";

/// What one piece of the text held.
#[derive(Default)]
pub struct Piece {
    pub columns: Vec<Vec<f64>>,
    pub rows: Vec<Row>,
    /// In a grouped table, the rows with a bad cell, and its fault.
    pub faulty: Vec<(Row, String)>,
    /// The rows that a filter left out.
    pub filtered: Vec<(Row, Purpose)>,
    /// Lines, and what is said of them.
    pub noted: Vec<(usize, &'static str)>,
    summaries: Vec<(usize, String)>,
}

impl Piece {
    /// The pieces as one, with `width` columns. Each column is copied once, beside the others.
    fn joined(pieces: Vec<Self>, width: usize) -> Self {
        fn join<T: Copy>(pieces: &[Piece], part: impl Fn(&Piece) -> &[T]) -> Vec<T> {
            Vec::from_iter(pieces.iter().map(part)).concat()
        }
        let column = |place: usize| join(&pieces, |piece| &piece.columns[place]);
        let (columns, rows) = rayon::join(
            || (0..width).into_par_iter().map(column).collect(),
            || join(&pieces, |piece| &piece.rows),
        );
        let mut all = Self {
            columns,
            rows,
            ..Self::default()
        };
        for piece in pieces {
            all.faulty.extend(piece.faulty);
            all.filtered.extend(piece.filtered);
            all.noted.extend(piece.noted);
            all.summaries.extend(piece.summaries);
        }
        all
    }
}

/// How to read a row.
pub struct Plan<'a> {
    pub table: &'a Table,
    pub columns: &'a [usize],
    pub units: Vec<Option<Unit>>,
    /// Whether a column's unit is known only from its cells, so that each must have it.
    pub unit_in_cells: Vec<bool>,
    pub filters: &'a [Filter],
    pub is_grouped: bool,
    pub unbounded: Option<usize>,
    /// Words such as SD that label ordinary rows here, and no summaries.
    pub labels: Vec<String>,
    pub decimal: Decimal,
    /// A row may omit trailing text cells, but with a number missing the rest may have shifted.
    pub fewest_cells: usize,
}

impl Plan<'_> {
    /// Reads all rows. A summary comes once, so a word on two rows running is an ordinary label.
    pub fn read(&mut self) -> Result<Piece, InputError> {
        let all = self.read_pieces()?;
        let is_running = |pair: &&[(usize, String)]| pair[1] == (pair[0].0 + 1, pair[0].1.clone());
        let running = all.summaries.windows(2).filter(is_running);
        self.labels = running.map(|pair| pair[0].1.clone()).collect();
        self.labels.dedup();
        if self.labels.is_empty() {
            Ok(all)
        } else {
            self.read_pieces()
        }
    }

    /// Reads the pieces in parallel, and reports the first error in the file's order.
    fn read_pieces(&self) -> Result<Piece, InputError> {
        let (mut offset, mut line) = self.table.head.start;
        let mut rest = &self.table.text[offset..];
        // A quoted cell may hold a line end, and then the text cannot be cut at any line.
        let cuttable = memchr::memchr(b'"', rest.as_bytes()).is_none();
        let mut texts = Vec::new();
        while cuttable
            && let Some(length) = rest
                .as_bytes()
                .get(PIECE..)
                .and_then(|tail| memchr::memchr(b'\n', tail))
        {
            let (text, tail) = rest.split_at(PIECE + length + 1);
            texts.push((text, Row { line, offset }));
            offset += text.len();
            line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
            rest = tail;
        }
        if texts.is_empty() {
            return self.read_piece(rest, Row { line, offset });
        }
        texts.push((rest, Row { line, offset }));
        let pieces: Vec<_> = texts
            .par_iter()
            .map(|&(text, start)| self.read_piece(text, start))
            .collect();
        let pieces = pieces.into_iter().collect::<Result<_, _>>()?;
        Ok(Piece::joined(pieces, self.columns.len()))
    }

    fn read_piece(&self, text: &str, start: Row) -> Result<Piece, InputError> {
        let mut piece = Piece {
            columns: vec![Vec::new(); self.columns.len()],
            ..Piece::default()
        };
        let mut records = Records::new(text, self.table.head.separator, start.line);
        let mut cells = Vec::new();
        while let Some(mut record) = records.next_into(&mut cells) {
            record.offset += start.offset;
            self.read_row(record, &cells, &mut piece)
                .map_err(|message| {
                    ErrorKind::Row.at_line(&self.table.file, record.line, message)
                })?;
        }
        Ok(piece)
    }

    fn read_row(&self, record: Record, cells: &[&str], piece: &mut Piece) -> Result<(), String> {
        if let Some(comment) = record.comment {
            let cells = split(comment, self.table.head.separator);
            let numeric = |column: &usize| {
                cells
                    .get(*column)
                    .is_some_and(|cell| number::is_numeric(cell))
            };
            if self.columns.iter().all(numeric) {
                piece.noted.push((record.line, COMMENTED));
            } else if Name::new(comment).mentions(STACKS) && !piece.rows.is_empty() {
                piece.noted.push((record.line, HEADING));
            }
            return Ok(());
        }
        if record.spans_lines {
            piece.noted.push((record.line, SPANNING));
        }
        if let Some(word) = self.summary(cells) {
            piece.noted.push((record.line, SUMMARY));
            piece.summaries.push((record.line, word.into()));
            return Ok(());
        }
        if cells[1..].iter().all(|cell| cell.is_empty())
            && !cells[0].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            && uncalculated(cells[0]).is_none()
        {
            piece.noted.push((record.line, REMARK));
            return Ok(());
        }
        let row = Row {
            line: record.line,
            offset: record.offset,
        };
        let rejection = self.table.rejection(self.filters, cells, self.decimal);
        // A row that ends early can still be left out, if the cell that says so seems to be in its place.
        let is_in_place = |filter: &Filter| {
            let cell = cells
                .get(filter.column)
                .filter(|_| cells.len() < self.fewest_cells);
            cell.is_some_and(|cell| {
                number::is_numeric(cell) == self.table.is_numeric(filter.column)
            })
        };
        if !matches!(rejection, Ok(Some(filter)) if is_in_place(filter)) {
            self.check_width(cells)?;
        }
        if let Ok(Some(filter)) = rejection {
            let is_meant = |other: &Filter| other.column == filter.column && other.drops_blanks();
            let is_blank = cells.get(filter.column).is_none_or(|cell| cell.is_empty());
            if is_blank && filter.chooses() && !self.filters.iter().any(is_meant) {
                piece.noted.push((row.line, UNLABELLED));
            }
            piece.filtered.push((row, filter.purpose));
            return Ok(());
        }
        match rejection.and_then(|_| self.read_cells(cells, piece)) {
            Ok(()) => piece.rows.push(row),
            Err(cause) if self.is_grouped => {
                piece
                    .columns
                    .iter_mut()
                    .for_each(|column| column.truncate(piece.rows.len()));
                piece.faulty.push((row, cause));
            }
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    fn read_cells(&self, cells: &[&str], piece: &mut Piece) -> Result<(), String> {
        for (place, &column) in self.columns.iter().enumerate() {
            let cell = cells.get(column).copied().unwrap_or_default();
            piece.columns[place].push(match number::parse(cell, self.decimal) {
                Some(value) if value.is_finite() && !self.unit_in_cells[place] => value,
                Some(f64::INFINITY) if self.unbounded == Some(column) => f64::INFINITY,
                _ => self.unusual_cell(cell, place)?,
            });
        }
        Ok(())
    }

    /// The word that labels the row as a total, where the first row has another label.
    fn summary<'c>(&self, cells: &[&'c str]) -> Option<&'c str> {
        let summarises = |cell: &str| {
            cell.starts_with(|c: char| c.is_ascii_alphabetic())
                && SUMMARIES
                    .split(',')
                    .any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
        };
        let first_row = &self.table.head.sample[0];
        // To the right of the data, a column with gaps holds notes that belong to no row.
        let holds_labels = |column: usize| {
            let filled = self.table.sample(column).filter(|cell| !cell.is_empty());
            self.columns.iter().any(|&taken| taken >= column)
                || filled.count() == self.table.head.sample.len()
        };
        let labelled = |&(column, cell): &(usize, &&str)| {
            summarises(cell)
                && !self.labels.iter().any(|label| label == cell)
                && holds_labels(column)
                && (column == 0 || !self.columns.contains(&column))
                && !first_row.get(column).is_some_and(|cell| summarises(cell))
        };
        cells
            .iter()
            .enumerate()
            .find(labelled)
            .map(|(_, cell)| *cell)
    }

    fn check_width(&self, cells: &[&str]) -> Result<(), String> {
        let width = self.table.names().len();
        let surplus = cells.iter().skip(width).find(|cell| !cell.is_empty());
        let too_many = surplus.is_some_and(|cell| !cell.starts_with('#'));
        if !too_many && cells.len() >= self.fewest_cells {
            return Ok(());
        }
        let others = if self.table.header_line().is_some() {
            "the header has"
        } else {
            "other rows have"
        };
        let advice = match self.table.head.separator {
            _ if !too_many => "Fill in what is missing, or remove the row",
            Separator::Byte(b',') => {
                "If numbers hold commas, save the table with semicolons or tabs between cells; otherwise remove the extra cells"
            }
            _ => "Remove the extra cells, or put quotes around text that holds the separator",
        };
        Err(format!(
            "the row has {}, but {others} {width}. {advice}",
            counted(cells.len(), "cell")
        ))
    }

    /// The value of a cell with a unit after it, or why the cell has no value.
    #[cold]
    fn unusual_cell(&self, cell: &str, place: usize) -> Result<f64, String> {
        let (text, unit) = number::split_unit(cell);
        let column = self.columns[place];
        let cause = match number::parse(text, self.decimal) {
            Some(value) if value.is_finite() && unit == self.units[place] => return Ok(value),
            Some(value) if value.is_finite() => {
                "whose unit differs from the column's. Use one unit in a column"
            }
            Some(_) => "which is not a finite number. Correct it, or remove the row",
            None if let Some(cause) = uncalculated(cell) => return Err(cause),
            None if number::is_numeric(text) => {
                "whose decimal mark differs from the rest of the table's. Use one mark throughout"
            }
            None if cell.is_empty() => "is empty. Fill it in, or remove the row",
            None if cell == self.table.names()[column].text => {
                "so a second table starts here. Keep one table in a file"
            }
            None => "which is not a number. Correct it, or remove the row",
        };
        let holds = if cell.is_empty() {
            String::new()
        } else {
            format!("holds {}, ", quoted(cell))
        };
        let mut text = format!("{} {holds}{cause}", self.table.label(column));
        if number::is_missing(cell) && self.table.names()[column].is_size() {
            text += &format!(
                ". `where {}>0` leaves out the pores that have no size",
                self.table.key(column)
            );
        }
        Err(text)
    }
}
