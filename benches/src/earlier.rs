//! This checkout against an earlier commit, side by side.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::bench::{Bench, medians};
use crate::family::Family;
use crate::groups::{self, Work};
use crate::page::{Page, in_checkout};
use crate::process::Run;
use crate::target::{Target, short};
use crate::{curves, many};

/// The commit over which the gains have targets.
pub const BASELINE: &str = "0a06017";

/// Work is no slower if it keeps this share of its speed, since equal programs differ by that much.
const NOISE: f64 = 0.9;

/// Builds a commit's `poreflux` in a folder of its own under `target`, unless that is done.
fn build(commit: &str) -> Result<PathBuf> {
    let git = || {
        let mut git = Command::new("git");
        git.current_dir(in_checkout(""));
        git
    };
    let found = Run::of(git().args([
        "rev-parse",
        "--verify",
        "--end-of-options",
        &format!("{commit}^{{commit}}"),
    ]));
    let found = found.with_context(|| {
        format!("no commit {commit}. A shallow clone needs `git fetch --unshallow`")
    })?;
    let folder = in_checkout("target/earlier").join(found.output.trim());
    let binary = folder.join("target/release/poreflux");
    if !binary.exists() {
        println!("  building {commit} in {}", folder.display());
        fs::create_dir_all(&folder)?;
        let archive = folder.with_extension("tar");
        Run::of(
            git()
                .args(["archive", "--output"])
                .arg(&archive)
                .arg(found.output.trim()),
        )?;
        Run::of(
            Command::new("tar")
                .arg("-xf")
                .arg(&archive)
                .current_dir(&folder),
        )?;
        fs::remove_file(archive)?;
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo
            .args("build --release --locked --package poreflux-cli --target-dir target".split(' '));
        Run::of(cargo.current_dir(&folder))?;
    }
    Ok(binary)
}

/// What this checkout must gain over the baseline.
#[derive(Clone, Copy)]
enum Gain {
    None,
    Speed(f64),
    SpeedInNoMoreMemory(f64),
}

fn works(bench: &Bench) -> Result<Vec<(Work, Gain)>> {
    let mut works: Vec<_> = (groups::small_works(bench)?.into_iter())
        .chain(groups::lattice_works(bench)?)
        .chain(groups::crowded_works(bench)?)
        .map(|work| (work, Gain::None))
        .collect();
    for &family in Family::value_variants() {
        let count = family.count(bench, 100_000);
        let file = bench.layout(&family.arguments(count))?;
        let gain = match family {
            Family::ClusteredNoGap => Gain::SpeedInNoMoreMemory(1.5),
            _ => Gain::None,
        };
        works.push(((family.name(count), format!("solve {file}")), gain));
    }
    let [flat, deep, pairs] = many::group_works(bench)?;
    let [electrodes, discs, lattice, nucleus, clustered, even] =
        curves::small_works(bench)?.map(|(name, arguments)| (name + ", in time", arguments));
    works.extend([flat, pairs, electrodes, clustered, even].map(|work| (work, Gain::None)));
    let faster = [(deep, 4.0), (discs, 5.0), (lattice, 5.0), (nucleus, 4.0)];
    works.extend(faster.map(|(work, speed)| (work, Gain::Speed(speed))));
    Ok(works)
}

pub fn run(bench: &Bench, commit: &str, page: &Page) -> Result<Vec<Target>> {
    let binaries = [bench.binary.clone(), build(commit)?];
    let header = [
        "work",
        "seconds",
        &format!("{commit}: seconds"),
        "peak MB",
        &format!("{commit}: peak MB"),
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    let mut side_by_side = |name: &str, arguments: [&str; 2]| {
        let [now, before] = medians(bench.smoke, |which| {
            let arguments = format!("{} --json --threads 2", arguments[which]);
            bench.run(&binaries[which], &arguments)
        })?;
        let figures = [now.seconds, before.seconds, now.megabytes, before.megabytes].map(short);
        println!("  {name}: {} s against {} s", figures[0], figures[1]);
        rows.push([name.into()].into_iter().chain(figures).collect());
        anyhow::Ok([now, before])
    };
    let is_baseline = commit == BASELINE;
    let mut targets = Vec::new();
    for ((name, arguments), gain) in works(bench)? {
        let [now, before] = side_by_side(&name, [&arguments; 2])?;
        let ratio = |what: &str, ratio| Target::figure(format!("{name}: {what}"), ratio, "times");
        let speed = ratio("speed", before.seconds / now.seconds);
        match if is_baseline { gain } else { Gain::None } {
            Gain::None => targets.push(speed.at_least(NOISE)),
            Gain::Speed(least) => targets.push(speed.at_least(least)),
            Gain::SpeedInNoMoreMemory(least) => targets.extend([
                speed.at_least(least),
                ratio("memory", now.megabytes / before.megabytes).at_most(1.0),
            ]),
        }
    }
    if is_baseline {
        let (name, [steady, curve]) = curves::large_work(bench)?;
        let name = format!("{name}: a curve, over the earlier steady solve");
        let [curve, steady] = side_by_side(&name, [&curve, &steady])?;
        targets.push(Target::figure(name, curve.seconds / steady.seconds, "times").at_most(20.0));
    }
    page.record("side-by-side", &rows)?;
    // The page describes this checkout alone.
    Ok(targets.into_iter().map(Target::unpublished).collect())
}
