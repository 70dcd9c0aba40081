//! 128 bit streams that are coded side by side, and share one stack of 16-bit words.
//!
//! Byte `i` of a band belongs to lane `i`. The encoder goes from the last band to the
//! first and pushes each word at the step at which the decoder will need it. The
//! decoder pops them, so a refill is one load and one shuffle for many lanes.

pub(crate) const LANES: usize = 128;

/// One symbol for each lane.
pub(crate) type Band = [u8; LANES];

/// A band moves at most one word per lane.
pub(super) const MAX_BAND_BYTES: usize = 2 * LANES;

/// How far above the top of the stack a kernel's loads and stores may reach.
pub(super) const OVERHANG: usize = 64;

/// Each lane's next two words, and how many bits of the first are used up (0 to 15).
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Lanes {
    pub(super) first: [u16; LANES],
    pub(super) second: [u16; LANES],
    pub(super) used: [u16; LANES],
}

impl Lanes {
    /// The size of the state in a file.
    pub const STORED_BYTES: usize = 4 * LANES + LANES / 2;

    /// Where the encoder begins and the decoder must end: 17 zero bits in each lane.
    pub const END: Self = Self { first: [0; LANES], second: [0; LANES], used: [15; LANES] };

    pub(super) fn unread_bits(&self, lane: usize) -> u32 {
        let pair = u32::from(self.first[lane]) << 16 | u32::from(self.second[lane]);
        pair & u32::MAX >> self.used[lane]
    }

    pub(super) fn set(&mut self, lane: usize, unread_bits: u32, used: u8) {
        (self.first[lane], self.second[lane]) = ((unread_bits >> 16) as u16, unread_bits as u16);
        self.used[lane] = used.into();
    }

    pub fn is_at_end(&self) -> bool {
        self.used == Self::END.used && (0..LANES).all(|lane| self.unread_bits(lane) == 0)
    }

    pub fn to_bytes(&self) -> [u8; Self::STORED_BYTES] {
        let mut bytes = [0; Self::STORED_BYTES];
        let (pairs, nibbles) = bytes.split_at_mut(4 * LANES);
        for (lane, pair) in pairs.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = self.unread_bits(lane).to_le_bytes();
            nibbles[lane / 2] |= (self.used[lane] as u8) << (lane % 2 * 4);
        }
        bytes
    }

    /// The stored state, unless one of its used-up bits is set.
    pub fn from_bytes(bytes: &[u8; Self::STORED_BYTES]) -> Option<Self> {
        let (pairs, nibbles) = bytes.split_at(4 * LANES);
        let mut lanes = Self::END;
        for (lane, &pair) in pairs.as_chunks().0.iter().enumerate() {
            let pair = u32::from_le_bytes(pair);
            lanes.set(lane, pair, nibbles[lane / 2] >> (lane % 2 * 4) & 15);
            if lanes.unread_bits(lane) != pair {
                return None;
            }
        }
        Some(lanes)
    }

    /// The room that encoding needs for this many bands.
    pub const fn room_for(bands: usize) -> usize {
        bands * MAX_BAND_BYTES + OVERHANG
    }
}
