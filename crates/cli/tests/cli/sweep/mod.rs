//! `poreflux sweep`: a folder with a study in it, and reading what the program leaves there.

mod format;
mod refusals;
mod results;
mod resuming;
#[cfg(target_os = "linux")]
mod scripts;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, Run, close, holds};

/// Two parameter sets of three layouts each.
const SMALL: &str = r#"command = "solve"
tol = 1e-4

[layout]
kind = "random"
count = [3, 5]
area-fraction = 0.02
seeds = 3
"#;

/// A row of CSV, by its header.
type Row = BTreeMap<String, String>;

impl Folder {
    fn of_study(study: &str) -> Self {
        Self::empty().and("study.toml", study)
    }

    fn put(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// The study, with its results in `results`.
    fn sweep(&self, flags: &str) -> Run {
        self.run(&format!("sweep study.toml --out results {flags}"))
    }

    fn summary(&self) -> Vec<Row> {
        self.sweep("--summary").exits(0).rows()
    }

    /// The text of each stored record, by its path. It holds the run's duration, so a run that is
    /// done again changes it.
    fn stored(&self) -> BTreeMap<PathBuf, String> {
        let entries = fs::read_dir(self.path("results")).into_iter().flatten();
        let paths = entries.map(|entry| entry.unwrap().path());
        let records = paths.filter(|path| path.extension().is_some_and(|end| end == "json"));
        records
            .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
            .collect()
    }
}

impl Run {
    /// One of the two streams holds `text`.
    #[track_caller]
    fn says(self, text: &str) -> Self {
        holds(&format!("{}{}", self.out, self.err), &[text]);
        self
    }

    fn rows(&self) -> Vec<Row> {
        let mut reader = csv::Reader::from_reader(self.out.as_bytes());
        reader.deserialize().map(Result::unwrap).collect()
    }
}

/// The runs in the mean, and those missing, failed and short of the tolerance.
fn counts(row: &Row) -> [usize; 4] {
    ["runs", "missing", "failed", "short_of_tolerance"].map(|key| row[key].parse().unwrap())
}

#[track_caller]
fn assert_close(cell: &str, expected: f64, tolerance: f64) {
    close(&cell.parse().unwrap(), expected, tolerance);
}

/// One disc, whose flux is four times its radius.
fn disc(radius: f64) -> String {
    format!("x,y,radius\n0,0,{radius}\n")
}
