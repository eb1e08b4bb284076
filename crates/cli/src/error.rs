//! How a command ends: the exit statuses, and the failures behind them.

use poreflux::{Flags, Verdict};

/// How a command that produced its result ends. The worse is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The result meets the tolerance.
    #[default]
    Done,
    /// The best result was given, but it is short of the tolerance.
    ShortOfTolerance,
}

/// Why a command produced no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    /// Bad input or usage. The message names the place, the cause and the way out.
    #[error("{0}")]
    BadInput(String),
    /// Anything else, such as a full disk.
    #[error("{0}")]
    Other(String),
    /// Whoever was reading our output has stopped.
    #[error("the output was closed")]
    ClosedPipe,
}

impl Failure {
    /// Bad input that belongs to no file.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::BadInput(message.into())
    }

    /// Bad input in a file as a whole.
    pub fn in_file(file: &str, message: impl AsRef<str>) -> Self {
        Self::BadInput(format!("{file}: {}", message.as_ref()))
    }

    /// Bad input on one line of a file, counted from 1.
    pub fn at_line(file: &str, line: usize, message: impl AsRef<str>) -> Self {
        Self::BadInput(format!("{file}, line {line}: {}", message.as_ref()))
    }
}

impl From<poreflux::Error> for Failure {
    fn from(error: poreflux::Error) -> Self {
        match error.is_bad_input() {
            true => Self::BadInput(error.worded(&Flags)),
            false => Self::Other(error.worded(&Flags)),
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Other(format!("cannot write the result as JSON: {error}"))
    }
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Self {
        match verdict.meets_tolerance() {
            true => Self::Done,
            false => Self::ShortOfTolerance,
        }
    }
}

/// The process's exit status for a command's outcome.
pub fn exit_code(outcome: &Result<Status, Failure>) -> u8 {
    match outcome {
        Ok(Status::Done) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Other(_)) => 1,
        Err(Failure::BadInput(_)) => 2,
        Ok(Status::ShortOfTolerance) => 3,
    }
}
