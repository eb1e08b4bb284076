//! What the user should know about how their table was read.

use crate::error::Failure;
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

    /// A refusal with the warnings so far, which may hold its true cause: pores overlap, say,
    /// because they were projected onto a sphere that fits poorly.
    pub(super) fn annotate(&self, failure: Failure) -> Failure {
        let Failure::BadInput(mut message) = failure else {
            return failure;
        };
        for warning in &self.warnings {
            message.extend(["\nnote: ", warning]);
        }
        Failure::BadInput(message)
    }

    /// Records a change made to the geometry, if it is the largest so far.
    pub(super) fn doubt(&mut self, size: f64, cause: &'static str) {
        if self.doubt.is_none_or(|(largest, _)| size >= largest) {
            self.doubt = Some((size, cause));
        }
    }
}
