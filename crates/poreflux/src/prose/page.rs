//! Paragraphs of labelled lines.

use crate::context::Context;
use crate::error::needs_diffusivity;
use crate::readable::{Units, shown, significant};
use crate::settings::Spelling;

/// Labelled lines, whose texts are aligned within each paragraph.
#[derive(Default)]
pub struct Lines(Vec<Vec<(String, String)>>);

impl Lines {
    pub fn push(&mut self, label: &str, text: impl Into<String>) {
        let line = (label.to_owned(), text.into());
        match self.0.last_mut() {
            Some(paragraph) => paragraph.push(line),
            None => self.0.push(vec![line]),
        }
    }

    pub fn text(&self) -> String {
        let paragraph = |lines: &Vec<(String, String)>| {
            let width = lines.iter().map(|line| line.0.chars().count()).max()?;
            let aligned = lines
                .iter()
                .map(|(label, text)| format!("{label:width$}  {text}\n"));
            Some(aligned.collect::<String>())
        };
        Vec::from_iter(self.0.iter().filter_map(paragraph)).join("\n")
    }
}

/// A report that is being written.
pub struct Page<'a> {
    pub(super) context: &'a Context,
    pub(super) spelling: &'a dyn Spelling,
    pub(super) lines: Lines,
}

impl<'a> Page<'a> {
    pub(crate) fn new(context: &'a Context, spelling: &'a dyn Spelling) -> Self {
        Self {
            context,
            spelling,
            lines: Lines::default(),
        }
    }

    pub(crate) fn text(&self) -> String {
        self.lines.text()
    }

    pub(super) fn line(&mut self, label: &str, text: impl Into<String>) {
        self.lines.push(label, text);
    }

    /// Sets the lines that follow apart.
    pub(super) fn paragraph(&mut self) {
        self.lines.0.push(Vec::new());
    }

    /// Adds a line for each row, whose first cell is its label, with the other cells aligned.
    pub(super) fn table(&mut self, rows: &[Vec<String>]) {
        let width = |column: usize| {
            let widths = rows.iter().map(|row| row[column].chars().count());
            widths.max().unwrap_or(0)
        };
        for row in rows {
            let cells = (1..row.len()).map(|column| format!("{:1$}", row[column], width(column)));
            self.line(&row[0], Vec::from_iter(cells).join("  ").trim_end());
        }
    }

    /// The digits of a total.
    pub(super) fn digits(&self) -> usize {
        self.context.verdict.shown_digits()
    }

    /// A value to so many digits, in one of `units` if it has any. Without a value, what it needs.
    pub(super) fn show(&self, value: Option<f64>, units: Units, digits: usize) -> String {
        match value {
            Some(value) => shown(value, self.context.physics.units(units), digits),
            None => needs_diffusivity(self.spelling),
        }
    }

    pub(super) fn show_rate(&self, rate: f64) -> String {
        significant(rate, self.digits())
            + if self.context.physics.si {
                " molecules/s"
            } else {
                ""
            }
    }
}
