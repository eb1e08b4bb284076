//! The files that a solve can write beside its report: `--per-pore` and `--plot`.

use std::path::{Path, PathBuf};

use clap::Args;
use poreflux_plot::{Figure, Format, Panel, PoreMap};

use super::curves::{self, CurveFile, Curves};
use super::pore_table::{self, push_number};
use super::{Destination, Report, commit};
use crate::error::{Failure, Status};
use crate::readable::{self, range};
use crate::shielding::Isolation;
use poreflux_input::Input;

/// Radii within this ratio leave the shielding plain to see.
const ALIKE: f64 = 1.1;

/// The files to write beside the report.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub struct ExtraArgs {
    /// A CSV file with each pore's result, in input order; - prints it in place of the report
    #[arg(long, value_name = "FILE")]
    per_pore: Option<PathBuf>,

    /// A picture of the pores, coloured by their results: SVG or PNG, by extension
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// The checked places for a table, a picture and the curves in time.
pub struct Extras {
    pub table: Option<Destination>,
    pub picture: Option<(Destination, Format)>,
    pub curves: Vec<CurveFile>,
    pub json: bool,
}

/// The values that colour the pores of a picture.
pub struct Colouring {
    /// One for each pore.
    pub values: Vec<f64>,
    /// What they are, with their unit.
    pub label: String,
    /// What gives each pore's value when alone, if that is known.
    pub isolation: Option<Isolation>,
}

/// What a command makes of one set of pores.
pub struct Answer {
    pub report: Report,
    pub status: Status,
    /// The results for `--per-pore`.
    pub columns: Vec<PoreColumn>,
    /// The title and the colours for `--plot`, if the command has that.
    pub picture: Option<(String, Colouring)>,
    pub curves: Curves,
}

impl From<Report> for Answer {
    fn from(report: Report) -> Self {
        Self {
            report,
            status: Status::Done,
            columns: Vec::new(),
            picture: None,
            curves: Curves::default(),
        }
    }
}

impl ExtraArgs {
    /// Checks the paths, ahead of any work.
    pub fn check(&self, inputs: &[&Path], json: bool) -> Result<Extras, Failure> {
        Extras::new(self.per_pore.as_deref(), self.plot.as_deref(), inputs, json)
    }
}

impl Extras {
    /// Checks that the paths can be written, and clash with neither each other nor the JSON.
    pub fn new(
        table: Option<&Path>,
        picture: Option<&Path>,
        inputs: &[&Path],
        json: bool,
    ) -> Result<Self, Failure> {
        let table = table
            .map(|path| Destination::new(path, inputs))
            .transpose()?;
        let picture = picture.map(|path| {
            let format = Format::from_path(path)
                .map_err(|error| Failure::usage(format!("--plot: {error}")))?;
            Ok::<_, Failure>((Destination::new(path, inputs)?, format))
        });
        let picture = picture.transpose()?;
        if table.is_some() && table.as_ref() == picture.as_ref().map(|(place, _)| place) {
            return Err(Failure::usage(
                "the table and the picture would be the same file. Give them different names",
            ));
        }
        if json && table == Some(Destination::StandardOutput) {
            return Err(Failure::usage(
                "--json and the table cannot share standard output. Give the table a file name",
            ));
        }
        Ok(Self {
            table,
            picture,
            curves: Vec::new(),
            json,
        })
    }

    /// Adds the places of `--curve`, which must clash with nothing either.
    pub fn with_curves(mut self, paths: &[PathBuf], inputs: &[&Path]) -> Result<Self, Failure> {
        for (place, format) in curves::files(paths, inputs)? {
            if place == Destination::StandardOutput && self.json {
                return Err(Failure::usage(
                    "--json and --curve cannot share standard output. Give the curve a file name",
                ));
            }
            if self.places().any(|other| *other == place) {
                return Err(Failure::usage(
                    "--curve would write where another output does. Give them different names",
                ));
            }
            self.curves.push((place, format));
        }
        Ok(self)
    }

    fn places(&self) -> impl Iterator<Item = &Destination> {
        let (picture, curves) = (
            self.picture.iter().map(|file| &file.0),
            self.curves.iter().map(|file| &file.0),
        );
        self.table.iter().chain(picture).chain(curves)
    }

    /// Writes an answer, with its table and picture if they were asked for.
    pub fn deliver(&self, input: &Input, answer: Answer) -> Result<Status, Failure> {
        let draw = |format| match &answer.picture {
            Some((title, colouring)) => pore_picture(input, title, Some(colouring), format),
            None => Ok(Vec::new()),
        };
        self.finish(
            (answer.report, answer.status),
            &answer.curves,
            || per_pore_table(input, &answer.columns),
            draw,
        )
    }

