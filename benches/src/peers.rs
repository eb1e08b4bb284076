//! The comparisons with FMM3D and bempp-cl, on one thread each.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::{Bench, medians};
use crate::groups::headline_layout;
use crate::process::Run;
use crate::target::Target;
use crate::{library, page::in_checkout};

/// The flux to two unit discs 4 apart, from a separate solver, good to 1e-13.
const TWO_DISCS_FLUX: f64 = 6.887_395_475_660_645;

/// A Python with the peers, which are installed on first use.
fn python() -> Result<PathBuf> {
    let environment = in_checkout("target/peers");
    let python = environment.join("bin/python");
    if !python.with_file_name("pip").exists() {
        Run::of(
            Command::new("python3")
                .args(["-m", "venv"])
                .arg(environment),
        )
        .context("the peers need Python with venv: run `sh scripts/packages.sh venv`")?;
    }
    let install = "-m pip install --quiet --disable-pip-version-check --requirement".split(' ');
    Run::of(
        Command::new(&python)
            .args(install)
            .arg(in_checkout("benches/peers/requirements.txt")),
    )?;
    Ok(python)
}

fn script(name: &str) -> Result<Command> {
    let mut command = Command::new(python()?);
    command.arg(in_checkout("benches/peers").join(name));
    for threads in [
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "NUMBA_NUM_THREADS",
    ] {
        command.env(threads, "1");
    }
    Ok(command)
}

pub fn yardstick(bench: &Bench) -> Result<Vec<Target>> {
    let (count, file) = headline_layout(bench)?;
    let mut peer = script("fmm3d_pass.py")?;
    peer.arg(bench.scratch.path().join(&file)).arg("1e-9");
    let [ours, pass] = medians(bench.smoke, |which| match which {
        0 => bench.once(&format!("solve {file} --json --threads 1")),
        _ => Run::of(&mut peer),
    })?;
    let ours = ours.seconds;
    let pass = pass.number("seconds")?;
    Ok(vec![
        Target::figure(
            format!("{count} Fibonacci pores, from file to answer"),
            ours,
            "s",
        )
        .unpublished(),
        Target::figure(
            format!("one FMM3D pass over {count} Fibonacci centres at 1e-9"),
            pass,
            "s",
        ),
        Target::figure("the solve over the pass", ours / pass, "times").at_most(0.19),
    ])
}

pub fn bempp(bench: &Bench) -> Result<Vec<Target>> {
    let file = bench.two_discs()?;
    let ours = bench.time(&format!("solve {file} --tol 1e-10"), 1)?;
    let error = (ours.number("flux")? / TWO_DISCS_FLUX - 1.0).abs();
    let our_solve = library::two_discs(1e-10)?;

    let wanted = if bench.smoke { 1e-2 } else { 1e-3 };
    let arguments = [TWO_DISCS_FLUX, wanted].map(|x| x.to_string());
    let mut peer = script("bempp_discs.py")?;
    peer.args(arguments);
    let [theirs] = medians(bench.smoke, |_| Run::of(&mut peer))?;
    let their_solve = theirs.number("seconds")?;
    let their_process = theirs.seconds - theirs.number("searching")?;
    let mesh = format!(
        "bempp-cl's error, with {} triangles",
        theirs.number("triangles")?
    );
    Ok(vec![
        Target::figure("poreflux's error", error, "").at_most(1e-10),
        Target::figure(mesh, theirs.number("error")?, ""),
        Target::figure("whole process: poreflux", 1e3 * ours.seconds, "ms"),
        Target::figure("whole process: bempp-cl", their_process, "s"),
        Target::figure(
            "whole process: sooner by",
            their_process / ours.seconds,
            "times",
        )
        .at_least(1000.0),
        Target::figure("solve alone: poreflux", 1e3 * our_solve, "ms"),
        Target::figure("solve alone: bempp-cl", their_solve, "s"),
        Target::figure("solve alone: sooner by", their_solve / our_solve, "times").at_least(1000.0),
    ])
}
