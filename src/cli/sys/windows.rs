//! Windows, which has no signals, modes or descriptor paths.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, FileType, Metadata};
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

use super::{Direction, Origin};

pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

pub fn stderr() -> io::Result<File> {
    io::stderr().as_handle().try_clone_to_owned().map(File::from)
}

pub fn descriptor_named(_folder: &Path, _name: &OsStr) -> Option<i32> {
    None
}

pub fn duplicate(_number: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Windows reports failed writes as they happen.
pub fn close(_file: File) -> io::Result<()> {
    Ok(())
}

/// A folder cannot be synced, and NTFS journals the rename before a later removal.
pub fn sync_name(_file: &File, _folder: &Path) -> io::Result<()> {
    Ok(())
}

pub fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    fs::hard_link(from, to)?;
    let _ = fs::remove_file(from);
    Ok(())
}

pub fn why_irreplaceable(_path: &Path, old: &Metadata, _folder: &Path) -> Option<&'static str> {
    old.permissions().readonly().then_some("is read-only")
}

pub fn is_pipe(_kind: FileType) -> bool {
    false
}

pub fn is_block_device(_kind: FileType) -> bool {
    false
}

/// Stable Rust has no file identity here, so two files with content whose sizes and both
/// times agree count as one.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    a.is_file() && a.len() > 0 && is_unchanged(a, b)
}

pub fn is_same_path(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}

#[derive(PartialEq, Eq, Hash)]
pub struct Identity(PathBuf);

pub fn identity(path: &Path) -> Option<Identity> {
    fs::canonicalize(path).ok().filter(|path| path.is_file()).map(Identity)
}

pub fn strip_suffix(name: &OsStr, suffix: &str) -> Option<OsString> {
    let (name, suffix): (Vec<_>, Vec<_>) =
        (name.encode_wide().collect(), suffix.encode_utf16().collect());
    name.strip_suffix(&suffix[..]).map(OsString::from_wide)
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    let state = |file: &Metadata| (file.len(), file.modified().ok(), file.created().ok());
    state(before) == state(now)
}

/// A pipe passes for a file here and pretends to seek, but it has no times.
pub fn can_seek(file: &File) -> bool {
    file.metadata()
        .and_then(|metadata| metadata.modified())
        .is_ok_and(|time| time > std::time::UNIX_EPOCH)
}

pub fn widen_pipe(_file: &File) {}

pub fn wait_for(_file: &File, _direction: Direction) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

/// The output keeps the access list that it got from its folder.
pub fn inherit_access(
    file: &File,
    origin: Origin,
    _placeholder: Option<(&Path, &Metadata)>,
) -> io::Result<()> {
    if origin.is_named_file { file.set_permissions(origin.metadata.permissions()) } else { Ok(()) }
}

pub fn create_folder(path: &Path, _model: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn limit_folder(_path: &Path, _model: &Path) -> io::Result<()> {
    Ok(())
}

pub fn sync_folder(_folder: &Path, _parent: &Path) -> io::Result<()> {
    Ok(())
}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn share_one_heap() {}

pub fn handle_signals() {}

pub fn remove_on_signal(_path: Option<&Path>) -> io::Result<()> {
    Ok(())
}

pub fn die_of_closed_pipe() -> ! {
    std::process::exit(1)
}
