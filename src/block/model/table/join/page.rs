//! The bytes that cells are copied from.

use std::ops::Range;

/// Short strings are copied this many bytes at a time, whatever their length.
const PIECE: usize = 32;
/// With this much room after a page, any piece or number can be written at its end.
pub(super) const SLACK: usize = 4 * PIECE;

/// Some bytes of a page.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub len: u32,
}

impl Span {
    #[inline(always)]
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, len: (range.end - range.start) as u32 }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// The sheet of strings, and after it the cells that were printed for a tile.
pub(super) struct Page<'a> {
    pub bytes: &'a mut [u8],
    pub end: usize,
}

impl Page<'_> {
    /// Appends one of its strings. None if it is full.
    #[inline(always)]
    pub fn put(&mut self, string: Span) -> Option<()> {
        let (from, len) = (string.start as usize, string.len as usize);
        if len <= PIECE {
            let piece: [u8; PIECE] = *self.bytes[from..from + PIECE].first_chunk()?;
            *self.room()? = piece;
        } else {
            self.bytes.get(self.end + len)?;
            self.bytes.copy_within(string.range(), self.end);
        }
        self.end += len;
        Some(())
    }

    #[inline(always)]
    pub fn room<const LEN: usize>(&mut self) -> Option<&mut [u8; LEN]> {
        self.bytes.get_mut(self.end..)?.first_chunk_mut()
    }

    /// Copies `spans` to the start of `out`, and returns their length. None if they do not fit.
    #[inline(always)]
    pub fn copy(&self, spans: &[Span], out: &mut [u8]) -> Option<usize> {
        // A narrower piece straddles fewer cache lines.
        match spans.iter().fold(0, |lens, span| lens | span.len) as usize {
            ..16 => self.copy_in::<16>(spans, out),
            _ => self.copy_in::<PIECE>(spans, out),
        }
    }

    #[inline(always)]
    fn copy_in<const LEN: usize>(&self, spans: &[Span], mut out: &mut [u8]) -> Option<usize> {
        let (bytes, room) = (&*self.bytes, out.len());
        for span in spans {
            let (from, len) = (span.start as usize, span.len as usize);
            if len <= LEN && out.len() >= LEN {
                out[..LEN].copy_from_slice(bytes.get(from..from + LEN)?);
            } else {
                out.get_mut(..len)?.copy_from_slice(&bytes[span.range()]);
            }
            out = &mut out[len..];
        }
        Some(room - out.len())
    }
}
