//! The groups that time poreflux by itself.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::bench::{Bench, medians};
use crate::family::Family;
use crate::page::in_checkout;
use crate::process::Run;
use crate::target::Target;
use crate::{hard, library};

/// Writes the 100,001 Fibonacci pores that several groups share.
pub fn headline_layout(bench: &Bench) -> Result<(usize, String)> {
    let count = bench.size(100_001);
    Ok((count, bench.layout(&Family::Fibonacci.arguments(count))?))
}

/// A name, and the arguments of a command that solves.
pub type Work = (String, String);

pub fn small_works(bench: &Bench) -> Result<[Work; 4]> {
    let count = bench.size(2001);
    let works = [
        ("two discs".into(), bench.two_discs()?),
        (
            "20 caps".into(),
            bench.layout("platonic --count 20 --area-fraction 0.05")?,
        ),
        (
            format!("nucleus of {count} pores"),
            bench.layout(&format!("fibonacci --count {count} --area-fraction 0.02"))?,
        ),
        (
            format!("{count} random caps"),
            bench.layout(&Family::RandomSphere.arguments(count))?,
        ),
    ];
    Ok(works.map(|(name, file)| (name, format!("solve {file}"))))
}

pub fn seconds(bench: &Bench, (name, arguments): &Work) -> Result<Target> {
    Ok(Target::figure(name, bench.time(arguments, 2)?.seconds, "s"))
}

pub fn small(bench: &Bench) -> Result<Vec<Target>> {
    let [discs, caps, nucleus, random] = &small_works(bench)?;
    Ok(vec![
        seconds(bench, discs)?.at_most(0.02),
        seconds(bench, caps)?.at_most(0.2),
        seconds(bench, nucleus)?.at_most(3.0),
        Target::figure(
            "its peak memory",
            bench.time(&nucleus.1, 2)?.megabytes,
            "MB",
        )
        .at_most(300.0),
        seconds(bench, random)?.at_most(10.0),
    ])
}

pub fn crowded_works(bench: &Bench) -> Result<[Work; 2]> {
    let caps = bench.size(2000);
    let discs = bench.size(100).max(3);
    let crowd = bench.layout(&format!(
        "random --count {caps} --area-fraction 0.3 --radius-spread 0.5 --min-gap 0"
    ))?;
    let heap = bench.table("heap.csv", hard::touching_discs(discs))?;
    Ok([
        (
            format!("{caps} unequal caps at 30%, with no least gap"),
            format!("solve {crowd}"),
        ),
        (
            format!("{discs} unequal discs that touch"),
            format!("solve {heap}"),
        ),
    ])
}

pub fn crowded(bench: &Bench) -> Result<Vec<Target>> {
    let [crowd, heap] = &crowded_works(bench)?;
    let count = bench.size(1500);
    let ringed = bench.table("ringed.csv", hard::ringed_hemisphere(count))?;
    let ringed = (
        format!("a hemisphere ringed by {count} tiny caps"),
        format!("solve {ringed}"),
    );
    Ok(vec![
        seconds(bench, crowd)?,
        seconds(bench, heap)?,
        seconds(bench, &ringed)?.at_most(10.0),
    ])
}

pub fn threads(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    let [one, two] = bench.compare([1, 2].map(|threads| (format!("solve {file}"), threads)))?;
    Ok(vec![
        Target::figure(format!("{count} Fibonacci pores, one thread"), one, "s").unpublished(),
        Target::figure("two threads", two, "s").unpublished(),
        Target::figure("speed-up from one thread to two", one / two, "times").at_least(1.7),
    ])
}

pub fn escape(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    let [solve, escape] =
        bench.compare(["solve", "escape"].map(|command| (format!("{command} {file}"), 2)))?;
    Ok(vec![
        Target::figure(format!("solve, {count} Fibonacci pores"), solve, "s").unpublished(),
        Target::figure("escape", escape, "s").unpublished(),
        Target::figure("escape over solve", escape / solve, "times").at_most(1.5),
    ])
}

pub fn lattice_works(bench: &Bench) -> Result<[Work; 3]> {
    let regular = |name: &str| {
        (
            format!("{name} lattice, half covered, to 1e-10"),
            format!("lattice --lattice {name} --area-fraction 0.5 --tol 1e-10"),
        )
    };
    let count = bench.size(2000);
    let file = bench.layout(&format!(
        "random --surface periodic --count {count} --area-fraction 0.05 --radius-spread 0.5"
    ))?;
    let cell = (
        format!("cell of {count} random pores"),
        format!("lattice {file} --cell 1,0,0,1"),
    );
    Ok([regular("square"), regular("hexagonal"), cell])
}

