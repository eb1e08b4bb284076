//! The `poreflux` command: diffusive capture by pores, from a table to a rate with units.
//!
//! ```sh
//! poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
//! ```
//!
//! As a library, this crate only runs that command. To compute, see `poreflux-assembly`.

mod commands;
mod decay;
mod error;
#[doc(hidden)]
pub mod hosted;
mod kinds;
mod output;
mod physics;
mod process;
mod readable;
mod reading;
mod shielding;
mod slips;
mod solving;
mod sweep;
mod timing;
mod workers;

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use error::{Failure, Status};

/// Diffusive capture by absorbing pores on a reflecting plane or sphere
#[derive(Parser)]
#[command(
    name = "poreflux",
    version,
    after_help = "\
Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
  poreflux solve pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --concentration 1uM --plot pores.png

Exit status:
  0  the result meets the tolerance
  1  a failure such as a full disk
  2  bad input or usage; nothing is written, but for the good groups of --group-by
  3  the tolerance was not reached; the best result is still given"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The most threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), help_heading = "General")]
    threads: Option<u16>,

    /// Say more on standard error; twice for more still
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "General")]
    verbose: u8,

    /// Only errors on standard error
    #[arg(
        short,
        long,
        global = true,
        conflicts_with = "verbose",
        help_heading = "General"
    )]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Solve(Box<commands::solve::SolveArgs>),
    Estimate(Box<commands::estimate::EstimateArgs>),
    Field(Box<commands::field::FieldArgs>),
    Escape(Box<commands::escape::EscapeArgs>),
    Lattice(Box<commands::lattice::LatticeArgs>),
    Layout(Box<commands::layout::LayoutArgs>),
    Sweep(sweep::SweepArgs),
    /// Write a script that completes poreflux's commands and flags in a shell
    #[command(
        after_help = "Example:\n  poreflux completions bash > ~/.local/share/bash-completion/completions/poreflux"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn has_times(&self) -> bool {
        match self {
            Self::Solve(args) => args.time.times.is_some(),
            Self::Escape(args) => args.time.times.is_some(),
            Self::Lattice(args) => args.time.times.is_some(),
            _ => false,
        }
    }
}

/// Runs a command line, whose first word is the program's name, and gives its exit status.
///
/// It prints, and sets up the process's logging and threads, so call it once.
/// A signal that would end the process waits until no file is half written.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    output::signals::with_size_limit_as_error(|| parse_and_run(arguments))
}

fn parse_and_run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            // If this fails, there is nowhere left to say so.
            _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    output::start_logging(cli.verbose, cli.quiet);
    let outcome = dispatch(&cli);
    if let Err(failure @ (Failure::BadInput(_) | Failure::Other(_))) = &outcome {
        output::tell(&format!("error: {failure}"));
    }
    error::exit_code(&outcome)
}

fn dispatch(cli: &Cli) -> Result<Status, Failure> {
    if cli.command.has_times() {
        process::return_large_blocks();
    }
    process::start_threads(cli.threads)?;
    match &cli.command {
        Command::Solve(args) => args.run(),
        Command::Estimate(args) => args.run(),
        Command::Field(args) => args.run(),
        Command::Escape(args) => args.run(),
        Command::Lattice(args) => args.run(),
        Command::Layout(args) => args.run(),
        Command::Sweep(args) => args.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "poreflux", &mut script);
            output::print(script).map(|()| Status::Done)
        }
    }
}
