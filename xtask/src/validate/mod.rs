//! `cargo xtask validate`: the accuracy promise, held against much tighter solves.

mod dice;
mod layouts;
mod report;
mod trial;
mod trials;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use poreflux_plot::Format;
use rayon::prelude::*;

use trial::{Outcome, Trial};

/// Unless this share of the solves is judged, the run shows too little to pass.
const LEAST_JUDGED: f64 = 0.9;

#[derive(clap::Args)]
pub struct Args {
    /// The number of odd layouts, each solved at two tolerances
    #[arg(long, value_name = "N", default_value_t = 2000)]
    layouts: u64,
    /// The seed of the first
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The number of pores at which trees are held against direct sums, or 0 for none
    #[arg(long, value_name = "N", default_value_t = 20_000)]
    pores: usize,
    /// Draw the true against the estimated error, as in docs/images/errors.png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print every solve
    #[arg(long)]
    verbose: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let start = Instant::now();
    let run = |trial: Trial| {
        let start = Instant::now();
        let outcomes = trial.run().with_context(|| trial.name.clone())?;
        for o in outcomes
            .iter()
            .filter(|o| args.verbose || o.breaks_the_promise())
        {
            let (seconds, shares) = (start.elapsed().as_secs_f64(), o.shares);
            println!(
                "  {}, to {:.1e}: {shares:.3?} of the promise; converged {}, judged {}, {seconds:.1} s",
                o.name, o.tolerance, o.converged, o.is_judged
            );
        }
        Ok(outcomes)
    };
    let joined = |lists: Vec<Vec<Outcome>>| lists.into_iter().flatten().collect::<Vec<_>>();
    let seeds = (args.seed..args.seed + args.layouts).into_par_iter();
    let mut outcomes = joined(seeds.map(trials::odd).map(run).collect::<Result<_>>()?);
    report::print("Odd layouts", &outcomes);
    if args.pores > 0 {
        let large = joined(
            trials::large(args.pores)?
                .into_iter()
                .map(run)
                .collect::<Result<_>>()?,
        );
        report::print("Trees against direct sums", &large);
        outcomes.extend(large);
    }
    if let Some(path) = &args.plot {
        std::fs::write(
            path,
            report::figure(&outcomes).render(Format::from_path(path)?)?,
        )?;
    }
    println!("Done in {:.0} s.", start.elapsed().as_secs_f64());
    let broken = outcomes.iter().filter(|o| o.breaks_the_promise()).count();
    ensure!(broken == 0, "{broken} solves broke their promise");
    let judged = outcomes
        .iter()
        .filter(|o| o.converged && o.is_judged)
        .count();
    ensure!(
        judged as f64 >= LEAST_JUDGED * outcomes.len() as f64,
        "only {judged} solves could be judged"
    );
    Ok(())
}
