//! Where in a block the samples are taken. All trials use the same, so that chance treats
//! them alike.

use crate::block::cost;

/// The bytes that are counted at each spot.
pub(super) const SPOT: usize = 128;

const MIN_BLOCK: usize = 96;
/// If most of a block is constant, up to this many times as many places are looked at.
const MOST_ROUNDS: usize = 4;

pub(super) struct Spots {
    /// In bytes. A short block ends before its spot does.
    pub starts: Vec<usize>,
    /// About how many of the block's bytes are not in constant stretches, which cost nothing
    /// under any recipe.
    pub represented: usize,
    block_len: usize,
}

impl Spots {
    /// None if there is too little to judge by.
    pub fn choose(block: &[u8], [least, most]: [usize; 2]) -> Option<Self> {
        if block.len() < MIN_BLOCK {
            return None;
        }
        let wanted = (least + block.len() / 8192).min(most);
        let wanted = wanted.min(block.len() / SPOT).max(1);
        let (stride, mut starts, mut looked) =
            (block.len() / wanted, Vec::with_capacity(wanted), 0);
        while looked < MOST_ROUNDS * wanted && 2 * starts.len() <= wanted.saturating_sub(1) {
            let start = |index| {
                index * stride + cost::scatter(looked + index, stride.saturating_sub(SPOT) + 1)
            };
            let varies = |&start: &usize| {
                let bytes = &block[start..block.len().min(start + SPOT)];
                bytes[1..] != bytes[..bytes.len() - 1]
            };
            starts.extend((0..wanted).map(start).filter(varies));
            looked += wanted;
        }
        let represented = block.len() * starts.len() / looked;
        starts.truncate(wanted);
        (!starts.is_empty()).then_some(Self { starts, represented, block_len: block.len() })
    }

    /// Where they lie among the block's `count` elements, or among the ranks or integers of those.
    pub fn places(&self, count: usize) -> impl Iterator<Item = usize> {
        let size = self.block_len / count.max(1);
        self.starts.iter().map(move |start| start / size)
    }

    /// Up to `most` of them, evenly spread.
    pub fn some(&self, most: usize) -> impl Iterator<Item = usize> {
        self.starts.iter().copied().step_by(self.starts.len().div_ceil(most))
    }
}
