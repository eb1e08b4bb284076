//! The rows of a table as columns of numbers. No row is left out without a word.

use super::columns::{Row, Table};
use super::filter::{Filter, Purpose};
use super::grouping::RowGroup;
use super::number::{self, Decimal, Precision};
use super::records::Separator;
use super::rows::{COMMENTED, HEADING, Plan, REMARK, SPANNING, SUMMARY, UNLABELLED};
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::text::counted;
use crate::units::Unit;

/// Which rows to read, and how.
#[derive(Debug, Default)]
pub struct Selection {
    pub filters: Vec<Filter>,
    /// The columns that group the rows. With any, a bad cell spoils only its group.
    pub keys: Vec<usize>,
    /// The column that names each pore's set.
    pub sets: Option<usize>,
    pub decimal: Option<Decimal>,
    /// The column whose cells may hold infinity.
    pub unbounded: Option<usize>,
}

/// Some columns of a table, read as finite numbers.
#[derive(Debug)]
pub struct Numbers {
    /// The values of each column asked for.
    pub columns: Vec<Vec<f64>>,
    /// The unit of each, from the header or from the cells.
    pub units: Vec<Option<Unit>>,
    pub rows: Vec<Row>,
    /// How many rows the filters took from among the pores of an image.
    pub thinned: usize,
    /// Empty unless the selection has keys.
    pub groups: Vec<RowGroup>,
    /// The decimal mark that they were read with.
    pub decimal: Decimal,
    /// How they were read, for the report.
    pub notes: Vec<String>,
    /// Rows that were left out, and readings that could be wrong.
    pub warnings: Vec<Message>,
}

impl Table {
    /// Reads `columns` from the rows that pass every filter.
    pub fn numbers(
        &self,
        columns: &[usize],
        Selection {
            filters,
            keys,
            decimal,
            unbounded,
            ..
        }: &Selection,
    ) -> Result<Numbers, InputError> {
        let mut warnings = Vec::new();
        let compared = filters.iter().filter(|filter| filter.compares_numbers());
        let numeric: Vec<_> = columns
            .iter()
            .copied()
            .chain(compared.map(|filter| filter.column))
            .collect();
        let decimal = match *decimal {
            Some(given) => given,
            None => self.decimal_mark(&numeric, &mut warnings)?,
        };
        warnings.extend(self.check_values(filters, decimal)?);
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
        let mut plan = Plan {
            labels: Vec::new(),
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
            unbounded: *unbounded,
            is_grouped: !keys.is_empty(),
            decimal,
            fewest_cells: match self.head.separator {
                Separator::Spaces => (0..width).rfind(|c| self.is_numeric(*c)),
                Separator::Byte(_) => (0..width).rfind(always_filled),
            }
            .map_or(0, |last| last + 1),
        };
        let all = plan.read()?;

        let last_row = all.rows.last().map_or(0, |row| row.line);
        let is_amid = |&&(line, what): &&(usize, &str)| what == REMARK && line < last_row;
        if let Some(&(line, _)) = all.noted.iter().find(is_amid) {
            let message =
                "text stands among the rows of numbers. Remove the line, or put # before it";
            return Err(ErrorKind::Row.at_line(&self.file, line, message));
        }
        if all.rows.is_empty() {
            return Err(match all.faulty.first() {
                Some((row, cause)) => ErrorKind::Row.at_line(&self.file, row.line, cause),
                None => self.nothing_kept(filters),
            });
        }
        let rows = all.rows.len() + all.faulty.len() + all.filtered.len();
        if let Some((line, declared)) = self.head.declared_rows.filter(|(_, count)| *count != rows)
        {
            let message = format!(
                "the file announces {}, but holds {rows}. If none is missing, correct or remove this line",
                counted(declared, "row")
            );
            return Err(ErrorKind::Row.at_line(&self.file, line, message));
        }
        for what in [COMMENTED, HEADING, SUMMARY, REMARK, SPANNING, UNLABELLED] {
            let is_noted = |&&(line, own): &&(usize, &str)| {
                own == what && (what != HEADING || line < last_row)
            };
            let lines = all.noted.iter().filter(is_noted);
            let lines: Vec<_> = lines.map(|(line, _)| *line).collect();
            warnings.extend((!lines.is_empty()).then(|| self.doubt(DoubtKind::Rows, &lines, what)));
        }
        let thins = |(row, purpose): &&(Row, Purpose)| match purpose {
            Purpose::Images => false,
            Purpose::Labels => (all.rows[0].line..last_row).contains(&row.line),
            Purpose::Pores => true,
        };
        let thinned: Vec<_> = all
            .filtered
            .iter()
            .filter(thins)
            .map(|(row, _)| *row)
            .collect();
        let mut notes = Vec::new();
        if decimal == Decimal::Comma {
            notes.push("decimal commas".into());
        }
        if !filters.is_empty() {
            notes.push(format!(
                "`where` left out {}",
                counted(all.filtered.len(), "other row")
            ));
        }
        Ok(Numbers {
            columns: all.columns,
            units: plan.units,
            groups: match keys[..] {
                [] => Vec::new(),
                _ => self.groups(keys, &all.rows, &all.faulty, &thinned)?,
            },
            thinned: thinned.len(),
            rows: all.rows,
            decimal,
            notes,
            warnings,
        })
    }

    /// How finely `columns` were printed in some rows, taken together.
    pub fn precision(&self, columns: &[usize], rows: &[Row], decimal: Decimal) -> Precision {
        let mut precision = Precision::UNSEEN;
        self.visit_rows(rows, |cells| {
            columns
                .iter()
                .for_each(|&c| precision.include(cells[c], decimal))
        });
        precision
    }
}
