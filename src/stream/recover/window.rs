//! The stretch of the input that is being searched.

use std::io;
use std::sync::Arc;

use crate::block::MAX_BLOCK;
use crate::source::{Positioned, ReadAt, read_fully};

/// From any place in the window's first part, a block and the header after it are at hand.
const REACH: usize = MAX_BLOCK + 64;
const STEP: usize = 2 * MAX_BLOCK;

pub(super) struct Window<'a> {
    source: Arc<dyn ReadAt + 'a>,
    start: u64,
    bytes: Vec<u8>,
    len: Option<u64>,
}

impl<'a> Window<'a> {
    pub fn new(source: Arc<dyn ReadAt + 'a>) -> Self {
        Self { source, start: 0, bytes: Vec::new(), len: None }
    }

    fn read(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        read_fully(&mut Positioned { source: Arc::clone(&self.source), position }, buffer)
    }

    /// The input from `position` on: more than a block, unless it ends sooner.
    pub fn from(&mut self, position: u64) -> io::Result<&[u8]> {
        if self.bytes.is_empty() || !(self.start..=self.start + STEP as u64).contains(&position) {
            let mut bytes = std::mem::take(&mut self.bytes);
            bytes.resize(STEP + REACH, 0);
            // A search often steps back a little, to the start of a block that it has passed.
            self.start = position.saturating_sub(STEP as u64 / 2);
            let count = self.read(self.start, &mut bytes)?;
            bytes.truncate(count);
            self.bytes = bytes;
        }
        Ok(self.bytes.get((position - self.start) as usize..).unwrap_or_default())
    }

    /// A few bytes from anywhere, without moving the window. Zeros follow the input's end.
    pub fn peek<const N: usize>(&self, position: u64) -> io::Result<[u8; N]> {
        let index = position.checked_sub(self.start).and_then(|index| usize::try_from(index).ok());
        if let Some(bytes) = index.and_then(|index| self.bytes.get(index..)?.first_chunk()) {
            return Ok(*bytes);
        }
        let mut bytes = [0; N];
        self.read(position, &mut bytes).map(|_| bytes)
    }

    /// The input's length, which can only be found by trying.
    pub fn len(&mut self) -> io::Result<u64> {
        if let Some(len) = self.len {
            return Ok(len);
        }
        let has = |position: u64| self.read(position, &mut [0]).map(|count| count > 0);
        let mut bits = 0;
        while bits < 62 && has((1 << bits) - 1)? {
            bits += 1;
        }
        let mut len = 0;
        for step in (0..bits).rev().map(|bit| 1 << bit) {
            len += if has(len + step - 1)? { step } else { 0 };
        }
        Ok(*self.len.insert(len))
    }
}
