//! Giving a file its name, and making that last.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Renames, but fails with `AlreadyExists` instead of replacing a file. Some file systems
/// cannot do that, and give another error.
pub fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE).is_ok() {
            return Ok(());
        }
    }
    fs::hard_link(from, to)?;
    // The file has its name now, whatever becomes of the other.
    let _ = fs::remove_file(from);
    Ok(())
}

/// Makes the name that `file` was just given in `folder` survive a power cut.
pub fn sync_name(file: &File, folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // A folder that may not be read cannot be synced, nor can any on CIFS. The next best
        // is the file again: a journal then commits the rename, which changed the file's time.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            file.sync_all()
        }
        result => result,
    }
}

/// Likewise for a `folder` that was just made in `parent`.
pub fn sync_folder(folder: &Path, parent: &Path) -> io::Result<()> {
    match sync_name(&File::open(folder)?, parent) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

/// Why no rename could replace the file at `path`, as far as that can be told beforehand.
pub fn why_irreplaceable(path: &Path, old: &Metadata, folder: &Path) -> Option<&'static str> {
    const STICKY: u32 = 0o1000;
    let (user, folder) = (rustix::process::geteuid().as_raw(), fs::metadata(folder).ok()?);
    if folder.mode() & STICKY != 0 && ![0, old.uid(), folder.uid()].contains(&user) {
        return Some("belongs to another user in a shared folder");
    }
    why_fixed(path)
}

#[cfg(target_os = "linux")]
fn why_fixed(path: &Path) -> Option<&'static str> {
    use rustix::fs::{AtFlags, CWD, StatxAttributes as Is, StatxFlags, statx};
    let attributes = statx(CWD, path, AtFlags::empty(), StatxFlags::empty()).ok()?.stx_attributes;
    if attributes.contains(Is::MOUNT_ROOT) {
        return Some("is a mount point");
    }
    attributes.intersects(Is::IMMUTABLE | Is::APPEND).then_some("is immutable or append-only")
}

#[cfg(not(target_os = "linux"))]
fn why_fixed(_: &Path) -> Option<&'static str> {
    None
}
