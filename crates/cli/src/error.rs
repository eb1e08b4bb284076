//! How a command ends: the exit statuses, and the failures behind them.

use poreflux_input::{InputError, Setting};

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

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::BadInput(error.worded(as_flag))
    }
}

impl From<poreflux_plot::PlotError> for Failure {
    fn from(error: poreflux_plot::PlotError) -> Self {
        Self::Other(error.to_string())
    }
}

/// A setting as it is typed in a shell.
pub fn as_flag(Setting { name, value, .. }: Setting<'_>) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "=_-./,".contains(c);
    match value {
        None => format!("--{name}"),
        Some(value) if value.chars().all(is_plain) => format!("--{name} {value}"),
        Some(value) => format!("--{name} '{}'", value.replace('\'', r"'\''")),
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
