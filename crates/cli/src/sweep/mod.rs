//! `poreflux sweep`: many runs, resumable, in shards.

mod chart;
mod keys;
mod pending;
mod quantity;
mod run;
mod store;
mod study;
mod summary;

use std::path::PathBuf;

use clap::Args;

use crate::error::{Failure, Status};
use crate::output::{self, Files};
use run::Run;
use store::Store;
use study::Study;
use summary::Summary;

/// Many runs over generated layouts or a list of files: resumable, and in shards
#[derive(Args, Clone, Debug)]
#[command(after_help = "\
A study file:
  command = \"solve\"
  tol = 1e-6

  [layout]
  kind = \"random\"
  count = [100, 1000]            # a list where one value belongs is swept
  area-fraction = [0.02, 0.05]
  seeds = 50                     # 1 to 50

Examples:
  poreflux sweep study.toml --out results
  poreflux sweep study.toml --out results --shard 3/8
  poreflux sweep study.toml --out results --summary --plot study.svg")]
pub struct SweepArgs {
    /// The study, in TOML
    study: PathBuf,

    /// The folder of results. Runs that it already holds are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Run only part K of N, counted from 1
    #[arg(long, value_name = "K/N", value_parser = shard, conflicts_with_all = ["summary", "runs", "plot"])]
    shard: Option<Shard>,

    /// Run nothing; print CSV with the mean and standard error of each parameter set
    #[arg(long)]
    summary: bool,

    /// Run nothing; print CSV with each run's value, or why it has none
    #[arg(long, conflicts_with = "summary")]
    runs: bool,

    /// Run nothing; draw the means and standard errors: SVG or PNG, by extension
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Every `parts`th run of the study, so that each shard has its share of the costly ones.
#[derive(Clone, Copy, Debug)]
struct Shard {
    first: usize,
    parts: usize,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/');
    match numbers.map(|(part, parts)| (part.parse::<usize>(), parts.parse())) {
        Some((Ok(part), Ok(parts))) if (1..=parts).contains(&part) => Ok(Shard {
            first: part - 1,
            parts,
        }),
        _ => Err("expected K/N with K from 1 to N, as in 3/8"),
    }
}

impl SweepArgs {
    /// Runs what is missing, or reports on what is there.
    pub fn run(&self) -> Result<Status, Failure> {
        let study = Study::read(&self.study)?;
        if !(self.summary || self.runs || self.plot.is_some()) {
            let Shard { first, parts } = self.shard.unwrap_or(Shard { first: 0, parts: 1 });
            let runs = Run::all(&study).skip(first).step_by(parts);
            return pending::finish(runs.collect(), &Store::create(&self.out)?);
        }

        let picture = Files::new(None, self.plot.as_deref(), &[&self.study], false)?.picture;
        let summary = Summary::collect(&study, &Store::open(&self.out)?)?;
        if let Some((destination, format)) = picture {
            destination.write(&chart::draw(&summary, format)?)?;
        }
        if self.summary {
            output::print(summary.by_set())?;
        } else if self.runs {
            output::print(summary.by_run())?;
        }
        summary.warn();
        Ok(Status::Done)
    }
}
