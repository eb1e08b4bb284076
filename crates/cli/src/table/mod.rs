//! Tables as people save them. This module finds the rows, names and numbers in a file, and
//! leaves what they say about pores to `input`.

mod body;
mod decode;
mod filter;
mod head;
mod header;
mod mark;
mod names;
mod number;
mod records;
mod respell;
mod role;
mod rows;
mod source;
#[cfg(test)]
mod tests;
mod workbook;

pub use body::Numbers;
pub use filter::Filter;
pub use names::Name;
pub use number::{Decimal, parse as parse_number};
pub use records::unescaped;
pub use role::Role;
pub use source::Hints;

use crate::error::Failure;
use crate::wording::{listed, quoted};
use head::Head;
use records::Records;

/// A file's text, with its header found.
#[derive(Debug)]
pub struct Table {
    /// How messages name the file.
    pub file: String,
    /// What was unusual about its form, for the report.
    pub notes: Vec<String>,
    text: String,
    head: Head,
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

    /// Whether the first rows of a column hold mostly numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.head.is_numeric(column)
    }

    /// The first cells of a column.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &str> {
        self.head.cells(column)
    }

    /// The column that a user means by a name, or by a number counted from 1.
    pub fn column(&self, text: &str, flag: &str) -> Result<usize, Failure> {
        let matching = |test: &dyn Fn(&Name) -> bool| -> Vec<usize> {
            (0..self.names().len())
                .filter(|&i| test(&self.names()[i]))
                .collect()
        };
        let mut found = matching(&|name| name.text == text);
        if let (true, Ok(number)) = (found.is_empty(), text.parse::<usize>()) {
            found.extend(number.checked_sub(1).filter(|&i| i < self.names().len()));
        } else if found.is_empty() {
            found = matching(&|name| name.answers_to(text));
        }
        let text = quoted(text);
        match found[..] {
            [column] => Ok(column),
            [] => Err(self.header_error(format!(
                "{flag} names {text}, but there is no such column. {}",
                self.inventory()
            ))),
            _ => {
                let numbers = listed(found.iter().map(|column| column + 1), 6);
                Err(self.header_error(format!(
                    "columns {numbers} are all called {text}. Give {flag} a number instead"
                )))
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
    pub fn header_error(&self, message: impl AsRef<str>) -> Failure {
        match self.header_line() {
            Some(line) => Failure::at_line(&self.file, line, message),
            None => Failure::in_file(&self.file, message),
        }
    }

    /// Calls `visit` with the cells of each row on one of `lines`, which ascend.
    pub fn visit_rows(&self, lines: &[usize], mut visit: impl FnMut(&[&str])) {
        let mut records = self.records();
        let mut cells = Vec::new();
        for &line in lines {
            while records
                .next_into(&mut cells)
                .is_some_and(|record| record.line < line)
            {}
            cells.resize(self.names().len(), "");
            visit(&cells);
        }
    }

    fn records(&self) -> Records<'_> {
        let (offset, line) = self.head.start;
        Records::new(&self.text[offset..], self.head.separator, line)
    }
}
