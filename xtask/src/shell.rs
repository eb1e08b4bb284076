//! Running other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The root of the checkout that this program was built from.
pub fn workspace_root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// The cargo that runs this task, with arguments that contain no spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split(' '));
    command
}

/// Runs a command that must succeed.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// The standard output of a command that must succeed.
pub fn read(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} ended with {}",
        output.status
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// Builds a package for release, and gives the path of its program `name`.
pub fn build(package: &str, name: &str) -> Result<PathBuf> {
    let mut command = cargo("build --release --locked --message-format=json-render-diagnostics");
    let messages = read(
        command
            .args(["--package", package])
            .current_dir(workspace_root()),
    )?;
    let parsed = messages
        .lines()
        .filter_map(|line| line.parse::<serde_json::Value>().ok());
    let mut programs =
        parsed.filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    programs
        .find(|path| path.ends_with(name))
        .with_context(|| format!("cargo built no {name}"))
}
