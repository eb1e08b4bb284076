//! `cargo xtask validate`: the accuracy promise, held against much tighter solves.

mod dice;
mod electrodes;
mod ellipses;
mod layouts;
mod loads;
mod report;
mod time;
mod trial;
mod trials;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use poreflux_plot::Format;
use rayon::prelude::*;

use report::{OF_A_SOLVE, Title};
use trial::{Outcome, Trial};

/// Unless this share of the solves is judged, the run shows too little to pass.
const LEAST_JUDGED: f64 = 0.9;

#[derive(clap::Args)]
pub struct Args {
    /// The number of odd layouts, each solved at two tolerances
    #[arg(long, value_name = "N", default_value_t = 2000)]
    layouts: u64,
    /// The number of further ones with decay in the bulk [default: a quarter as many]
    #[arg(long, value_name = "N")]
    decaying: Option<u64>,
    /// The number of layouts of ellipses [default: a quarter as many]
    #[arg(long, value_name = "N")]
    ellipses: Option<u64>,
    /// The number with sets, a gradient or an envelope [default: a quarter as many]
    #[arg(long, value_name = "N")]
    loads: Option<u64>,
    /// The number of curves in time [default: a fiftieth as many]
    #[arg(long, value_name = "N")]
    curves: Option<u64>,
    /// The number of electrode arrays, each with a waveform, a spectrum and a step [default: a fiftieth as many]
    #[arg(long, value_name = "N")]
    electrodes: Option<u64>,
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
    let tell = |start: Instant, outcomes: Vec<Outcome>| {
        for o in outcomes
            .iter()
            .filter(|o| args.verbose || o.breaks_the_promise())
        {
            let seconds = start.elapsed().as_secs_f64();
            let shares = o.shares;
            println!(
                "  {}, to {:.1e}: {shares:.3?} of the promise; converged {}, judged {}, {seconds:.1} s",
                o.name, o.tolerance, o.converged, o.is_judged
            );
        }
        outcomes
    };
    let run = |trial: Trial| {
        Ok(tell(
            Instant::now(),
            trial.run().with_context(|| trial.name.clone())?,
        ))
    };
    let joined = |lists: Vec<Vec<Outcome>>| lists.into_iter().flatten().collect::<Vec<_>>();
    let mut families = Vec::new();
    let mut family =
        |title: Title, count: u64, of_seed: &(dyn Fn(u64) -> Result<Vec<Outcome>> + Sync)| {
            let seeds = (args.seed..args.seed + count).into_par_iter();
            let found = joined(seeds.map(of_seed).collect::<Result<_>>()?);
            report::print(title, &found);
            families.push(found);
            anyhow::Ok(())
        };
    family(("Odd layouts", OF_A_SOLVE), args.layouts, &|seed| {
        run(trials::odd(seed))
    })?;
    family(
        ("Ellipses", OF_A_SOLVE),
        args.ellipses.unwrap_or(args.layouts / 4),
        &|seed| run(ellipses::odd(seed)),
    )?;
    family(
        ("With decay", OF_A_SOLVE),
        args.decaying.unwrap_or(args.layouts / 4),
        &|seed| run(trials::decaying(seed)),
    )?;
    family(
        ("Sets, gradients and envelopes", OF_A_SOLVE),
        args.loads.unwrap_or(args.layouts / 4),
        &|seed| Ok(tell(Instant::now(), vec![loads::run(seed)?])),
    )?;
    family(
        ("In time", OF_A_SOLVE),
        args.curves.unwrap_or(args.layouts / 50),
        &|seed| Ok(tell(Instant::now(), vec![time::run(seed)?])),
    )?;
    family(
        ("Electrodes", ["a waveform", "a spectrum", "a step"]),
        args.electrodes.unwrap_or(args.layouts / 50),
        &|seed| Ok(tell(Instant::now(), vec![electrodes::run(seed)?])),
    )?;
    if args.pores > 0 {
        let large = joined(
            trials::large(args.pores)?
                .into_iter()
                .chain(ellipses::large(args.pores)?)
                .map(run)
                .collect::<Result<_>>()?,
        );
        report::print(("Trees against direct sums", OF_A_SOLVE), &large);
        families.push(large);
    }
    if let Some(path) = &args.plot {
        std::fs::write(
            path,
            report::figure(families.iter().flatten()).render(Format::from_path(path)?)?,
        )?;
    }
    println!("Done in {:.0} s.", start.elapsed().as_secs_f64());
    verdict(&families)
}

/// Fails if a promise was broken, or if too little was judged to tell.
fn verdict(families: &[Vec<Outcome>]) -> Result<()> {
    let outcomes: Vec<_> = families.iter().flatten().collect();
    let broken = outcomes.iter().filter(|o| o.breaks_the_promise()).count();
    ensure!(broken == 0, "{broken} solves broke their promise");
    ensure!(!outcomes.is_empty(), "no solve was asked for");
    // One family's many solves must not stand in for another's few.
    let is_seen = |family: &Vec<Outcome>| family.is_empty() || family.iter().any(Outcome::counts);
    ensure!(
        families.iter().all(is_seen),
        "no solve of one family could be judged"
    );
    let judged = outcomes.iter().filter(|o| o.counts()).count();
    ensure!(
        judged as f64 >= LEAST_JUDGED * outcomes.len() as f64,
        "only {judged} solves could be judged"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn family(count: usize, share: f64, is_judged: bool) -> Vec<Outcome> {
        let outcome = |_| Outcome {
            name: String::new(),
            problem: trial::Problem::Plane,
            tolerance: 1e-6,
            error: 1e-7,
            estimate: 1e-7,
            shares: [0.1, share, 0.0],
            converged: true,
            is_judged,
        };
        (0..count).map(outcome).collect()
    }

    #[test]
    fn a_run_passes_only_on_what_it_judged() {
        let good = || family(50, 0.5, true);
        verdict(&[good(), Vec::new()]).unwrap();
        for families in [
            [good(), family(1, f64::NAN, true)],
            [good(), family(1, 0.5, false)],
            [Vec::new(), Vec::new()],
        ] {
            assert!(verdict(&families).is_err());
        }
    }
}
