//! Finding the bytes of the base that belong to a block. They may have moved a little, as behind
//! a longer header, or a long way.

use std::cmp::Reverse;
use std::io;

use super::Base;
use super::index::{KEYED_BYTES, SPACING};
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// Every place this near is tried. It is 64 KiB and a header.
const NEAR: i64 = 68 << 10;

/// A displacement is judged on this many pieces of the block.
const PIECES: usize = 8;
const PIECE: usize = 1024;
/// The bytes of a piece that are compared with every place that is near.
const PROBE: usize = 96;
/// Most places are let go after this many of them.
const GLANCE: usize = PROBE / 3;
/// One probe may lie where the data was rewritten.
const MOST_PROBES: usize = 3;
/// The best places for each probe are judged.
const CANDIDATES: usize = 3;
/// And this many of those that the index names for a piece.
const MOST_LEADS: usize = 24;
const BATCH: usize = 128;

/// Fills `bytes` with the base's that are most like `block`, and returns their displacement. None
/// if the base does not reach so far.
pub(in crate::block) fn align(
    kernel: Kernel,
    block: &[u8],
    base: &Base,
    offset: u64,
    bytes: &mut [u8],
    scratch: &mut Scratch,
) -> io::Result<Option<i32>> {
    let aligner = Aligner { kernel, block, base, offset };
    let mut best = aligner.judge(0)?;
    for (attempt, place) in aligner.probes().take(MOST_PROBES).enumerate() {
        // Smooth data resembles itself at small displacements too, so only a near copy spares the search.
        if best.is_near_copy || best.stands_out && attempt > 0 {
            break;
        }
        best = aligner.improve(best, aligner.near(place, 0, scratch)?)?;
    }
    // In lines of one length, some near place always stands out, so there the index is asked too.
    let is_text = aligner.pieces().all(|piece| block[piece].is_ascii());
    for place in aligner.probes() {
        if best.is_certain || best.stands_out && !is_text {
            break;
        }
        best = aligner.improve(best, aligner.far(place)?)?;
    }
    // A short block may hold none of the index's places. Mostly it is the last, like the base's end.
    if block.len() < 2 * SPACING && !best.is_certain && !best.stands_out {
        let to_end = i32::try_from(base.index_for(offset)?.end().wrapping_sub(offset) as i64);
        if let (Ok(centre), Some(place)) = (to_end, aligner.probes().next()) {
            best = aligner.improve(best, aligner.near(place, centre.into(), scratch)?)?;
        }
    }
    Ok(base.read(offset, best.displacement, bytes)?.then_some(best.displacement as i32))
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
    /// Whether a whole piece is equal, and not just for being monotonous.
    is_certain: bool,
}

impl Aligner<'_, '_> {
    /// Evenly spread, but in an order in which the first few are far apart.
    fn pieces(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let len = PIECE.min(self.block.len().div_ceil(PIECES));
        let start = move |piece: usize| (self.block.len() - len) * (2 * piece + 1) / (2 * PIECES);
        [4, 1, 6, 3, 0, 7, 2, 5].into_iter().map(move |piece| start(piece)..start(piece) + len)
    }

    /// For each piece, a place at or soon after its start that is varied enough to be recognised.
    fn probes(&self) -> impl Iterator<Item = usize> {
        let is_varied = |&place: &usize| {
            self.block.get(place..place + PROBE).is_some_and(|bytes| changes(bytes) >= PROBE / 8)
        };
        self.pieces()
            .filter_map(move |piece| (piece.start..).step_by(PROBE).take(64).find(is_varied))
    }

    /// The best of `best` and the `displacements`, up to the first that stands out.
    fn improve(&self, mut best: Fit, displacements: Vec<i64>) -> io::Result<Fit> {
        for displacement in displacements {
            let fit = self.judge(displacement)?;
            best = if fit.matches > best.matches { fit } else { best };
            if fit.stands_out && fit.matches >= best.matches {
                break;
            }
        }
        Ok(best)
    }

