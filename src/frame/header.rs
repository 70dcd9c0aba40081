//! The bytes of the headers.

use crate::block::{Kind, MAX_BLOCK, Summary};

pub(super) const VERSION: u8 = 1;
pub(crate) const FRAME_HEADER: [u8; 5] = [0x89, b'H', b'U', b'F', VERSION];
pub(super) const MAGIC_LEN: usize = 4;

pub(crate) const BLOCK_HEADER_LEN: usize = 14;
pub(crate) const END_MARKER_LEN: usize = 13;
/// The part of a block header before its check.
const FIELDS_LEN: usize = 11;

pub(super) const END: u8 = 0xFF;

/// The part of the chain that a block header shows.
const CHECKED_BITS: u32 = 0xFF_FFFF;

pub(crate) type Header = [u8; BLOCK_HEADER_LEN];

pub(crate) enum HeaderError {
    Damaged,
    UnknownKind,
}

/// A frame so far. Each header's check covers all the headers before it, so a block
/// that is dropped, repeated, moved or from another file breaks the chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chain {
    crc: u32,
    /// The original bytes in the frame's blocks.
    pub len: u64,
}

impl Chain {
    pub fn new() -> Self {
        Self { crc: crc32fast::hash(&FRAME_HEADER), len: 0 }
    }

    fn crc_with(&self, fields: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc);
        hasher.update(fields);
        hasher.finalize()
    }

    /// The header of the next block.
    pub fn write_block(&mut self, summary: &Summary) -> [u8; BLOCK_HEADER_LEN] {
        let mut header = [0; BLOCK_HEADER_LEN];
        header[0] = summary.kind.to_byte();
        header[1..4].copy_from_slice(&summary.original_len.to_le_bytes()[..3]);
        header[4..7].copy_from_slice(&summary.payload_len.to_le_bytes()[..3]);
        header[7..FIELDS_LEN].copy_from_slice(&summary.checksum.to_le_bytes());
        self.crc = self.crc_with(&header[..FIELDS_LEN]);
        self.len += summary.original_len as u64;
        header[FIELDS_LEN..].copy_from_slice(&self.crc.to_le_bytes()[..3]);
        header
    }

    /// Reads the header of the next block. An error leaves the chain as it was.
    pub fn read_block(&mut self, header: &Header) -> Result<Summary, HeaderError> {
        let crc = self.crc_with(&header[..FIELDS_LEN]);
        if number(&header[FIELDS_LEN..]) != crc & CHECKED_BITS {
            return Err(HeaderError::Damaged);
        }
        Kind::from_byte(header[0]).ok_or(HeaderError::UnknownKind)?;
        let summary = Self::fields_of(header).ok_or(HeaderError::Damaged)?;
        *self = Self { crc, len: self.len + summary.original_len as u64 };
        Ok(summary)
    }

    /// What a header says, if that is possible at all. Its check is not looked at.
    #[inline]
    pub fn fields_of(header: &Header) -> Option<Summary> {
        let (original_len, payload_len) =
            (number(&header[1..4]) as usize, number(&header[4..7]) as usize);
        // One branch for all this keeps a search through noise quick.
        if (original_len > MAX_BLOCK) | (payload_len.wrapping_sub(1) >= original_len) {
            return None;
        }
        let kind = Kind::from_byte(header[0])
            .filter(|&kind| (kind == Kind::Stored) == (payload_len == original_len))?;
        Some(Summary { kind, original_len, payload_len, checksum: number(&header[7..FIELDS_LEN]) })
    }

    /// The chain after a block with the fields of `header`, whatever its check says.
    pub fn past(self, header: &Header) -> Self {
        Self { crc: self.crc_with(&header[..FIELDS_LEN]), len: self.len + sizes_of(header).0 }
    }

    /// Whether `next`, a block header or an end marker of any total, has this chain's check.
    pub fn leads_to(self, next: &Header) -> bool {
        match next[0] {
            END => next[9..END_MARKER_LEN] == self.crc_with(&next[..9]).to_le_bytes(),
            _ => number(&next[FIELDS_LEN..]) == self.past(next).crc & CHECKED_BITS,
        }
    }

    /// The chains that can stand after `header`, which shows all but a byte of its own.
    pub fn all_after(header: &Header) -> impl Iterator<Item = Self> + use<> {
        let shown = number(&header[FIELDS_LEN..]);
        (0..256).map(move |hidden| Self { crc: hidden << 24 | shown, len: 0 })
    }

    /// The same chain, after this many original bytes.
    pub fn at(self, len: u64) -> Self {
        Self { len, ..self }
    }

    pub fn end_marker(&self) -> [u8; END_MARKER_LEN] {
        let mut marker = [END; END_MARKER_LEN];
        marker[1..9].copy_from_slice(&self.len.to_le_bytes());
        let crc = self.crc_with(&marker[..9]);
        marker[9..].copy_from_slice(&crc.to_le_bytes());
        marker
    }
}

/// The total that `bytes` give, if they begin as an end marker does. No frame reaches 2^48 bytes.
#[inline]
pub(crate) fn total_of(bytes: &Header) -> Option<u64> {
    let total = u64::from_le_bytes(*bytes[1..].first_chunk()?);
    ((bytes[0] == END) & (total >> 48 == 0)).then_some(total)
}

/// The original size and the payload size that `header` gives, possible or not.
pub(crate) fn sizes_of(header: &Header) -> (u64, u64) {
    (number(&header[1..4]).into(), number(&header[4..7]).into())
}

/// `header` with other sizes.
pub(crate) fn with_sizes(mut header: Header, (original, payload): (u64, u64)) -> Header {
    header[1..4].copy_from_slice(&original.to_le_bytes()[..3]);
    header[4..7].copy_from_slice(&payload.to_le_bytes()[..3]);
    header
}

#[inline]
fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte))
}
