//! Copying many bytes at an even speed.

const PAGE: usize = 4096;
/// Short enough that the C library copies it with vectors, and not with `rep movsb`.
const PIECE: usize = 1024;

/// Like `to.copy_from_slice(from)`.
///
/// On AMD's Zen 3, `rep movsb` is over ten times slower if the target lies a few bytes further
/// into its page than the source. A header in front of stored bytes puts it just there.
pub(crate) fn copy(from: &[u8], to: &mut [u8]) {
    assert_eq!(from.len(), to.len());
    let lead = to.as_ptr().addr().wrapping_sub(from.as_ptr().addr()) % PAGE;
    if (1..64).contains(&lead) {
        for (from, to) in from.chunks(PIECE).zip(to.chunks_mut(PIECE)) {
            to.copy_from_slice(from);
        }
    } else {
        to.copy_from_slice(from);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_at_every_lead() {
        let from: Vec<u8> = (0..2 * PIECE + 7).map(|index| (index % 251 + 1) as u8).collect();
        let mut room = vec![0; PAGE + from.len()];
        for start in 0..PAGE {
            let to = &mut room[start..][..from.len()];
            to.fill(0);
            copy(&from, to);
            assert_eq!(to, from);
        }
    }
}
