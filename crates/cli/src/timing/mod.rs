//! Results in time: the flags, and what each command shows.

mod charts;
mod early;
mod report;
mod results;

use std::path::PathBuf;

use clap::Args;
use poreflux_assembly::{EARLIEST_TIME, Options};
use poreflux_input::Input;
use poreflux_input::units::{self, Times};

use crate::error::Failure;
use crate::physics::Physics;
use crate::readable::{TIME, range};
use crate::solving;

pub use results::Timed;

/// When results are wanted.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Time")]
pub struct TimeArgs {
    /// Also the results at these times: 1ms,5ms,2s, or a range such as 1ms..10s or 1ms..10s:25
    #[arg(long, value_name = "TIMES", value_parser = units::times, allow_hyphen_values = true)]
    pub times: Option<Times>,

    /// The error allowed in time: relative in the flux, absolute in a probability
    #[arg(long, value_name = "E", value_parser = solving::tolerance, default_value = "1e-4", allow_hyphen_values = true, requires = "times")]
    time_tol: f64,

    /// The results in time as CSV, SVG or PNG, by extension; - prints the CSV. Can be repeated
    #[arg(long, value_name = "FILE")]
    pub curve: Vec<PathBuf>,
}

impl TimeArgs {
    /// Refuses curves for many groups, and curves without times.
    pub fn check(&self, has_groups: bool) -> Result<(), Failure> {
        match (&self.times, self.curve.is_empty()) {
            (None, true) => Ok(()),
            _ if has_groups => Err(Failure::usage(
                "--times and --curve follow one set of pores, and --group-by gives many. Choose one with --where in its place",
            )),
            (None, false) => Err(Failure::usage(
                "--curve needs --times, as in --times 1ms..10s",
            )),
            (Some(_), _) => Ok(()),
        }
    }

    /// The tolerance in time, if times were given.
    pub fn tolerance(&self) -> Option<f64> {
        self.times.as_ref().map(|_| self.time_tol)
    }

    /// The options, with these times.
    pub fn apply(
        &self,
        options: Options,
        input: &Input,
        physics: &Physics,
    ) -> Result<Options, Failure> {
        let Some(times) = self.times.as_ref().map(Times::each) else {
            return Ok(options);
        };
        let first = input.frame.rate(times[0], "times", "1ms..10s")?;
        let diffusivity = physics.diffusivity_for("--times")?;
        let radii: Vec<f64> = input.pores.pores().iter().map(|pore| pore.radius).collect();
        let earliest = EARLIEST_TIME * range(&radii).1.powi(2) / diffusivity;
        // The limit is shown to four digits, and that must pass.
        if first < 0.9994 * earliest {
            return Err(Failure::usage(format!(
                "--times starts before {EARLIEST_TIME:e} a²/D for the largest pore, where the accuracy is not known. Start at {} or later",
                physics.show(Some(earliest), TIME, 4)
            )));
        }
        Ok(options
            .times(
                times
                    .iter()
                    .map(|time| time.value() * diffusivity)
                    .collect(),
            )
            .time_tolerance(self.time_tol))
    }

    /// A way to show the results, if times were given.
    pub fn showing<'a>(&self, input: &'a Input, physics: &'a Physics) -> Option<Timed<'a>> {
        let times = self
            .times
            .as_ref()?
            .each()
            .iter()
            .map(|time| time.value())
            .collect();
        Some(Timed {
            input,
            physics,
            diffusivity: physics.diffusivity?,
            times,
            tolerance: self.time_tol,
        })
    }
}
