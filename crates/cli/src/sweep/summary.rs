//! What a folder holds for a study: statistics by parameter set, and the runs one by one.

use poreflux::csv;
use poreflux::reader::text::counted;
use rayon::prelude::*;

use super::keys::number_text;
use super::run::Run;
use super::store::{Outcome, Solved, Store};
use super::study::{ParameterSet, Study};
use crate::error::Failure;
use crate::output;

pub struct Summary<'a> {
    pub study: &'a Study,
    /// `SI` or `input`; empty while nothing is solved.
    pub units: String,
    /// In the order of the study's runs; `None` where one is missing.
    outcomes: Vec<Option<Outcome>>,
}

/// The tally of some runs.
#[derive(Default)]
pub struct Statistics {
    /// The values of the runs that converged.
    values: Vec<f64>,
    missing: usize,
    failed: usize,
    short: usize,
}

impl Statistics {
    fn of(outcomes: &[Option<Outcome>]) -> Self {
        let mut tally = Self::default();
        for outcome in outcomes {
            match outcome {
                None => tally.missing += 1,
                Some(Outcome::Failed { .. }) => tally.failed += 1,
                Some(Outcome::Solved(solved)) if solved.converged => {
                    tally.values.push(solved.value)
                }
                Some(Outcome::Solved(_)) => tally.short += 1,
            }
        }
        tally
    }

    pub fn mean(&self) -> Option<f64> {
        let first = self.values.first()?;
        let count = self.values.len() as f64;
        Some(first + self.values.iter().map(|v| (v - first) / count).sum::<f64>())
    }

    /// The sample's standard deviation over the root of its size. One run has none.
    pub fn standard_error(&self) -> Option<f64> {
        let mean = self.mean()?;
        let count = self.values.len() as f64;
        let norm = self.values.iter().map(|v| v - mean).fold(0.0, f64::hypot);
        (count > 1.0).then(|| norm / (count * (count - 1.0)).sqrt())
    }
}

fn solved(outcome: &Option<Outcome>) -> Option<&Solved> {
    match outcome {
        Some(Outcome::Solved(solved)) => Some(solved),
        _ => None,
    }
}

fn number(value: Option<f64>) -> String {
    value.map(number_text).unwrap_or_default()
}

fn push_row(text: &mut Vec<u8>, settings: &[String], rest: &[&str]) {
    let settings = settings.iter().map(String::as_str);
    csv::push_row(text, settings.chain(rest.iter().copied()));
}

impl<'a> Summary<'a> {
    pub fn collect(study: &'a Study, store: &Store) -> Result<Self, Failure> {
        let runs: Vec<_> = Run::all(study).collect();
        let found = runs.par_iter().map(|run| store.find(&run.identity()));
        let outcomes: Vec<_> = found.collect::<Result<_, _>>()?;
        store.warn_of_misreads();
        let mut all_units = outcomes.iter().filter_map(solved).map(|s| &s.units);
        let units = all_units.next().cloned().unwrap_or_default();
        if all_units.any(|other| *other != units) {
            return Err(Failure::usage(
                "some results have units and some have none, so they cannot be compared. Give all the lengths units",
            ));
        }
        Ok(Self {
            study,
            units,
            outcomes,
        })
    }

    pub fn sets(&self) -> impl Iterator<Item = (&'a ParameterSet, Statistics)> {
        let outcomes = self.outcomes.chunks(self.study.samples.len());
        self.study.sets.iter().zip(outcomes.map(Statistics::of))
    }

    /// CSV with a row for each parameter set.
    pub fn by_set(&self) -> Vec<u8> {
        let mut csv = Vec::new();
        let header = "quantity units runs mean standard_error missing failed short_of_tolerance";
        push_row(
            &mut csv,
            &self.study.keys,
            &header.split(' ').collect::<Vec<_>>(),
        );
        let quantity = self.study.quantity.key;
        let units = &self.units;
        for (set, tally) in self.sets() {
            let counts = [tally.values.len(), tally.missing, tally.failed, tally.short];
            let [runs, missing, failed, short] = counts.map(|count| count.to_string());
            let [mean, error] = [tally.mean(), tally.standard_error()].map(number);
            let rest = [
                quantity, units, &runs, &mean, &error, &missing, &failed, &short,
            ];
            push_row(&mut csv, &set.values, &rest);
        }
        csv
    }

    /// CSV with a row for each run.
    pub fn by_run(&self) -> Vec<u8> {
        let mut csv = Vec::new();
        let sample = self.study.samples[0].label().0;
        let quantity = self.study.quantity.key;
        let header = [
            sample,
            "status",
            quantity,
            "units",
            "error_estimate",
            "note",
        ];
        push_row(&mut csv, &self.study.keys, &header);
        for (run, outcome) in Run::all(self.study).zip(&self.outcomes) {
            let (status, note) = match outcome {
                None => ("missing", String::new()),
                Some(Outcome::Failed { cause }) => ("failed", cause.clone()),
                Some(Outcome::Solved(s)) if s.converged => ("converged", s.warnings.join("; ")),
                Some(Outcome::Solved(s)) => ("short_of_tolerance", s.warnings.join("; ")),
            };
            let value = number(solved(outcome).map(|s| s.value));
            let error = number(solved(outcome).and_then(|s| s.error_estimate));
            let rest = [
                &run.sample.label().1,
                status,
                &value,
                &self.units,
                &error,
                &note,
            ];
            push_row(&mut csv, &run.set.values, &rest);
        }
        csv
    }

    /// Says what the means leave out, and whether a run in them had warnings.
    pub fn warn(&self) {
        let all = Statistics::of(&self.outcomes);
        if all.values.len() < self.outcomes.len() {
            output::warn(&format!(
                "of {}, the means leave out {} missing, {} failed and {} short of the tolerance; --runs lists them",
                counted(self.outcomes.len(), "run"),
                all.missing,
                all.failed,
                all.short
            ));
        }
        let kept = self.outcomes.iter().filter_map(solved);
        match kept
            .filter(|s| s.converged && !s.warnings.is_empty())
            .count()
        {
            0 => {}
            count => output::warn(&format!(
                "{} had warnings; --runs lists them",
                counted(count, "run")
            )),
        }
    }
}
