//! How messages name a table and its rows.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::text::{self, listed};

/// A table in memory has its headings on line 1, and its row 0 here.
const FIRST_ROW: usize = 2;

/// Where a table's text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// A file, whose lines count from 1.
    File,
    /// Columns in memory, whose rows count from 0.
    Columns,
    /// An array in memory, likewise. Its caller has given the columns their roles.
    Array,
}

/// A table's name, and how its rows are counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableName {
    name: String,
    form: Form,
}

impl TableName {
    pub(crate) fn new(name: impl Into<String>, form: Form) -> Self {
        Self {
            name: name.into(),
            form,
        }
    }

    /// The name.
    pub fn as_str(&self) -> &str {
        &self.name
    }

    /// Where its text came from.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The number by which its user knows a line of its text.
    pub fn row(&self, line: usize) -> usize {
        match self.form {
            Form::File => line,
            Form::Columns | Form::Array => line.saturating_sub(FIRST_ROW),
        }
    }

    /// `lines 4 and 9` of a file, or `rows 2 and 7` in memory.
    pub fn lines(&self, lines: &[usize]) -> String {
        match (self.form, lines) {
            (Form::File, _) => text::lines(lines),
            (_, &[line]) if line < FIRST_ROW => "the columns".into(),
            (_, &[line]) => format!("row {}", self.row(line)),
            _ => format!(
                "rows {}",
                listed(lines.iter().map(|&line| self.row(line)), 6)
            ),
        }
    }

    /// The start of a message about some lines, or with none about the whole table.
    pub fn place(&self, lines: &[usize]) -> String {
        match lines {
            [] => self.name.clone(),
            _ => format!("{}, {}", self.name, self.lines(lines)),
        }
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
