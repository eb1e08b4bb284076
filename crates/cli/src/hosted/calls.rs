//! One command on pores that have been read.

use std::sync::Arc;

use poreflux_input::units::{self, Quantity, QuantityError};
use poreflux_input::{Input, Points, Source};
use poreflux_plot::Figure;

use super::flags::parse;
use crate::commands::escape::EscapeArgs;
use crate::commands::estimate::EstimateArgs;
use crate::commands::field::{COLUMN, FieldArgs};
use crate::commands::lattice::LatticeArgs;
use crate::commands::solve::SolveArgs;
use crate::error::Failure;
use crate::output::extras::{Answer, Colouring, PoreColumn};
use crate::output::{Report, Voice};
use crate::solving::Watch;

/// What a command is given.
pub struct Call {
    /// Its name.
    pub command: String,
    /// Its flags, without those that name files.
    pub flags: Vec<String>,
    /// `None` where the flags describe the pores.
    pub input: Option<Arc<Input>>,
    /// A reactivity for each pore, as it would be typed.
    pub reactivities: Option<Vec<String>>,
    /// A depth for each, likewise.
    pub depths: Option<Vec<String>>,
    /// The points of `field`.
    pub points: Option<Source>,
    /// Whether `field` draws a slice.
    pub draws_slice: bool,
}

/// What it gives.
pub struct Outcome {
    /// The report, none of whose warnings has been printed.
    pub report: Report,
    /// The pores, unless the command needed none.
    pub input: Option<Arc<Input>>,
    /// The results for each pore, or for each point.
    pub columns: Vec<PoreColumn>,
    /// The title and the colours of the pores' picture.
    pub picture: Option<(String, Colouring)>,
    /// The curves in time, or the slice.
    pub figure: Option<Figure<'static>>,
}

impl Outcome {
    fn new(answer: Answer, input: Option<Arc<Input>>) -> Self {
        Self {
            report: answer.report,
            input,
            columns: answer.columns,
            picture: answer.picture,
            figure: (!answer.curves.charts.is_empty()).then(|| answer.curves.figure()),
        }
    }
}

fn quantities(
    flag: &str,
    texts: &[String],
    parse: fn(&str) -> Result<Quantity, QuantityError>,
) -> Result<Vec<Quantity>, Failure> {
    let quantity = |(index, text): (usize, &String)| {
        parse(text).map_err(|error| Failure::usage(format!("{flag}, at index {index}: {error}")))
    };
    texts.iter().enumerate().map(quantity).collect()
}

impl Call {
    /// Runs the command on the current threads.
    pub fn run(mut self, watch: &Watch) -> Result<Outcome, Failure> {
        let watch = Some(watch.clone());
        let Some(mut input) = self.input.take() else {
            return self.without_pores(watch);
        };
        if let Some(texts) = &self.reactivities {
            let values = quantities("--reactivity", texts, units::reactivity)?;
            Arc::make_mut(&mut input).set_reactivities(&values)?;
        }
        if let Some(texts) = &self.depths {
            let values = quantities("--depth", texts, units::depth)?;
            Arc::make_mut(&mut input).set_depths(&values)?;
        }
        // The parser wants the names of files, which nothing here opens.
        self.flags.push("-".into());
        let report = || Report::on(&input, Voice::Held);
        let answer = match self.command.as_str() {
            "solve" => {
                let mut args: SolveArgs = parse(&self.flags)?;
                args.solver.watch = watch;
                args.answer(&input, report())
            }
            "escape" => {
                let mut args: EscapeArgs = parse(&self.flags)?;
                args.solver.watch = watch;
                args.answer(&input, report())
            }
            "lattice" => {
                self.flags.push("--cell=1,0,0,1".into());
                let mut args: LatticeArgs = parse(&self.flags)?;
                args.solver.watch = watch;
                args.answer(&input, report())
            }
            "estimate" => {
                let mut args: EstimateArgs = parse(&self.flags)?;
                args.watch = watch;
                args.answer(&input, report())
            }
            "field" => return self.field(input, watch),
            other => Err(Failure::Other(format!("there is no command {other}"))),
        };
        Ok(Outcome::new(answer?, Some(input)))
    }

    fn field(mut self, input: Arc<Input>, watch: Option<Watch>) -> Result<Outcome, Failure> {
        self.flags
            .extend(self.points.is_some().then(|| "--at=-".into()));
        self.flags
            .extend(self.draws_slice.then(|| "--plot=-".into()));
        let mut args: FieldArgs = parse(&self.flags)?;
        args.solver.watch = watch;
        let points = self
            .points
            .map(|source| Points::read(source, &input, None))
            .transpose()?;
        let sampled = args.sample(&input, points.as_ref(), Voice::Held)?;
        Ok(Outcome {
            report: sampled.report,
            input: Some(input),
            columns: Vec::from_iter(points.map(|_| (COLUMN, sampled.at_points))),
            picture: None,
            figure: sampled.figure,
        })
    }

    fn without_pores(self, watch: Option<Watch>) -> Result<Outcome, Failure> {
        if self.reactivities.is_some() || self.depths.is_some() {
            return Err(Failure::usage(
                "these pores are all alike, so give one --reactivity and one --depth, not a list",
            ));
        }
        match self.command.as_str() {
            "lattice" => {
                let mut args: LatticeArgs = parse(&self.flags)?;
                args.solver.watch = watch;
                let input = Arc::new(args.regular()?);
                let answer = args.answer(&input, Report::on(&input, Voice::Held))?;
                Ok(Outcome::new(answer, Some(input)))
            }
            "estimate" => {
                let report = parse::<EstimateArgs>(&self.flags)?.of_density(Voice::Held)?;
                Ok(Outcome::new(report.into(), None))
            }
            other => Err(Failure::usage(format!("{other} needs pores"))),
        }
    }
}
