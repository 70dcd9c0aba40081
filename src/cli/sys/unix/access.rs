//! Who may read an output.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::Mode;

use crate::sys::{Origin, if_allowed};

pub fn create_private(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives a finished private file its owner and permissions. It becomes no more readable
/// than its origin, or than the empty `placeholder` that it replaces.
pub fn inherit_access(
    file: &File,
    origin: Origin,
    placeholder: Option<&Metadata>,
) -> io::Result<()> {
    let owner = match origin {
        Origin::File(_, input) => Some(input),
        Origin::Stream(_) => placeholder,
    };
    if let Some(owner) = owner {
        // Only root may give a file away, while others may still pick one of their groups.
        let _ = fchown(file, Some(owner.uid()), Some(owner.gid()))
            .or_else(|_| fchown(file, None, Some(owner.gid())));
    }
    let group = file.metadata()?.gid();
    let mut mode = match origin {
        Origin::File(source, input) => {
            mode_for_group(input, group) & settle_access_lists(source, file)
        }
        Origin::Stream(input) if input.is_file() || input.file_type().is_block_device() => {
            default_mode() & (mode_for_group(input, group) | 0o622)
        }
        Origin::Stream(_) => default_mode(),
    };
    if let Some(placeholder) = placeholder {
        mode &= mode_for_group(placeholder, group);
    }
    if_allowed(file.set_permissions(Permissions::from_mode(mode)))
}

/// The permissions of `model`, without the set-ID bits. Under another group, people move
/// between "group" and "others", so those get only what both had.
fn mode_for_group(model: &Metadata, group: u32) -> u32 {
    let mode = model.mode() & 0o777;
    let common = mode & mode >> 3 & 0o7;
    if model.gid() == group { mode } else { mode & 0o700 | common << 3 | common }
}

fn default_mode() -> u32 {
    // The mask can only be read by setting it.
    let mask = rustix::process::umask(Mode::RWXG | Mode::RWXO);
    rustix::process::umask(mask);
    #[allow(clippy::useless_conversion, reason = "a mode has 16 bits on some systems")]
    let mask = u32::from(mask.bits());
    0o666 & !mask
}

/// Drops the access list that `file` got from its folder, and returns the permission bits
/// that are safe to copy. If `source` has a list, its own bits overstate who may read it.
#[cfg(target_os = "linux")]
fn settle_access_lists(source: &File, file: &File) -> u32 {
    const LIST: &str = "system.posix_acl_access";
    let _ = rustix::fs::fremovexattr(file, LIST);
    let has_list = |file| rustix::fs::fgetxattr(file, LIST, &mut [0u8; 0]).is_ok();
    if has_list(source) || has_list(file) { 0o700 } else { 0o777 }
}

#[cfg(not(target_os = "linux"))]
fn settle_access_lists(_source: &File, _file: &File) -> u32 {
    0o777
}
