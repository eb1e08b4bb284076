//! Output files, which appear whole or not at all, and never replace an input.

use std::fs;
use std::io;
use std::os::fd::RawFd;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::descriptor::{self, write_and_close};
use super::hidden_file::{Durability, EmptyFile};
use super::streams::{print, write_failure};
use crate::error::Failure;

/// Linux follows as many links in a row.
const MOST_LINKS: usize = 40;

/// A place for output, checked before the work that fills it.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// Named by `-`.
    StandardOutput,
    /// A file that the caller opened for us, such as `/dev/stderr`.
    Descriptor(RawFd),
    /// A device, a pipe or another process's open file, which cannot be replaced.
    Stream(PathBuf),
    /// An ordinary file, by its path without links.
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can be written and is none of `inputs`, where `-` is standard input.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self, Failure> {
        if path == Path::new("-") {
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
        let metadata = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found.map_err(unwritable)?),
        };
        let is_file = metadata.as_ref().is_some_and(fs::Metadata::is_file);
        if is_file && inputs.iter().any(|input| is_same(input, path)) {
            return Err(refuse("this is the input, which is never replaced".into()));
        }
        let target = followed(path).ok_or_else(|| refuse("its folder does not exist".into()))?;
        let redirected = || is_file.then(|| descriptor::redirected_to(path))?;
        match (descriptor::named_by(&target).or_else(redirected), metadata) {
            (Some(libc::STDOUT_FILENO), _) => return Ok(Self::StandardOutput),
            (Some(number), _) if descriptor::is_writable(number) => {
                return Ok(Self::Descriptor(number));
            }
            (Some(_), _) => return Err(refuse("this descriptor is not open for writing".into())),
            (None, Some(found)) if found.is_dir() => return Err(refuse("this is a folder".into())),
            (None, Some(_)) if !is_file || descriptor::is_list(folder(&target)) => {
                return Ok(Self::Stream(target));
            }
            (None, Some(found)) if found.permissions().readonly() => {
                return Err(refuse("this file is read-only".into()));
            }
            // Renaming asks only the folder's permission, so the file's is asked here.
            (None, Some(_)) => _ = open_to_append(&target).map_err(unwritable)?,
            (None, None) => {}
        }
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
            let filled = draft(path).and_then(|draft| draft.fill(bytes, Durability::Synced));
            drafts.push((filled.map_err(|error| failure(path, error))?, path));
        }
    }
    for (file, path) in drafts {
        file.rename(path).map_err(|error| failure(path, error))?;
    }
    outputs
        .iter()
        .try_for_each(|(destination, bytes)| match destination {
            Destination::StandardOutput => print(bytes),
            Destination::Descriptor(number) => descriptor::copy(*number)
                .and_then(|file| write_and_close(file, bytes))
                .map_err(|error| write_failure(&format!("/dev/fd/{number}"), &error)),
            Destination::Stream(path) => open_to_append(path)
                .and_then(|file| write_and_close(file, bytes))
                .map_err(|error| failure(path, error)),
            Destination::File(_) => Ok(()),
        })
}

/// Where `path` leads, which need not exist yet. `None` if its folder does not.
fn followed(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let name = path
            .file_name()
            .filter(|_| !path.to_string_lossy().ends_with('/'));
        let Some(name) = name else {
            return path.canonicalize().ok();
        };
        let folder = folder(&path).canonicalize().ok()?;
        path = match fs::read_link(&path) {
            // A descriptor looks like a link to its file, but is not to be followed there.
            Ok(next) if !descriptor::is_list(&folder) => folder.join(next),
            _ => return Some(folder.join(name)),
        };
    }
    None
}

fn open_to_append(path: &Path) -> io::Result<fs::File> {
    fs::File::options().append(true).open(path)
}

/// A hidden file beside `target`, with the permissions that `target` has or would get.
fn draft(target: &Path) -> io::Result<EmptyFile> {
    let draft = EmptyFile::new(folder(target), ".poreflux-")?;
    draft.copy_permissions(target);
    Ok(draft)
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
