//! The Python package, by each way of installing it.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::binary::{check_command, check_flux};
use super::outside::Outside;
use crate::shell::{self, workspace_root};

/// The nucleus, a matrix for OpenBLAS to factor, and the libraries and licences that came with them.
const PROGRAM: &str = r#"
import importlib.metadata, json, poreflux
flux = poreflux.solve(poreflux.layout("fibonacci", count=2001, area_fraction=0.02)).flux
assert poreflux.solve(poreflux.layout("fibonacci", count=99, radius=0.02), method="dense").converged
loaded = sorted({line.split()[-1] for line in open("/proc/self/maps")})
files = [str(file) for file in importlib.metadata.files("poreflux")]
print(json.dumps({"flux": flux, "loaded": loaded, "files": files}))
"#;

pub fn check(outside: &Outside) -> Result<()> {
    let repository = outside.repository();
    shell::run(
        outside
            .building(&repository, Command::new("make"))
            .arg("wheel"),
    )?;
    let wheel = fs::read_dir(repository.join("dist"))?.next();
    let found = install(
        outside,
        "wheel",
        wheel.context("no wheel was built")??.path(),
    )?;
    let paths = |key: &str| {
        found[key]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
    };
    for library in ["libgsl", "libopenblas"] {
        let loaded: Vec<_> = paths("loaded")
            .filter(|path| path.contains(library))
            .collect();
        ensure!(
            !loaded.is_empty() && loaded.iter().all(|path| path.contains("/site-packages/")),
            "the wheel loads {library} from {loaded:?}"
        );
        let folder = format!("licenses/{library}");
        ensure!(
            paths("files").any(|file| file.contains(&folder)),
            "the wheel has no {folder}"
        );
    }
    println!("The wheel loads only its own GSL and OpenBLAS, and has their licences.");

    let maturin = workspace_root().join("target/install/wheel-venv/bin/maturin");
    let mut packing = outside.building(&repository, Command::new(maturin));
    shell::run(
        packing
            .args(["sdist", "--out"])
            .arg(outside.path("archive")),
    )?;
    let archive = fs::read_dir(outside.path("archive"))?.next();
    install(
        outside,
        "sdist",
        archive.context("no sdist was built")??.path(),
    )?;
    install(outside, "folder", ".")?;
    install(outside, "git", format!("git+{}", outside.url())).map(drop)
}

/// Installs from `source` into a new environment, and gives what [`PROGRAM`] prints there.
fn install(outside: &Outside, name: &str, source: impl AsRef<OsStr>) -> Result<Value> {
    shell::run(
        Command::new("python3")
            .args(["-m", "venv"])
            .arg(outside.path(name)),
    )?;
    let python = format!("{name}/bin/python");
    let mut pip = outside.building(&outside.repository(), Command::new(outside.path(&python)));
    pip.args("-m pip install --quiet --disable-pip-version-check".split(' '));
    shell::run(pip.arg(source))?;

    let found = shell::read(outside.installed(&python, "-c").arg(PROGRAM))?.parse()?;
    check_flux(&python, &found)?;
    check_command(outside, &format!("{name}/bin/poreflux"))?;
    Ok(found)
}
