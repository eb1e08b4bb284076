//! Tables as people save them. This module finds the rows, names and numbers in a file, and
//! leaves what they say about pores to `input`.

mod body;
mod decode;
mod head;
mod names;
mod number;
mod records;
#[cfg(test)]
mod tests;
mod workbook;

use std::io::Read;
use std::path::Path;

pub use body::{Filter, Numbers};
pub use names::{Name, Role};
pub use number::Decimal;
pub use records::unescaped;

use crate::error::Failure;
use crate::wording::{listed, quoted};
use head::Head;
use records::{Records, Separator};

/// The largest file that is read, in bytes.
const LARGEST_FILE: u64 = 1 << 30;

/// The longest line that is read, in bytes.
const LONGEST_LINE: usize = 1 << 20;

/// What the user has said about a table's form.
#[derive(Clone, Debug, Default)]
pub struct Hints<'a> {
    /// Column names that its header holds.
    pub names: Vec<&'a str>,
    /// The sheet of a workbook.
    pub sheet: Option<&'a str>,
}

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
    /// Reads a file, or standard input for `-`.
    pub fn open(path: &Path, hints: &Hints) -> Result<Self, Failure> {
        let piped = path == Path::new("-");
        let file = if piped {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let unreadable =
            |error| Failure::in_file(&file, format!("cannot be read: {error}. Check the path"));
        let too_large = || {
            let limit = LARGEST_FILE >> 30;
            Failure::in_file(
                &file,
                format!(
                    "larger than the limit of {limit} GiB. Keep only the columns of position and size"
                ),
            )
        };
        let mut bytes = Vec::new();
        let source: Box<dyn Read> = if piped {
            Box::new(std::io::stdin())
        } else {
            let opened = std::fs::File::open(path).map_err(unreadable)?;
            let size = opened.metadata().map_err(unreadable)?.len();
            if size > LARGEST_FILE {
                return Err(too_large());
            }
            bytes.reserve(size as usize + 1);
            Box::new(opened)
        };
        source
            .take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(too_large());
        }
        Self::parse(&file, bytes, hints)
    }

    /// Reads the bytes of a file, going by their content.
    pub fn parse(file: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Self, Failure> {
        if workbook::is_archive(&bytes) {
            return Self::from_workbook(file, &bytes, hints);
        }
        if hints.sheet.is_some() {
            return Err(Failure::in_file(
                file,
                "this is not a workbook. Leave out --sheet",
            ));
        }
        let (text, encoding) = decode::text(bytes).map_err(|why| Failure::in_file(file, why))?;
        let mut table = Self::from_text(file, text, hints)?;
        table.notes.extend(encoding.map(str::to_owned));
        Ok(table)
    }

    fn from_workbook(file: &str, bytes: &[u8], hints: &Hints) -> Result<Self, Failure> {
        let sheets = workbook::sheets(bytes).map_err(|why| Failure::in_file(file, why))?;
        let all = listed(sheets.iter().map(|(name, _)| quoted(name)), 12);
        let mut tables = Vec::new();
        let mut refusal = None;
        for (name, text) in sheets {
            if hints
                .sheet
                .is_none_or(|wanted| wanted.to_lowercase() == name.to_lowercase())
            {
                match Self::from_text(&format!("{file}, sheet {}", quoted(&name)), text, hints) {
                    Ok(table) => tables.push(table),
                    Err(failure) => refusal = refusal.or(Some(failure)),
                }
            }
        }
        if tables.iter().any(|table| table.head.recognised) {
            tables.retain(|table| table.head.recognised);
        }
        let cause = match (tables.pop(), refusal) {
            (Some(table), _) if tables.is_empty() => return Ok(table),
            (Some(_), _) => "several sheets hold a table",
            (None, Some(failure)) => return Err(failure),
            (None, None) => "found no such sheet with a table",
        };
        Err(Failure::in_file(
            file,
            format!("{cause}. Choose one with --sheet NAME; the sheets are {all}"),
        ))
    }

    fn from_text(file: &str, mut text: String, hints: &Hints) -> Result<Self, Failure> {
        if let Some(line) = overlong_line(&text) {
            let limit = LONGEST_LINE >> 20;
            let message =
                format!("longer than the limit of {limit} MiB. A table has one pore on each line");
            return Err(Failure::at_line(file, line, message));
        }
        let mut notes = Vec::new();
        let mut head = Head::find(&text, &hints.names);
        if !(0..head.names.len()).any(|column| head.is_numeric(column)) {
            if let Some(joined) = joined_triples(&text) {
                notes.push("three lines to a point".into());
                text = joined;
            } else if let Some(unwrapped) = unwrapped_rows(&text) {
                text = unwrapped;
            }
            head = Head::find(&text, &hints.names);
        }
        if head.sample.is_empty() {
            let cause = match head.header_line {
                _ if text.trim().is_empty() => "the table is empty",
                Some(_) => "the table is empty below its header",
                None => "found no row with two or more numbers",
            };
            let message =
                format!("{cause}. Give a row for each pore, under a header such as x,y,radius");
            return Err(Failure::in_file(file, message));
        }
        if !head.skipped.is_empty() {
            notes.push(format!(
                "skipped {} above the data",
                crate::wording::lines(&head.skipped)
            ));
        }
        Ok(Self {
            file: file.to_owned(),
            notes,
            text,
            head,
        })
    }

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

/// The number of the first line past the limit. It hops a limit at a time, back to a line end.
fn overlong_line(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut start = 0;
    while let Some(window) = bytes.get(start..=start + LONGEST_LINE) {
        match memchr::memrchr(b'\n', window) {
            Some(end) => start += end + 1,
            None => return Some(1 + memchr::memchr_iter(b'\n', &bytes[..start]).count()),
        }
    }
    None
}

/// Tables of spherical codes give one coordinate to a line. Only if every three make a point at
/// one distance from the origin is that what a lone column means. Line numbers are kept.
fn joined_triples(text: &str) -> Option<String> {
    let mut records = Records::new(text, Separator::Spaces, 1);
    let (mut cells, mut point) = (Vec::new(), Vec::new());
    let (mut joined, mut line) = (String::new(), 1);
    let (mut square, mut first_square) = (0.0, None);
    while let Some(record) = records.next_into(&mut cells) {
        match cells[..] {
            [] => continue,
            [cell] => point.push(cell),
            _ => return None,
        }
        square += number::parse(cells[0], Decimal::Point)?.powi(2);
        if point.len() == 1 {
            joined.extend(std::iter::repeat_n('\n', record.line - line));
            line = record.line;
        } else if point.len() == 3 {
            let ratio: f64 = square / *first_square.get_or_insert(square);
            ((ratio - 1.0).abs() < 1e-3).then_some(())?;
            joined.push_str(&point.join(" "));
            point.clear();
            square = 0.0;
        }
    }
    (point.is_empty() && line > 3).then(|| format!("{joined}\n"))
}

/// A spreadsheet that opened a CSV file as one column saves each row inside quotes.
fn unwrapped_rows(text: &str) -> Option<String> {
    let unwrap = |line: &str| match line.trim() {
        "" => Some(String::new()),
        line => Some(unescaped(line.strip_prefix('"')?.strip_suffix('"')?)),
    };
    let lines: Option<Vec<_>> = text.lines().map(unwrap).collect();
    Some(lines?.join("\n"))
}