    /// Writes the files that were asked for, and then the report, unless a table took its place.
    pub fn finish(
        &self,
        (report, status): (Report, Status),
        curves: &Curves,
        table: impl FnOnce() -> Vec<u8>,
        picture: impl FnOnce(Format) -> Result<Vec<u8>, Failure>,
    ) -> Result<Status, Failure> {
        let table = self.table.as_ref().map(|place| (place, table()));
        let picture = self
            .picture
            .as_ref()
            .map(|(place, format)| Ok((place, picture(*format)?)));
        let curves = self
            .curves
            .iter()
            .map(|(place, format)| Ok((place, curves.render(*format)?)));
        let files: Result<Vec<_>, Failure> = table
            .map(Ok)
            .into_iter()
            .chain(picture)
            .chain(curves)
            .collect();
        let files = files?;
        let outputs: Vec<_> = files
            .iter()
            .map(|(place, bytes)| (*place, &bytes[..]))
            .collect();
        commit(&outputs)?;
        if !self
            .places()
            .any(|place| *place == Destination::StandardOutput)
        {
            report.print(self.json)?;
        } else if super::is_talkative() {
            super::tell(report.text().trim_end());
        }
        Ok(status)
    }
}

/// A name and a value for each pore.
pub type PoreColumn = (&'static str, Vec<f64>);

/// The names of the table's columns, as a line of CSV without its end.
fn per_pore_header(input: &Input, columns: &[PoreColumn]) -> String {
    let mut names = pore_table::geometry_names(&input.pores).to_vec();
    names.extend(columns.iter().map(|(name, _)| name));
    names.extend(input.is_merged().then_some("lines"));
    names.join(",")
}

/// The geometry and `columns` as CSV, with each pore's input lines if pores may have been merged.
pub fn per_pore_table(input: &Input, columns: &[PoreColumn]) -> Vec<u8> {
    pore_table::write(
        &per_pore_header(input, columns),
        &input.pores,
        input.frame.origin,
        |pore, text| {
            for (_, values) in columns {
                text.push(b',');
                push_number(text, values[pore]);
            }
            if input.is_merged() {
                let lines: Vec<_> = input.lines_of(pore).iter().map(usize::to_string).collect();
                text.push(b',');
                text.extend(lines.join(" ").bytes());
            }
        },
    )
}

/// The pores to scale, coloured. Where they differ in size or kind, which would hide the shielding,
/// a second panel divides each value by the pore's flux when alone.
pub fn pore_picture(
    input: &Input,
    title: &str,
    colouring: Option<&Colouring>,
    format: Format,
) -> Result<Vec<u8>, Failure> {
    let pores = input.pores.pores();
    let radii: Vec<_> = pores.iter().map(|pore| pore.radius).collect();
    let (smallest, largest) = range(&radii);
    let reach = pores.iter().map(|pore| {
        (pore.centre[0] - pores[0].centre[0])
            .abs()
            .max((pore.centre[1] - pores[0].centre[1]).abs())
    });
    let (size, unit) = readable::unit_for(reach.fold(largest, f64::max), readable::LENGTH);
    let map = || match PoreMap::new(&input.pores) {
        map if input.frame.si => map.length_unit(unit, size.recip()),
        map => map,
    };
    let Some(colouring) = colouring else {
        return Ok(Figure::new(map()).title(title).render(format)?);
    };
    let mut panels: Vec<Panel> = vec![map().values(&colouring.values, &colouring.label).into()];
    let differ = |isolation: &&Isolation| largest > ALIKE * smallest || !isolation.is_uniform();
    let mut kept = Vec::new();
    if let Some(isolation) = colouring.isolation.as_ref().filter(differ) {
        let alone = isolation.fluxes(&input.pores)?;
        let mean = colouring.values.iter().sum::<f64>() / alone.iter().sum::<f64>();
        kept.extend(
            colouring
                .values
                .iter()
                .zip(alone)
                .map(|(value, alone)| value / alone / mean),
        );
        panels.push(
            map()
                .values(&kept, "over its flux when alone, relative to the mean")
                .into(),
        );
    }
    Ok(Figure::grid(panels.len(), panels)
        .title(title)
        .render(format)?)
}

/// Each value as a share of their sum.
pub fn shares(values: &[f64]) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter().map(|value| value / total).collect()
}

impl Colouring {
    /// Colours by each pore's share, in percent.
    pub fn by_share(shares: &[f64], of: &str, isolation: Isolation) -> Self {
        Self {
            values: shares.iter().map(|share| 100.0 * share).collect(),
            label: format!("share of the {of} (%)"),
            isolation: Some(isolation),
        }
    }
}
