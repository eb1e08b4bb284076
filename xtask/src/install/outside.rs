//! A clone of the last commit, away from the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, workspace_root};

/// A folder outside the checkout, with a clone in it.
pub struct Outside {
    pub folder: tempfile::TempDir,
}

impl Outside {
    pub fn new() -> Result<Self> {
        let outside = Self {
            folder: tempfile::tempdir()?,
        };
        let mut clone = Command::new("git");
        clone.args(["clone", "--quiet"]).arg(workspace_root());
        shell::run(clone.arg(outside.repository()))?;
        Ok(outside)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn repository(&self) -> PathBuf {
        self.path("poreflux")
    }

    pub fn url(&self) -> String {
        format!("file://{}", self.repository().display())
    }

    /// A program that was installed here, with nothing but its own folder on the path.
    pub fn installed(&self, program: &str, arguments: &str) -> Command {
        let program = self.path(program);
        let mut command = Command::new(&program);
        command.current_dir(&self.folder).args(arguments.split(' '));
        // Cargo points this at its own build folders.
        command.env_remove("LD_LIBRARY_PATH");
        command.env("PATH", program.with_file_name(""));
        command
    }

    pub fn cargo(&self, folder: &Path, arguments: &str) -> Command {
        self.building(folder, shell::cargo(arguments))
    }

    /// A command that compiles, in `folder`. Only compiled dependencies are kept from one run to the next.
    pub fn building(&self, folder: &Path, mut command: Command) -> Command {
        command.current_dir(folder);
        command.env("CARGO_TARGET_DIR", workspace_root().join("target/install"));
        command
    }
}
