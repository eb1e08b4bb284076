//! Why a table gives no pores.

use crate::message::{Message, Setting};
use crate::name::TableName;

/// What is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    Unreadable,
    /// It is no table, is empty, or is past a limit.
    Form,
    /// A column is missing, or several have one claim.
    Columns,
    /// The table allows two readings.
    Ambiguous,
    /// A row is damaged, or a cell is not a number.
    Row,
    /// A filter is not understood, or keeps no row.
    Filter,
    /// The units do not fit together.
    Units,
    /// A pore has no size.
    Size,
    /// The centres do not lie on the surface, or do not determine it.
    Surface,
    /// The pores overlap, or do not fit on the surface.
    Geometry,
    /// The settings contradict each other.
    Settings,
}

/// Why a table gives no pores: the kind of fault, its place, its cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.worded(|setting| setting.to_string()))]
pub struct InputError {
    kind: ErrorKind,
    message: Message,
    notes: Vec<Message>,
}

impl ErrorKind {
    pub(crate) fn of(self, text: impl Into<String>) -> InputError {
        self.with(Message::new(text))
    }

    pub(crate) fn in_file(self, file: &TableName, text: impl Into<String>) -> InputError {
        self.with(Message::at(file, &[], text))
    }

    pub(crate) fn at_line(
        self,
        file: &TableName,
        line: usize,
        text: impl Into<String>,
    ) -> InputError {
        self.with(Message::at(file, &[line], text))
    }

    pub(crate) fn with(self, message: Message) -> InputError {
        InputError {
            kind: self,
            message,
            notes: Vec::new(),
        }
    }
}

impl InputError {
    /// What is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place, the cause and the way out.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The message, with each setting as `spell` writes it. Earlier warnings follow as notes, since
    /// they may hold the true cause: pores overlap, say, on a sphere that fits them poorly.
    pub fn worded(&self, mut spell: impl FnMut(Setting<'_>) -> String) -> String {
        let all = std::iter::once(&self.message).chain(&self.notes);
        all.map(|message| message.worded(&mut spell))
            .collect::<Vec<_>>()
            .join("\nnote: ")
    }

    pub(crate) fn noting(self, notes: Vec<Message>) -> Self {
        Self { notes, ..self }
    }
}
