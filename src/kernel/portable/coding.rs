//! Lane coding in plain Rust.
//!
//! Each band takes three passes, none with a branch per lane. The first codes a symbol in
//! every lane. The second lists the lanes that move a word: three in ten, for text. The
//! third visits only those.

use std::array::from_fn;

use crate::code::{Entry, Lookup, MAX_LEN};
use crate::kernel::lanes::{Band, LANES, Lanes};

/// Listed lanes are visited this many at a time, and the list is padded with `NO_LANE`.
const GROUP: usize = 4;
const NO_LANE: u8 = u8::MAX;

/// A value for each lane. Any byte can index it, so that no index needs a check.
type PerLane<T> = [T; 256];

/// Per mask of eight lanes, the set lanes' numbers in a word's bytes, and their count.
static SET_LANES: [(u64, u8); 256] = {
    let (mut table, mut i) = ([(0, 0); 256], 0);
    while i < 256 * 8 {
        let (mask, lane) = (i / 8, i % 8);
        if mask >> lane & 1 == 1 {
            table[mask].0 |= (lane as u64) << (8 * table[mask].1);
            table[mask].1 += 1;
        }
        i += 1;
    }
    table
};

/// The lanes that move a word in this band, in rising order.
struct Movers {
    lanes: [u8; 256 + 8],
    count: usize,
}

impl Movers {
    fn new() -> Self {
        Self { lanes: [NO_LANE; 256 + 8], count: 0 }
    }

    /// Adds `lengths` to `counts` modulo 16, and lists the lanes whose count wraps.
    #[inline(always)]
    fn find(&mut self, counts: &mut PerLane<u8>, lengths: &Band) {
        let mut carries = [0; LANES];
        for lane in 0..LANES {
            let sum = counts[lane].wrapping_add(lengths[lane]);
            (counts[lane], carries[lane]) = (sum & 15, sum & 16);
        }
        let mut count = 0u8;
        for (index, &eight) in carries.as_chunks().0.iter().enumerate() {
            // The multiplication gathers bit 4 of eight bytes in the top byte.
            let mask = u64::from_le_bytes(eight).wrapping_mul(0x0010_2040_8102_0408) >> 56;
            let (lanes, more) = SET_LANES[mask as usize];
            let lanes = lanes + 0x0808_0808_0808_0808 * index as u64;
            self.lanes[count.into()..][..8].copy_from_slice(&lanes.to_le_bytes());
            count = count.wrapping_add(more);
        }
        self.count = count.into();
        self.lanes[self.count..][..GROUP].fill(NO_LANE);
    }

    #[inline(always)]
    fn groups(&self) -> &[[u8; GROUP]] {
        self.lanes[..self.count + GROUP - 1].as_chunks().0
    }
}

pub fn encode(words: &[u16; 256], bands: &[Band], lanes: &mut Lanes, out: &mut [u8]) -> usize {
    // A lane holds `17 + held` bits, and a new word goes in above them.
    let mut bits: PerLane<u64> = from_fn(|lane| lanes.unread_bits(lane % LANES).into());
    let mut held: PerLane<u8> = from_fn(|lane| 15 - lanes.used[lane % LANES] as u8);
    let (raised, lengths) =
        (words.map(|word| u32::from(word >> 4) << 17), words.map(|word| word as u8 & 15));
    let (mut movers, mut band_lengths, mut top) = (Movers::new(), [0; LANES], 0);
    for band in bands.iter().rev() {
        for lane in 0..LANES {
            let symbol = usize::from(band[lane]);
            band_lengths[lane] = lengths[symbol];
            bits[lane] |= u64::from(raised[symbol]).wrapping_shl(held[lane].into());
        }
        movers.find(&mut held, &band_lengths);
        for (group, words) in
            movers.groups().iter().zip(out[top..].as_chunks_mut::<{ 2 * GROUP }>().0)
        {
            for (&lane, word) in group.iter().zip(words.as_chunks_mut().0) {
                *word = (bits[usize::from(lane)] as u16).to_le_bytes();
                bits[usize::from(lane)] >>= 16;
            }
        }
        top += 2 * movers.count;
    }
    (0..LANES).for_each(|lane| lanes.set(lane, bits[lane] as u32, 15 - held[lane]));
    top
}

pub fn decode(
    lookup: &Lookup,
    stack: &[u8],
    mut top: usize,
    lanes: &mut Lanes,
    bands: &mut [Band],
) -> usize {
    let mut bits: PerLane<u32> = from_fn(|lane| lanes.unread_bits(lane % LANES));
    let mut used: PerLane<u8> = from_fn(|lane| lanes.used[lane % LANES] as u8);
    let (mut movers, mut entries) = (Movers::new(), [Entry::default(); LANES]);
    for band in bands {
        let eights = entries.as_chunks_mut::<8>().0.iter_mut();
        for ((entries, bits), used) in
            eights.zip(bits.as_chunks::<8>().0).zip(used.as_chunks::<8>().0)
        {
            for lane in 0..8 {
                let window = bits[lane].wrapping_shl(used[lane].into());
                entries[lane] = lookup.get((window >> (32 - MAX_LEN)) as usize);
            }
        }
        // Taking the entries apart in a loop of its own lets it vectorise.
        let mut lengths = [0; LANES];
        for lane in 0..LANES {
            (band[lane], lengths[lane]) = (entries[lane].symbol(), entries[lane].length());
        }
        movers.find(&mut used, &lengths);
        top -= 2 * movers.count;
        for (group, words) in
            movers.groups().iter().zip(stack[top..].as_chunks::<{ 2 * GROUP }>().0)
        {
            for (&lane, &word) in group.iter().zip(words.as_chunks().0) {
                let bits = &mut bits[usize::from(lane)];
                *bits = *bits << 16 | u32::from(u16::from_le_bytes(word));
            }
        }
    }
    (0..LANES).for_each(|lane| lanes.set(lane, bits[lane], used[lane]));
    top
}
