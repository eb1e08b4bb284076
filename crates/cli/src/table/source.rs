//! From a file, whatever its form, to a table whose header is found. Sizes are limited here.

use std::io::Read;
use std::path::Path;

use super::head::Head;
use super::{Table, decode, respell, workbook};
use crate::error::Failure;
use crate::wording::{lines, listed, quoted};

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
        if let Some(rows) = respell::unbracketed_rows(&text) {
            text = rows;
        }
        let mut head = Head::find(&text, &hints.names);
        if !(0..head.names.len()).any(|column| head.is_numeric(column)) {
            if let Some(joined) = respell::joined_triples(&text) {
                notes.push("three lines to a point".into());
                text = joined;
            } else if let Some(unwrapped) = respell::unwrapped_rows(&text) {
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
            notes.push(format!("skipped {} above the data", lines(&head.skipped)));
        }
        Ok(Self {
            file: file.to_owned(),
            notes,
            text,
            head,
        })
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
