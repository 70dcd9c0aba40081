//! 128 bit streams that are coded side by side, and share one stack of 16-bit words.
//!
//! Byte `i` of a row belongs to lane `i`. The encoder goes from the last row to the
//! first and pushes each word at the step at which the decoder will need it. The
//! decoder pops them, so a refill is one load and one shuffle for many lanes.

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::{Isa, Kernel, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::code::{ByteCode, Lookup};

pub(crate) const LANES: usize = 128;

/// One symbol for each lane.
pub(crate) type Row = [u8; LANES];

/// A row moves at most one word per lane.
pub(super) const MAX_ROW_BYTES: usize = 2 * LANES;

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

    /// The room that [`encode`](Self::encode) needs for this many rows.
    pub const fn room_for(rows: usize) -> usize {
        rows * MAX_ROW_BYTES + OVERHANG
    }

    /// Encodes `rows`, last first, and returns how many bytes of `out` the words fill.
    /// Every byte in `rows` must have a code.
    pub fn encode(&mut self, table: &EncodeTable, rows: &[Row], out: &mut [u8]) -> usize {
        assert!(out.len() >= Self::room_for(rows.len()));
        match &table.0 {
            Encoding::Portable(table) => portable::encode(table, rows, self, out),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Avx2(table) => unsafe { avx2::encode(table, rows, self, out) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Avx512(table) => unsafe { avx512::encode(table, rows, self, out) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Neon(table) => unsafe { neon::encode(table, rows, self, out) },
        }
    }

    /// Decodes `rows` with the words in `stack[..top]`, and returns the new top, unless
    /// the words run out. At least [`OVERHANG`] bytes of any value must follow `top`.
    pub fn decode(
        &mut self,
        table: &DecodeTable,
        stack: &[u8],
        mut top: usize,
        mut rows: &mut [Row],
    ) -> Option<usize> {
        while !rows.is_empty() {
            // The kernels check nothing, so they get only rows that cannot exhaust the stack.
            let count = rows.len().min(top / MAX_ROW_BYTES).max(1);
            let batch = rows.split_off_mut(..count)?;
            top = if top >= MAX_ROW_BYTES {
                self.decode_batch(table, stack, top, batch)
            } else {
                let mut padded = [0; 2 * MAX_ROW_BYTES + OVERHANG];
                padded[MAX_ROW_BYTES..][..top].copy_from_slice(&stack[..top]);
                let padded_top = self.decode_batch(table, &padded, MAX_ROW_BYTES + top, batch);
                padded_top.checked_sub(MAX_ROW_BYTES)?
            };
        }
        Some(top)
    }

    fn decode_batch(
        &mut self,
        table: &DecodeTable,
        stack: &[u8],
        top: usize,
        rows: &mut [Row],
    ) -> usize {
        assert!(top >= rows.len() * MAX_ROW_BYTES && top + OVERHANG <= stack.len());
        match &table.0 {
            Decoding::Portable(table) => portable::decode(table, stack, top, self, rows),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Avx2(table) => unsafe { avx2::decode(table, stack, top, self, rows) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Avx512(table) => unsafe { avx512::decode(table, stack, top, self, rows) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Neon(table) => unsafe { neon::decode(table, stack, top, self, rows) },
        }
    }
}

/// A code in the form that one kernel encodes with.
pub(crate) struct EncodeTable(Encoding);

enum Encoding {
    Portable([u16; 256]),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::EncodeTable),
    #[cfg(target_arch = "x86_64")]
    Avx512(WordBytes),
    #[cfg(target_arch = "aarch64")]
    Neon(WordBytes),
}

impl EncodeTable {
    pub fn new(kernel: Kernel, code: &ByteCode) -> Self {
        Self(match kernel.isa() {
            Isa::Portable => Encoding::Portable(code.packed_words()),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => Encoding::Avx2(avx2::EncodeTable::new(code)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => Encoding::Avx512(WordBytes::new(code)),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => Encoding::Neon(WordBytes::new(code)),
        })
    }
}

/// The two bytes of [`ByteCode::packed_words`] apart, since shuffles look up bytes.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) struct WordBytes {
    pub low: [u8; 256],
    pub high: [u8; 256],
    /// Whether only bytes below 128 have a code, which halves a look-up.
    pub is_ascii: bool,
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl WordBytes {
    pub fn new(code: &ByteCode) -> Self {
        let words = code.packed_words();
        Self {
            low: words.map(|word| word as u8),
            high: words.map(|word| (word >> 8) as u8),
            is_ascii: code.lengths()[128..] == [0; 128],
        }
    }
}

/// A code in the form that one kernel decodes with.
pub(crate) struct DecodeTable(Decoding);

#[allow(clippy::large_enum_variant, reason = "the large variants are the usual ones")]
enum Decoding {
    Portable(Lookup),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::DecodeTable),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::DecodeTable),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::DecodeTable),
}

impl DecodeTable {
    pub fn new(kernel: Kernel, code: &ByteCode) -> Self {
        Self(match kernel.isa() {
            Isa::Portable => Decoding::Portable(Lookup::new(code)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => Decoding::Avx2(avx2::DecodeTable::new(code)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => Decoding::Avx512(avx512::DecodeTable::new(code)),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => Decoding::Neon(neon::DecodeTable::new(code)),
        })
    }
}
