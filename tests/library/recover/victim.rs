//! Damaging a file, and knowing afterwards what was touched.

use std::ops::Range;

use crate::common::{self, Rng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Flip,
    Zero,
    Scramble,
    Drop,
    Insert,
}

impl Way {
    pub fn any(rng: &mut Rng) -> Self {
        [Self::Flip, Self::Zero, Self::Scramble, Self::Drop, Self::Insert][rng.below(5)]
    }
}

/// A file that is being damaged, and for each of its bytes the place that it had.
pub struct Victim {
    pub bytes: Vec<(u8, Option<usize>)>,
}

impl Victim {
    pub fn new(packed: &[u8]) -> Self {
        Self {
            bytes: packed.iter().enumerate().map(|(place, &byte)| (byte, Some(place))).collect(),
        }
    }

    pub fn hit(&mut self, at: usize, len: usize, way: Way, rng: &mut Rng) {
        let span = at..self.bytes.len().min(at + len);
        let noise = common::noise(len, rng.next());
        match way {
            Way::Flip => self.bytes[at] = (self.bytes[at].0 ^ 1 << rng.below(8), None),
            Way::Zero => self.bytes[span]
                .iter_mut()
                .filter(|byte| byte.0 != 0)
                .for_each(|byte| *byte = (0, None)),
            Way::Scramble => self.bytes[span]
                .iter_mut()
                .zip(noise)
                .filter(|(byte, new)| byte.0 != *new)
                .for_each(|(byte, new)| *byte = (new, None)),
            Way::Drop => drop(self.bytes.drain(span)),
            Way::Insert => {
                drop(self.bytes.splice(at..at, noise.into_iter().map(|byte| (byte, None))))
            }
        }
    }

    pub fn is_untouched(&self, range: &Range<usize>) -> bool {
        let start = self.bytes.iter().position(|&(_, place)| place == Some(range.start));
        let places = start.and_then(|start| self.bytes.get(start..start + range.len()));
        places.is_some_and(|places| {
            places.iter().map(|&(_, place)| place).eq(range.clone().map(Some))
        })
    }

    pub fn damaged(&self) -> Vec<u8> {
        self.bytes.iter().map(|&(byte, _)| byte).collect()
    }
}
