//! Rows of a table, as messages name them.

use poreflux_input::{Input, TableName};

/// A table, and the rows of it that a message concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    table: TableName,
    lines: Vec<usize>,
}

impl Place {
    pub(crate) fn new(table: TableName, lines: impl IntoIterator<Item = usize>) -> Self {
        let mut lines = Vec::from_iter(lines);
        lines.sort_unstable();
        lines.dedup();
        Self { table, lines }
    }

    /// The rows that some pores came from. With none, it is the table as a whole.
    pub(crate) fn of_pores(input: &Input, pores: &[usize]) -> Self {
        let lines = pores.iter().flat_map(|&pore| input.lines_of(pore));
        Self::new(input.table_name(), lines)
    }

    /// The table's name.
    pub fn table(&self) -> &str {
        self.table.as_str()
    }

    /// A file's lines, counted from 1; or the rows of a table in memory, counted from 0.
    pub fn rows(&self) -> Vec<usize> {
        self.lines
            .iter()
            .map(|&line| self.table.row(line))
            .collect()
    }

    /// The start of a message, as in `pores.csv, line 4`.
    pub(crate) fn heading(&self) -> String {
        self.table.place(&self.lines)
    }

    /// The same within a sentence, as in `on line 4 of pores.csv`.
    pub(crate) fn phrase(&self) -> String {
        match self.lines[..] {
            [] => format!("in {}", self.table),
            _ => format!("on {} of {}", self.table.lines(&self.lines), self.table),
        }
    }
}
