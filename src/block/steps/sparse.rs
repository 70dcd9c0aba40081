//! The fill step again, on the bytes of one plane, for planes of under a bit a byte.
//!
//! A sparse plane is a bitmap and the bytes that are kept. The bitmap may be sparse in turn.

use super::fill;
use crate::block::Damage;
use crate::kernel::Kernel;

pub(in crate::block) const MAX_LEVELS: usize = 3;

/// One round of dropping a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) struct Level {
    pub fill: u8,
    pub kept: usize,
}

/// A plane as the streams that are Huffman-coded: each level's kept bytes, then what is left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::block) struct Plane {
    pub len: usize,
    pub levels: Vec<Level>,
}

impl Plane {
    /// The length of the plane at `level`, or of its last bitmap after all of them.
    pub fn len_at(&self, level: usize) -> usize {
        self.len.div_ceil(1 << (3 * level))
    }

    pub fn stream_lens(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().map(|level| level.kept).chain([self.len_at(self.levels.len())])
    }

    /// The room that the streams of a plane of `len` bytes can take.
    pub fn room(len: usize) -> usize {
        len + 2 * (1..=MAX_LEVELS).map(|level| len.div_ceil(1 << (3 * level))).sum::<usize>()
    }

    /// Adds the streams of `bytes`, cut from `room`, for as long as `choose` finds a fill.
    pub fn thin<'a>(
        kernel: Kernel,
        mut bytes: &'a [u8],
        choose: impl Fn(&[u8]) -> Option<u8>,
        room: &mut &'a mut [u8],
        streams: &mut Vec<&'a [u8]>,
    ) -> Self {
        let mut plane = Self { len: bytes.len(), levels: Vec::new() };
        while let Some(fill) = (plane.levels.len() < MAX_LEVELS).then(|| choose(bytes)).flatten() {
            let bitmap = room.split_off_mut(..bytes.len().div_ceil(8)).expect(ROOM);
            kernel.mark_others(bytes, fill, bitmap);
            let kept = kernel.compact::<u8>(bytes, bitmap, room);
            streams.push(room.split_off_mut(..kept).expect(ROOM));
            plane.levels.push(Level { fill, kept });
            bytes = bitmap;
        }
        streams.push(bytes);
        plane
    }

    /// Undoes [`thin`](Self::thin) for a plane with levels, into `out`.
    pub fn restore(&self, kernel: Kernel, streams: &[&[u8]], out: &mut [u8]) -> Result<(), Damage> {
        let mut bitmap = streams[self.levels.len()].to_vec();
        for (index, level) in self.levels.iter().enumerate().rev() {
            fill::check(kernel, &bitmap, self.len_at(index), level.kept)?;
            let mut outer = vec![0; if index > 0 { self.len_at(index) } else { 0 }];
            kernel.expand(
                streams[index],
                &bitmap,
                level.fill,
                if index > 0 { &mut outer } else { out },
            );
            bitmap = outer;
        }
        Ok(())
    }
}

const ROOM: &str = "room for every stream";
