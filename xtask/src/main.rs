//! The project's chores, one module to a task. Run `cargo xtask --help`.

mod reproduce;

use std::path::Path;

use clap::Parser;

/// Chores for developing poreflux.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Recompute the paper's figures and table, and check its claims
    Reproduce(reproduce::Args),
}

/// The root of the checkout that this program was built from.
fn workspace_root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Reproduce(args) => reproduce::run(&args),
    }
}
