//! What the user should know about how their table was read.

use crate::message::Message;

/// The largest liberty taken with the geometry, which bounds the digits that a result deserves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// Its rough relative effect on a result. At 1, no digit can be trusted.
    pub size: f64,
    /// What it is, as a clause for people.
    pub cause: String,
}

/// Notes, warnings and doubts, gathered while reading.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub file: String,
    /// Short phrases for the account.
    pub notes: Vec<String>,
    pub warnings: Vec<Message>,
    pub doubt: Option<Doubt>,
    /// Whether the centres leave the sphere's radius open.
    pub is_radius_open: bool,
}

impl Remarks {
    pub fn warn(&mut self, text: impl Into<String>) {
        self.warn_at(&[], text);
    }

    pub fn warn_at(&mut self, lines: &[usize], text: impl Into<String>) {
        self.warnings.push(Message::at(&self.file, lines, text));
    }

    /// Records a liberty taken with the geometry, if it is the largest so far.
    pub fn doubt(&mut self, size: f64, cause: &str) {
        if self
            .doubt
            .as_ref()
            .is_none_or(|largest| size >= largest.size)
        {
            self.doubt = Some(Doubt {
                size,
                cause: cause.into(),
            });
        }
    }
}
