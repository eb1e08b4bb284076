//! The project's chores, one module to a task. Run `cargo xtask --help`.

mod delegate;
mod install;
mod reproduce;
mod semver;
mod shell;
mod validate;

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
    /// Check that no library breaks a program that was written against a release
    Semver(semver::Args),
    /// Run the example job array on a one-node Slurm, which this installs; needs root
    Slurm,
    /// Hold the accuracy promise against much tighter solves, on seeded odd layouts
    Validate(validate::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(args) => delegate::bench(&args),
        Task::Install(args) => install::run(&args),
        Task::Reproduce(args) => reproduce::run(&args),
        Task::Semver(args) => semver::run(&args),
        Task::Slurm => delegate::slurm(),
        Task::Validate(args) => validate::run(&args),
    }
}
