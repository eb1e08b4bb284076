//! The process's open files: finding the one that a path names, and writing through it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::{FromRawFd, IntoRawFd, RawFd};
use std::path::Path;

use same_file::Handle;

/// Whether `folder`, a path without links, lists the open files of some process.
pub fn is_list(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// The number of the descriptor, if `path` is in this process's own list.
pub fn named_by(path: &Path) -> Option<RawFd> {
    let is_own = |list| fs::canonicalize(list).ok().as_deref() == path.parent();
    let lists = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    let number = path.file_name()?.to_str()?.parse().ok()?;
    lists.into_iter().any(is_own).then_some(number)
}

/// Standard output or standard error, if it was redirected to the ordinary file at `path`.
pub fn redirected_to(path: &Path) -> Option<RawFd> {
    let file = Handle::from_path(path).ok()?;
    let is_file = |&number: &RawFd| {
        copy(number)
            .and_then(Handle::from_file)
            .is_ok_and(|h| h == file)
    };
    [libc::STDOUT_FILENO, libc::STDERR_FILENO]
        .into_iter()
        .find(is_file)
}

pub fn is_writable(number: RawFd) -> bool {
    // SAFETY: the call only reads flags, and fails for a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFL) };
    flags >= 0 && flags & libc::O_ACCMODE != libc::O_RDONLY
}

/// A second descriptor that shares the first's position. Opening the path anew would not.
pub fn copy(number: RawFd) -> io::Result<File> {
    // SAFETY: the call fails for a number that is not open, and otherwise gives one that nothing else owns.
    unsafe {
        match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

pub fn write_and_close(mut file: File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    close(file)
}

/// NFS reports a full quota only on closing, and dropping a file ignores that.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was the file's, and is closed once.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
