//! The rows of a table as columns of numbers. No row is left out without a word.

use rayon::prelude::*;

use super::Table;
use super::number::{self, Decimal, Evidence, Precision};
use super::records::{Record, Records, Separator, split, unescaped};
use crate::error::Failure;
use crate::units::Unit;
use crate::wording::{counted, lines, listed, quoted};

/// Text is shared between threads in pieces of about this many bytes.
const PIECE: usize = 1 << 18;

/// Labels of the rows that programs add below a table.
const SUMMARIES: [&str; 13] = [
    "total",
    "totals",
    "sum",
    "mean",
    "average",
    "median",
    "sd",
    "std",
    "stdev",
    "min",
    "max",
    "count",
    "grand total",
];

/// Keeps the rows whose cell in `column` is one of `values`.
#[derive(Clone, Debug)]
pub struct Filter {
    pub column: usize,
    pub values: Vec<String>,
}

impl Filter {
    fn keeps(&self, cells: &[&str], decimal: Decimal) -> bool {
        let cell = cells.get(self.column).copied().unwrap_or_default();
        // 1 and 1.0 are one time point, but long identifiers differ beyond a float's digits.
        let value = number::parse(cell, decimal).filter(|value| value.abs() < 1e15);
        self.values.iter().any(|wanted| {
            cell == wanted
                || value.is_some() && value == wanted.parse().ok()
                || cell.contains('"') && unescaped(cell) == *wanted
        })
    }
}

/// Some columns of a table, read as finite numbers.
#[derive(Debug)]
pub struct Numbers {
    /// The values of each column asked for.
    pub columns: Vec<Vec<f64>>,
    /// The unit of each, from the header or from the cells.
    pub units: Vec<Option<Unit>>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// The decimal mark that they were read with.
    pub decimal: Decimal,
    /// How they were read, for the report.
    pub notes: Vec<String>,
    /// Rows that were left out, and readings that could be wrong.
    pub warnings: Vec<String>,
}

/// What one piece of the text held.
#[derive(Default)]
struct Piece {
    columns: Vec<Vec<f64>>,
    lines: Vec<usize>,
    filtered: usize,
    commented_rows: Vec<usize>,
    summaries: Vec<usize>,
    remarks: Vec<usize>,
    spanning: Vec<usize>,
}

/// How to read a row.
struct Plan<'a> {
    table: &'a Table,
    columns: &'a [usize],
    units: Vec<Option<Unit>>,
    /// Whether a column's unit is known only from its cells, so that each must have it.
    unit_in_cells: Vec<bool>,
    filters: &'a [Filter],
    decimal: Decimal,
    /// A row may omit trailing text cells, but with a number missing the rest may have shifted.
    fewest_cells: usize,
}

impl Table {
    /// Reads `columns` from the rows that pass every filter.
    pub fn numbers(
        &self,
        columns: &[usize],
        filters: &[Filter],
        decimal: Option<Decimal>,
    ) -> Result<Numbers, Failure> {
        let mut warnings = Vec::new();
        let decimal = match decimal {
            Some(given) => given,
            None => self.decimal_mark(columns, &mut warnings)?,
        };
        let width = self.names().len();
        let stated = |column: usize| self.names()[column].unit.clone();
        let in_cells = |column| {
            self.sample(column)
                .next()
                .and_then(|cell| number::split_unit(cell).1)
        };
        let always_filled = |column: &usize| {
            self.is_numeric(*column) && 2 * self.sample(*column).count() > self.head.sample.len()
        };
        let plan = Plan {
            table: self,
            columns,
            units: columns
                .iter()
                .map(|&c| stated(c).or_else(|| in_cells(c)))
                .collect(),
            unit_in_cells: columns
                .iter()
                .map(|&c| stated(c).is_none() && in_cells(c).is_some())
                .collect(),
            filters,
            decimal,
            fewest_cells: match self.head.separator {
                Separator::Spaces => (0..width).rfind(|c| self.is_numeric(*c)),
                Separator::Byte(_) => (0..width).rfind(always_filled),
            }
            .map_or(0, |last| last + 1),
        };
        let all = plan.read()?;

        let last_row = all.lines.last().copied().unwrap_or(0);
        if let Some(&line) = all.remarks.iter().find(|&&line| line < last_row) {
            let message =
                "text stands among the rows of numbers. Remove the line, or put # before it";
            return Err(Failure::at_line(&self.file, line, message));
        }
        if all.lines.is_empty() {
            return Err(self.nothing_kept(filters));
        }
        let rows = all.lines.len() + all.filtered;
        if let Some((line, declared)) = self.head.declared_rows.filter(|(_, count)| *count != rows)
        {
            let message = format!(
                "the file announces {}, but holds {rows}. If none is missing, correct or remove this line",
                counted(declared, "row")
            );
            return Err(Failure::at_line(&self.file, line, message));
        }
        for (numbers, what) in [
            (
                &all.commented_rows,
                "left out as a comment, though it looks like data",
            ),
            (&all.summaries, "left out as a total or other summary"),
            (&all.remarks, "left out as text below the table"),
            (
                &all.spanning,
                "a quoted cell runs on over a line end; what it covers is not read as rows",
            ),
        ] {
            if !numbers.is_empty() {
                warnings.push(format!("{}, {}: {what}", self.file, lines(numbers)));
            }
        }
        let mut notes = Vec::new();
        if decimal == Decimal::Comma {
            notes.push("decimal commas".into());
        }
        if !filters.is_empty() {
            notes.push(format!(
                "--where left out {}",
                counted(all.filtered, "other row")
            ));
        }
        Ok(Numbers {
            columns: all.columns,
            units: plan.units,
            lines: all.lines,
            decimal,
            notes,
            warnings,
        })
    }