    fn judge(&self, displacement: i64) -> io::Result<Fit> {
        /// A multiple of the usual sizes of elements, so that the wrong bytes are of the same kind.
        const DECOY: usize = 48;
        let mut theirs = [0; PIECE + DECOY];
        let (mut matches, mut by_chance, mut compared, mut is_certain) = (0, 0, 0, false);
        for piece in self.pieces() {
            let (start, ours) = (self.offset + piece.start as u64, &self.block[piece]);
            self.base.read(start, displacement, &mut theirs[..ours.len() + DECOY])?;
            let equal = |theirs: &[u8]| {
                let pairs = ours.iter().zip(theirs);
                usize::from(pairs.fold(0, |sum, (ours, theirs)| sum + u16::from(ours == theirs)))
            };
            let (own, decoy) = (equal(&theirs), equal(&theirs[DECOY..]));
            is_certain |= own == ours.len() && 2 * decoy < own;
            (matches, by_chance, compared) =
                (matches + own, by_chance + decoy, compared + ours.len());
        }
        let (gain, room) = (matches.saturating_sub(by_chance), compared - by_chance);
        let (stands_out, is_near_copy) = (gain > room / 16 + 8, 4 * gain > 3 * room);
        Ok(Fit { displacement, matches, stands_out, is_near_copy, is_certain })
    }

    /// The displacements near `centre` at which most bytes of the probe at `place` are equal.
    fn near(&self, place: usize, centre: i64, scratch: &mut Scratch) -> io::Result<Vec<i64>> {
        let probe: &[u8; PROBE] = self.block[place..].first_chunk().expect("a whole probe");
        let window = scratch.room(2 * NEAR as usize + PROBE);
        if !self.base.read(self.offset + place as u64, centre - NEAR, window)? {
            return Ok(Vec::new());
        }
        // The most matches first, and of those the nearest.
        let mut best: Vec<(Reverse<u8>, u64, i64)> = Vec::new();
        self.kernel.vectorized(
            #[inline(always)]
            || {
                // From the centre outwards, since the right place is mostly near it.
                let steps = (0..NEAR).step_by(BATCH);
                for first in steps.flat_map(|step| [step, -step - BATCH as i64]) {
                    let window = &window[(NEAR + first) as usize..];
                    let mut matches = [0; BATCH];
                    let most = count_matches(&probe[..GLANCE], window, &mut matches);
                    // The rest of the probe will not make up for so poor a start.
                    if best.first().is_some_and(|&(Reverse(top), ..)| 4 * most < top) {
                        continue;
                    }
                    let most = count_matches(&probe[GLANCE..], &window[GLANCE..], &mut matches);
                    if best.get(CANDIDATES - 1).is_none_or(|&(Reverse(least), ..)| most > least) {
                        let equals = (first..).zip(matches).filter(|&(_, count)| count == most);
                        best.extend(
                            equals.map(|(by, _)| (Reverse(most), by.unsigned_abs(), by)).min(),
                        );
                        best.sort_unstable();
                        best.truncate(CANDIDATES);
                    }
                }
            },
        );
        let displacements = best.into_iter().map(|(.., by)| centre + by);
        Ok(displacements.filter(|&displacement| i32::try_from(displacement).is_ok()).collect())
    }

    /// The displacements that the index suggests for the stretch around `place`.
    fn far(&self, place: usize) -> io::Result<Vec<i64>> {
        let start = place.saturating_sub(SPACING / 2);
        let stretch = &self.block[start..self.block.len().min(start + SPACING + KEYED_BYTES)];
        let hits = self.base.index_for(self.offset)?.find(stretch).into_iter();
        let displacement = |(position, within): (u64, usize)| {
            i32::try_from(position.wrapping_sub(self.offset + (start + within) as u64) as i64).ok()
        };
        let mut found: Vec<_> = hits.filter_map(displacement).map(i64::from).collect();
        found.sort_unstable_by_key(|&displacement| (displacement.abs(), displacement));
        found.dedup();
        found.truncate(MOST_LEADS);
        Ok(found)
    }
}

/// Adds, for each of the first places in `window`, how many bytes of `probe` are equal there.
/// Returns the greatest sum.
#[inline(always)]
fn count_matches(probe: &[u8], window: &[u8], matches: &mut [u8; BATCH]) -> u8 {
    for (&byte, others) in probe.iter().zip(window.windows(BATCH)) {
        for (count, &other) in matches.iter_mut().zip(others) {
            *count += u8::from(other == byte);
        }
    }
    matches.iter().fold(0, |most, &count| count.max(most))
}
