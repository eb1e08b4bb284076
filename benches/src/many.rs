//! Commands that solve many times: for sets, groups, shuffles and draws.

use std::fs;

use anyhow::Result;

use crate::bench::{Bench, medians};
use crate::family::Family;
use crate::groups::{Work, nucleus, seconds};
use crate::hard;
use crate::target::Target;

const SETS: usize = 16;

/// The sets take turns in the table, so each is spread among all the others.
pub fn sets(bench: &Bench) -> Result<Vec<Target>> {
    let count = bench.size(20_000);
    let mut targets = Vec::new();
    for family in [Family::RandomSphere, Family::RandomPlane] {
        let file = bench.layout(&family.arguments(count))?;
        let table = fs::read_to_string(bench.scratch.path().join(&file))?;
        let row = |(index, line): (usize, &str)| match index {
            0 => format!("{line},set\n"),
            _ => format!("{line},{}\n", index % SETS),
        };
        let named = bench.table("sets.csv", table.lines().enumerate().map(row).collect())?;
        let tables = [file, format!("{named} --sets set")];
        let [single, sets] = medians(bench.smoke, |which| {
            bench.once(&format!("solve {} --json --threads 2", tables[which]))
        })?;
        let ratio = |what: &str, ratio: f64| {
            Target::figure(format!("{}: {what}", family.name(count)), ratio, "times")
        };
        targets.extend([
            ratio("time", sets.seconds / single.seconds).at_most(6.0),
            ratio("memory", sets.megabytes / single.megabytes),
        ]);
    }
    Ok(targets)
}

pub fn group_works(bench: &Bench) -> Result<[Work; 3]> {
    let images = bench.size(75);
    let stomata = bench.table("stomata.csv", hard::overlapping_stomata(images)?)?;
    let stomata = format!("{stomata} --group-by image --overlaps shrink");
    let count = bench.size(200);
    let pairs = bench.table("pairs.csv", hard::equal_pairs(count))?;
    Ok([
        (
            format!("{images} images of flat stomata"),
            format!("solve {stomata}"),
        ),
        (
            "the same as lattices, through a membrane".into(),
            format!("lattice {stomata} --cell 544,0,0,544 --thickness 20"),
        ),
        (
            format!("{count} groups of two deep pores"),
            format!("solve {pairs} --group-by group --depth 1"),
        ),
    ])
}

pub fn groups(bench: &Bench) -> Result<Vec<Target>> {
    let works = group_works(bench)?;
    works.iter().map(|work| seconds(bench, work)).collect()
}

pub fn chance(bench: &Bench) -> Result<Vec<Target>> {
    let envelope = format!("solve {} --thickness 50nm", nucleus(bench)?);
    let count = bench.size(200);
    let sources = "radius=4nm,thickness=10%,position=20nm,missed=30%";
    let works = [
        (
            format!("{count} shuffles"),
            format!("{envelope} --shuffles {count}"),
        ),
        (
            format!("{count} draws"),
            format!("{envelope} --trials {count} --uncertainty {sources}"),
        ),
    ];
    works
        .iter()
        .map(|work| Ok(seconds(bench, work)?.at_most(10.0)))
        .collect()
}
