//! What was taken from a table, beside a sample of what was not.

use std::cell::OnceCell;

use crate::options::Options;
use crate::pores::choice::setting;
use crate::pores::column::{Column, Columns};
use crate::pores::frame::Frame;
use crate::pores::spread::varies;
use crate::table::{Name, Role, Sense, Table, parse_number, split_unit};
use crate::text::{listed, plain};

/// Columns are judged on at most this many rows, evenly spread.
const SAMPLE: usize = 500;

pub struct Evidence<'a> {
    pub table: &'a Table,
    /// The columns in their roles as the table has them, without their values.
    pub chosen: &'a [Column],
    /// The same, as centres and sizes.
    pub columns: &'a Columns,
    pub options: &'a Options,
    pub frame: &'a Frame,
    /// Those of the sample, in the solver's lengths.
    pub radii: Vec<f64>,
    /// The sample's rows.
    pub cells: Vec<Vec<&'a str>>,
    values: Vec<OnceCell<Vec<f64>>>,
}

/// The sample's share of what there is for each row.
pub fn sampled<T: Copy>(all: &[T]) -> Vec<T> {
    let step = all.len().div_ceil(SAMPLE);
    all.iter().copied().step_by(step).collect()
}

impl<'a> Evidence<'a> {
    pub fn new(
        table: &'a Table,
        (chosen, columns): (&'a [Column], &'a Columns),
        options: &'a Options,
        (frame, radii): (&'a Frame, &[f64]),
    ) -> Self {
        let mut cells = Vec::new();
        table.visit_rows(&sampled(&columns.rows), |row| cells.push(row.to_vec()));
        let values = vec![OnceCell::new(); table.names().len()];
        Self {
            table,
            chosen,
            columns,
            options,
            frame,
            radii: sampled(radii),
            cells,
            values,
        }
    }

    pub fn name(&self, column: usize) -> &Name {
        &self.table.names()[column]
    }

    /// A column's numbers in the sample, with NaN for any other cell.
    pub fn values(&self, column: usize) -> &[f64] {
        let parse = |cell| parse_number(split_unit(cell).0, self.columns.decimal);
        let value = |row: &Vec<&'a str>| parse(row[column]).unwrap_or(f64::NAN);
        self.values[column].get_or_init(|| self.cells.iter().map(value).collect())
    }

    pub fn varies(&self, column: usize) -> bool {
        varies(self.values(column))
    }

    /// The columns that play no role, with their senses.
    pub fn unused(&self) -> impl Iterator<Item = (usize, Sense)> {
        let all = self.table.names().iter().map(Name::sense).enumerate();
        let sets = self
            .options
            .sets
            .iter()
            .flat_map(|name| self.table.called(name.trim()));
        let used: Vec<usize> = self
            .chosen
            .iter()
            .map(|own| own.index)
            .chain(sets)
            .collect();
        all.filter(move |(index, _)| !used.contains(index))
    }

    /// The first of them that has this sense.
    pub fn find(&self, sense: Sense) -> Option<usize> {
        Some(self.unused().find(|(_, own)| *own == sense)?.0)
    }

    /// The chosen columns of the position, or those of the size.
    pub fn part(&self, has: fn(Role) -> bool) -> Vec<Column> {
        let part = self.chosen.iter().filter(|column| has(column.role));
        part.cloned().collect()
    }

    /// The names of some columns, and the setting that takes them.
    pub fn offer(&self, columns: &[Column]) -> (String, String) {
        let name = |column: &Column| plain(&self.name(column.index).text);
        (
            listed(columns.iter().map(name), 4),
            setting(self.table, columns),
        )
    }
}
