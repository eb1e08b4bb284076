//! Results in time as a table and as a picture.

use std::path::{Path, PathBuf};

use poreflux_plot::{Chart, Figure, Format, PlotError};

use super::Destination;
use super::pore_table::push_number;
use crate::error::Failure;

/// What `--curve` writes.
#[derive(Default)]
pub struct Curves {
    /// The times, and then each result, with their names.
    pub columns: Vec<(&'static str, Vec<f64>)>,
    pub title: String,
    pub charts: Vec<Chart>,
}

/// A place for them, and the picture's format or else `None` for CSV.
pub type CurveFile = (Destination, Option<Format>);

/// Checks each path, and tells its form by its extension.
pub fn files(paths: &[PathBuf], inputs: &[&Path]) -> Result<Vec<CurveFile>, Failure> {
    let file = |path: &PathBuf| {
        let is_table = path
            .extension()
            .is_none_or(|extension| extension.eq_ignore_ascii_case("csv"));
        let format = (!is_table).then(|| Format::from_path(path)).transpose();
        let format = format.map_err(|_| {
            Failure::usage(format!(
                "--curve: end the name {} in .csv, .svg or .png",
                path.display()
            ))
        })?;
        Ok((Destination::new(path, inputs)?, format))
    };
    paths.iter().map(file).collect()
}

impl Curves {
    pub fn figure(&self) -> Figure<'static> {
        let panels = self.charts.iter().cloned().map(Into::into);
        Figure::grid(self.charts.len(), panels).title(&self.title)
    }

    pub fn render(&self, format: Option<Format>) -> Result<Vec<u8>, PlotError> {
        if let Some(format) = format {
            return self.figure().render(format);
        }
        let names: Vec<&str> = self.columns.iter().map(|column| column.0).collect();
        let mut text = format!("{}\n", names.join(",")).into_bytes();
        for row in 0..self.columns.first().map_or(0, |times| times.1.len()) {
            for (index, (_, values)) in self.columns.iter().enumerate() {
                push_number(&mut text, values[row]);
                text.push(if index + 1 < names.len() { b',' } else { b'\n' });
            }
        }
        Ok(text)
    }
}
