//! The offset that a block's checksum implies.
//!
//! The checksum covers the offset, and a CRC is linear. So the difference between the checksum
//! in the header and the one that the block has at offset zero depends on the offset alone.
//! That makes 32 equations for 64 bits: each value of the upper half has one solution.

use crc32fast::Hasher;

pub(super) struct Implied {
    /// The lower half that goes with an upper half of zero.
    lower: u32,
}

impl Implied {
    /// From the two checksums, and the bytes that they cover after the offset.
    pub fn new(stated: u32, at_zero: u32, covered: usize) -> Self {
        Self { lower: unshift(stated ^ at_zero, covered as u64 + 8) }
    }

    /// The solution whose upper half is `upper`.
    pub fn with_upper(&self, upper: u32) -> u64 {
        u64::from(upper) << 32 | u64::from(self.lower ^ unshift(upper, 4))
    }

    pub fn allows(&self, offset: u64) -> bool {
        self.with_upper((offset >> 32) as u32) == offset
    }
}

/// The CRC register from which `register` comes after this many zero bytes.
fn unshift(register: u32, bytes: u64) -> u32 {
    // The register runs through a cycle of this length, so going far enough on leads back.
    const CYCLE: u64 = u32::MAX as u64;
    let mut hasher = Hasher::new_with_initial(register);
    hasher.combine(&Hasher::new_with_initial_len(0, CYCLE - bytes % CYCLE));
    hasher.finalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offset_is_found_from_the_checksums() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..100 {
            let (offset, data) = (rng.u64(..) >> rng.u32(..64), vec![rng.u8(..); len * 37]);
            let checksum =
                |offset: u64| crc32fast::hash(&[&offset.to_le_bytes()[..], &data].concat());
            let implied = Implied::new(checksum(offset), checksum(0), data.len());
            assert!(implied.allows(offset) && !implied.allows(offset ^ 1 << rng.u32(..64)));
        }
    }
}
