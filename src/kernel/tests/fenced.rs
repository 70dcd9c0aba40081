//! Guarded buffers for WebAssembly, where no page can be closed. A write too far is noticed
//! when the buffer is dropped, and a read only if it changes a result.

use std::ops::{Deref, DerefMut};

const FENCE: [u8; 256] = [0x5C; 256];

/// Both sides have a fence either way.
#[derive(Clone, Copy)]
pub enum Guard {
    Before,
    After,
}

pub struct Guarded(Vec<u8>);

impl Guarded {
    pub fn new(bytes: &[u8], _: Guard) -> Self {
        Self([&FENCE, bytes, &FENCE].concat())
    }
}

impl Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0[FENCE.len()..self.0.len() - FENCE.len()]
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        let end = self.0.len() - FENCE.len();
        &mut self.0[FENCE.len()..end]
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        assert!(self.0.starts_with(&FENCE) && self.0.ends_with(&FENCE), "a write went too far");
    }
}
