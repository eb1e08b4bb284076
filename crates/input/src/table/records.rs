//! Splitting text into rows of cells, without copying and with exact line numbers.

use memchr::{memchr, memchr_iter};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// One of this ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// Every separator, with those least likely to occur inside a cell first.
    pub const ALL: [Self; 5] = [
        Self::Byte(b'\t'),
        Self::Byte(b';'),
        Self::Byte(b','),
        Self::Byte(b'|'),
        Self::Spaces,
    ];

    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Spaces => byte == b' ' || byte == b'\t',
        }
    }
}

/// One row. Its cells are in the vector handed to [`Records::next_into`].
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// The line it starts on, counted from 1.
    pub line: usize,
    /// Where it starts in the text.
    pub offset: usize,
    /// Whether a quoted cell carried it over a line end.
    pub spans_lines: bool,
    /// For a comment, what follows its mark. A comment has no cells.
    pub comment: Option<&'a str>,
}

/// The rows of a text. Rows that hold nothing are passed over.
pub struct Records<'a> {
    text: &'a str,
    separator: Separator,
    position: usize,
    line: usize,
}

impl<'a> Records<'a> {
    /// Reads `text`, whose first line has the number `line`.
    pub fn new(text: &'a str, separator: Separator, line: usize) -> Self {
        Self {
            text,
            separator,
            position: 0,
            line,
        }
    }

    /// Reads the next row. Cells are trimmed and lose their outer quotes; see [`unescaped`].
    pub fn next_into(&mut self, cells: &mut Vec<&'a str>) -> Option<Record<'a>> {
        while self.position < self.text.len() {
            cells.clear();
            let offset = self.position;
            let line = self.line;
            let mut end = self.line_end(offset);
            let comment = comment(&self.text[offset..end]);
            if comment.is_none() {
                end = self.split_row(end, cells);
            }
            let spans_lines = self.line > line;
            self.position = end + 1;
            self.line += 1;
            if comment.is_some() || cells.iter().any(|cell| !cell.is_empty()) {
                return Some(Record {
                    line,
                    offset,
                    spans_lines,
                    comment,
                });
            }
        }
        None
    }

    fn line_end(&self, from: usize) -> usize {
        memchr(b'\n', &self.text.as_bytes()[from..]).map_or(self.text.len(), |n| from + n)
    }

    /// Splits the row at the current position, whose first line ends at `end`.
    /// Returns where the row ends.
    fn split_row(&mut self, mut end: usize, cells: &mut Vec<&'a str>) -> usize {
        let bytes = self.text.as_bytes();
        let mut at = self.position;
        loop {
            let spaces = self.separator == Separator::Spaces;
            while at < end && (bytes[at] == b' ' || spaces && bytes[at] == b'\t') {
                at += 1;
            }
            if spaces && (at == end || bytes[at] == b'#' && !is_error_value(&bytes[at..end])) {
                return end;
            }
            let stop = if let Some((close, stop)) = self.quoted_cell(at) {
                cells.push(trimmed(&self.text[at + 1..close]));
                if stop > end {
                    self.line += memchr_iter(b'\n', &bytes[at..close]).count();
                    end = self.line_end(stop);
                }
                stop
            } else {
                let rest = &bytes[at..end];
                let length = match self.separator {
                    Separator::Byte(separator) => memchr(separator, rest),
                    Separator::Spaces => memchr::memchr2(b' ', b'\t', rest),
                };
                let stop = length.map_or(end, |n| at + n);
                cells.push(trimmed(&self.text[at..stop]));
                stop
            };
            if stop >= end {
                return end;
            }
            at = stop + 1;
        }
    }

    /// The closing quote and the end of a cell that is properly quoted from `start`.
    /// A stray quote is ordinary text, so that it cannot swallow the rows after it.
    fn quoted_cell(&self, start: usize) -> Option<(usize, usize)> {
        let bytes = self.text.as_bytes();
        if bytes.get(start) != Some(&b'"') {
            return None;
        }
        let mut close = start + 1;
        loop {
            close += memchr(b'"', &bytes[close..])?;
            if bytes.get(close + 1) != Some(&b'"') {
                break;
            }
            close += 2;
        }
        let mut stop = close + 1;
        while self.separator != Separator::Spaces && bytes.get(stop) == Some(&b' ') {
            stop += 1;
        }
        let ends = |byte: &u8| *byte == b'\n' || self.separator.matches(*byte);
        bytes.get(stop).is_none_or(ends).then_some((close, stop))
    }
}

/// The cells of a single line.
pub fn split(line: &str, separator: Separator) -> Vec<&str> {
    let mut cells = Vec::new();
    Records::new(line, separator, 1).next_into(&mut cells);
    cells
}

/// A cell's text with doubled quotes made single.
pub fn unescaped(cell: &str) -> String {
    cell.replace("\"\"", "\"")
}

fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}'),
    }
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_ascii_start();
    match line.as_bytes() {
        bytes @ [b'#', ..] if !is_error_value(bytes) => Some(line.trim_start_matches('#')),
        [b'%', ..] => Some(line.trim_start_matches('%')),
        [b'/', b'/', ..] => Some(&line[2..]),
        [b'`', b'`', b'`', ..] => Some(""),
        _ => None,
    }
}

/// A spreadsheet's `#N/A`, `#DIV/0!` or `#NAME?` is a broken value, not a comment.
fn is_error_value(text: &[u8]) -> bool {
    let inside = |b: &&u8| b.is_ascii_uppercase() || b"/0".contains(b);
    let length = text[1..].iter().take_while(inside).count();
    let word = &text[1..=length];
    word == b"N/A"
        || word == b"NV"
        || length > 2 && matches!(text.get(length + 1), Some(b'!' | b'?'))
}
