//! What the user should know about how their table was read.

use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::name::TableName;

/// A liberty with the geometry that may change a result by more than this draws a warning.
pub const NOTABLE: f64 = 0.02;

/// The largest liberty taken with the geometry, which bounds the digits that a result deserves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// Its rough relative effect on a result. At 1, no digit can be trusted.
    pub size: f64,
    /// What it is, as a clause for people.
    pub cause: String,
}

impl Doubt {
    /// The significant digits that it leaves: one for each power of ten, but two for an effect of up
    /// to 3% and one up to 30%, since such an effect is itself known only roughly.
    pub fn digits(&self) -> usize {
        let powers = -self.size.log10();
        (powers as usize).max(powers.round().min(2.0) as usize)
    }
}

/// Notes, warnings and doubts, gathered while reading.
#[derive(Clone, Debug)]
pub struct Remarks {
    pub file: TableName,
    /// Short phrases for the account.
    pub notes: Vec<String>,
    pub warnings: Vec<Message>,
    pub liberty: Option<Doubt>,
    /// Whether the centres leave the sphere's radius open.
    pub is_radius_open: bool,
}

impl Remarks {
    pub fn new(file: &TableName) -> Self {
        Self {
            file: file.clone(),
            notes: Vec::new(),
            warnings: Vec::new(),
            liberty: None,
            is_radius_open: false,
        }
    }

    /// Warns that the table may have been misread.
    pub fn doubt(&mut self, kind: DoubtKind, text: impl Into<String>) {
        self.warn(Some(kind), &[], text);
    }

    /// Warns of some lines. Without a doubt, it is of something that the user has asked for.
    pub fn warn(&mut self, doubt: Option<DoubtKind>, lines: &[usize], text: impl Into<String>) {
        self.warnings
            .push(Message::at(&self.file, lines, text).doubting(doubt));
    }

    /// Records a liberty taken with the geometry, if it is the largest so far.
    pub fn limit(&mut self, size: f64, cause: &str) {
        if self
            .liberty
            .as_ref()
            .is_none_or(|largest| size >= largest.size)
        {
            self.liberty = Some(Doubt {
                size,
                cause: cause.into(),
            });
        }
    }
}

/// The error that `strict` makes of some warnings, if any is a doubt.
pub fn refuse_doubts(warnings: &[Message]) -> Result<(), InputError> {
    let mut doubts: Vec<_> = warnings
        .iter()
        .filter(|warning| warning.doubt().is_some())
        .cloned()
        .collect();
    if doubts.is_empty() {
        return Ok(());
    }
    doubts.push(Message::new(
        "`strict` makes each doubt about the reading an error",
    ));
    Err(ErrorKind::Ambiguous.with(doubts.remove(0)).noting(doubts))
}
