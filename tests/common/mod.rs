//! Seeded inputs of every kind. They use only integer arithmetic and their own random
//! numbers, so that pinned sizes hold on every platform and with every dependency.
#![allow(dead_code)]

pub mod craft;
pub mod craft_recipe;
pub mod craft_repeats;
pub mod craft_table;
pub mod repetitive;
pub mod tables;

pub const MIB: usize = 1 << 20;

/// SplitMix64.
pub struct Rng(pub u64);

impl Rng {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    /// Bell-shaped, within about ±130,000.
    pub fn bell(&mut self) -> i64 {
        let bits = self.next();
        (0..4).map(|part| i64::from((bits >> (16 * part)) as i16)).sum()
    }
}

fn generate<const N: usize>(
    len: usize,
    seed: u64,
    mut item: impl FnMut(&mut Rng) -> [u8; N],
) -> Vec<u8> {
    let mut rng = Rng(seed);
    std::iter::repeat_with(|| item(&mut rng)).flatten().take(len).collect()
}

pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    generate(len, seed, |rng| rng.next().to_le_bytes())
}

/// Letters at about the frequencies of English, with a few rare ones.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b" etaoinshrdlcumwfgypb,.\nvkTAIjxqz0123456789";
    generate(len, seed, |rng| {
        let bound = 1 + rng.below(LETTERS.len());
        [LETTERS[rng.below(bound) * rng.below(64) / 48 % LETTERS.len()]]
    })
}

pub fn genome(len: usize) -> Vec<u8> {
    let mut column = 0;
    generate(len, 1, |rng| {
        column += 1;
        [if column % 71 == 0 { b'\n' } else { b"ACGT"[rng.below(4)] }]
    })
}

/// An exact float, since the integer has under 24 bits and the divisor is a power of two.
fn weight(rng: &mut Rng) -> f32 {
    (rng.bell() * 61 + rng.below(61) as i64) as f32 / (1 << 26) as f32
}

pub fn weights_f32(len: usize) -> Vec<u8> {
    generate(len, 2, |rng| weight(rng).to_le_bytes())
}

pub fn weights_bf16(len: usize) -> Vec<u8> {
    generate(len, 3, |rng| ((weight(rng).to_bits() >> 16) as u16).to_le_bytes())
}

/// A smooth wave, driven by noise.
fn wave() -> impl FnMut(&mut Rng) -> i64 {
    let (mut level, mut slope) = (0, 0);
    move |rng| {
        slope += rng.bell() - slope / 32 - level / 256;
        level += slope;
        level
    }
}

pub fn audio_i16(len: usize) -> Vec<u8> {
    let mut wave = wave();
    generate(len, 4, |rng| ((wave(rng) >> 12) as i16).to_le_bytes())
}

pub fn stereo_i16(len: usize) -> Vec<u8> {
    let (mut left, mut right) = (wave(), wave());
    generate(len, 5, |rng| {
        (u32::from((left(rng) >> 12) as u16) | ((right(rng) >> 13) as u32) << 16).to_le_bytes()
    })
}

pub fn grid_f32be(len: usize) -> Vec<u8> {
    let mut wave = wave();
    generate(len, 6, |rng| ((wave(rng) >> 6) as f32 / 1024.0 + 4096.0).to_be_bytes())
}

pub fn timestamps_u64(len: usize) -> Vec<u8> {
    let mut time = 1_700_000_000_000_000u64;
    generate(len, 7, |rng| {
        time += 1000 + rng.below(40) as u64;
        time.to_le_bytes()
    })
}

/// Stretches of text, zeros, bases and noise, as in a database or an archive.
pub fn mixed(len: usize, stretch: usize) -> Vec<u8> {
    let part = |index: usize| match index % 4 {
        0 => text(stretch, index as u64),
        1 => vec![0; stretch],
        2 => genome(stretch),
        _ => noise(stretch, index as u64),
    };
    (0..).flat_map(part).take(len).collect()
}

pub fn every_kind(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("text", text(len, 0)),
        ("genome", genome(len)),
        ("bf16", weights_bf16(len)),
        ("f32", weights_f32(len)),
        ("audio", audio_i16(len)),
        ("stereo", stereo_i16(len)),
        ("grid", grid_f32be(len)),
        ("timestamps", timestamps_u64(len)),
        ("mixed", mixed(len, (len / 24).max(200))),
        ("zeros", vec![0; len]),
        ("noise", noise(len, 0)),
    ]
}
