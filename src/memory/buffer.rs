//! A byte buffer that is written through slices.

use crate::memory::copy;

/// Remembers how much of its vector is initialised, so that a reused buffer is
/// never filled with zeros again.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    len: usize,
}

impl Buffer {
    /// An empty buffer in the memory of `storage`.
    pub fn reusing(storage: Vec<u8>) -> Self {
        Self { storage, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.storage[..self.len]
    }

    /// The `count` bytes after the end, which may hold anything.
    pub fn room(&mut self, count: usize) -> &mut [u8] {
        let end = self.len + count;
        if self.storage.capacity() == 0 {
            // Fresh memory comes zeroed from the system, which spares a pass over it.
            self.storage = vec![0; end];
        } else if end > self.storage.len() {
            self.storage.resize(end, 0);
        }
        &mut self.storage[self.len..end]
    }

    /// Takes in the first `count` bytes of the [`room`](Self::room).
    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        let (over, beyond) = bytes.split_at(bytes.len().min(self.storage.len() - self.len));
        copy(over, &mut self.storage[self.len..][..over.len()]);
        self.storage.extend_from_slice(beyond);
        self.len += bytes.len();
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn into_vec(mut self) -> Vec<u8> {
        self.storage.truncate(self.len);
        self.storage
    }
}
