//! The installed program: its answer, and where its linear algebra comes from.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::outside::Outside;
use crate::shell;

/// The flux to the nucleus of `make demo`, from a separate solver.
const NUCLEUS_FLUX: f64 = 10.483_328_302;

/// Holds the flux in a result's JSON against the nucleus's.
pub fn check_flux(whose: &str, result: &serde_json::Value) -> Result<()> {
    let flux = result["flux"].as_f64().context("the result has no flux")?;
    ensure!(
        (flux / NUCLEUS_FLUX - 1.0).abs() <= 1e-8,
        "the nucleus gives {flux}, not {NUCLEUS_FLUX}"
    );
    println!("{whose} gives the nucleus a flux of {flux}.");
    Ok(())
}

/// Solves the nucleus with an installed command.
pub fn check_command(outside: &Outside, program: &str) -> Result<()> {
    let layout = "layout fibonacci --count 2001 --area-fraction 0.02 -o nucleus.csv";
    shell::run(&mut outside.installed(program, layout))?;
    let result = shell::read(&mut outside.installed(program, "solve nucleus.csv --json"))?;
    check_flux(program, &result.parse()?)
}

pub fn check(outside: &Outside) -> Result<()> {
    let folder = outside.folder.path();
    let mut install = outside.cargo(folder, "install --locked --root installed --git");
    shell::run(install.args([&outside.url(), "poreflux-cli"]))?;
    let program = "installed/bin/poreflux";
    check_command(outside, program)?;
    let poreflux = |arguments| outside.installed(program, arguments);

    if !cfg!(all(target_os = "linux", target_env = "gnu")) {
        println!("Its BLAS was NOT checked: that needs the GNU dynamic loader.");
        return Ok(());
    }
    let library = provider(poreflux("--version"), "dpotrf_")?;
    ensure!(
        library.contains("openblas"),
        "dpotrf comes from {library}, not from OpenBLAS"
    );
    println!("Its dpotrf comes from {library}.");
    if let Ok(library) = provider(poreflux("--version"), "cblas_dgemm") {
        bail!("matrix products go to {library}, and so do not take turns");
    }
    Ok(())
}

/// The library to which the dynamic loader binds the program's own use of `symbol`.
fn provider(mut command: Command, symbol: &str) -> Result<String> {
    let output = command
        .env("LD_BIND_NOW", "1")
        .env("LD_DEBUG", "bindings")
        .output()?;
    let user = format!(
        "binding file {} ",
        Path::new(command.get_program()).display()
    );
    let log = String::from_utf8_lossy(&output.stderr);
    let name = format!("`{symbol}'");
    let line = log
        .lines()
        .find(|line| line.contains(&user) && line.contains(&name));
    let library = line.and_then(|line| line.split_once("] to ")?.1.split(" [").next());
    library
        .map(String::from)
        .with_context(|| format!("the program does not use {symbol}"))
}
