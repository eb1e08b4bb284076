//! Where one study puts its tables, its figure and its verdicts.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result};
use poreflux_plot::{Figure, Format};

use super::table::Table;

pub struct Output<'a> {
    name: &'static str,
    folder: &'a Path,
    /// The folder of results to compare with.
    expected: Option<&'a Path>,
    png: bool,
    failures: Vec<String>,
}

impl<'a> Output<'a> {
    pub fn new(
        name: &'static str,
        folder: &'a Path,
        expected: Option<&'a Path>,
        png: bool,
    ) -> Self {
        Self {
            name,
            folder,
            expected,
            png,
            failures: Vec::new(),
        }
    }

    /// Writes the study's data and the figure drawn from them.
    pub fn save(&mut self, table: &Table, figure: &Figure) -> Result<()> {
        self.save_table("", table)?;
        let file = format!("{}.svg", self.name);
        self.write(&file, &figure.render(Format::Svg)?)?;
        if self
            .expected
            .is_some_and(|folder| !folder.join(&file).is_file())
        {
            self.failures.push(format!("{file} is missing"));
        }
        if self.png {
            self.write(&format!("{}.png", self.name), &figure.render(Format::Png)?)?;
        }
        Ok(())
    }

    /// Writes a table under the study's name and `suffix`.
    pub fn save_table(&mut self, suffix: &str, table: &Table) -> Result<()> {
        let file = format!("{}{suffix}.csv", self.name);
        self.write(&file, &table.to_csv()?)?;
        if let Some(folder) = self.expected {
            let stored = std::fs::read(folder.join(&file)).context("cannot read it");
            if let Err(difference) = stored.and_then(|stored| table.compare(&stored)) {
                self.failures.push(format!("{file}: {difference:#}"));
            }
        }
        Ok(())
    }

    /// Reports a measured value, and fails the run unless it lies in `allowed`.
    pub fn check(&mut self, what: &str, value: f64, allowed: RangeInclusive<f64>) {
        let (low, high) = (brief(*allowed.start()), brief(*allowed.end()));
        let line = format!("{what}: {} (allowed {low} to {high})", brief(value));
        if allowed.contains(&value) {
            println!("  ok      {line}");
        } else {
            println!("  FAILED  {line}");
            self.failures.push(format!("{}: {line}", self.name));
        }
    }

    /// Reports a measured value about which the paper is known to be wrong, or says nothing.
    pub fn note(&self, what: &str, value: f64) {
        println!("  note    {what}: {}", brief(value));
    }

    /// Checks a fitted slope against the order that it should have.
    pub fn check_slope(&mut self, what: &str, slope: f64, order: f64) {
        self.check(
            &format!("slope of {what}"),
            slope,
            order - 0.1..=order + 0.1,
        );
    }

    pub fn into_failures(self) -> Vec<String> {
        self.failures
    }

    fn write(&self, file: &str, contents: &[u8]) -> Result<()> {
        let path = self.folder.join(file);
        std::fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn brief(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-2 {
        format!("{value:.1e}")
    } else {
        format!("{}", (1e4 * value).round() / 1e4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_out_of_range_or_not_a_number_fails() {
        let mut output = Output::new("study", Path::new(""), None, false);
        for slope in [2.05, 1.8, f64::NAN] {
            output.check_slope("the error", slope, 2.0);
        }
        assert_eq!(output.into_failures().len(), 2);
    }
}
