//! The electrodes' model, the voltammograms that reuse it, and recessed curves.

use std::time::Instant;

use anyhow::Result;
use poreflux::{Electrodes, Pores, Problem, Reading};

use crate::bench::Bench;
use crate::target::Target;

const COUPLE: &str = "--diffusivity 7e-6cm2/s --oxidized 1mM --standard-rate 0.05cm/s";
const SCAN: &str = "--potentials 0.3V,-0.3V,0.3V --scan-rate 0.1V/s";

/// The median milliseconds of a voltammogram whose model is there, each with other kinetics.
fn further(pores: &Pores) -> Result<f64> {
    let common = Problem::new(pores)
        .diffusivity("7e-6cm2/s".parse()?)
        .oxidized("1mM".parse()?);
    let array = Electrodes::new(
        &common
            .potentials("0.3V,-0.3V,0.3V".parse()?)
            .scan_rate("0.1V/s".parse()?),
    )?;
    let once = |step: i32| {
        let problem = array
            .problem()
            .standard_rate(format!("{}cm/s", 0.5_f64.powi(step)).parse()?);
        let start = Instant::now();
        anyhow::ensure!(
            problem.voltammetry()?.converged,
            "a voltammogram missed its tolerance"
        );
        Ok(1e3 * start.elapsed().as_secs_f64())
    };
    let mut times: Vec<f64> = (0..12).map(once).collect::<Result<_>>()?;
    times.remove(0);
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}

pub fn run(bench: &Bench) -> Result<Vec<Target>> {
    let array = |count: usize| {
        bench.layout(&format!(
            "hexagonal --count {count} --radius 5um --pitch 50um"
        ))
    };
    let count = bench.size(10_000);
    let [few, many, one] = [array(37)?, array(count)?, array(1)?];
    let cell = "50um,0,25um,43.30127um";
    let mut targets = Vec::new();
    for (name, file, flags, reading) in [
        ("37 electrodes", &few, String::new(), Reading::new()),
        (
            "a lattice",
            &one,
            format!("--cell {cell}"),
            Reading::new().cell(cell.parse()?),
        ),
    ] {
        let first = bench.time(&format!("voltammetry {file} {flags} {COUPLE} {SCAN}"), 2)?;
        let pores = Pores::read(bench.scratch.path().join(file), &reading)?;
        targets.extend([
            Target::figure(format!("{name}: the model"), first.seconds, "s").at_most(2.0),
            Target::figure(
                format!("{name}: each further voltammogram"),
                further(&pores)?,
                "ms",
            )
            .at_most(20.0),
        ]);
    }
    let [steady, scan] = bench.compare([
        (format!("solve {many}"), 2),
        (format!("voltammetry {many} {COUPLE} {SCAN}"), 2),
    ])?;
    targets.push(
        Target::figure(
            format!("{count} electrodes: the model, over a steady solve"),
            scan / steady,
            "times",
        )
        .at_most(100.0),
    );
    for (count, file) in [(37, &few), (count, &many)] {
        let curve = |depth| {
            (
                format!("solve {file} --diffusivity 7e-6cm2/s --times 1ms..1000s --depth {depth}"),
                2,
            )
        };
        let [flat, recessed] = bench.compare(["0um", "1um"].map(curve))?;
        targets.push(
            Target::figure(
                format!("{count} electrodes: a recessed curve over a flat one"),
                recessed / flat,
                "times",
            )
            .at_most(2.0),
        );
    }
    Ok(targets)
}
