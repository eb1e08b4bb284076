//! One run: what identifies it, and doing it.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

use poreflux::{Flags, Pores, Problem, Settable, Setting, Shortfall, Warning};

use super::store::{Identity, Outcome, Solved, sha256};
use super::study::{ParameterSet, Recipe, Sample, Study};
use crate::error::Failure;

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub study: &'a Study,
    pub set: &'a ParameterSet,
    pub sample: &'a Sample,
}

impl Sample {
    /// The key that names it, and its value.
    pub fn label(&self) -> (&'static str, String) {
        match self {
            Self::Seed(seed) => ("seed", seed.to_string()),
            Self::File(name, _) => ("file", name.clone()),
        }
    }
}

fn file_hash(path: &Path) -> String {
    // A pipe would be used up by hashing it.
    let file = path.is_file().then(|| fs::File::open(path));
    (file.and_then(|file| file.and_then(sha256).ok())).unwrap_or_else(|| UNREADABLE.into())
}

const UNREADABLE: &str = "unreadable";

impl<'a> Run<'a> {
    /// Every run of a study, set by set.
    pub fn all(study: &'a Study) -> impl Iterator<Item = Self> {
        let of_set = move |set| {
            study
                .samples
                .iter()
                .map(move |sample| Self { study, set, sample })
        };
        study.sets.iter().flat_map(of_set)
    }

    /// Everything that the result depends on.
    pub fn identity(&self) -> Identity {
        let settings = self.study.keys.iter().zip(&self.set.values);
        let mut identity: Identity = settings.map(|(k, v)| (k.clone(), v.clone())).collect();
        identity.insert("command".into(), self.study.quantity.command.name().into());
        let (key, value) = self.sample.label();
        identity.insert(key.into(), value);
        if let Sample::File(_, path) = self.sample {
            identity.insert("sha256".into(), file_hash(path));
        }
        identity
    }

    /// The swept values and the sample, for messages.
    pub fn describe(&self) -> String {
        let swept = self.study.swept().into_iter();
        let swept = swept.map(|k| (self.study.keys[k].as_str(), self.set.values[k].clone()));
        let parts = swept
            .chain([self.sample.label()])
            .map(|(k, v)| format!("{k} = {v}"));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// Does the run. Whatever goes wrong is its outcome, and no harm to the others.
    pub fn execute(&self, identity: &Identity) -> Outcome {
        let cause = match catch_unwind(AssertUnwindSafe(|| self.solve(identity))) {
            Ok(Ok(solved)) => return Outcome::Solved(solved),
            Ok(Err(failure)) => failure.to_string(),
            Err(_) => "an internal error, which standard error describes".into(),
        };
        Outcome::Failed { cause }
    }

    fn pores(&self, identity: &Identity) -> Result<Pores, Failure> {
        match (&self.set.recipe, self.sample) {
            (Recipe::Layout(layout), Sample::Seed(seed)) => {
                Ok(layout.clone().seed(*seed).pores()?)
            }
            (Recipe::Table(reading), Sample::File(name, path)) => {
                if identity["sha256"] == UNREADABLE {
                    let message = "cannot be read as a file. Paths start from the study's folder";
                    return Err(Failure::in_file(&path.display().to_string(), message));
                }
                let pores = Pores::read(path, reading)?;
                if file_hash(path) != identity["sha256"] {
                    return Err(Failure::in_file(
                        name,
                        "it changed during the sweep. Run again",
                    ));
                }
                Ok(pores)
            }
            _ => Err(Failure::Other("the study mixes seeds and files".into())),
        }
    }

    fn solve(&self, identity: &Identity) -> Result<Solved, Failure> {
        let start = Instant::now();
        let pores = self.pores(identity)?;
        let settings = &self.set.settings;
        if pores.has_units() && !settings.given().contains(&Setting::Diffusivity) {
            return Err(Failure::usage(
                "the lengths have units, so the study needs a diffusivity, as in diffusivity = \"10um2/s\"",
            ));
        }
        let report = Problem::new(&pores)
            .settings(settings)
            .run(self.study.quantity.command)?;
        let kept = (self.study.quantity.in_answer(&report))
            .ok_or_else(|| Failure::usage("the result is out of range. Check the diffusivity"))?;
        let warnings = report.warnings().iter();
        let lacks_memory = |own: &Warning| {
            matches!(
                own,
                Warning::Tolerance {
                    cause: Shortfall::Memory,
                    ..
                } | Warning::ToleranceInTime {
                    cause: Shortfall::Memory,
                    ..
                }
            )
        };
        Ok(Solved {
            value: kept.value,
            units: pores.summary().units,
            converged: kept.converged,
            error_estimate: kept.error_estimate.filter(|error| error.is_finite()),
            pores: pores.len(),
            seconds: start.elapsed().as_secs_f64(),
            short_of_memory: warnings.clone().any(lacks_memory),
            warnings: warnings.map(|warning| warning.worded(&Flags)).collect(),
        })
    }
}
