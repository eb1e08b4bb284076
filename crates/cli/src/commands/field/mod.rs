//! `poreflux field`: the capture probability at given points, or on a slice as a picture.

mod listing;
mod slice;

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use poreflux_assembly::SolveError;

use crate::decay::DecayArgs;
use crate::error::as_flag;
use crate::error::{Failure, Status};
use crate::kinds::{KindArgs, with_kinds};
use crate::output::curves::Curves;
use crate::output::extras::Extras;
use crate::output::{Report, Voice};
use crate::physics::PhysicsArgs;
use crate::reading::InputArgs;
use crate::slips::Slips;
use crate::solving::{self, SolverArgs};
pub use listing::COLUMN;
use listing::table_with;
use poreflux_input::text::counted;
use poreflux_input::{Input, Points, Source};
use poreflux_plot::Figure;
use slice::SliceArgs;

/// The tolerance for a picture alone: it leaves errors that the eye cannot see.
const PICTURE_TOLERANCE: f64 = 1e-4;

/// The chance of capture from given points, or on a slice as a picture
#[derive(Args, Clone, Debug)]
#[command(group = ArgGroup::new("where-to-look").args(["at", "plot"]).required(true).multiple(true), after_help = "\
Examples:
  poreflux field pores.csv --at points.csv > probabilities.csv
  poreflux field pores.csv --plot slice.png --slice z=0.5")]
pub struct FieldArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pore table, or - for standard input
    file: PathBuf,

    /// A table of x, y and z, in the pore table's coordinates; it is written back with
    /// capture_probability added
    #[arg(long, value_name = "FILE")]
    at: Option<PathBuf>,

    /// Where to write that table [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "at")]
    output: Option<PathBuf>,

    /// A picture of a slice: SVG or PNG, by extension. Without --at, --tol defaults to 1e-4
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    slice: SliceArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    #[command(flatten)]
    decay: DecayArgs,

    #[command(flatten)]
    kinds: KindArgs,

    #[command(flatten)]
    pub solver: SolverArgs,
}

/// The field at the listed points and on the slice.
pub struct Sampled {
    pub report: Report,
    status: Status,
    pub at_points: Vec<f64>,
    pub figure: Option<Figure<'static>>,
}

impl FieldArgs {
    /// Solves, and writes the table, the picture or both.
    pub fn run(&self) -> Result<Status, Failure> {
        let standard = Path::new("-");
        let inputs: Vec<_> = [self.file.as_path()]
            .into_iter()
            .chain(self.at.as_deref())
            .collect();
        if inputs == [standard; 2] {
            return Err(Failure::usage(
                "the pores and the points cannot both come from standard input. Put one in a file",
            ));
        }
        let table = self
            .output
            .as_deref()
            .or((self.at.is_some() && !self.solver.json).then_some(standard));
        let extras = Extras::new(table, self.plot.as_deref(), &inputs, self.solver.json)?;
        self.solver.options().map(drop)?;
        let input = self.input.read(&self.file, None)?;
        let points = self
            .at
            .as_ref()
            .map(|at| Points::read(Source::path(at), &input, self.input.options(None).decimal))
            .transpose()?;
        let mut warnings = points.iter().flat_map(|points| &points.warnings);
        if let Some(doubt) = warnings.find(|warning| self.input.strict && warning.doubt().is_some())
        {
            return Err(Failure::usage(format!(
                "{}. --strict makes that an error",
                doubt.worded(as_flag)
            )));
        }
        let Sampled {
            mut report,
            status,
            at_points,
            figure,
        } = self.sample(&input, points.as_ref(), Voice::Aloud)?;
        if points.is_some() && self.solver.json {
            report.key(COLUMN, at_points.as_slice());
        }
        extras.finish(
            (report, status),
            &Curves::default(),
            || points.map_or(Vec::new(), |points| table_with(&points, &at_points)),
            |format| figure.map_or(Ok(Vec::new()), |figure| Ok(figure.render(format)?)),
        )
    }

    pub fn sample(
        &self,
        input: &Input,
        points: Option<&Points>,
        voice: Voice,
    ) -> Result<Sampled, Failure> {
        let mut solver = self.solver.clone();
        let loose = self.at.is_none() && solver.tol.is_none() && solver.fixed_degree().is_none();
        if loose {
            solver.tol = Some(PICTURE_TOLERANCE);
        }
        let (options, physics) = (solver.options()?, self.physics.resolve(&input.frame)?);
        let slice = self
            .plot
            .as_ref()
            .map(|_| self.slice.through(input))
            .transpose()?;

        let mut report = Report::on(input, voice);
        self.slips.warn(&mut report);
        let kinds = self.kinds.resolve(input, &physics, &mut report)?;
        let options = self
            .decay
            .apply(with_kinds(options, &kinds), &input.frame, &physics)?;
        self.decay.describe(&physics, &mut report);
        let mut positions = Vec::new();
        if let Some(points) = points {
            points
                .warnings
                .iter()
                .for_each(|warning| report.warn(warning.worded(as_flag)));
            report.line(
                "Points",
                format!(
                    "{} of {}",
                    counted(points.positions.len(), "row"),
                    points.file()
                ),
            );
            positions.extend(&points.positions);
        }
        let listed = positions.len();
        if let Some(slice) = &slice {
            report.line("Slice", slice.description());
            positions.extend(slice.points());
        }
        let capture = solver.with_progress(&report, (options.points(positions), None), |options| {
            poreflux_assembly::solve(&input.pores, options)
        });
        let capture = capture.map_err(|error| match (&error, points) {
            (&SolveError::PointBehindSurface { index, .. }, Some(points))
                if let Some(line) = points.line_of(index) =>
            {
                Failure::at_line(
                    points.file(),
                    line,
                    format!("the point {}", super::behind(input)),
                )
            }
            (&SolveError::BadPoint { index, .. }, Some(points))
                if let Some(line) = points.line_of(index) =>
            {
                Failure::at_line(
                    points.file(),
                    line,
                    "the point is too far away. Give coordinates of at most 1e50 in size",
                )
            }
            _ => solving::failure(&error, input),
        })?;

        let (at_points, on_slice) = capture.capture_probability().split_at(listed);
        let digits = solver.accuracy(input, capture.diagnostics()).digits;
        super::capture::report_capture(
            &mut report,
            input,
            &physics,
            (&capture, self.decay.decays()),
            digits,
        );
        let status = solver.conclude(&mut report, input, capture.diagnostics());
        if loose {
            report.line(
                "Tolerance",
                format!("{PICTURE_TOLERANCE:e} is enough for a picture; ask for more with --tol"),
            );
        }
        Ok(Sampled {
            report,
            status,
            at_points: at_points.to_vec(),
            figure: slice.map(|slice| slice.figure(on_slice, kinds.thickness.is_some())),
        })
    }
}
