//! `cargo xtask install`: the last commit, as someone without this checkout gets it.

mod binary;
mod layers;
mod outside;
mod python;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::shell;
use outside::Outside;

#[derive(clap::Args)]
pub struct Args {
    /// The checks to run [default: all]
    checks: Vec<Check>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Check {
    /// Install the program from a git URL, solve with it, and see that it uses OpenBLAS
    Binary,
    /// Package every crate, and build each from its package
    Package,
    /// Run each library's first example in a project of its own
    Layers,
    /// Install the Python package from its wheel, its sdist, a folder and a git URL, and solve with each
    Python,
}

pub fn run(args: &Args) -> Result<()> {
    let outside = Outside::new()?;
    // Cargo takes a git checkout for unchanged, and would install an earlier commit's build.
    for profile in ["dev", "release"] {
        let clean = format!("clean --workspace --profile {profile}");
        shell::run(&mut outside.cargo(&outside.repository(), &clean))?;
    }
    let checks = match &args.checks[..] {
        [] => Check::value_variants(),
        chosen => chosen,
    };
    for check in checks {
        match check {
            Check::Binary => binary::check(&outside)?,
            Check::Package => package(&outside)?,
            Check::Layers => layers::check(&outside)?,
            Check::Python => python::check(&outside)?,
        }
    }
    Ok(())
}

fn package(outside: &Outside) -> Result<()> {
    let repository = outside.repository();
    let metadata =
        shell::read(&mut outside.cargo(&repository, "metadata --no-deps --format-version 1"))?;
    let metadata: serde_json::Value = metadata.parse()?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    for package in packages.filter(|package| package["publish"].is_null()) {
        for key in
            "description license readme documentation rust_version keywords categories".split(' ')
        {
            let given = package[key].is_string() || package[key][0].is_string();
            ensure!(given, "{} has no {key}", package["name"]);
        }
    }
    // Cargo unpacks a version once for each build folder, and would verify against an earlier commit's crates.
    let mut packaging = outside.cargo(&repository, "package --workspace --locked");
    shell::run(packaging.env("CARGO_TARGET_DIR", outside.path("packages")))?;
    println!("Every crate has its metadata, and builds from its package.");
    Ok(())
}
