//! The `poreflux` command: diffusive capture by pores, from a table to a rate with units.
//!
//! ```sh
//! poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
//! ```
//!
//! As a library, this crate only runs that command. To compute, see the crate `poreflux`.

mod commands;
mod error;
mod flags;
mod output;
#[doc(hidden)]
pub mod process;
mod sweep;
mod workers;

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, value_parser};
use clap_complete::Shell;

use error::{Failure, Status};
use sweep::SweepArgs;

const AFTER_HELP: &str = "\
Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
  poreflux solve pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --concentration 1uM --plot pores.png

Exit status:
  0  the result meets the tolerance
  1  a failure such as a full disk
  2  bad input or usage; nothing is written, but for the good groups of --group-by
  3  the tolerance was not reached; the best result is still given";

fn command_line() -> clap::Command {
    let general = |name| {
        Arg::new(name)
            .long(name)
            .global(true)
            .help_heading("General")
    };
    let completions = clap::Command::new("completions")
        .about("Write a script that completes poreflux's commands and flags in a shell")
        .arg(Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell)).help("The shell"))
        .after_help("Example:\n  poreflux completions bash > ~/.local/share/bash-completion/completions/poreflux");
    clap::Command::new("poreflux")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Diffusive capture by absorbing pores on a reflecting plane or sphere")
        .after_help(AFTER_HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands::subcommands())
        .subcommand(commands::layout::subcommand())
        .subcommand(SweepArgs::augment_args(clap::Command::new("sweep")))
        .subcommand(completions)
        .args([
            (general("threads").value_name("N"))
                .value_parser(value_parser!(u16).range(1..=4096))
                .help("The most threads to use [default: all cores]"),
            (general("verbose").short('v').action(ArgAction::Count))
                .help("Say more on standard error; twice for more still"),
            (general("quiet").short('q').action(ArgAction::SetTrue))
                .conflicts_with("verbose")
                .help("Only errors on standard error"),
        ])
}

/// Runs a command line, whose first word is the program's name, and gives its exit status.
///
/// It prints, and sets up the process's logging and threads, so call it once.
/// A signal that would end the process waits until no file is half written.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    output::signals::with_size_limit_as_error(|| parse_and_run(arguments))
}

fn parse_and_run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = match command_line().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(usage) => {
            // If this fails, there is nowhere left to say so.
            _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    output::start_logging(matches.get_count("verbose"), matches.get_flag("quiet"));
    let outcome = dispatch(&matches);
    if let Err(failure @ (Failure::BadInput(_) | Failure::Other(_))) = &outcome {
        output::tell(&format!("error: {failure}"));
    }
    error::exit_code(&outcome)
}

fn dispatch(all: &ArgMatches) -> Result<Status, Failure> {
    let unknown = || Failure::usage("give a command. --help lists them");
    let (name, matches) = all.subcommand().ok_or_else(unknown)?;
    if matches
        .ids()
        .any(|id| id == "times" || id == "oxidized" || id == "reduced")
    {
        process::return_large_blocks();
    }
    process::start_threads(all.get_one("threads").copied())?;
    match name {
        "layout" => commands::layout::run(matches),
        "sweep" => SweepArgs::from_arg_matches(matches)
            .map_err(|error| Failure::usage(error.to_string()))?
            .run(),
        "completions" => {
            let shell: Shell = *matches.get_one("shell").ok_or_else(unknown)?;
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command_line(), "poreflux", &mut script);
            output::print(script).map(|()| Status::Done)
        }
        _ => commands::run(poreflux::Command::named(name).ok_or_else(unknown)?, matches),
    }
}
