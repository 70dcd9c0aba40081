//! A sparse index of the base, for data that has moved far.
//!
//! It holds keys from one place in every [`SPACING`] bytes. So a stretch of that length, wherever
//! it has moved, holds one of those places.

use std::io;

use super::Base;
use crate::block::model::hash::mix;

pub(super) const SPACING: usize = 16 << 10;
/// Blocks within this share an index, which reaches as far as a displacement does from any of them.
const ZONE: u64 = 1 << 30;
const REACH: u64 = 1 << 31;

const EXACT_BYTES: usize = 16;
/// A fine-tuned model keeps no run of bytes, but nearly all of its signs. So a second kind of key
/// has the top bits of 32 bytes that lie this far apart.
const SIGN_STEP: usize = 4;
pub(super) const KEYED_BYTES: usize = 32 * SIGN_STEP;
const KEYS_PER_PLACE: usize = 1 + SIGN_STEP;

pub(super) struct Index {
    zone: u64,
    start: u64,
    places: u64,
    /// By a key's top bits: the key, and above it its position's number plus one. At most 16 MiB.
    slots: Vec<u64>,
}

impl Index {
    pub fn new(base: &Base, offset: u64) -> io::Result<Self> {
        let zone = offset / ZONE;
        let start = (zone * ZONE).saturating_sub(REACH);
        let (mut bytes, mut places) = ([0; KEYED_BYTES], 0);
        // A base tells its length only by ending, so the places are counted a bit at a time.
        let most = ((zone + 1) * ZONE + REACH - start) / SPACING as u64;
        for step in (0..=most.ilog2()).rev().map(|bit| 1 << bit) {
            let last = start + (places + step - 1) * SPACING as u64;
            if places + step <= most && base.read(last, 0, &mut bytes[..1])? {
                places += step;
            }
        }
        let slots = (KEYS_PER_PLACE * places as usize).max(1 << 12).next_power_of_two();
        let mut index = Self { zone, start, places, slots: vec![0; slots] };
        for place in 0..places {
            base.read(start + place * SPACING as u64, 0, &mut bytes)?;
            keys(&bytes, 1, |within, key| {
                let slot = index.slot(key);
                index.slots[slot] =
                    (place * SIGN_STEP as u64 + within as u64 + 1) << 32 | u64::from(key);
            });
        }
        Ok(index)
    }

    pub fn serves(&self, offset: u64) -> bool {
        self.zone == offset / ZONE
    }

    /// Within a [`SPACING`] after the last byte that it covers.
    pub fn end(&self) -> u64 {
        self.start + self.places * SPACING as u64
    }

    fn slot(&self, key: u32) -> usize {
        ((u64::from(key) * self.slots.len() as u64) >> 32) as usize
    }

    /// The positions in the base whose keys `stretch` has just once, each with its place there.
    /// A key that it has more often is too common to mean much.
    pub fn find(&self, stretch: &[u8]) -> Vec<(u64, usize)> {
        let mut hits = Vec::new();
        keys(stretch, SPACING, |place, key| {
            let entry = self.slots[self.slot(key)];
            if let Some(number) = (entry >> 32).checked_sub(1).filter(|_| entry as u32 == key) {
                let (indexed, within) = (number / SIGN_STEP as u64, number % SIGN_STEP as u64);
                hits.push((self.start + indexed * SPACING as u64 + within, place));
            }
        });
        hits.sort_unstable();
        hits.dedup();
        hits.chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.len() == 1)
            .map(|same| same[0])
            .collect()
    }
}

/// Hands out the exact keys of the first `places` of `bytes`, and the keys of signs of all.
fn keys(bytes: &[u8], places: usize, mut take: impl FnMut(usize, u32)) {
    for (place, key) in bytes.windows(EXACT_BYTES).take(places).enumerate() {
        let key = u128::from_le_bytes(key.try_into().expect("a key"));
        take(place, (mix(mix(0, key as u64), (key >> 64) as u64) >> 32) as u32);
    }
    let mut signs = [0u32; SIGN_STEP];
    for (end, &byte) in bytes.iter().enumerate() {
        let signs = &mut signs[end % SIGN_STEP];
        *signs = *signs << 1 | u32::from(byte >> 7);
        // Signs that are nearly all alike, as in text, tell nothing.
        if let Some(place) = end.checked_sub(KEYED_BYTES - SIGN_STEP)
            && (6..=26).contains(&signs.count_ones())
        {
            take(place, (mix(0, (*signs).into()) >> 32) as u32);
        }
    }
}
