//! From a file, whatever its form, to a table whose header is found. Sizes are limited here.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::columns::Table;
use super::head::Head;
use super::header::WIDEST;
use super::workbook::Sheet;
use super::{decode, respell, star, tools, workbook};
use crate::error::{ErrorKind, InputError};
use crate::name::{Form, TableName};
use crate::text::{counted, listed, quoted};

/// The largest file that is read, in bytes.
const LARGEST_FILE: u64 = 1 << 30;

/// The longest line that is read, in bytes.
const LONGEST_LINE: usize = 1 << 20;

/// What the start of a file holds if it is in a format that is not read, and the way out.
#[rustfmt::skip]
const FORMATS: [(&[u8], &str); 7] = [
    (b"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel file. Save it as xlsx or CSV"),
    (b"\x1f\x8b\x08", "the file is compressed. Unpack it, or pipe it in: zcat FILE | poreflux solve -"),
    (b"mimetypeapplication/vnd.oasis", "this is an OpenDocument spreadsheet. Save it as xlsx or CSV"),
    (b"\x93NUMPY", "this is numpy's .npy. Write the array with numpy.savetxt, or give it to the Python package"),
    (b".npy\x01\x00", "this is numpy's .npz. Write an array with numpy.savetxt, or give it to the Python package"),
    (b"\nformat binary_", "this is a binary PLY file. Save it as ASCII"),
    (b"<CellCounter_Marker", "these are the markers of Fiji's Cell Counter. Load them there, press Measure, and save that table as CSV"),
];

/// Where a table comes from.
#[derive(Clone, Debug)]
pub struct Source(Origin);

#[derive(Clone, Debug)]
enum Origin {
    Path(PathBuf),
    Bytes(TableName, Vec<u8>),
}

impl Source {
    /// A file, or standard input for `-`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Origin::Path(path.into()))
    }

    /// The content of a file, which messages call `name`.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self::in_memory(name.into(), content.into(), Form::File)
    }

    /// The same for text that was written for a table of this form.
    #[doc(hidden)]
    pub fn in_memory(name: impl Into<String>, content: Vec<u8>, form: Form) -> Self {
        Self(Origin::Bytes(TableName::new(name, form), content))
    }
}

/// What the user has said about a table's form.
#[derive(Clone, Debug, Default)]
pub struct Hints<'a> {
    /// Column names that its header holds.
    pub names: Vec<&'a str>,
    /// The sheet of a workbook, or the block of a STAR file.
    pub sheet: Option<&'a str>,
    /// Whether its rows are samples and no pores, so that one number makes a row.
    pub is_record: bool,
}

impl Table {
    pub fn open(source: Source, hints: &Hints) -> Result<Self, InputError> {
        match source.0 {
            Origin::Path(path) => Self::from_path(&path, hints),
            Origin::Bytes(name, bytes) => Self::parse(&name, bytes, hints),
        }
    }