    /// How finely `columns` were printed on the given lines, taken together.
    pub fn precision(&self, columns: &[usize], lines: &[usize], decimal: Decimal) -> Precision {
        let mut precision = Precision::UNSEEN;
        self.visit_rows(lines, |cells| {
            columns
                .iter()
                .for_each(|&c| precision.include(cells[c], decimal))
        });
        precision
    }

    /// The first `most` different values of a column on the given lines.
    pub fn distinct(&self, column: usize, lines: &[usize], most: usize) -> Vec<String> {
        let mut values: Vec<String> = Vec::new();
        self.visit_rows(lines, |cells| {
            if values.len() < most && !values.iter().any(|value| value == cells[column]) {
                values.push(cells[column].to_owned());
            }
        });
        values
    }

    /// The first cell that proves the decimal mark settles it. Without one, `1,234` is ambiguous.
    fn decimal_mark(
        &self,
        columns: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<Decimal, Failure> {
        let mut records = self.records();
        let mut cells = Vec::new();
        let mut doubtful: [Option<(usize, &str)>; 2] = [None; 2];
        let mut whole_numbers = false;
        let mut proven = None;
        while proven.is_none()
            && let Some(record) = records.next_into(&mut cells)
        {
            for &cell in columns.iter().filter_map(|&column| cells.get(column)) {
                match number::evidence(cell) {
                    Evidence::Proves(mark) => proven = proven.or(Some(mark)),
                    Evidence::Suggests(mark) => {
                        _ = doubtful[mark as usize].get_or_insert((record.line, cell))
                    }
                    Evidence::Silent => {
                        whole_numbers |= (2..=3).contains(&cell.trim_start_matches('-').len())
                    }
                }
            }
        }
        let [point, comma] = doubtful;
        let separator = self.head.separator;
        if proven.is_none() && (comma.is_some() || separator != Separator::Byte(b',')) {
            let others = self.head.sample.iter().flatten();
            proven =
                others
                    .map(|cell| number::evidence(cell))
                    .find_map(|evidence| match evidence {
                        Evidence::Proves(mark) => Some(mark),
                        _ => None,
                    });
        }
        // Semicolons come from the countries that write decimal commas and group with points.
        let semicolons = separator == Separator::Byte(b';');
        let mark = match (proven, point, comma) {
            (Some(mark), ..) => mark,
            (None, None, Some(_)) if semicolons && !whole_numbers => Decimal::Comma,
            (None, _, Some((line, cell))) => return Err(self.ambiguous_mark(line, cell)),
            (None, Some((line, cell)), _) if semicolons && whole_numbers => {
                return Err(self.ambiguous_mark(line, cell));
            }
            (None, _, None) => Decimal::Point,
        };
        // A column that never proves the mark might have been written with the other.
        for &column in columns {
            let evidence = || {
                self.sample(column)
                    .map(|cell| (cell, number::evidence(cell)))
            };
            let grouped =
                evidence().find(|(_, e)| matches!(e, Evidence::Suggests(other) if *other != mark));
            if let Some((cell, _)) =
                grouped.filter(|_| evidence().all(|(_, e)| e != Evidence::Proves(mark)))
            {
                warnings.push(format!(
                    "{}: the mark in {} of {} was read as grouping thousands, to agree with the other columns",
                    self.file, quoted(cell), self.label(column)
                ));
            }
        }
        Ok(mark)
    }

    fn ambiguous_mark(&self, line: usize, cell: &str) -> Failure {
        let message = format!(
            "the mark in {} could start the decimals or group the thousands. Give the decimal mark with --decimal comma or --decimal point",
            quoted(cell)
        );
        Failure::at_line(&self.file, line, message)
    }

    fn nothing_kept(&self, filters: &[Filter]) -> Failure {
        if filters.is_empty() {
            return Failure::in_file(
                &self.file,
                "the table is empty of data. Give a row for each pore",
            );
        }
        let offers = filters.iter().map(|filter| {
            let mut values: Vec<_> = self.sample(filter.column).collect();
            values.sort_unstable();
            values.dedup();
            format!(
                "{} begins with {}",
                self.label(filter.column),
                listed(values.into_iter().map(quoted), 8)
            )
        });
        let offers: Vec<_> = offers.collect();
        Failure::in_file(
            &self.file,
            format!(
                "no row matches --where. Choose a value that occurs: {}",
                offers.join("; ")
            ),
        )
    }
}

impl Plan<'_> {
    /// Reads the pieces in parallel, and reports the first error in the file's order.
    fn read(&self) -> Result<Piece, Failure> {
        let (offset, mut line) = self.table.head.start;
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
            texts.push((text, line));
            line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
            rest = tail;
        }
        if texts.is_empty() {
            return self.read_piece(rest, line);
        }
        texts.push((rest, line));
        let pieces: Vec<_> = texts
            .par_iter()
            .map(|&(text, line)| self.read_piece(text, line))
            .collect();
        let pieces: Vec<_> = pieces.into_iter().collect::<Result<_, _>>()?;
        let joined =
            |part: fn(&Piece) -> &[usize]| pieces.iter().map(part).collect::<Vec<_>>().concat();
        let column = |c: usize| {
            pieces
                .iter()
                .map(|p| &p.columns[c][..])
                .collect::<Vec<_>>()
                .concat()
        };
        Ok(Piece {
            columns: (0..self.columns.len())
                .into_par_iter()
                .map(column)
                .collect(),
            lines: joined(|piece| &piece.lines),
            filtered: pieces.iter().map(|piece| piece.filtered).sum(),
            commented_rows: joined(|piece| &piece.commented_rows),
            summaries: joined(|piece| &piece.summaries),
            remarks: joined(|piece| &piece.remarks),
            spanning: joined(|piece| &piece.spanning),
        })
    }

    fn read_piece(&self, text: &str, line: usize) -> Result<Piece, Failure> {
        let mut piece = Piece {
            columns: vec![Vec::new(); self.columns.len()],
            ..Piece::default()
        };
        let mut records = Records::new(text, self.table.head.separator, line);
        let mut cells = Vec::new();
        while let Some(record) = records.next_into(&mut cells) {
            self.read_row(record, &cells, &mut piece)
                .map_err(|message| Failure::at_line(&self.table.file, record.line, message))?;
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
                piece.commented_rows.push(record.line);
            }
            return Ok(());
        }
        if record.spans_lines {
            piece.spanning.push(record.line);
        }
        if self.is_summary(cells) {
            piece.summaries.push(record.line);
            return Ok(());
        }
        if cells[1..].iter().all(|cell| cell.is_empty())
            && !cells[0].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        {
            piece.remarks.push(record.line);
            return Ok(());
        }
        self.check_width(cells)?;
        if !self
            .filters
            .iter()
            .all(|filter| filter.keeps(cells, self.decimal))
        {
            piece.filtered += 1;
            return Ok(());
        }
        for (place, &column) in self.columns.iter().enumerate() {
            let cell = cells.get(column).copied().unwrap_or_default();
            piece.columns[place].push(match number::parse(cell, self.decimal) {
                Some(value) if value.is_finite() && !self.unit_in_cells[place] => value,
                _ => self.unusual_cell(cell, place)?,
            });
        }
        piece.lines.push(record.line);
        Ok(())
    }

    /// Whether the row is labelled as a total, where the first row has another label.
    fn is_summary(&self, cells: &[&str]) -> bool {
        let summarises = |cell: &str| {
            cell.starts_with(|c: char| c.is_ascii_alphabetic())
                && SUMMARIES
                    .iter()
                    .any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
        };
        let first_row = &self.table.head.sample[0];
        let labelled = |(column, cell): (usize, &&str)| {
            summarises(cell)
                && (column == 0 || !self.columns.contains(&column))
                && !first_row.get(column).is_some_and(|cell| summarises(cell))
        };
        cells.iter().enumerate().any(labelled)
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
        let cause = match number::parse(text, self.decimal) {
            Some(value) if value.is_finite() && unit == self.units[place] => return Ok(value),
            Some(value) if value.is_finite() => {
                "whose unit differs from the column's. Use one unit in a column"
            }
            Some(_) => "which is not a finite number. Correct it, or remove the row",
            None if number::is_numeric(text) => {
                "whose decimal mark differs from the rest of the table's. Use one mark throughout"
            }
            None if cell == self.table.names()[self.columns[place]].text && !cell.is_empty() => {
                "so a second table starts here. Keep one table in a file"
            }
            None if !cell.is_empty() => "which is not a number. Correct it, or remove the row",
            None => {
                let column = self.table.label(self.columns[place]);
                return Err(format!("{column} is empty. Fill it in, or remove the row"));
            }
        };
        Err(format!(
            "{} holds {}, {cause}",
            self.table.label(self.columns[place]),
            quoted(cell)
        ))
    }
}
