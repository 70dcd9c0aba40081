//! Noticing that IN and OUT are really two inputs, from a pattern with two matches.

use std::fs::File;
use std::path::Path;

use crate::files::Suffix;
use crate::sys;

/// Whether `output` has the input's suffix, and holds what an input of this job would.
pub(super) fn may_be(input: &Path, output: &Path, suffix: &Suffix, compresses: bool) -> bool {
    // What cannot be read cannot be shown to be a mere earlier output.
    are_named_alike(input, output, suffix)
        && is_huff(output).is_none_or(|is_huff| is_huff != compresses)
}

/// Whether `output` is another file with content and the input's suffix.
pub(super) fn are_named_alike(input: &Path, output: &Path, suffix: &Suffix) -> bool {
    let share_extension = output.extension().is_some_and(|own| input.extension() == Some(own));
    (share_extension || suffix.is_on(input) && suffix.is_on(output))
        && suffix.strip(input).unwrap_or_else(|| input.with_extension("")) != output
        && output.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
        && !sys::is_same_path(input, output)
}

fn is_huff(path: &Path) -> Option<bool> {
    match huff::Blocks::new(File::open(path).ok()?).next() {
        Some(Err(huff::Error::Read(_))) => None,
        Some(Err(huff::Error::NotHuff { .. })) => Some(false),
        _ => Some(true),
    }
}
