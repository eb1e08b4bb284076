//! Running a command on a table or on each of its groups.

use std::path::Path;

use clap::Args;
use poreflux_input::{Input, Options, Source};

use super::groups;
use crate::error::{Failure, Status};
use crate::output::extras::{Answer, Extras};
use crate::output::{Report, Voice};
use crate::physics::{Physics, PhysicsArgs};

/// The flag that asks for a result for each image.
#[derive(Args, Clone, Debug)]
pub struct GroupArgs {
    /// One result for each image or nucleus, as CSV: the columns that tell them apart
    #[arg(
        long,
        value_name = "COLUMN",
        value_delimiter = ',',
        requires = "file",
        help_heading = "Reading the table"
    )]
    group_by: Vec<String>,
}

impl GroupArgs {
    pub fn is_given(&self) -> bool {
        !self.group_by.is_empty()
    }

    /// Reads `file`, and writes what `answer` makes of it, or of each group.
    pub fn run(
        &self,
        file: &Path,
        (options, physics): (&Options, &PhysicsArgs),
        extras: &Extras,
        answer: impl Fn(&Input, Report) -> Result<Answer, Failure> + Sync,
    ) -> Result<Status, Failure> {
        if !self.is_given() {
            let input = poreflux_input::read(Source::path(file), options)?;
            return extras.deliver(&input, answer(&input, Report::on(&input, Voice::Aloud))?);
        }
        if extras.picture.is_some() {
            return Err(Failure::usage(
                "--plot draws one set of pores, and --group-by gives many. Choose one with --where in its place",
            ));
        }
        let all = poreflux_input::read_groups(Source::path(file), options, &self.group_by)?;
        groups::run(&all, extras, |input, mut report| {
            // A report says this in place of the value, but a row has only an empty cell.
            if input.frame.si && physics.diffusivity.is_none() && !extras.json {
                report.warn(format!("each flux or time {}", Physics::NEEDS_DIFFUSIVITY));
            }
            answer(input, report)
        })
    }
}
