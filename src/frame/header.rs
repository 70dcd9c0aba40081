//! The bytes of the headers.

use crate::block::{Kind, MAX_BLOCK, Summary};

pub(super) const VERSION: u8 = 1;
pub(super) const FRAME_HEADER: [u8; 5] = [0x89, b'H', b'U', b'F', VERSION];
pub(super) const MAGIC_LEN: usize = 4;

pub(super) const BLOCK_HEADER_LEN: usize = 14;
pub(super) const END_MARKER_LEN: usize = 13;
/// The part of a block header before its check.
const FIELDS_LEN: usize = 11;

pub(super) const END: u8 = 0xFF;

pub(super) enum HeaderError {
    Damaged,
    UnknownKind,
}

/// A frame so far. Each header's check covers all the headers before it, so a block
/// that is dropped, repeated, moved or from another file breaks the chain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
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
    pub fn read_block(&mut self, header: &[u8; BLOCK_HEADER_LEN]) -> Result<Summary, HeaderError> {
        let number =
            |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte));
        let crc = self.crc_with(&header[..FIELDS_LEN]);
        if number(&header[FIELDS_LEN..]) != crc & 0xFF_FFFF {
            return Err(HeaderError::Damaged);
        }
        let kind = Kind::from_byte(header[0]).ok_or(HeaderError::UnknownKind)?;
        let (original_len, payload_len) =
            (number(&header[1..4]) as usize, number(&header[4..7]) as usize);
        let payload_fits = match kind {
            Kind::Stored => payload_len == original_len,
            _ => (1..original_len).contains(&payload_len),
        };
        if !payload_fits || !(1..=MAX_BLOCK).contains(&original_len) {
            return Err(HeaderError::Damaged);
        }
        *self = Self { crc, len: self.len + original_len as u64 };
        Ok(Summary { kind, original_len, payload_len, checksum: number(&header[7..FIELDS_LEN]) })
    }

    pub fn end_marker(&self) -> [u8; END_MARKER_LEN] {
        let mut marker = [END; END_MARKER_LEN];
        marker[1..9].copy_from_slice(&self.len.to_le_bytes());
        let crc = self.crc_with(&marker[..9]);
        marker[9..].copy_from_slice(&crc.to_le_bytes());
        marker
    }
}
