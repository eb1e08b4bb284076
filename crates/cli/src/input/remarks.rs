//! What the user should know about how their table was read.

use crate::readable::digits_for;

/// Notes, warnings and doubts, gathered while reading.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// Short phrases for the report.
    pub notes: Vec<String>,
    /// Sentences for standard error and the JSON.
    pub warnings: Vec<String>,
    /// The rough relative size, and the cause, of the largest change made to the geometry.
    pub doubt: Option<(f64, &'static str)>,
}

impl Remarks {
    /// The most digits of a result that the changes made to the geometry leave.
    pub fn trusted_digits(&self) -> usize {
        self.doubt
            .map_or(usize::MAX, |(size, _)| digits_for(size).max(2))
    }

    /// Records a change made to the geometry, if it is the largest so far.
    pub(super) fn doubt(&mut self, size: f64, cause: &'static str) {
        if self.doubt.is_none_or(|(largest, _)| size >= largest) {
            self.doubt = Some((size, cause));
        }
    }
}
