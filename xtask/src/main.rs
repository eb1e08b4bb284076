//! The project's chores, one module to a task. Run `cargo xtask --help`.

mod delegate;
mod install;
mod reproduce;
mod shell;

use std::path::Path;

use clap::Parser;

/// Chores for developing poreflux.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and memory against the targets and the peers
    Bench(delegate::BenchArgs),
    /// Check that the last commit installs, packages and serves as a dependency
    Install(install::Args),
    /// Recompute the paper's figures and table, and check its claims
    Reproduce(reproduce::Args),
    /// Run the example job array on a one-node Slurm, which this installs; needs root
    Slurm,
}

/// The root of the checkout that this program was built from.
fn workspace_root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(args) => delegate::bench(&args),
        Task::Install(args) => install::run(&args),
        Task::Reproduce(args) => reproduce::run(&args),
        Task::Slurm => delegate::slurm(),
    }
}
