//! This checkout against an earlier commit, side by side.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::{Bench, medians};
use crate::family::Family;
use crate::groups;
use crate::page::{Page, in_checkout};
use crate::process::Run;
use crate::target::{Target, short};

/// The commit over which the gains have targets.
pub const BASELINE: &str = "092687e";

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

/// A name, the arguments, and the least gains over the baseline in speed and in memory.
type Work = (String, String, f64, Option<f64>);

fn works(bench: &Bench) -> Result<Vec<Work>> {
    let plain = |(name, arguments): (String, String)| (name, arguments, NOISE, None);
    let mut works: Vec<Work> = groups::small_works(bench)?
        .into_iter()
        .chain(groups::lattice_works(bench)?)
        .map(plain)
        .collect();
    for (family, speed, memory) in [
        (Family::Fibonacci, NOISE, None),
        (Family::RandomSphere, NOISE, None),
        (Family::RandomPlane, NOISE, None),
        (Family::Clustered, 2.5, Some(2.0)),
        (Family::ClusteredNoGap, 2.5, Some(2.0)),
    ] {
        let count = family.count(bench, 100_000);
        let file = bench.layout(&family.arguments(count))?;
        works.push((family.name(count), format!("solve {file}"), speed, memory));
    }
    let [crowd, heap] = groups::crowded_works(bench)?;
    works.extend([(crowd.0, crowd.1, 4.0, None), (heap.0, heap.1, 20.0, None)]);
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
    let mut targets = Vec::new();
    for (name, arguments, speed, memory) in works(bench)? {
        let arguments = format!("{arguments} --json --threads 2");
        let [now, before] = medians(bench.smoke, |which| bench.run(&binaries[which], &arguments))?;
        let figures = [now.seconds, before.seconds, now.megabytes, before.megabytes].map(short);
        println!("  {name}: {} s against {} s", figures[0], figures[1]);
        rows.push([name.clone()].into_iter().chain(figures).collect());
        let is_baseline = commit == BASELINE;
        let gain = Target::figure(
            format!("{name}: speed"),
            before.seconds / now.seconds,
            "times",
        );
        targets.push(gain.at_least(if is_baseline { speed } else { NOISE }));
        if let Some(least) = memory.filter(|_| is_baseline) {
            let share = Target::figure(
                format!("{name}: memory"),
                now.megabytes / before.megabytes,
                "times",
            );
            targets.push(share.at_most(least.recip()));
        }
    }
    page.record("side-by-side", &rows)?;
    // The page describes this checkout alone.
    Ok(targets.into_iter().map(Target::unpublished).collect())
}
