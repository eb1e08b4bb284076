//! One result in two forms: labelled lines for people, and a JSON object for scripts.

use poreflux_geometry::Surface;
use serde_json::{Map, Value};

use super::{print, warn};
use crate::error::{Failure, as_flag};
use poreflux_input::{Frame, Input};

/// A command's result.
pub struct Report {
    paragraphs: Vec<Vec<(String, String)>>,
    json: Map<String, Value>,
    warnings: Vec<String>,
    /// The places of those that say a tolerance was missed.
    shortfalls: Vec<usize>,
    voice: Voice,
}

/// When a report's warnings reach standard error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Voice {
    /// At once, ahead of a solve that may be long.
    Aloud,
    /// When the caller says: the report is one of many.
    Held,
}

impl Report {
    /// A report on `count` pores, with the keys that every command gives.
    pub fn new(surface: Surface, count: usize, frame: &Frame, voice: Voice) -> Self {
        let mut report = Self {
            paragraphs: vec![Vec::new()],
            json: Map::new(),
            warnings: Vec::new(),
            shortfalls: Vec::new(),
            voice,
        };
        let name = match surface {
            Surface::Sphere { .. } => "sphere",
            Surface::Periodic(_) => "periodic",
            _ => "plane",
        };
        report.key("version", env!("CARGO_PKG_VERSION"));
        report.key("surface", name);
        report.key("pores", count);
        report.key("units", if frame.si { "SI" } else { "input" });
        if let Surface::Sphere { radius } = surface {
            report.key("sphere_radius", radius);
        }
        report
    }

    /// A report that begins with what was read.
    pub fn on(input: &Input, voice: Voice) -> Self {
        let mut report = Self::new(
            input.pores.surface(),
            input.pores.len(),
            &input.frame,
            voice,
        );
        if let Surface::Sphere { .. } = input.pores.surface() {
            report.key("sphere_centre", input.frame.origin.to_vec());
        }
        if let Some(share) = input.pores.area_fraction() {
            report.key("area_fraction", share);
        }
        input
            .account
            .iter()
            .for_each(|(label, text)| report.line(label, text.worded(as_flag)));
        input
            .warnings
            .iter()
            .for_each(|warning| report.warn(warning.worded(as_flag)));
        report.paragraph();
        report
    }

    /// Adds a line for people.
    pub fn line(&mut self, label: &str, text: impl Into<String>) {
        if let Some(paragraph) = self.paragraphs.last_mut() {
            paragraph.push((label.to_owned(), text.into()));
        }
    }

    /// Adds a line to the account of what was read.
    pub fn line_above(&mut self, label: &str, text: impl Into<String>) {
        self.paragraphs[0].push((label.to_owned(), text.into()));
    }

    /// Sets the lines that follow apart.
    pub fn paragraph(&mut self) {
        self.paragraphs.push(Vec::new());
    }

    /// Adds a key for scripts. A number that is not finite becomes null.
    pub fn key(&mut self, name: &str, value: impl Into<Value>) {
        self.json.insert(name.to_owned(), value.into());
    }

    /// Warns on standard error, and in the JSON.
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.voice == Voice::Aloud {
            warn(&warning);
        }
        self.warnings.push(warning);
    }

    /// Warns that a tolerance was missed.
    pub fn fall_short(&mut self, warning: String) {
        self.shortfalls.push(self.warnings.len());
        self.warn(warning);
    }

    /// The places of those among the warnings.
    pub fn shortfalls(&self) -> &[usize] {
        &self.shortfalls
    }

    /// The lines for people.
    pub fn text(&self) -> String {
        let paragraph = |lines: &Vec<(String, String)>| {
            let width = lines
                .iter()
                .map(|(label, _)| label.chars().count())
                .max()
                .unwrap_or(0);
            lines
                .iter()
                .map(|(label, text)| format!("{label:width$}  {text}\n"))
                .collect::<String>()
        };
        let filled = self.paragraphs.iter().filter(|lines| !lines.is_empty());
        filled.map(paragraph).collect::<Vec<_>>().join("\n")
    }

    pub(crate) fn voice(&self) -> Voice {
        self.voice
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The keys for scripts.
    pub fn json(&self) -> Map<String, Value> {
        let mut json = self.json.clone();
        json.insert("warnings".into(), self.warnings.clone().into());
        json
    }

    /// Writes one of the two forms to standard output.
    pub fn print(&self, json: bool) -> Result<(), Failure> {
        match json {
            true => print(format!("{:#}\n", Value::Object(self.json()))),
            false => print(self.text()),
        }
    }
}