    fn from_path(path: &Path, hints: &Hints) -> Result<Self, InputError> {
        let piped = path == Path::new("-");
        let file = if piped {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let file = TableName::new(file, Form::File);
        let unreadable = |error| {
            ErrorKind::Unreadable.in_file(&file, format!("cannot be read: {error}. Check the path"))
        };
        let too_large = || {
            let limit = LARGEST_FILE >> 30;
            ErrorKind::Form.in_file(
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
        // In any encoding, this much with no line end is a line past the limit: read no more of it.
        let top = 4 * LONGEST_LINE as u64;
        let mut source = source.take(top);
        source.read_to_end(&mut bytes).map_err(unreadable)?;
        let has_lines = memchr::memchr2(b'\n', b'\r', &bytes).is_some();
        if source.limit() == 0 && (has_lines || workbook::is_archive(&bytes)) {
            source.set_limit(LARGEST_FILE + 1 - top);
            source.read_to_end(&mut bytes).map_err(unreadable)?;
        }
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(too_large());
        }
        Self::parse(&file, bytes, hints)
    }

    /// Reads the bytes of a file, going by their content.
    pub fn parse(file: &TableName, bytes: Vec<u8>, hints: &Hints) -> Result<Self, InputError> {
        let refuse = |cause: &str| ErrorKind::Form.in_file(file, cause);
        let start = &bytes[..bytes.len().min(128)];
        let is_in = |(mark, _): &&(&[u8], _)| memchr::memmem::find(start, mark).is_some();
        if let Some((_, cause)) = FORMATS.iter().find(is_in) {
            return Err(refuse(cause));
        }
        if workbook::is_archive(&bytes) {
            let sheets = workbook::sheets(&bytes).map_err(|why| refuse(&why))?;
            let table = Self::one_of(file, "sheet", sheets, hints)?;
            // Without a header, a column or a row of such cells would pass for text.
            return match workbook::uncalculated(&table.text).filter(|_| !table.head.recognised) {
                Some(cause) => Err(ErrorKind::Row.in_file(&table.file, cause)),
                None => Ok(Self {
                    is_grid: true,
                    ..table
                }),
            };
        }
        let (text, encoding) = decode::text(bytes).map_err(refuse)?;
        let mut table = match star::blocks(&text) {
            Some(blocks) if blocks.len() > star::MOST_LOOPS => {
                return Err(refuse(
                    "this STAR file has too many loops. Keep the one with the particles",
                ));
            }
            Some(blocks) => Self::one_of(file, "block", blocks, hints)?,
            None if hints.sheet.is_some() => {
                return Err(refuse("this is not a workbook. Leave out `sheet`"));
            }
            None => Self::from_text(file, text, hints)?,
        };
        table.notes.extend(encoding.map(str::to_owned));
        Ok(table)
    }

    /// The table among `sheets`, each of which is a `part` of the file.
    fn one_of(
        file: &TableName,
        part: &str,
        sheets: Vec<Sheet>,
        hints: &Hints,
    ) -> Result<Self, InputError> {
        let all = listed(sheets.iter().map(|(name, ..)| quoted(name)), 12);
        let mut tables = Vec::new();
        let mut refusal = None;
        for (name, text, hidden) in sheets {
            if hints
                .sheet
                .is_none_or(|wanted| wanted.to_lowercase() == name.to_lowercase())
            {
                let name = TableName::new(format!("{file}, {part} {}", quoted(&name)), file.form());
                match Self::from_text(&name, text, hints) {
                    Ok(table) => tables.push(Self { hidden, ..table }),
                    Err(failure) => refusal = refusal.or(Some(failure)),
                }
            }
        }
        if tables.iter().any(|table| table.head.recognised) {
            tables.retain(|table| table.head.recognised);
        }
        let cause = match (tables.pop(), refusal) {
            (Some(table), _) if tables.is_empty() => return Ok(table),
            (Some(_), _) => format!("several {part}s hold a table"),
            (None, Some(failure)) => return Err(failure),
            (None, None) => format!("found no such {part} with a table"),
        };
        let advice = match hints.is_record {
            true => "Save one as a file of its own",
            false => "Choose one with `sheet NAME`",
        };
        Err(ErrorKind::Form.in_file(file, format!("{cause}. {advice}; the {part}s are {all}")))
    }

    fn from_text(file: &TableName, mut text: String, hints: &Hints) -> Result<Self, InputError> {
        let no_table = |format: &str| {
            let text = format!(
                "this is {format}, which is not read. Give a table as CSV or other delimited text, xlsx, xyz or STAR, with a row for each pore"
            );
            ErrorKind::Form.in_file(file, text)
        };
        if let Some(format) = other_format(&text) {
            return Err(no_table(format));
        }
        if let Some(line) = overlong_line(&text) {
            let limit = LONGEST_LINE >> 20;
            let message =
                format!("longer than the limit of {limit} MiB. A table has one pore on each line");
            return Err(ErrorKind::Form.at_line(file, line, message));
        }
        let mut notes = Vec::new();
        if let Some(rows) = respell::vertices(&text) {
            notes.push("the vertices of a mesh".into());
            text = rows;
        } else if let Some(rows) =
            respell::unbracketed_rows(&text).or_else(|| respell::quoted_labels(&text))
        {
            text = rows;
        } else if is_nested_list(&text) {
            return Err(no_table("a JSON list"));
        }
        let mut head = Head::find(&text, &hints.names, hints.is_record);
        if !(0..head.names.len()).any(|column| head.is_numeric(column)) {
            if let Some(joined) = respell::joined_triples(&text) {
                notes.push("three lines to a point".into());
                text = joined;
            } else if let Some(unwrapped) = respell::unwrapped_rows(&text) {
                text = unwrapped;
            }
            head = Head::find(&text, &hints.names, hints.is_record);
        }
        if head.usual_width > WIDEST {
            let count = counted(head.usual_width, "column");
            let most = counted(WIDEST, "column");
            let cause = format!(
                "the table has {count}, and the limit is {most}. Keep only those of position and size"
            );
            return Err(ErrorKind::Form.in_file(file, cause));
        }
        if head.sample.is_empty() {
            if let Some(cause) = workbook::uncalculated(&text) {
                return Err(ErrorKind::Row.in_file(file, cause));
            }
            let cause = match head.header_line {
                _ if text.trim().is_empty() => "the table is empty",
                Some(_) => "the table is empty below its header",
                None => {
                    "found no row in which commas, semicolons, tabs, bars or spaces set two numbers apart"
                }
            };
            let message = match hints.is_record {
                true => "found no row of numbers. Give a row for each sample, under a header such as time [s],current [nA]".into(),
                false => format!("{cause}. Give a row for each pore, under a header such as x,y,radius"),
            };
            return Err(ErrorKind::Form.in_file(file, message));
        }
        if !head.skipped.is_empty() {
            notes.push(format!(
                "skipped {} above the data",
                file.lines(&head.skipped)
            ));
        }
        Ok(Self {
            file: file.to_owned(),
            notes,
            tools: tools::settle(&mut head.names),
            hidden: Vec::new(),
            is_grid: false,
            text,
            head,
        })
    }
}

fn first_marks(text: &str) -> String {
    text.chars()
        .filter(|c| !c.is_whitespace())
        .take(9)
        .collect()
}

/// The name of a format that holds numbers, but in no table.
fn other_format(text: &str) -> Option<&'static str> {
    let start = first_marks(text).to_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    if starts(&["{\"", "[{\""]) {
        Some("JSON")
    } else {
        starts(&["<?xml", "<svg", "<html", "<!doctype"]).then_some("XML or HTML")
    }
}

fn is_nested_list(text: &str) -> bool {
    first_marks(text).starts_with("[[") && text.trim_end().ends_with(']')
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
