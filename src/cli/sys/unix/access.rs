//! Who may read an output.

use std::fs::{DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{
    DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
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
    placeholder: Option<(&Path, &Metadata)>,
) -> io::Result<()> {
    let input = origin.metadata;
    // Anybody may have put the placeholder there, and must not be handed the data for that.
    let user = rustix::process::geteuid().as_raw();
    let own_placeholder = placeholder.map(|(_, old)| old).filter(|old| old.uid() == user);
    if let Some(owner) = origin.is_named_file.then_some(input).or(own_placeholder) {
        // Only root may give a file away, while others may still pick one of their groups.
        let _ = fchown(file, Some(owner.uid()), Some(owner.gid()))
            .or_else(|_| fchown(file, None, Some(owner.gid())));
    }
    let group = file.metadata()?.gid();
    let is_input_guarded = input.is_file() || input.file_type().is_block_device();
    let mut mode = if origin.is_named_file { 0o777 } else { default_mode() };
    if is_input_guarded {
        // A redirection limits who may read, and leaves the rest to the umask.
        let unlimited = if origin.is_named_file { 0 } else { 0o622 };
        mode &= safe_mode(input, lists::is_on(origin.file), group) | unlimited;
    }
    if let Some((path, old)) = placeholder {
        mode &= safe_mode(old, lists::is_at(path), group);
    }
    // A list from the folder would let in people whom those limits keep out.
    if (is_input_guarded || placeholder.is_some()) && !lists::remove(file) {
        mode &= 0o700;
    }
    if_allowed(file.set_permissions(Permissions::from_mode(mode)))
}

/// Makes a folder that its owner can fill, within the umask and the permissions of `model`.
pub fn create_folder(path: &Path, model: &Path) -> io::Result<()> {
    DirBuilder::new().mode(model.metadata()?.mode() & 0o777 | 0o700).create(path)
}

/// Shuts out of a folder all others whom `model` shuts out.
pub fn limit_folder(path: &Path, model: &Path) -> io::Result<()> {
    let folder = File::open(path)?;
    let own = folder.metadata()?;
    let allowed = match lists::remove(&folder) {
        true => safe_mode(&model.metadata()?, lists::is_at(model), own.gid()),
        false => 0,
    };
    if_allowed(folder.set_permissions(Permissions::from_mode(own.mode() & (allowed | 0o7700))))
}

/// The permissions of `model` that are safe on a file of this group, without set-ID bits.
fn safe_mode(model: &Metadata, has_access_list: bool, group: u32) -> u32 {
    let mode = model.mode() & 0o777;
    if has_access_list {
        // Its bits overstate who may read it.
        return mode & 0o700;
    }
    // Under another group, people move between "group" and "others", so those get what both had.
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

/// POSIX access lists, which Linux keeps in an extended attribute.
#[cfg(target_os = "linux")]
mod lists {
    use super::{File, Path};

    const ATTRIBUTE: &str = "system.posix_acl_access";

    pub fn is_on(file: &File) -> bool {
        rustix::fs::fgetxattr(file, ATTRIBUTE, &mut [0u8; 0]).is_ok()
    }

    pub fn is_at(path: &Path) -> bool {
        rustix::fs::getxattr(path, ATTRIBUTE, &mut [0u8; 0]).is_ok()
    }

    /// Whether the file is now without one.
    pub fn remove(file: &File) -> bool {
        !is_on(file) || rustix::fs::fremovexattr(file, ATTRIBUTE).is_ok()
    }
}

#[cfg(not(target_os = "linux"))]
mod lists {
    use super::{File, Path};

    pub fn is_on(_: &File) -> bool {
        false
    }

    pub fn is_at(_: &Path) -> bool {
        false
    }

    pub fn remove(_: &File) -> bool {
        true
    }
}
