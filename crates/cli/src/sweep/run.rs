//! One run: what identifies it, and doing it.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

use poreflux_assembly::{Diagnostics, Shortfall, SolveError};
use poreflux_input::Input;

use super::command::Command;
use super::store::{Identity, Outcome, Solved, sha256};
use super::study::{ParameterSet, Recipe, Sample, Study};
use crate::error::{Failure, as_flag};
use crate::kinds::with_kinds;
use crate::slips::slip;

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
        identity.insert("command".into(), self.study.command.name().into());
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

    fn input(&self, identity: &Identity) -> Result<Input, Failure> {
        match (&self.set.recipe, self.sample) {
            (Recipe::Layout(layout), Sample::Seed(seed)) => {
                let (pores, frame) = layout.with_seed(*seed)?;
                Ok(Input::generated("the layout", pores, frame, ""))
            }
            (Recipe::Table(flags), Sample::File(name, path)) => {
                if identity["sha256"] == UNREADABLE {
                    let message = "cannot be read as a file. Paths start from the study's folder";
                    return Err(Failure::in_file(&path.display().to_string(), message));
                }
                let input = flags.read(path, self.set.solving.cell)?;
                if file_hash(path) != identity["sha256"] {
                    return Err(Failure::in_file(
                        name,
                        "it changed during the sweep. Run again",
                    ));
                }
                Ok(input)
            }
            _ => Err(Failure::Other("the study mixes seeds and files".into())),
        }
    }

    fn solve(&self, identity: &Identity) -> Result<Solved, Failure> {
        let start = Instant::now();
        let input = self.input(identity)?;
        let (pores, si) = (&input.pores, input.frame.si);
        let mut warnings: Vec<_> = input
            .warnings
            .iter()
            .map(|warning| warning.worded(as_flag))
            .collect();
        warnings.extend(identity.iter().filter_map(|(key, value)| slip(key, value)));
        let physics = self.set.solving.physics.resolve(&input.frame)?;
        if physics.diffusivity.is_none() {
            return Err(Failure::usage(
                "the lengths have units, so the study needs a diffusivity, as in diffusivity = \"10um2/s\"",
            ));
        }
        let kinds = self
            .set
            .solving
            .kinds
            .options()
            .of(&input, physics.diffusivity)?;
        let options = with_kinds(self.set.solving.solver.options()?, &kinds);
        let options = self
            .set
            .solving
            .decay
            .apply(options, &input.frame, &physics)?;
        let mut keep = |value: Option<f64>, diagnostics: &Diagnostics| {
            warnings.extend(diagnostics.shortfall().map(ToString::to_string));
            Some(Solved {
                value: value.filter(|value| value.is_normal())?,
                units: if si { "SI" } else { "input" }.into(),
                converged: diagnostics.converged(),
                error_estimate: diagnostics
                    .error_estimate()
                    .filter(|error| error.is_finite()),
                pores: pores.len(),
                seconds: start.elapsed().as_secs_f64(),
                warnings: std::mem::take(&mut warnings),
                short_of_memory: diagnostics.shortfall() == Some(&Shortfall::Memory),
            })
        };
        let solved: Result<_, SolveError> = match self.study.command {
            Command::Solve => poreflux_assembly::solve(pores, &options)
                .map(|capture| keep(physics.flux(capture.flux()), capture.diagnostics())),
            Command::Escape => poreflux_assembly::escape(pores, &options)
                .map(|escape| keep(physics.time(escape.mean_time()), escape.diagnostics())),
            Command::Lattice => poreflux_assembly::lattice(pores, &options)
                .map(|trapping| keep(physics.flux(trapping.kappa()), trapping.diagnostics())),
        };
        let solved = solved.map_err(|error| Failure::Other(error.to_string()))?;
        solved.ok_or_else(|| Failure::usage("the result is out of range. Check the diffusivity"))
    }
}
