//! The groups that time poreflux by itself.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::bench::Bench;
use crate::family::Family;
use crate::library;
use crate::process::Run;
use crate::target::Target;

/// Writes the 100,001 Fibonacci pores that several groups share.
pub fn headline_layout(bench: &Bench) -> Result<(usize, String)> {
    let count = bench.size(100_001);
    Ok((count, bench.layout(&Family::Fibonacci.arguments(count))?))
}

pub fn small(bench: &Bench) -> Result<Vec<Target>> {
    let solve = |file| bench.time(&format!("solve {file}"), 2);
    let count = bench.size(2001);
    let discs = solve(bench.two_discs()?)?;
    let caps = solve(bench.layout("platonic --count 20 --area-fraction 0.05")?)?;
    let nucleus = solve(bench.layout(&format!("fibonacci --count {count} --area-fraction 0.02"))?)?;
    let random = solve(bench.layout(&Family::RandomSphere.arguments(count))?)?;
    Ok(vec![
        Target::figure("two discs", 1e3 * discs.seconds, "ms").at_most(20.0),
        Target::figure("20 caps", caps.seconds, "s").at_most(0.2),
        Target::figure(format!("nucleus of {count} pores"), nucleus.seconds, "s").at_most(3.0),
        Target::figure("its peak memory", nucleus.megabytes, "MB").at_most(300.0),
        Target::figure(format!("{count} random caps"), random.seconds, "s").at_most(10.0),
    ])
}

pub fn threads(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    let one = bench.time(&format!("solve {file}"), 1)?.seconds;
    let two = bench.time(&format!("solve {file}"), 2)?.seconds;
    Ok(vec![
        Target::figure(format!("{count} Fibonacci pores, one thread"), one, "s"),
        Target::figure("two threads", two, "s"),
        Target::figure("speed-up", one / two, "times").at_least(1.7),
    ])
}

pub fn escape(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    let solve = bench.time(&format!("solve {file}"), 2)?.seconds;
    let escape = bench.time(&format!("escape {file}"), 2)?.seconds;
    Ok(vec![
        Target::figure(format!("solve, {count} Fibonacci pores"), solve, "s"),
        Target::figure("escape", escape, "s"),
        Target::figure("escape over solve", escape / solve, "times").at_most(1.5),
    ])
}

pub fn lattice(bench: &Bench) -> Result<Vec<Target>> {
    let mut targets = Vec::new();
    for name in ["square", "hexagonal"] {
        let arguments = format!("lattice --lattice {name} --area-fraction 0.5 --tol 1e-10");
        let name = format!("{name} lattice, half covered, to 1e-10");
        targets.push(Target::figure(name, bench.time(&arguments, 2)?.seconds, "s").at_most(0.1));
    }
    let count = bench.size(2000);
    let file = bench.layout(&format!(
        "random --surface periodic --count {count} --area-fraction 0.05 --radius-spread 0.5"
    ))?;
    let cell = bench.time(&format!("lattice {file} --cell 1,0,0,1"), 2)?;
    targets.push(
        Target::figure(format!("cell of {count} random pores"), cell.seconds, "s").at_most(60.0),
    );
    Ok(targets)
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
    let seconds =
        |arguments: String| anyhow::Ok(bench.time(&format!("solve {arguments}"), 2)?.seconds);
    let (absorbing, discs) = (seconds(file.clone())?, bench.two_discs()?);
    let (reactive, deep) = (
        format!("--reactivity {}", 3.0 / radius),
        format!("--depth {radius}"),
    );
    let ratio = |name: &str, arguments| {
        anyhow::Ok(Target::figure(
            name,
            seconds(arguments)? / absorbing,
            "times",
        ))
    };
    Ok(vec![
        Target::figure(format!("{count} absorbing Fibonacci pores"), absorbing, "s"),
        ratio("with Ka/D = 3", format!("{file} {reactive}"))?.at_most(1.3),
        ratio("with L = a", format!("{file} {deep}"))?.at_most(1.3),
        ratio("with both", format!("{file} {reactive} {deep}"))?.at_most(1.3),
        ratio(
            "each with its own",
            "each.csv --columns reactivity=K,depth=L".into(),
        )?
        .at_most(2.0),
        Target::figure(
            "two discs with both",
            1e3 * seconds(format!("{discs} --reactivity 3 --depth 1"))?,
            "ms",
        )
        .at_most(50.0),
    ])
}

pub fn sweep(bench: &Bench) -> Result<Vec<Target>> {
    let (family, seeds, pores) = (library::FAMILY, bench.size(500), library::PORES);
    fs::write(
        bench.scratch.path().join("study.toml"),
        family.study(pores, seeds),
    )?;
    let mut bare = Command::new(std::env::current_exe()?);
    bare.args(["--bare-solves", &seeds.to_string()]);
    let bare = bench.median(|| Run::of(&mut bare))?;
    let sweep = bench.median(|| {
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
        ),
        Target::figure("as a sweep", sweep.seconds, "s"),
        Target::figure("added by the sweep", added, "%").at_most(10.0),
        Target::figure("cores kept busy", sweep.cpu_seconds / sweep.seconds, "of 2").at_least(1.8),
    ])
}
