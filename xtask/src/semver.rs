//! `cargo xtask semver`: the libraries' interfaces against a release's, by cargo-semver-checks.

use std::process::Command;

use anyhow::Result;

use crate::shell::{self, workspace_root};

/// The version of the tool that reads this toolchain's documentation.
const TOOL: &str = "cargo-semver-checks@0.51.0";

#[derive(clap::Args)]
pub struct Args {
    /// The release's commit
    #[arg(default_value = "0a06017")]
    release: String,
}

pub fn run(args: &Args) -> Result<()> {
    let root = workspace_root();
    let tools = workspace_root().join("target/tools");
    let mut check = Command::new("cargo-semver-checks");
    if shell::read(Command::new(check.get_program()).arg("--version")).is_err() {
        shell::run(
            shell::cargo("install --locked --debug --root")
                .arg(&tools)
                .arg(TOOL),
        )?;
        check = Command::new(tools.join("bin/cargo-semver-checks"));
    }
    // As a minor release, additions pass and any break fails, whatever the version numbers say.
    check.args([
        "semver-checks",
        "--release-type",
        "minor",
        "--baseline-rev",
        &args.release,
    ]);
    let mut listing = Command::new("git");
    let files = shell::read(listing.current_dir(root).args([
        "ls-tree",
        "-r",
        "--name-only",
        &args.release,
    ]))?;
    for library in files
        .lines()
        .filter_map(|file| file.strip_prefix("crates/")?.strip_suffix("/src/lib.rs"))
    {
        let prefix = if library == "poreflux" {
            ""
        } else {
            "poreflux-"
        };
        check.args(["--package", &format!("{prefix}{library}")]);
    }
    shell::run(check.current_dir(root))
}
