//! Data that has moved far from its place in the base.

use std::io;

use huff::{Input, Options, ReadAt};

use crate::common::{self, MIB, Rng, repetitive};
use crate::{SEARCHING_LEVELS, compress_against, setups};

const LEN: usize = MIB + 200_000;

/// `lead` bytes of noise that take no memory, and then `bytes`.
#[derive(Clone, Copy)]
struct Behind<'a> {
    lead: u64,
    bytes: &'a [u8],
}

impl ReadAt for Behind<'_> {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        if let Some(within) = position.checked_sub(self.lead) {
            return self.bytes.read_at(buffer, within);
        }
        let pairs = buffer.iter_mut().zip(position..self.lead);
        Ok(pairs.map(|(byte, at)| *byte = Rng(at).next() as u8).count())
    }
}

fn compress_behind(data: &[u8], base: Behind, options: Options) -> Vec<u8> {
    let packed = Input::slice(data).base(base).options(options).compress(Vec::new()).unwrap().0;
    assert!(Input::slice(&packed).base(base).decompress(Vec::new()).unwrap().0 == data);
    packed
}

/// A name, the old data and the new.
fn versions() -> [(&'static str, Vec<u8>, Vec<u8>); 4] {
    let (noise, log) = (common::noise(LEN, 1), repetitive::log(LEN, 1));
    let mut changed = noise.clone();
    changed.iter_mut().step_by(97).for_each(|byte| *byte ^= 1);
    // Every weight moves, so no string of the old ones is left.
    let (weights, mut rng) = (common::weights_f32(LEN), Rng(1));
    let tune = |&weight| (f32::from_le_bytes(weight) + rng.bell() as f32 / 4e9).to_le_bytes();
    let tuned = weights.as_chunks().0.iter().flat_map(tune).collect();
    [
        ("exact", noise.clone(), noise.clone()),
        ("text", log.clone(), log),
        ("changed", noise, changed),
        ("tuned", weights, tuned),
    ]
}

#[test]
fn a_move_costs_next_to_nothing_however_far() {
    for (name, old, new) in versions() {
        let unmoved = compress_against(&new, &old, Options::new()).len();
        assert!(unmoved < huff::compress(&new).len() * 9 / 10, "{name}");
        for lead in [100_001, 1_000_000, 50_000_003, (1 << 30) + 12_345, i32::MAX as u64] {
            let moved = compress_behind(&new, Behind { lead, bytes: &old }, Options::new()).len();
            assert!(moved <= unmoved + 100, "{name} by {lead}: {moved} against {unmoved}");
        }
    }
}

#[test]
fn a_short_last_block_follows_the_others() {
    let data = common::noise(MIB + 5000, 1);
    let size = compress_behind(&data, Behind { lead: 100_001, bytes: &data }, Options::new()).len();
    assert!(size < 200, "{size}");
}

#[test]
fn data_that_moved_towards_the_end_is_found_too() {
    let lead = common::noise(2 * MIB, 2);
    for (name, old, new) in versions() {
        let unmoved = compress_against(&new, &old, Options::new()).len();
        let moved = compress_against(&[&lead[..], &new].concat(), &old, Options::new()).len();
        assert!(moved <= lead.len() + unmoved + 100, "{name}: {moved} against {unmoved}");
    }
}

#[test]
fn every_level_kernel_and_thread_count_follows_a_move() {
    let [_, _, (_, old, new), _] = versions();
    let base = Behind { lead: 3_000_001, bytes: &old };
    for level in SEARCHING_LEVELS {
        let size = compress_behind(&new, base, Options::new().level(level)).len();
        assert!(size < LEN / 50, "{level:?}: {size}");
    }
    let expected = compress_behind(&new, base, Options::new());
    assert!(setups().all(|options| compress_behind(&new, base, options) == expected));
}

#[test]
fn a_move_beyond_any_displacement_costs_no_more_than_no_base() {
    let data = common::weights_bf16(200_000);
    let packed = compress_behind(&data, Behind { lead: 1 << 31, bytes: &data }, Options::new());
    assert!(packed.len() <= huff::compress(&data).len());
}
