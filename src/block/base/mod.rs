//! The file that a block is stored as a difference from, and the block's reference to it.

mod align;
mod index;

use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub(super) use align::align;
use index::Index;

use super::{Fault, require};
use crate::source::{Positioned, ReadAt, read_fully};

/// It is only ever read, so no panic can leave it half changed.
pub(crate) struct Base<'a>(AssertUnwindSafe<Arc<Shared<'a>>>);

struct Shared<'a> {
    source: Arc<dyn ReadAt + 'a>,
    is_needed: AtomicBool,
    /// Built only once some block is not near its own offset.
    index: Mutex<Option<Arc<Index>>>,
}

impl Clone for Base<'_> {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl<'a> Base<'a> {
    pub fn new(source: impl ReadAt + 'a) -> Self {
        let (is_needed, index) = Default::default();
        let shared = Shared { source: Arc::new(source), is_needed, index };
        Self(AssertUnwindSafe(Arc::new(shared)))
    }

    /// Whether any block so far refers to it.
    pub fn is_needed(&self) -> bool {
        self.0.is_needed.load(Ordering::Relaxed)
    }

    pub(super) fn note_needed(&self) {
        self.0.is_needed.store(true, Ordering::Relaxed);
    }

    /// Fills `bytes` with those that the block at `offset` refers to.
    pub(super) fn fetch(
        &self,
        reference: Reference,
        offset: u64,
        bytes: &mut [u8],
    ) -> Result<(), Fault> {
        self.read(offset, reference.displacement.into(), bytes).map_err(Fault::ReadingBase)?;
        require(crc32fast::hash(bytes) == reference.crc, Fault::WrongBase)?;
        self.note_needed();
        Ok(())
    }

    /// The index of all that a block at `offset` can reach. Other threads wait while it is built.
    fn index_for(&self, offset: u64) -> io::Result<Arc<Index>> {
        let mut kept = self.0.index.lock().unwrap_or_else(PoisonError::into_inner);
        let index = match kept.take().filter(|index| index.serves(offset)) {
            Some(index) => index,
            None => Arc::new(Index::new(self, offset)?),
        };
        Ok(Arc::clone(kept.insert(index)))
    }

    /// Fills `bytes` from `displacement` after `offset` on, with zeros before the base's start and
    /// after its end. Returns whether any lay within it.
    fn read(&self, offset: u64, displacement: i64, bytes: &mut [u8]) -> io::Result<bool> {
        let start = i128::from(offset) + i128::from(displacement);
        let (before, rest) = bytes.split_at_mut((-start).clamp(0, bytes.len() as i128) as usize);
        let position = start.clamp(0, i64::MAX.into()) as u64;
        let count =
            read_fully(&mut Positioned { source: Arc::clone(&self.0.source), position }, rest)?;
        before.fill(0);
        rest[count..].fill(0);
        Ok(count > 0)
    }
}

/// Which bytes of the base a block needs.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    /// From the block's offset in its frame.
    displacement: i32,
    crc: u32,
}

impl Reference {
    pub const BYTES: usize = 10;

    pub fn new(displacement: i32, bytes: &[u8]) -> Self {
        Self { displacement, crc: crc32fast::hash(bytes) }
    }

    /// With a check of its own, so that damage here is not blamed on the base.
    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        bytes[..4].copy_from_slice(&self.displacement.to_le_bytes());
        bytes[4..8].copy_from_slice(&self.crc.to_le_bytes());
        let check = crc32fast::hash(&bytes[..8]) as u16;
        bytes[8..].copy_from_slice(&check.to_le_bytes());
        bytes
    }

    pub fn from_bytes(bytes: [u8; Self::BYTES]) -> Option<Self> {
        let (&[displacement, crc], _) = bytes.as_chunks::<4>() else { return None };
        let reference =
            Self { displacement: i32::from_le_bytes(displacement), crc: u32::from_le_bytes(crc) };
        require(reference.to_bytes() == bytes, ()).is_ok().then_some(reference)
    }
}
