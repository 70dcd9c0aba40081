//! Descriptors and file identity on Unix.

mod access;
#[allow(unsafe_code)]
mod memory;
mod names;
#[allow(unsafe_code)]
mod signals;

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, FileType, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

pub use access::{create_folder, create_private, inherit_access, limit_folder};
pub use memory::{memory_limit, share_one_heap};
pub use names::{rename_new, sync_folder, sync_name, why_irreplaceable};
use rustix::event::{PollFd, PollFlags, poll};
pub use signals::{die_of_closed_pipe, handle_signals, remove_on_signal};

use super::Direction;

/// Stdin without Rust's buffer.
pub fn stdin() -> io::Result<File> {
    duplicate(0)
}

/// Stdout without Rust's buffer, which scans for line ends.
pub fn stdout() -> io::Result<File> {
    duplicate(1)
}

pub fn stderr() -> io::Result<File> {
    duplicate(2)
}

/// The number of the descriptor that `name` in `folder` stands for, if it does.
pub fn descriptor_named(folder: &Path, name: &OsStr) -> Option<i32> {
    let number = name.to_str()?.parse().ok().filter(|&number| number >= 0)?;
    let folder = fs::canonicalize(folder).ok()?;
    let is_folder = |own: &&str| fs::canonicalize(own).is_ok_and(|own| own == folder);
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].iter().any(is_folder).then_some(number)
}

/// Shares a descriptor's position and mode, which opening its path again would not.
pub fn duplicate(number: i32) -> io::Result<File> {
    let copy = filedescriptor::FileDescriptor::dup(&number).and_then(|copy| copy.as_file());
    copy.map_err(|_| io::Error::other(format!("descriptor {number} is not open")))
}

/// Closes a file and reports the result, which network file systems use for failed writes.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub fn is_pipe(kind: FileType) -> bool {
    kind.is_fifo() || kind.is_socket()
}

pub fn is_block_device(kind: FileType) -> bool {
    kind.is_block_device()
}

/// Whether writing to one would change what is read from the other. That is not so for
/// a terminal, a socket or `/dev/null`.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    match a.file_type() {
        kind if kind.is_block_device() => b.file_type().is_block_device() && a.rdev() == b.rdev(),
        kind => (kind.is_file() || kind.is_fifo()) && (a.dev(), a.ino()) == (b.dev(), b.ino()),
    }
}

pub fn is_same_path(a: &Path, b: &Path) -> bool {
    matches!((fs::metadata(a), fs::metadata(b)), (Ok(a), Ok(b)) if is_same_file(&a, &b))
}

/// What all the names of one file have in common.
#[derive(PartialEq, Eq, Hash)]
pub struct Identity(u64, u64);

/// None unless `path` leads to a regular file.
pub fn identity(path: &Path) -> Option<Identity> {
    fs::metadata(path).ok().filter(Metadata::is_file).map(|file| Identity(file.dev(), file.ino()))
}

pub fn strip_suffix(name: &OsStr, suffix: &str) -> Option<OsString> {
    Some(OsStr::from_bytes(name.as_bytes().strip_suffix(suffix.as_bytes())?).to_owned())
}

/// The change time cannot be set back, so it also shows a write that hid its modification time.
pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    let state =
        |file: &Metadata| (file.len(), file.modified().ok(), file.ctime(), file.ctime_nsec());
    is_same_file(before, now) && state(before) == state(now)
}

/// Some devices pretend to seek, so this goes by the kind of file.
pub fn can_seek(file: &File) -> bool {
    file.metadata()
        .is_ok_and(|metadata| metadata.is_file() || is_block_device(metadata.file_type()))
}

/// If `file` is a pipe, lets it hold a whole block, where the system allows that.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File) {
    const BLOCK: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(file).is_ok_and(|size| size < BLOCK) {
        let _ = rustix::pipe::fcntl_setpipe_size(file, BLOCK);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_file: &File) {}

pub fn wait_for(file: &File, direction: Direction) -> io::Result<()> {
    let event = match direction {
        Direction::Read => PollFlags::IN,
        Direction::Write => PollFlags::OUT,
    };
    poll(&mut [PollFd::new(file, event)], None)?;
    Ok(())
}
