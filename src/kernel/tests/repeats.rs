//! The kernels that compare strings, unpack tokens and copy matches.

use fastrand::Rng;

use super::guarded::{Guard, Guarded};
use super::{random_bytes, setups};
use crate::kernel::{
    Compare, Comparing, Kernel, MATCH_BATCH, Matches, Progress, TOKEN_OVERHANG, TokenStreams,
};

struct MatchLen<'a> {
    bytes: &'a [u8],
    at: usize,
    distance: usize,
}

impl Comparing for MatchLen<'_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, cpu: impl Compare) -> usize {
        cpu.match_len(self.bytes, self.at, self.distance)
    }
}

#[test]
fn a_match_ends_at_the_first_difference_or_with_the_bytes() {
    let mut rng = Rng::with_seed(1);
    for (kernel, guard) in setups() {
        for (distance, rest) in [1, 7, 32, 45].into_iter().zip([100, 96, 31, 129]) {
            let periodic = random_bytes(&mut rng, distance).repeat(1 + rest);
            let mut bytes = Guarded::new(&periodic[..distance + rest], guard);
            let match_len = |bytes: &[u8], at| kernel.comparing(MatchLen { bytes, at, distance });
            for len in 0..=rest {
                assert_eq!(match_len(&bytes, bytes.len() - len), len, "{kernel}");
            }
            for (len, bit) in (0..rest).flat_map(|len| [(len, 1), (len, 0x80)]) {
                bytes[distance + len] ^= bit;
                assert_eq!(match_len(&bytes, distance), len, "{kernel}");
                bytes[distance + len] ^= bit;
            }
        }
    }
}

#[derive(Debug, Default, PartialEq)]
struct Unpacked {
    matches: Vec<[usize; 3]>,
    /// The matches whose distance is not new.
    repeats: Vec<usize>,
    /// Bytes of the counts, lengths and magnitudes, and raw bits.
    taken: [usize; 4],
}

fn unpack_naively(tokens: &[u8], streams: &[Vec<u8>; 4], first_bit: usize) -> Unpacked {
    let mut out = Unpacked { taken: [0, 0, 0, first_bit], ..Unpacked::default() };
    let mut next = |stream: usize| {
        let at = out.taken[stream];
        out.taken[stream] += 1;
        usize::from(if stream < 3 {
            streams[stream][at]
        } else {
            streams[3][at / 8] >> (at % 8) & 1
        })
    };
    for (index, token) in tokens.iter().copied().map(usize::from).enumerate() {
        let count = if token >> 4 & 3 == 3 { next(0) } else { token >> 4 & 3 };
        let len = if token & 15 == 15 { next(1) } else { (token & 15) + 2 };
        let magnitude = if token < 64 { next(2) } else { 0 };
        let raw: usize = (0..magnitude / 8).map(|bit| next(3) << bit).sum();
        let biased = ((8 + magnitude % 8) as u64) << (magnitude / 8);
        out.matches.push([count, len, (biased + raw as u64 - 7) as usize]);
        out.repeats.extend((token >= 64).then_some(index));
    }
    out
}

fn unpack(
    (kernel, guard): (Kernel, Guard),
    tokens: &[u8],
    streams: &[Vec<u8>; 4],
    bits_taken: usize,
) -> Unpacked {
    let [counts, lens, magnitudes, bits] = &streams.each_ref().map(|all| Guarded::new(all, guard));
    let mut rest = TokenStreams { counts, lens, magnitudes, bits, bits_taken };
    let stale = [u32::MAX; MATCH_BATCH];
    let mut matches = Matches { counts: stale, lens: stale, distances: stale, len: 7 };
    let set = kernel.unpack_tokens(&Guarded::new(tokens, guard), &mut rest, &mut matches);
    let taken = |rest: &[u8]| TOKEN_OVERHANG - rest.len();
    Unpacked {
        matches: matches.iter().collect(),
        repeats: (0..MATCH_BATCH)
            .filter(|index| set[index / 32] >> (index % 32) & 1 == 1)
            .collect(),
        taken: [taken(rest.counts), taken(rest.lens), taken(rest.magnitudes), rest.bits_taken],
    }
}

/// Any tokens, or ones that take from every stream, or from none.
fn random_tokens(rng: &mut Rng, len: usize) -> Vec<u8> {
    let (kept, set) = [(0xFF, 0), (0xFF, 0), (0, 0x3F), (0xEE, 0x40)][rng.usize(..4)];
    (0..len).map(|_| rng.u8(..) & kept | set).collect()
}

fn batch_lens() -> impl Iterator<Item = usize> {
    (0..=MATCH_BATCH).chain([MATCH_BATCH; 50])
}

#[test]
fn tokens_unpack_as_they_do_naively() {
    let mut rng = Rng::with_seed(2);
    for len in batch_lens() {
        let (tokens, first_bit) = (random_tokens(&mut rng, len), rng.usize(..40));
        let mut streams =
            [0, 0, 0, first_bit / 8].map(|more| random_bytes(&mut rng, TOKEN_OVERHANG + more));
        let least = [0, 18 * 8][rng.usize(..2)];
        streams[2].fill_with(|| rng.u8(least..19 * 8));
        let expected = unpack_naively(&tokens, &streams, first_bit);
        for setup in setups() {
            assert_eq!(unpack(setup, &tokens, &streams, first_bit), expected, "{}", setup.0);
        }
    }
}

