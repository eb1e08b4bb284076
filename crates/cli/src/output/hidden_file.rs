//! A hidden file that either takes its place whole, or is removed, even if a signal ends the run.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

use super::descriptor;
use super::signals::Postponement;

/// A waiting signal is looked for after this many bytes: a tenth of a second on a slow network disk.
const PIECE: usize = 1 << 20;

/// Whether a file is on the disk before it takes its place.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    Synced,
    Cached,
}

/// An empty hidden file.
pub struct EmptyFile {
    file: File,
    hidden: HiddenFile,
}

/// A hidden file, which is removed with this value.
pub struct HiddenFile {
    path: TempPath,
    /// Fields are dropped in order, so the file is gone before a signal may end the process.
    postponement: Postponement,
}

impl EmptyFile {
    /// A new file in `folder`, whose name starts with `prefix`.
    pub fn new(folder: &Path, prefix: &str) -> io::Result<Self> {
        let postponement = Postponement::begin();
        postponement.check()?;
        // The crate's own way of creating it would not give an ordinary file's permissions.
        let create = |path: &Path| File::create_new(path);
        let named = (tempfile::Builder::new().prefix(prefix)).make_in(folder, create)?;
        let (file, path) = named.into_parts();
        let hidden = HiddenFile { path, postponement };
        Ok(Self { file, hidden })
    }

    /// Takes the permissions of `other`, if that exists and the file system has any.
    pub fn copy_permissions(&self, other: &Path) {
        if let Ok(metadata) = fs::metadata(other) {
            _ = self.file.set_permissions(metadata.permissions());
        }
    }

    /// Writes the whole content, unless a signal comes first.
    pub fn fill(mut self, bytes: &[u8], durability: Durability) -> io::Result<HiddenFile> {
        for piece in bytes.chunks(PIECE) {
            self.file.write_all(piece)?;
            self.hidden.postponement.check()?;
        }
        if durability == Durability::Synced {
            self.file.sync_data()?;
        }
        descriptor::close(self.file)?;
        self.hidden.postponement.check()?;
        Ok(self.hidden)
    }
}

impl HiddenFile {
    /// Replaces `target`. A waiting signal does not stop this, so files that belong together stay so.
    pub fn rename(self, target: &Path) -> io::Result<()> {
        fs::rename(&self.path, target)?;
        self.path.keep()?;
        Ok(())
    }
}
