//! The results folder: a file for each run, named by a hash of its settings.
//!
//! A file is written under a hidden name and then renamed, so it is whole or absent. No two
//! runs share a file, so shards need no locks. Every later release must read what is written here.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::Failure;
use crate::output::hidden_file::{Durability, EmptyFile};

const FORMAT: u64 = 1;

/// Everything that a run's result depends on, by name.
pub type Identity = BTreeMap<String, String>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solved {
    pub value: f64,
    pub units: String,
    pub converged: bool,
    pub error_estimate: Option<f64>,
    pub pores: usize,
    pub seconds: f64,
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub short_of_memory: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Solved(Solved),
    Failed { cause: String },
}

impl Outcome {
    /// The result, if another attempt would give the same.
    pub fn settled(&self) -> Option<&Solved> {
        match self {
            Self::Solved(solved) if !solved.short_of_memory => Some(solved),
            _ => None,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Record {
    format: u64,
    version: String,
    settings: Identity,
    outcome: Outcome,
}

impl Record {
    /// Release 0.1.0 took `!=`, `<=` and `>=` for `=`, and refused `<` and `>`.
    fn is_misread(&self) -> bool {
        let compares = |conditions: &String| {
            ["!=", "<=", ">="]
                .iter()
                .any(|sign| conditions.contains(sign))
        };
        self.version == "0.1.0"
            && self.outcome.settled().is_some()
            && self.settings.get("where").is_some_and(compares)
    }
}

/// The one key that every format has.
#[derive(Deserialize)]
struct AnyRecord {
    format: u64,
}

pub fn sha256(mut source: impl Read) -> io::Result<String> {
    let (mut hasher, mut buffer) = (Sha256::new(), [0; 8192]);
    loop {
        match source.read(&mut buffer)? {
            0 => {
                return Ok(hasher
                    .finalize()
                    .iter()
                    .map(|b| format!("{b:02x}"))
                    .collect());
            }
            count => hasher.update(&buffer[..count]),
        }
    }
}

pub struct Store {
    folder: PathBuf,
    /// How many of the results found so far come from a misread `where`.
    misread: AtomicUsize,
}

impl Store {
    /// The folder, made if it is not there.
    pub fn create(folder: &Path) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map_err(|error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                cannot("create", folder, &error)
            }
            _ => Failure::in_file(
                &folder.display().to_string(),
                format!("cannot be made a folder: {error}. Choose another path for --out"),
            ),
        })?;
        Self::open(folder)
    }

    pub fn open(folder: &Path) -> Result<Self, Failure> {
        if !folder.is_dir() {
            return Err(Failure::in_file(
                &folder.display().to_string(),
                "there is no such folder. Run the study first, with only --out",
            ));
        }
        Ok(Self {
            folder: folder.to_owned(),
            misread: AtomicUsize::new(0),
        })
    }

    /// The paths of a run's result and of an attempt to be repeated. They differ so that, when two
    /// processes take the same run, one's failure cannot replace the other's result.
    fn paths(&self, identity: &Identity) -> io::Result<[PathBuf; 2]> {
        let hash = sha256(serde_json::to_vec(identity)?.as_slice())?;
        Ok(["json", "failed.json"].map(|end| self.folder.join(format!("{}.{end}", &hash[..32]))))
    }

    /// What is stored for a run. A damaged file counts as absent, so the run is done again.
    pub fn find(&self, identity: &Identity) -> Result<Option<Outcome>, Failure> {
        let paths = self.paths(identity);
        for path in paths.map_err(|error| cannot("read", &self.folder, &error))? {
            let bytes = match fs::read(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                other => other.map_err(|error| cannot("read", &path, &error))?,
            };
            if let Ok(AnyRecord { format }) = serde_json::from_slice(&bytes)
                && format > FORMAT
            {
                return Err(Failure::in_file(
                    &path.display().to_string(),
                    format!(
                        "this result has format {format}, and this release reads up to {FORMAT}. \
                         Use a newer poreflux, or another folder"
                    ),
                ));
            }
            match serde_json::from_slice::<Record>(&bytes) {
                Ok(record) if record.settings == *identity => {
                    self.misread.fetch_add(record.is_misread().into(), Relaxed);
                    return Ok(Some(record.outcome));
                }
                _ => crate::output::warn(&format!(
                    "{} is damaged, so its run counts as missing",
                    path.display()
                )),
            }
        }
        Ok(None)
    }

    /// Says if any result that was found is known to be wrong.
    pub fn warn_of_misreads(&self) {
        if let count @ 1.. = self.misread.load(Relaxed) {
            crate::output::warn(&format!(
                "reused {} of release 0.1.0, which took the comparison in where for =, and so kept the wrong rows. \
                 Delete the files of that version from {}, or use another folder, and run the study again",
                poreflux::reader::text::counted(count, "result"),
                self.folder.display()
            ));
        }
    }

    pub fn save(&self, identity: &Identity, outcome: &Outcome) -> Result<(), Failure> {
        let record = Record {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            settings: identity.clone(),
            outcome: outcome.clone(),
        };
        let write = || {
            let [result, failure] = self.paths(identity)?;
            let mut text = serde_json::to_vec_pretty(&record)?;
            text.push(b'\n');
            // Waiting for the disk would cost more than a small solve. What a power cut
            // leaves of a file does not parse, and is done again.
            let file = EmptyFile::new(&self.folder, ".draft-")?.fill(&text, Durability::Cached)?;
            if outcome.settled().is_some() {
                file.rename(&result)?;
                // Usually there is none, and one left behind is never read.
                _ = fs::remove_file(failure);
            } else {
                file.rename(&failure)?;
            }
            Ok(())
        };
        write().map_err(|error| cannot("write in", &self.folder, &error))
    }
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!(
        "cannot {verb} {}: {error}. Finished runs are kept: mend that, and give the same command again",
        path.display()
    ))
}
