//! Tables in files and in memory. All go through the one reader, which reads text.

use std::io::Write;
use std::path::{Path, PathBuf};

use poreflux_input::{Decimal, Form, Source};

use crate::csv;
use crate::error::Error;
use crate::settings::sentence;

/// A table of pores, points or samples that is yet to be read. A path converts to one.
#[derive(Clone, Debug)]
pub struct Table(Content);

#[derive(Clone, Debug)]
enum Content {
    File(Source),
    Columns {
        name: String,
        headings: Vec<String>,
        columns: Vec<Vec<Entry>>,
    },
    Array {
        name: String,
        headings: Vec<String>,
        values: Vec<f64>,
    },
}

/// A cell of a column in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// A number. NaN is an empty cell.
    Number(f64),
    /// A text, which is read as it would be in a file.
    Text(String),
}

impl From<f64> for Entry {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<P: AsRef<Path>> From<P> for Table {
    fn from(path: P) -> Self {
        Self::path(path.as_ref())
    }
}

impl Table {
    /// A file, or standard input for `-`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Content::File(Source::path(path)))
    }

    /// The content of a file, which messages call `name`.
    pub fn bytes(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self(Content::File(Source::bytes(name, content)))
    }

    /// The columns of a data frame, with a heading for each or for none. They are read as a file's
    /// would be, but messages count rows from 0.
    pub fn columns(name: &str, headings: &[impl AsRef<str>], columns: Vec<Vec<Entry>>) -> Self {
        Self(Content::Columns {
            name: name.into(),
            headings: headings.iter().map(|own| own.as_ref().into()).collect(),
            columns,
        })
    }

    /// Exact numbers, row after row, under headings such as `x [um]`. Messages count rows from 0.
    ///
    /// ```
    /// use poreflux::{Pores, Reading, Table};
    ///
    /// let table = Table::array("two discs", &["x", "y", "radius"], vec![0.0, 0.0, 1.0, 4.0, 0.0, 0.5]);
    /// let pores = Pores::read(table, &Reading::new())?;
    /// assert_eq!(Vec::from_iter(pores.radii()), [1.0, 0.5]);
    /// # Ok::<(), poreflux::Error>(())
    /// ```
    pub fn array(name: &str, headings: &[impl AsRef<str>], values: Vec<f64>) -> Self {
        Self(Content::Array {
            name: name.into(),
            headings: headings.iter().map(|own| own.as_ref().into()).collect(),
            values,
        })
    }

    /// What the reader takes, and the decimal mark to read it with, given the one that was asked for.
    pub(crate) fn open(self, asked: Option<Decimal>) -> Result<(Source, Option<Decimal>), Error> {
        match self.0 {
            Content::File(source) => Ok((source, asked)),
            Content::Array {
                name,
                headings,
                values,
            } => {
                if headings.is_empty() || values.len() % headings.len() != 0 {
                    return Err(ragged(&name));
                }
                let text = exact_text(&headings, &values);
                Ok((
                    Source::in_memory(name, text, Form::Array),
                    Some(Decimal::Point),
                ))
            }
            Content::Columns {
                name,
                headings,
                columns,
            } => {
                let is_headed = headings.is_empty() || headings.len() == columns.len();
                if !is_headed || columns.iter().any(|own| own.len() != columns[0].len()) {
                    return Err(ragged(&name));
                }
                // Texts such as 1,5 leave the mark to the reader.
                let is_open =
                    asked == Some(Decimal::Comma) || columns.iter().flatten().any(has_comma);
                let text = frame_text(&headings, &columns, is_open);
                let decimal = if is_open { asked } else { Some(Decimal::Point) };
                Ok((Source::in_memory(name, text, Form::Columns), decimal))
            }
        }
    }
}

fn ragged(name: &str) -> Error {
    sentence![
        name,
        ": the columns differ in length. Give each a heading, and a value for every row"
    ]
    .into()
}

fn has_comma(entry: &Entry) -> bool {
    let is_marked = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    matches!(entry, Entry::Text(text) if text.as_bytes().windows(3).any(is_marked))
}

/// A text on one line, in quotation marks.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace(['\n', '\r'], " ").replace('"', "\"\"")
    )
}

fn exact_text(headings: &[String], values: &[f64]) -> Vec<u8> {
    let width = headings.len();
    let rows = values.len() / width;
    // One number in full tells the reader that its column was not rounded for print.
    let in_full: Vec<_> = (0..width)
        .map(|column| (0..rows).find(|row| values[row * width + column].is_normal()))
        .collect();
    let header: Vec<_> = headings.iter().map(|heading| quoted(heading)).collect();
    csv::table(&header, rows, |row, text| {
        for (column, &value) in values[row * width..][..width].iter().enumerate() {
            if in_full[column] == Some(row) || value.is_nan() {
                _ = write!(text, "{value:.17e}");
            } else {
                csv::push_number(text, value);
            }
            text.push(b',');
        }
        text.pop();
    })
}

/// Without headings, a blank line keeps their place, so that rows count alike.
fn frame_text(headings: &[String], columns: &[Vec<Entry>], is_mark_open: bool) -> Vec<u8> {
    let header: Vec<_> = headings.iter().map(|heading| quoted(heading)).collect();
    csv::table(&header, columns.first().map_or(0, Vec::len), |row, text| {
        for column in columns {
            let cell = match &column[row] {
                Entry::Text(cell) => cell,
                Entry::Number(number) if number.is_nan() => "",
                Entry::Number(number) if is_mark_open => &without_mark(*number),
                Entry::Number(number) => &format!("{number:?}"),
            };
            text.extend(quoted(cell).bytes());
            text.push(b',');
        }
        text.pop();
    })
}

/// 1.25 as `125e-2`, which reads alike under either decimal mark.
fn without_mark(number: f64) -> String {
    let scientific = format!("{number:e}");
    let Some((mantissa, Ok(exponent))) = (scientific.split_once('e'))
        .map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return scientific;
    };
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    match exponent - decimals.len() as i32 {
        0.. if exponent < f64::DIGITS as i32 => number.to_string(),
        power => format!("{whole}{decimals}e{power}"),
    }
}
