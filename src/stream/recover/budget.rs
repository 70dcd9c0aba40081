//! What a search may spend on false leads. That keeps its time linear in the input.

use super::run::BLOCK;

/// Work is counted in the bytes that could be decoded in the same time.
#[derive(Default)]
pub(super) struct Budget {
    spent: u64,
    /// How far the search has come.
    position: u64,
}

impl Budget {
    const START: u64 = 256 << 20;
    const PER_BYTE_PASSED: u64 = 16;
    const PER_HEADER: u64 = 1 << 10;

    fn left(&self) -> u64 {
        (Self::START + self.position * Self::PER_BYTE_PASSED).saturating_sub(self.spent)
    }

    pub fn is_left(&self) -> bool {
        self.left() > 0
    }

    pub fn is_left_at(&mut self, position: u64) -> bool {
        self.position = self.position.max(position);
        self.is_left()
    }

    /// How far it is worth hopping from header to header.
    pub fn reach(&self) -> u64 {
        self.left().max(2 * BLOCK) / 2
    }

    pub fn spend_on_headers(&mut self, span: u64) {
        self.spent += span / 4;
    }

    pub fn spend_on_block(&mut self, decoded_bytes: usize) {
        self.spent += Self::PER_HEADER + decoded_bytes as u64;
    }
}
