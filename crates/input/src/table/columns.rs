//! A table, and the ways to name its columns and visit its rows.

use super::head::Head;
use super::names::Name;
use super::records::Records;
use super::tools::Tool;
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::name::TableName;
use crate::text::{listed, plain, quoted};

/// Where a row of data starts.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    pub(super) offset: usize,
}

/// A file's text, with its header found.
#[derive(Debug)]
pub struct Table {
    /// How messages name the file.
    pub file: TableName,
    /// What was unusual about its form, for the report.
    pub notes: Vec<String>,
    /// The programs that it is known to come from.
    pub tools: Vec<&'static Tool>,
    /// The lines that a workbook hides, in order.
    pub hidden: Vec<usize>,
    /// Whether each cell has its own place, as in a workbook, so that none can have shifted.
    pub(super) is_grid: bool,
    pub(super) text: String,
    pub(super) head: Head,
}

impl Table {
    /// A name for each column. Without a header they are blank.
    pub fn names(&self) -> &[Name] {
        &self.head.names
    }

    /// The line of the header, if there is one.
    pub fn header_line(&self) -> Option<usize> {
        self.head.header_line
    }

    /// How messages name a column: by its header, or else by its number.
    pub fn label(&self, column: usize) -> String {
        match self.names()[column].text.as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quoted(name)),
        }
    }

    /// How a setting can name a column.
    pub fn key(&self, column: usize) -> String {
        let text = &self.names()[column].text;
        let is_safe = *text == plain(text) && !text.contains(',') && self.called(text) == [column];
        match is_safe && !text.is_empty() {
            true => text.clone(),
            false => (column + 1).to_string(),
        }
    }

    /// The lines above the data, other than the header.
    pub fn preamble(&self) -> &[String] {
        &self.head.preamble
    }

    /// Whether the first rows of a column hold mostly numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.head.is_numeric(column)
    }

    /// The first cells of a column.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &str> {
        self.head.cells(column)
    }

    /// The columns that a user may mean by a name, or by a number counted from 1.
    pub fn called(&self, text: &str) -> Vec<usize> {
        let matching = |test: &dyn Fn(&Name) -> bool| -> Vec<usize> {
            (0..self.names().len())
                .filter(|&i| test(&self.names()[i]))
                .collect()
        };
        match (matching(&|name| name.text == text), text.parse::<usize>()) {
            (exact, _) if !exact.is_empty() => exact,
            (_, Ok(number)) => {
                Vec::from_iter(number.checked_sub(1).filter(|&i| i < self.names().len()))
            }
            _ => matching(&|name| name.answers_to(text)),
        }
    }

    /// The one column that a user means in a setting.
    pub fn column(&self, text: &str, setting: &str) -> Result<usize, InputError> {
        let found = self.called(text);
        let text = quoted(text);
        match found[..] {
            [column] => Ok(column),
            [] => Err(self.header_error(
                ErrorKind::Columns,
                format!(
                    "`{setting}` names {text}, but there is no such column. {}",
                    self.inventory()
                ),
            )),
            _ => {
                let numbers = listed(found.iter().map(|column| column + 1), 6);
                Err(self.header_error(
                    ErrorKind::Columns,
                    format!(
                        "columns {numbers} are all called {text}. Give `{setting}` a number instead"
                    ),
                ))
            }
        }
    }

    /// A sentence that lists the columns.
    pub fn inventory(&self) -> String {
        match self.header_line() {
            Some(_) => format!(
                "The columns are {}",
                listed(self.names().iter().map(|name| quoted(&name.text)), 20)
            ),
            None => format!(
                "There is no header, and the columns are numbered 1 to {}",
                self.names().len()
            ),
        }
    }

    /// Bad input that concerns the columns rather than one row.
    pub fn header_error(&self, kind: ErrorKind, text: impl Into<String>) -> InputError {
        kind.with(Message::at(&self.file, self.header_line().as_slice(), text))
    }

    /// A warning that the table may have been misread.
    pub fn doubt(&self, kind: DoubtKind, lines: &[usize], text: impl Into<String>) -> Message {
        Message::at(&self.file, lines, text).doubting(Some(kind))
    }

    /// Calls `visit` with the cells of each of `rows`.
    pub fn visit_rows<'a>(&'a self, rows: &[Row], mut visit: impl FnMut(&[&'a str])) {
        let mut cells = Vec::new();
        for row in rows {
            Records::new(&self.text[row.offset..], self.head.separator, row.line)
                .next_into(&mut cells);
            cells.resize(self.names().len(), "");
            visit(&cells);
        }
    }

    /// The first `most` different values of a column in some rows.
    pub fn distinct(&self, column: usize, rows: &[Row], most: usize) -> Vec<&str> {
        let mut values = Vec::new();
        self.visit_rows(rows, |cells| {
            if values.len() < most && !values.contains(&cells[column]) {
                values.push(cells[column]);
            }
        });
        values
    }

    pub(super) fn records(&self) -> Records<'_> {
        let (offset, line) = self.head.start;
        Records::new(&self.text[offset..], self.head.separator, line)
    }
}