pub fn lattice(bench: &Bench) -> Result<Vec<Target>> {
    let [square, hexagonal, cell] = &lattice_works(bench)?;
    let length = bench.size(200);
    let each = 5;
    let file = bench.table("long.csv", hard::long_cell(length, each)?)?;
    let long = (
        format!(
            "cell of {} random pores, {length} times as long as wide",
            each * length
        ),
        format!("lattice {file} --cell {length},0,0,1"),
    );
    Ok(vec![
        seconds(bench, square)?.at_most(0.1),
        seconds(bench, hexagonal)?.at_most(0.1),
        seconds(bench, cell)?.at_most(60.0),
        seconds(bench, &long)?.at_most(1.0),
    ])
}

pub fn real_pores(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    // Each pore gets a Ka/D and an L/a between 0.3 and 3, and so do all together.
    let radius = (0.2 / count as f64).sqrt();
    let table = fs::read_to_string(bench.scratch.path().join(&file))?;
    let row = |(index, line): (usize, &str)| {
        let [k, l] =
            [2_f64, 3.0].map(|root| 0.3 * 10_f64.powf((index as f64 * root.sqrt()).fract()));
        if index == 0 {
            format!("{line},K,L\n")
        } else {
            format!("{line},{},{}\n", k / radius, l * radius)
        }
    };
    fs::write(
        bench.scratch.path().join("each.csv"),
        table.lines().enumerate().map(row).collect::<String>(),
    )?;
    let reactive = format!("--reactivity {}", 3.0 / radius);
    let deep = format!("--depth {radius}");
    let arguments = [
        file.clone(),
        format!("{file} {reactive}"),
        format!("{file} {deep}"),
        format!("{file} {reactive} {deep}"),
        "each.csv --columns reactivity=K,depth=L".into(),
    ];
    let [absorbing, reactive, deep, both, each] =
        bench.compare(arguments.map(|arguments| (format!("solve {arguments}"), 2)))?;
    let discs = bench.time(
        &format!("solve {} --reactivity 3 --depth 1", bench.two_discs()?),
        2,
    )?;
    let ratio = |name: &str, seconds: f64| Target::figure(name, seconds / absorbing, "times");
    Ok(vec![
        Target::figure(format!("{count} absorbing Fibonacci pores"), absorbing, "s").unpublished(),
        ratio("with Ka/D = 3", reactive).at_most(1.3),
        ratio("with L = a", deep).at_most(1.3),
        ratio("with both", both).at_most(1.3),
        ratio("each with its own", each).at_most(2.0),
        Target::figure("two discs with both", 1e3 * discs.seconds, "ms").at_most(50.0),
    ])
}

/// The guide's nucleus, with the flags that read it.
pub fn nucleus(bench: &Bench) -> Result<String> {
    let file = bench.table(
        "nucleus.csv",
        fs::read_to_string(in_checkout("examples/nucleus.csv"))?,
    )?;
    Ok(format!(
        "{file} --where nucleus=1 --scale 40nm,40nm,125nm --radius 25nm --diffusivity 10um2/s"
    ))
}

pub fn sweep(bench: &Bench) -> Result<Vec<Target>> {
    let family = library::FAMILY;
    let seeds = bench.size(500);
    let pores = library::PORES;
    fs::write(
        bench.scratch.path().join("study.toml"),
        family.study(pores, seeds),
    )?;
    let mut bare = Command::new(std::env::current_exe()?);
    bare.args(["--bare-solves", &seeds.to_string()]);
    let [bare, sweep] = medians(bench.smoke, |which| {
        if which == 0 {
            return Run::of(&mut bare);
        }
        let run = bench.once("sweep study.toml --out results --threads 2")?;
        fs::remove_dir_all(bench.scratch.path().join("results"))?;
        Ok(run)
    })?;
    let added = 100.0 * (sweep.seconds / bare.seconds - 1.0);
    Ok(vec![
        Target::figure(
            format!("{seeds} solves of {pores} random discs, in a loop"),
            bare.seconds,
            "s",
        )
        .unpublished(),
        Target::figure(
            format!("a sweep of {seeds} solves of {pores} random discs"),
            sweep.seconds,
            "s",
        ),
        Target::figure("added to a loop's time", added, "%").at_most(10.0),
        Target::figure("cores kept busy", sweep.cpu_seconds / sweep.seconds, "of 2").at_least(1.8),
    ])
}
