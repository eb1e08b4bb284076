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

    /// Cargo in `folder`. Only compiled dependencies are kept from one run to the next.
    pub fn cargo(&self, folder: &Path, arguments: &str) -> Command {
        let mut command = shell::cargo(arguments);
        command.current_dir(folder);
        command.env("CARGO_TARGET_DIR", workspace_root().join("target/install"));
        command
    }
}
