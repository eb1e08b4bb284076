//! Sentences that name settings, which each program spells in its own way.

use std::fmt;

use crate::name::TableName;

/// A setting that a message names, such as a flag of a command or a keyword of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting<'a> {
    /// Its name, in lower case with hyphens, as in `sphere-radius`.
    pub name: &'a str,
    /// A value to give it, or a placeholder in capitals.
    pub value: Option<&'a str>,
}

/// What a warning leaves open about how a table was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum DoubtKind {
    /// A column was given its role with no name to go by, or by one that was not wholly understood.
    Guess,
    /// Another column could play a role, and would give another result.
    Rival,
    /// A length may be in another unit.
    Units,
    /// A row may be no pore of this surface, or one that is may have been left out.
    Rows,
    /// The pores may lie on another surface, or repeat by another cell.
    Surface,
}

/// A remark for people, with the place in a file that it concerns. The wording may change
/// between releases. Displayed as it is, it has each [`Setting`] between backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    file: Option<TableName>,
    lines: Vec<usize>,
    text: String,
    doubt: Option<DoubtKind>,
}

impl Message {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self {
            file: None,
            lines: Vec::new(),
            text: text.into(),
            doubt: None,
        }
    }

    pub(crate) fn at(file: &TableName, lines: &[usize], text: impl Into<String>) -> Self {
        Self {
            file: Some(file.clone()),
            lines: lines.into(),
            ..Self::new(text)
        }
    }

    pub(crate) fn doubting(self, doubt: Option<DoubtKind>) -> Self {
        Self { doubt, ..self }
    }

    /// What it leaves open, if it is a warning that [`strict`](crate::Options::strict) makes an error.
    pub fn doubt(&self) -> Option<DoubtKind> {
        self.doubt
    }

    /// Its sentences, with the settings between backticks.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The file that it concerns, with the sheet if that is a workbook.
    pub fn file(&self) -> Option<&str> {
        self.file.as_ref().map(TableName::as_str)
    }

    /// The lines that it concerns, counted from 1. A table in memory has its row 0 on line 2.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// The place and the sentences, with each setting as `spell` writes it.
    pub fn worded(&self, mut spell: impl FnMut(Setting<'_>) -> String) -> String {
        let place = self
            .file
            .as_ref()
            .map(|file| file.place(&self.lines) + ": ");
        let mut worded = place.unwrap_or_default();
        // A user's own text has lost its backticks to `text::plain`.
        for (index, part) in self.text.split('`').enumerate() {
            if index % 2 == 0 {
                worded += part;
            } else {
                let (name, value) = part
                    .split_once(' ')
                    .map_or((part, None), |(n, v)| (n, Some(v)));
                worded += &spell(Setting { name, value });
            }
        }
        worded
    }
}

impl fmt::Display for Setting<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) => write!(formatter, "`{} {value}`", self.name),
            None => write!(formatter, "`{}`", self.name),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(|setting| setting.to_string()))
    }
}
