//! The rows of a table as columns of numbers. No row is left out without a word.

use super::number::{self, Decimal, Precision};
use super::records::Separator;
use super::rows::Plan;
use super::{Filter, Table};
use crate::error::Failure;
use crate::units::Unit;
use crate::wording::{counted, lines};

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
}
