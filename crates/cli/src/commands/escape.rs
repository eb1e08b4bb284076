//! `poreflux escape`: the mean time to leave a sphere through its pores.

use std::path::PathBuf;

use clap::Args;
use poreflux_assembly::SolveError;
use poreflux_geometry::Surface;

use super::table::GroupArgs;
use crate::error::{Failure, Status};
use crate::kinds::{self, KindArgs, with_kinds};
use crate::output::Report;
use crate::output::extras::{Answer, Colouring, ExtraArgs};
use crate::physics::PhysicsArgs;
use crate::readable::{TIME, significant};
use crate::reading::InputArgs;
use crate::shielding::Isolation;
use crate::slips::Slips;
use crate::solving::{self, SolverArgs};
use crate::timing::TimeArgs;
use poreflux_input::Input;
use poreflux_input::text::{counted, percent};
use poreflux_input::units::{self, Quantity};

/// The share of the mean time from which the time in the channels draws a warning.
const NOTABLE: f64 = 0.01;

/// The mean time to leave a sphere through its pores
#[derive(Args, Clone, Debug)]
// Both are answered with the reason that they do not apply.
#[command(mut_arg("thickness", |flag| flag.hide(true)), mut_arg("concentration", |flag| flag.hide(true)))]
#[command(after_help = "\
Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux escape -
  poreflux escape pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --start 0,0,0")]
pub struct EscapeArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pore table, or - for standard input
    file: PathBuf,

    /// Also the mean time from this point, in the table's coordinates
    #[arg(long, value_name = "X,Y,Z", value_parser = units::coordinates::<3>, allow_hyphen_values = true)]
    start: Option<[Quantity; 3]>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    groups: GroupArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    #[command(flatten)]
    kinds: KindArgs,

    #[command(flatten)]
    pub time: TimeArgs,

    #[command(flatten)]
    pub solver: SolverArgs,

    #[command(flatten)]
    extras: ExtraArgs,
}

impl EscapeArgs {
    /// Solves, and writes the report and the files asked for.
    pub fn run(&self) -> Result<Status, Failure> {
        let extras = self
            .extras
            .check(&[&self.file], self.solver.json)?
            .with_curves(&self.time.curve, &[&self.file])?;
        self.time.check(self.groups.is_given())?;
        self.solver.options().map(drop)?;
        let answer = |input: &Input, report| self.answer(input, report);
        self.groups.run(
            &self.file,
            (&self.input.options(None), &self.physics),
            &extras,
            answer,
        )
    }

    pub fn answer(&self, input: &Input, mut report: Report) -> Result<Answer, Failure> {
        let physics = self.physics.resolve(&input.frame)?;
        self.slips.warn(&mut report);
        let kinds = self.kinds.resolve(input, &physics, &mut report)?;
        let mut options =
            self.time
                .apply(with_kinds(self.solver.options()?, &kinds), input, &physics)?;
        let Surface::Sphere { radius } = input.pores.surface() else {
            return Err(Failure::in_file(
                &input.file,
                "escape is from a sphere, but these pores lie on a plane. Give x, y and z or two angles, with --surface sphere if z is constant",
            ));
        };
        if let Some(start) = self.start {
            options = options.points(vec![input.start(start, radius)?]);
        }
        if input.is_radius_open {
            report.warn("an escape time goes as the cube of the sphere's radius, which these centres do not fix, so no digit of it can be trusted. Give --sphere-radius");
        }
        if physics.concentration.is_some() {
            report.warn("--concentration has no effect on an escape time");
        }
        let escape =
            self.solver
                .with_progress(&report, (options, self.time.tolerance()), |options| {
                    poreflux_assembly::escape(&input.pores, options)
                });
        let escape = escape.map_err(|error| match error {
            SolveError::PointBehindSurface { .. } => Failure::usage(format!(
                "--start is outside the sphere. Give a point within {} of its centre, ({})",
                input.frame.show(radius),
                input.frame.origin.map(|c| input.frame.show(c)).join(", ")
            )),
            error => solving::failure(&error, input),
        })?;

        let mut accuracy = self.solver.accuracy(input, escape.diagnostics());
        if input.is_radius_open {
            accuracy.digits = 1;
        }
        let mean = physics.time(escape.mean_time());
        report.key("mean_escape_time", mean);
        let from_anywhere = if mean.is_some() {
            ", from a uniformly random start"
        } else {
            ""
        };
        report.line(
            "Mean escape time",
            physics.show(mean, TIME, accuracy.digits) + from_anywhere,
        );
        if mean.is_none() {
            report.line(
                "Time × diffusivity",
                format!(
                    "{} µm²",
                    significant(escape.mean_time() * 1e12, accuracy.digits)
                ),
            );
        }
        if let Some(&time) = escape.time_from_points().first() {
            report.key("mean_escape_time_from_start", physics.time(time));
            let digits = accuracy.local_digits(time / escape.mean_time());
            report.line(
                "From --start",
                physics.show(physics.time(time), TIME, digits),
            );
        }
        if kinds.has_depth() {
            // Only a channel's uniform mode has a mean, and its concentration is linear in the depth.
            let in_channel = |(pore, share): (usize, &f64)| {
                let [reactivity, depth] = kinds.of_pore(pore);
                share * depth * (0.5 * depth + reactivity.recip())
            };
            let time: f64 = escape.share().iter().enumerate().map(in_channel).sum();
            let part = percent(time / escape.mean_time());
            report.line(
                "In the channels",
                format!("a further {part} of the mean time, which is not included"),
            );
            if time > NOTABLE * escape.mean_time() {
                report.warn(format!("the time inside the channels is left out, and would add {part} to the mean time"));
            }
        }
        if self.solver.is_read(&report) {
            kinds::report_cost(&mut report, &kinds, |options| {
                let plain = poreflux_assembly::escape(&input.pores, options)?;
                Ok((
                    escape.mean_time() / plain.mean_time(),
                    plain.diagnostics().clone(),
                ))
            });
        }
        let status = self
            .solver
            .conclude(&mut report, input, escape.diagnostics());
        let timed = self
            .time
            .showing(input, &physics)
            .and_then(|timed| timed.escape(&mut report, &escape));
        let (curves, in_time) = timed.unwrap_or_default();

        let title = format!("Escape through {}", counted(input.pores.len(), "pore"));
        let isolation = Isolation::new(&kinds, input.pores.len(), 0.0);
        let picture = Some((
            title,
            Colouring::by_share(escape.share(), "exits", isolation),
        ));
        Ok(Answer {
            report,
            status: status.max(in_time),
            columns: [("share", escape.share().to_vec())]
                .into_iter()
                .chain(kinds::columns(kinds))
                .collect(),
            picture,
            curves,
        })
    }
}
