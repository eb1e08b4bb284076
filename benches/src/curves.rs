//! Curves in time, over six decades unless stated.

use std::f64::consts::PI;
use std::fs;

use anyhow::Result;

use crate::bench::Bench;
use crate::family::Family;
use crate::groups::{self, Work, seconds};
use crate::page::in_checkout;
use crate::target::Target;

/// From a hundredth of a²/D.
fn decades(radius: f64) -> String {
    let [first, last] = [1e-2, 1e4].map(|factor| factor * radius * radius);
    format!("--times {first:e}..{last:e}")
}

pub fn small_works(bench: &Bench) -> Result<[Work; 6]> {
    let electrodes = fs::read_to_string(in_checkout("examples/electrodes.csv"))?;
    let electrodes = bench.table("electrodes.csv", electrodes)?;
    let [_, _, (name, even), _] = groups::small_works(bench)?;
    let count = bench.size(300);
    let clustered = bench.layout(&Family::Clustered.arguments(count))?;
    Ok([
        (
            "37 electrodes".into(),
            format!("solve {electrodes} --diffusivity 7e-6cm2/s --times 1ms..1000s"),
        ),
        (
            "two reactive discs, over eight decades".into(),
            format!(
                "solve {} --reactivity 1 --times 1e-4..1e4",
                bench.two_discs()?
            ),
        ),
        (
            "a lattice of one disc".into(),
            "lattice --lattice square --area-fraction 0.1 --times 1e-3..1e3".into(),
        ),
        (
            "escape from a point in the guide's nucleus, over four decades".into(),
            format!(
                "escape {} --start 60,55,16 --times 0.1ms..1s",
                groups::nucleus(bench)?
            ),
        ),
        (
            format!("{count} clustered caps"),
            format!(
                "solve {clustered} {}",
                decades((0.04 / count as f64).sqrt())
            ),
        ),
        (
            name,
            format!(
                "{even} {}",
                decades((0.08 / bench.size(2001) as f64).sqrt())
            ),
        ),
    ])
}

/// A name, and the arguments of a large plane's steady solve and of its curve.
pub fn large_work(bench: &Bench) -> Result<(String, [String; 2])> {
    let count = bench.size(100_000);
    let steady = format!(
        "solve {}",
        bench.layout(&Family::RandomPlane.arguments(count))?
    );
    let curve = format!("{steady} {}", decades((0.05 / (PI * count as f64)).sqrt()));
    Ok((Family::RandomPlane.name(count), [steady, curve]))
}

pub fn run(bench: &Bench) -> Result<Vec<Target>> {
    let [electrodes, others @ .., even] = &small_works(bench)?;
    let mut targets = vec![seconds(bench, electrodes)?.at_most(5.0)];
    for work in others {
        targets.push(seconds(bench, work)?);
    }
    let (name, [steady, curve]) = large_work(bench)?;
    let [steady, curve] = [bench.time(&steady, 2)?, bench.time(&curve, 2)?];
    let over_steady = |what: &str, ratio: f64| {
        Target::figure(format!("its {what} over a steady solve's"), ratio, "times")
    };
    targets.extend([
        seconds(bench, even)?.at_most(30.0),
        Target::figure(name, curve.seconds, "s"),
        over_steady("time", curve.seconds / steady.seconds).at_most(100.0),
        over_steady("memory", curve.megabytes / steady.megabytes).at_most(2.0),
    ]);
    Ok(targets)
}
