//! Standard output, standard error and the log.

use std::io::{self, IsTerminal, Write};

use poreflux::{Flags, Warning};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::descriptor::{self, write_and_close};
use crate::error::Failure;

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let stdout = descriptor::copy(libc::STDOUT_FILENO);
    let written = stdout.and_then(|stdout| write_and_close(stdout, bytes.as_ref()));
    written.map_err(|error| write_failure("standard output", &error))
}

pub(super) fn write_failure(name: &str, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Other(format!("cannot write {name}: {error}")),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    _ = writeln!(io::stderr(), "{text}");
}

/// Whether anything but errors belongs on standard error, which `-q` denies.
pub fn is_talkative() -> bool {
    tracing::enabled!(tracing::Level::WARN)
}

/// Whether a progress bar would be seen and is wanted.
pub fn shows_progress() -> bool {
    is_talkative() && io::stderr().is_terminal()
}

/// Writes a warning to standard error, unless `-q` was given.
pub fn warn(text: &str) {
    if is_talkative() {
        tell(&format!("warning: {text}"));
    }
}

/// The same for one of the library's.
pub fn warn_of(warning: &Warning) {
    warn(&warning.worded(&Flags));
}

/// Sends logs to standard error. `RUST_LOG` refines the level that `-v` and `-q` set.
pub fn start_logging(verbose: u8, quiet: bool) {
    let level = match verbose {
        _ if quiet => LevelFilter::ERROR,
        0 => LevelFilter::WARN,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    let asked = std::env::var("RUST_LOG")
        .ok()
        .filter(|text| !text.is_empty() && !quiet);
    let targets: Targets = asked.and_then(|text| text.parse().ok()).unwrap_or_default();
    let level = targets.default_level().unwrap_or(level);
    let log = tracing_subscriber::fmt::layer()
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false)
        .with_writer(io::stderr);
    tracing_subscriber::registry()
        .with(targets.with_default(level))
        .with(log)
        .try_init()
        .unwrap_or_else(|_| tell("warning: the logs go where an earlier call sent them"));
}
