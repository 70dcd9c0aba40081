//! The fill step again, on the bytes of one plane, for planes of under a bit a byte.
//!
//! A sparse plane is a bitmap and the bytes that are kept. The bitmap may be sparse in turn.

use super::fill;
use crate::block::Damage;
use crate::kernel::Kernel;

pub(in crate::block) const MAX_ROUNDS: usize = 3;

/// One round of dropping a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) struct Round {
    pub fill: u8,
    pub kept: usize,
}

/// A plane as the streams that are Huffman-coded: each round's kept bytes, then what is left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::block) struct Plane {
    pub len: usize,
    pub rounds: Vec<Round>,
}

impl Plane {
    /// The length of the plane at `round`, or of its last bitmap after all of them.
    pub fn len_at(&self, round: usize) -> usize {
        self.len.div_ceil(1 << (3 * round))
    }

    pub fn stream_lens(&self) -> impl Iterator<Item = usize> {
        self.rounds.iter().map(|round| round.kept).chain([self.len_at(self.rounds.len())])
    }

    /// The room that the streams of a plane of `len` bytes can take.
    pub fn room(len: usize) -> usize {
        len + 2 * (1..=MAX_ROUNDS).map(|round| len.div_ceil(1 << (3 * round))).sum::<usize>()
    }

    /// Adds the streams of `bytes`, cut from `room`, for as long as `choose` finds a fill.
    pub fn thin<'a>(
        kernel: Kernel,
        mut bytes: &'a [u8],
        choose: impl Fn(&[u8]) -> Option<u8>,
        room: &mut &'a mut [u8],
        streams: &mut Vec<&'a [u8]>,
    ) -> Self {
        let mut plane = Self { len: bytes.len(), rounds: Vec::new() };
        while let Some(fill) = (plane.rounds.len() < MAX_ROUNDS).then(|| choose(bytes)).flatten() {
            let bitmap = room.split_off_mut(..bytes.len().div_ceil(8)).expect(ROOM);
            kernel.mark_others(bytes, fill, bitmap);
            let kept = kernel.compact::<u8>(bytes, bitmap, room);
            streams.push(room.split_off_mut(..kept).expect(ROOM));
            plane.rounds.push(Round { fill, kept });
            bytes = bitmap;
        }
        streams.push(bytes);
        plane
    }

    /// Undoes [`thin`](Self::thin) for a plane with rounds, into `out`.
    pub fn restore(&self, kernel: Kernel, streams: &[&[u8]], out: &mut [u8]) -> Result<(), Damage> {
        let mut bitmap = streams[self.rounds.len()].to_vec();
        for (index, round) in self.rounds.iter().enumerate().rev() {
            fill::check(kernel, &bitmap, self.len_at(index), round.kept)?;
            let mut outer = vec![0; if index > 0 { self.len_at(index) } else { 0 }];
            kernel.expand(
                streams[index],
                &bitmap,
                round.fill,
                if index > 0 { &mut outer } else { out },
            );
            bitmap = outer;
        }
        Ok(())
    }
}

const ROOM: &str = "room for every stream";
