//! Output files, which appear whole or not at all, and never replace an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::{print, write_failure};
use crate::error::Failure;

/// A place for output, checked before the work that fills it.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// Named by `-`.
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf),
    /// An ordinary file, by its path without links.
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can be written and is none of `inputs`, where `-` is standard input.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self, Failure> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::StandardOutput);
        }
        let refuse = |cause: String| {
            Failure::in_file(
                &path.display().to_string(),
                format!("{cause}. Choose another path for the output"),
            )
        };
        let unwritable = |error: io::Error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                write_failure(&path.display().to_string(), &error)
            }
            kind => refuse(format!("cannot be written: {kind}")),
        };
        let target = match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => return Err(refuse("this is a folder".into())),
            Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path.to_owned())),
            Ok(_) if inputs.iter().any(|input| is_same(input, path)) => {
                return Err(refuse("this is the input, which is never replaced".into()));
            }
            Ok(metadata) if metadata.permissions().readonly() => {
                return Err(refuse("this file is read-only".into()));
            }
            Ok(_) => path.canonicalize().map_err(unwritable)?,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(unwritable(error)),
            Err(_) => {
                let name = path
                    .file_name()
                    .filter(|_| !path.to_string_lossy().ends_with('/'));
                let folder = folder(path).canonicalize().ok();
                let both = folder
                    .zip(name)
                    .ok_or_else(|| refuse("its folder does not exist".into()))?;
                both.0.join(both.1)
            }
        };
        draft(&target).map_err(unwritable)?;
        Ok(Self::File(target))
    }

    /// Writes `bytes` as the whole content.
    pub fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        commit(&[(self, bytes)])
    }
}

/// Writes several outputs. No file takes its place until all are safely on the disk.
pub fn commit(outputs: &[(&Destination, &[u8])]) -> Result<(), Failure> {
    let failure =
        |path: &Path, error: io::Error| write_failure(&path.display().to_string(), &error);
    let mut drafts = Vec::new();
    for (destination, bytes) in outputs {
        if let Destination::File(path) = destination {
            let filled = draft(path).and_then(|mut file| {
                file.as_file_mut().write_all(bytes)?;
                file.as_file().sync_data()?;
                Ok(file)
            });
            drafts.push((filled.map_err(|error| failure(path, error))?, path));
        }
    }
    for (file, path) in drafts {
        file.persist(path)
            .map_err(|error| failure(path, error.error))?;
    }
    outputs
        .iter()
        .try_for_each(|(destination, bytes)| match destination {
            Destination::StandardOutput => print(bytes),
            Destination::Stream(path) => {
                fs::write(path, bytes).map_err(|error| failure(path, error))
            }
            Destination::File(_) => Ok(()),
        })
}

/// A hidden file beside `target`, with the permissions that `target` has or would get.
fn draft(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::create_new(path);
    let file = tempfile::Builder::new()
        .prefix(".poreflux-")
        .make_in(folder(target), create)?;
    if let Ok(metadata) = fs::metadata(target) {
        // Some file systems have no permissions to copy.
        _ = file.as_file().set_permissions(metadata.permissions());
    }
    Ok(file)
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn is_same(input: &Path, output: &Path) -> bool {
    // Opening a named pipe to compare it would take the place of its real reader.
    let input = match input {
        _ if input == Path::new("-") => Handle::stdin(),
        _ if input.is_file() => Handle::from_path(input),
        _ => return false,
    };
    matches!((input, Handle::from_path(output)), (Ok(a), Ok(b)) if a == b)
}
