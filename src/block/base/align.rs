//! Finding the bytes of the base that belong to a block, which a longer or shorter header
//! has shifted.

use std::cmp::Reverse;
use std::io;

use crate::block::base::Base;
use crate::block::{MAX_BLOCK, cost};
use crate::kernel::Kernel;
use crate::memory::Scratch;

const NEAR: i64 = 68 << 10;
const FAR: i64 = (4 << 20) + NEAR;

/// The bytes of a block that are compared with every place in reach.
const PROBE: usize = 96;
/// One probe may lie where the data was rewritten.
const MOST_PROBES: usize = 3;
/// The best places for each probe are judged on the whole block.
const CANDIDATES: usize = 3;
const BATCH: usize = 128;

/// The displacement at which the base is most like `block`, and its bytes there, in `scratch`.
/// None if the base does not reach so far.
pub(in crate::block) fn align<'a>(
    kernel: Kernel,
    is_thorough: bool,
    block: &[u8],
    base: &Base,
    offset: u64,
    scratch: &'a mut Scratch,
) -> io::Result<Option<(i32, &'a [u8])>> {
    let aligner = Aligner { kernel, block, base, offset };
    let mut best = aligner.judge(0)?;
    let reaches: &[i64] = if is_thorough { &[NEAR, FAR] } else { &[NEAR] };
    let attempts = reaches.iter().flat_map(|&reach| probes(block).map(move |probe| (reach, probe)));
    for (attempt, (reach, probe)) in attempts.enumerate() {
        // Smooth data resembles itself at small displacements too, so only a near copy spares the search.
        if best.is_near_copy || best.stands_out && attempt > 0 {
            break;
        }
        for displacement in aligner.candidates(probe, reach, scratch)? {
            let fit = aligner.judge(displacement)?;
            best = if fit.matches > best.matches { fit } else { best };
            if fit.stands_out {
                break;
            }
        }
    }
    let bytes = scratch.room(block.len());
    Ok(base.read(offset, best.displacement, bytes)?.then_some((best.displacement as i32, bytes)))
}

/// Places in `block` that are varied enough to be recognised.
fn probes(block: &[u8]) -> impl Iterator<Item = usize> {
    let tries = if block.len() < PROBE { 0 } else { 64 };
    let places = (0..tries).map(|index| cost::scatter(index, block.len() - PROBE + 1));
    places.filter(|&place| changes(&block[place..][..PROBE]) >= PROBE / 8).take(MOST_PROBES)
}

/// How many bytes differ from those 8 before them.
fn changes(bytes: &[u8]) -> usize {
    bytes.iter().zip(&bytes[8..]).filter(|(earlier, byte)| earlier != byte).count()
}

struct Aligner<'a, 'base> {
    kernel: Kernel,
    block: &'a [u8],
    base: &'a Base<'base>,
    offset: u64,
}

#[derive(Clone, Copy)]
struct Fit {
    displacement: i64,
    /// The sampled bytes that are equal.
    matches: usize,
    /// Whether those are clearly more than a little further on.
    stands_out: bool,
    is_near_copy: bool,
}

impl Aligner<'_, '_> {
    fn judge(&self, displacement: i64) -> io::Result<Fit> {
        /// A multiple of the usual sizes of elements, so that the wrong bytes are of the same kind.
        const DECOY: usize = 48;
        const PIECES: usize = 8;
        let mut theirs = [0; 1024 + DECOY];
        let len = (theirs.len() - DECOY).min(self.block.len().div_ceil(PIECES));
        let (mut matches, mut by_chance) = (0, 0);
        for piece in 0..PIECES {
            let start = (self.block.len() - len) * (2 * piece + 1) / (2 * PIECES);
            self.base.read(self.offset + start as u64, displacement, &mut theirs[..len + DECOY])?;
            let equal = |theirs: &[u8]| {
                let pairs = self.block[start..][..len].iter().zip(theirs);
                usize::from(pairs.fold(0, |sum, (ours, theirs)| sum + u16::from(ours == theirs)))
            };
            (matches, by_chance) = (matches + equal(&theirs), by_chance + equal(&theirs[DECOY..]));
        }
        let (gain, room) = (matches.saturating_sub(by_chance), PIECES * len - by_chance);
        let is_near_copy = 4 * gain > 3 * room;
        Ok(Fit { displacement, matches, stands_out: gain > room / 16 + 8, is_near_copy })
    }

    /// The displacements within `reach` at which most bytes of the probe at `place` are equal.
    fn candidates(&self, place: usize, reach: i64, scratch: &mut Scratch) -> io::Result<Vec<i64>> {
        let probe: &[u8; PROBE] = self.block[place..].first_chunk().expect("a whole probe");
        // The most matches first, and of those the nearest.
        let mut best: Vec<(Reverse<u8>, u64, i64)> = Vec::new();
        for first in (-reach..reach).step_by(MAX_BLOCK / 2) {
            let displacements = (reach - first).min(MAX_BLOCK as i64 / 2) as usize;
            let window = scratch.room(displacements + PROBE);
            if !self.base.read(self.offset + place as u64, first, window)? {
                continue;
            }
            self.kernel.vectorized(
                #[inline(always)]
                || {
                    for start in (0..displacements).step_by(BATCH) {
                        let matches = count_matches(
                            probe,
                            window[start..].first_chunk().expect("whole batches"),
                        );
                        let most = matches.iter().fold(0, |most, &count| count.max(most));
                        if best.get(CANDIDATES - 1).is_none_or(|&(Reverse(least), ..)| {
                            most > least || most == least && first + (start as i64) < BATCH as i64
                        }) {
                            let displacements = (first + start as i64..)
                                .zip(matches)
                                .filter(|&(_, count)| count == most);
                            best.extend(
                                displacements
                                    .map(|(displacement, _)| {
                                        (Reverse(most), displacement.unsigned_abs(), displacement)
                                    })
                                    .min(),
                            );
                            best.sort_unstable();
                            best.truncate(CANDIDATES);
                        }
                    }
                },
            );
        }
        Ok(best.into_iter().map(|(.., displacement)| displacement).collect())
    }
}

/// For each of the first places in `window`, how many bytes of `probe` are equal there.
#[inline(always)]
fn count_matches(probe: &[u8; PROBE], window: &[u8; BATCH + PROBE]) -> [u8; BATCH] {
    let mut matches = [0; BATCH];
    for (index, &byte) in probe.iter().enumerate() {
        for (count, &other) in matches.iter_mut().zip(&window[index..]) {
            *count += u8::from(other == byte);
        }
    }
    matches
}