/// These are read when the magnitudes run out. The distances are then of no use, but the decoder
/// must get far enough to notice.
#[test]
fn wild_magnitudes_stay_within_the_overhang() {
    let mut rng = Rng::with_seed(3);
    for len in batch_lens() {
        let tokens = random_tokens(&mut rng, len);
        let mut streams = [(); 4].map(|()| random_bytes(&mut rng, TOKEN_OVERHANG));
        for (stream, byte) in [(2, 0xFF), (3, 0)] {
            if rng.bool() {
                streams[stream].fill(byte);
            }
        }
        let expected = unpack_naively(&tokens, &streams, 7).taken;
        for setup in setups() {
            assert_eq!(unpack(setup, &tokens, &streams, 7).taken, expected, "{}", setup.0);
        }
    }
}

/// The window up to the last match's end, and the literals that were taken.
fn copy_naively(
    matches: &Matches,
    literals: &[u8],
    window: &[u8],
    Progress { mut taken, end }: Progress,
) -> Option<(Vec<u8>, usize)> {
    let mut out = window[..end].to_vec();
    for [count, len, distance] in matches.iter() {
        out.extend(literals[taken..].get(..count)?);
        taken += count;
        if !(1..=out.len()).contains(&distance) || len > window.len().checked_sub(out.len())? {
            return None;
        }
        (0..len).for_each(|_| out.push(out[out.len() - distance]));
    }
    Some((out, taken))
}

/// Valid matches from `from` on, and where they end.
fn random_matches(rng: &mut Rng, mut from: Progress) -> (Matches, Progress) {
    let len = rng.usize(..=MATCH_BATCH) >> rng.u32(..6);
    let (mut matches, most) = (Matches { len, ..Matches::default() }, [4, 40, 200][rng.usize(..3)]);
    for index in 0..len {
        let (count, len) = (rng.usize(..most) >> rng.u32(..4), rng.usize(..most));
        let start = from.end + count;
        let distance = [start, rng.usize(1..=start), rng.usize(1..=start.min(70))][rng.usize(..3)];
        (matches.counts[index], matches.lens[index]) = (count as u32, len as u32);
        matches.distances[index] = distance as u32;
        from = Progress { taken: from.taken + count, end: start + len };
    }
    (matches, from)
}

/// Returns whether the matches were valid after `spoil` had changed them and the two lengths.
fn check_copies(rng: &mut Rng, spoil: impl Fn(&mut Rng, &mut Matches, &mut [usize; 2])) -> bool {
    let from = Progress { taken: rng.usize(..9), end: rng.usize(1..80) };
    let (mut matches, to) = random_matches(rng, from);
    // The quick loop runs only with room to spare, and must stop where that ends.
    let mut lens =
        [to.taken, to.end].map(|len| len + [0, 63, 64, rng.usize(..200)][rng.usize(..4)]);
    spoil(rng, &mut matches, &mut lens);
    let literals = random_bytes(rng, lens[0].max(from.taken));
    let window = random_bytes(rng, lens[1].max(from.end));
    let expected = copy_naively(&matches, &literals, &window, from);
    for (kernel, guard) in setups() {
        let (literals, mut out) = (Guarded::new(&literals, guard), Guarded::new(&window, guard));
        let done = kernel.copy_matches(&matches, &literals, &mut out, from);
        assert!(done.map(|done| (out[..done.end].to_vec(), done.taken)) == expected, "{kernel}");
        assert!(out[..from.end] == window[..from.end], "{kernel} changes earlier bytes");
    }
    expected.is_some()
}

#[test]
fn matches_are_copied_as_they_are_naively() {
    let mut rng = Rng::with_seed(4);
    assert!((0..2000).all(|_| check_copies(&mut rng, |_, _, _| {})));
}

#[test]
fn wild_matches_are_refused_within_their_buffers() {
    let spoil = |rng: &mut Rng, matches: &mut Matches, lens: &mut [usize; 2]| {
        let index = rng.usize(..matches.len.max(1));
        let wild = |rng: &mut Rng, number: &mut u32| {
            *number = [0, *number + 1, rng.u32(..) >> rng.u32(..32), u32::MAX][rng.usize(..4)];
        };
        match rng.usize(..5) {
            side @ 0..2 => lens[side] = lens[side].saturating_sub(rng.usize(1..100)),
            2 => wild(rng, &mut matches.counts[index]),
            3 => wild(rng, &mut matches.lens[index]),
            _ => wild(rng, &mut matches.distances[index]),
        }
    };
    let mut rng = Rng::with_seed(5);
    let refused = (0..2000).filter(|_| !check_copies(&mut rng, spoil)).count();
    assert!(refused > 800, "{refused}");
}
