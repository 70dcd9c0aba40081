//! The stretch of the input that is being searched.

use std::borrow::Cow;
use std::sync::Arc;

use crate::Error;
use crate::block::MAX_BLOCK;
use crate::frame::Header;
use crate::source::{Positioned, ReadAt, read_fully};

/// The window moves after this many bytes, and has room for a block and a header beyond them.
const STEP: usize = 2 * MAX_BLOCK;
const LEN: usize = STEP + MAX_BLOCK + 64;

/// Only the search moves it, and only forwards, so looking elsewhere never reads it again.
pub(super) struct Window<'a> {
    source: Arc<dyn ReadAt + 'a>,
    start: u64,
    bytes: Vec<u8>,
}

impl<'a> Window<'a> {
    pub fn new(source: Arc<dyn ReadAt + 'a>) -> Self {
        Self { source, start: 0, bytes: Vec::new() }
    }

    fn read(&self, position: u64, mut bytes: Vec<u8>, len: usize) -> Result<Vec<u8>, Error> {
        bytes.resize(len, 0);
        let mut reader = Positioned { source: Arc::clone(&self.source), position };
        let count = read_fully(&mut reader, &mut bytes).map_err(Error::Read)?;
        bytes.truncate(count);
        Ok(bytes)
    }

    /// The input from `position` on: more than a block, unless it ends sooner.
    pub fn advance_to(&mut self, position: u64) -> Result<&[u8], Error> {
        if self.bytes.is_empty() || position > self.start + STEP as u64 {
            let memory = std::mem::take(&mut self.bytes);
            (self.start, self.bytes) = (position, self.read(position, memory, LEN)?);
        }
        Ok(self.bytes.get((position - self.start) as usize..).unwrap_or_default())
    }

    /// The input's length, once the search has come to its end.
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// `len` bytes from anywhere, or fewer at the input's end.
    pub fn get(&self, position: u64, len: usize) -> Result<Cow<'_, [u8]>, Error> {
        let (end, has_rest) = (position + len as u64, (1..LEN).contains(&self.bytes.len()));
        if position < self.start || end > self.end() && !has_rest {
            return self.read(position, Vec::new(), len).map(Cow::Owned);
        }
        let index = |position: u64| (position.min(self.end()) - self.start) as usize;
        Ok(Cow::Borrowed(&self.bytes[index(position)..index(end)]))
    }

    /// As many bytes as a header has. Zeros follow the input's end.
    pub fn header(&self, position: u64) -> Result<Header, Error> {
        let (bytes, mut header) = (self.get(position, size_of::<Header>())?, Header::default());
        header[..bytes.len()].copy_from_slice(&bytes);
        Ok(header)
    }

    /// Whether nothing follows `position` but the zeros that a tape or tar pads with.
    pub fn is_end(&self, mut position: u64) -> Result<bool, Error> {
        loop {
            let bytes = self.get(position, 4096)?;
            if bytes.is_empty() || bytes.iter().any(|&byte| byte != 0) {
                return Ok(bytes.is_empty());
            }
            position += bytes.len() as u64;
        }
    }
}
