//! The files that a command writes beside its report.

use std::path::{Path, PathBuf};

use poreflux::{Answer, Format, Picture, Report};

use super::destination::{Destination, commit};
use super::streams::{is_talkative, print, tell};
use crate::error::{Failure, Status};

/// The checked places for a table, a picture and the curves in time.
pub struct Files {
    pub table: Option<Destination>,
    pub picture: Option<(Destination, Format)>,
    /// Each with its picture's format, or else `None` for CSV.
    pub curves: Vec<(Destination, Option<Format>)>,
    pub json: bool,
}

impl Files {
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
    pub fn with_curves(mut self, paths: &[&PathBuf], inputs: &[&Path]) -> Result<Self, Failure> {
        for path in paths {
            let format = curve_format(path)?;
            let place = Destination::new(path, inputs)?;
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
        let picture = self.picture.iter().map(|file| &file.0);
        let curves = self.curves.iter().map(|file| &file.0);
        self.table.iter().chain(picture).chain(curves)
    }

    /// Writes the files that were asked for, and then the report, unless a table took its place.
    pub fn deliver(&self, report: &Report<Answer>) -> Result<Status, Failure> {
        let missing = || Failure::Other("this result has no such output. Please report it".into());
        let draw = |picture: Option<Picture>, format| {
            Ok::<_, Failure>(picture.ok_or_else(missing)?.render(format)?)
        };
        let mut files = Vec::new();
        if let Some(place) = &self.table {
            files.push((place, report.to_csv().ok_or_else(missing)?));
        }
        if let Some((place, format)) = &self.picture {
            files.push((place, draw(report.picture(), *format)?));
        }
        for (place, format) in &self.curves {
            files.push((
                place,
                match format {
                    Some(format) => draw(report.curve_picture(), *format)?,
                    None => report.curve_csv().ok_or_else(missing)?,
                },
            ));
        }
        commit(&Vec::from_iter(
            files.iter().map(|(place, bytes)| (*place, &bytes[..])),
        ))?;
        if self
            .places()
            .any(|place| *place == Destination::StandardOutput)
        {
            if is_talkative() {
                tell(report.to_string().trim_end());
            }
        } else if self.json {
            print(serde_json::to_string_pretty(report)? + "\n")?;
        } else {
            print(report.to_string())?;
        }
        Ok(report.verdict().into())
    }
}

/// The format of a curve's picture, or `None` for a table, by the extension.
fn curve_format(path: &Path) -> Result<Option<Format>, Failure> {
    let is_table = path
        .extension()
        .is_none_or(|own| own.eq_ignore_ascii_case("csv"));
    let format = (!is_table).then(|| Format::from_path(path)).transpose();
    format.map_err(|_| {
        Failure::usage(format!(
            "--curve: end the name {} in .csv, .svg or .png",
            path.display()
        ))
    })
}
