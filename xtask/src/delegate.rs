//! The tasks that build `poreflux` for release, and hand it to another program.

use std::ffi::OsString;
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, workspace_root};

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct BenchArgs {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

/// Runs the program in `benches/`.
pub fn bench(args: &BenchArgs) -> Result<()> {
    let poreflux = shell::build("poreflux-cli", "poreflux")?;
    let mut benches = Command::new(shell::build("poreflux-benches", "poreflux-benches")?);
    shell::run(benches.env("POREFLUX", poreflux).args(&args.arguments))
}

/// Runs the example job array on a Slurm of its own.
pub fn slurm() -> Result<()> {
    let poreflux = shell::build("poreflux-cli", "poreflux")?;
    let script = workspace_root().join("scripts/check-slurm.sh");
    shell::run(Command::new("bash").arg(script).arg(poreflux))
}
