//! Timing the `poreflux` binary in a scratch folder.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::process::Run;

/// A run is repeated until this much time has gone, within these numbers of runs.
const REPEAT_SECONDS: f64 = 6.0;
const REPEATS: [usize; 2] = [3, 21];

/// Takes turns among `N` kinds of run, and gives for each the one with the median time; of an even
/// number, the slower middle one. A smoke test runs each once.
pub fn medians<const N: usize>(
    smoke: bool,
    mut once: impl FnMut(usize) -> Result<Run>,
) -> Result<[Run; N]> {
    let mut runs = [const { Vec::new() }; N];
    let mut spent = 0.0;
    let [least, most] = if smoke { [1; 2] } else { REPEATS };
    while runs[0].len() < least || (runs[0].len() < most && spent < REPEAT_SECONDS) {
        for (which, runs) in runs.iter_mut().enumerate() {
            let run = once(which)?;
            spent += run.seconds / N as f64;
            runs.push(run);
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }))
}

pub struct Bench {
    pub binary: PathBuf,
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

    /// One run of a poreflux, with arguments that contain no spaces.
    pub fn run(&self, binary: &Path, arguments: &str) -> Result<Run> {
        let mut command = Command::new(binary);
        command.current_dir(&self.scratch).env_remove("RUST_LOG");
        Run::of(command.args(arguments.split_whitespace()))
    }

    /// The same for this checkout's.
    pub fn once(&self, arguments: &str) -> Result<Run> {
        self.run(&self.binary, arguments)
    }

    /// The median run of a command that solves.
    pub fn time(&self, arguments: &str, threads: usize) -> Result<Run> {
        let arguments = format!("{arguments} --json --verbose --threads {threads}");
        if let Some(run) = self.timed.borrow().get(&arguments) {
            return Ok(run.clone());
        }
        let [run] = medians(self.smoke, |_| self.once(&arguments))?;
        self.timed.borrow_mut().insert(arguments, run.clone());
        Ok(run)
    }

    /// The median seconds of several commands that solve, which take turns.
    pub fn compare<const N: usize>(&self, commands: [(String, usize); N]) -> Result<[f64; N]> {
        let runs = medians(self.smoke, |which| {
            let (arguments, threads) = &commands[which];
            self.once(&format!("{arguments} --json --threads {threads}"))
        })?;
        Ok(runs.map(|run| run.seconds))
    }

    /// Writes a layout, and gives its file's name.
    pub fn layout(&self, arguments: &str) -> Result<String> {
        let file = arguments.replace(' ', "_") + ".csv";
        self.once(&format!("layout {arguments} --output {file}"))?;
        Ok(file)
    }

    /// Writes a table, and gives its file's name.
    pub fn table<'a>(&self, file: &'a str, text: String) -> Result<&'a str> {
        std::fs::write(self.scratch.path().join(file), text)?;
        Ok(file)
    }

    /// Two unit discs with centres 4 apart.
    pub fn two_discs(&self) -> Result<String> {
        self.layout("ring --count 2 --spacing 4 --radius 1")
    }
}
