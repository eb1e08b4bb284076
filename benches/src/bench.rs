//! Timing the `poreflux` binary in a scratch folder.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::process::Run;

/// A run is repeated until this much time has gone, or `MOST_REPEATS` times.
const REPEAT_SECONDS: f64 = 6.0;
const MOST_REPEATS: usize = 9;

pub struct Bench {
    binary: PathBuf,
    /// The working directory of everything that is timed.
    pub scratch: TempDir,
    pub smoke: bool,
    /// By their arguments, so that groups which need the same figure measure it once.
    timed: RefCell<HashMap<String, Run>>,
}

impl Bench {
    pub fn new(binary: &Path, smoke: bool) -> Result<Self> {
        Ok(Self {
            binary: (binary.canonicalize()).with_context(|| format!("no {}", binary.display()))?,
            scratch: tempfile::tempdir()?,
            smoke,
            timed: RefCell::default(),
        })
    }

    /// A count of pores or runs, which a smoke test shrinks.
    pub fn size(&self, count: usize) -> usize {
        if self.smoke {
            count.div_ceil(100)
        } else {
            count
        }
    }

    /// Of repeated runs, the one with the median time; of an even number, the slower middle one.
    pub fn median(&self, mut once: impl FnMut() -> Result<Run>) -> Result<Run> {
        let mut runs = vec![once()?];
        let spent = |runs: &[Run]| runs.iter().map(|run| run.seconds).sum::<f64>();
        while !self.smoke && runs.len() < MOST_REPEATS && spent(&runs) < REPEAT_SECONDS {
            runs.push(once()?);
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(runs.swap_remove(runs.len() / 2))
    }

    /// One run of poreflux, with arguments that contain no spaces.
    pub fn once(&self, arguments: &str) -> Result<Run> {
        let mut command = Command::new(&self.binary);
        command.current_dir(&self.scratch).env_remove("RUST_LOG");
        Run::of(command.args(arguments.split_whitespace()))
    }

    /// The median run of a command that solves.
    pub fn time(&self, arguments: &str, threads: usize) -> Result<Run> {
        let arguments = format!("{arguments} --json --verbose --threads {threads}");
        if let Some(run) = self.timed.borrow().get(&arguments) {
            return Ok(run.clone());
        }
        let run = self.median(|| self.once(&arguments))?;
        self.timed.borrow_mut().insert(arguments, run.clone());
        Ok(run)
    }

    /// Writes a layout, and gives its file's name.
    pub fn layout(&self, arguments: &str) -> Result<String> {
        let file = arguments.replace(' ', "_") + ".csv";
        self.once(&format!("layout {arguments} --output {file}"))?;
        Ok(file)
    }

    /// Two unit discs with centres 4 apart.
    pub fn two_discs(&self) -> Result<String> {
        self.layout("ring --count 2 --spacing 4 --radius 1")
    }
}
