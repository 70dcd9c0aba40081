//! Carrying out matches: copying literals, and strings from earlier in a window.

use std::ops::Range;

use super::portable;
use super::select::{Isa, Kernel};

/// The most matches that are handled at a time.
pub(crate) const MATCH_BATCH: usize = 256;

/// The quick loop needs this many bytes of any value after the literals.
pub(super) const COPY_OVERHANG: usize = 2 * WIDE;
const WIDE: usize = 32;

/// Each match is `counts` literals, and then `lens` bytes that repeat those `distances` before them.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Matches {
    pub counts: [u32; MATCH_BATCH],
    pub lens: [u32; MATCH_BATCH],
    pub distances: [u32; MATCH_BATCH],
    pub len: usize,
}

impl Default for Matches {
    fn default() -> Self {
        let zeros = [0; MATCH_BATCH];
        Self { counts: zeros, lens: zeros, distances: zeros, len: 0 }
    }
}

impl Matches {
    /// Each one's count, length and distance.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = [usize; 3]> {
        self.part(0..self.len)
    }

    #[inline(always)]
    fn part(&self, range: Range<usize>) -> impl Iterator<Item = [usize; 3]> {
        let [counts, lens, distances] =
            [&self.counts, &self.lens, &self.distances].map(|all| &all[range.clone()]);
        let all = counts.iter().zip(lens).zip(distances);
        all.map(|((&count, &len), &distance)| [count, len, distance].map(|number| number as usize))
    }
}

/// How far matches have come in the literals, and in the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Progress {
    pub taken: usize,
    pub end: usize,
}

impl Kernel {
    /// None if a match reaches outside the window or the literals. The window's bytes after the
    /// last match may be changed.
    pub(crate) fn copy_matches(
        self,
        matches: &Matches,
        literals: &[u8],
        window: &mut [u8],
        from: Progress,
    ) -> Option<Progress> {
        let (done, from) = match self.isa() {
            Isa::Portable => (0, from),
            #[cfg(any(
                target_arch = "x86_64",
                target_arch = "aarch64",
                target_feature = "simd128"
            ))]
            _ => self.vectorized(
                #[inline(always)]
                || copy_quickly(matches, literals, window, from),
            ),
        };
        portable::copy_matches(matches.part(done..matches.len), literals, window, from)
    }
}

/// Copies whole vectors, with few branches. It stops before a match that is wrong or near an end,
/// and returns how many it did.
#[inline(always)]
fn copy_quickly(
    matches: &Matches,
    literals: &[u8],
    window: &mut [u8],
    from: Progress,
) -> (usize, Progress) {
    let sum = |numbers: &[u32]| numbers.iter().map(|&number| u64::from(number)).sum::<u64>();
    let (mut roomy, overhang) = (matches.len, COPY_OVERHANG as u64);
    let (counts, lens) = (sum(&matches.counts[..roomy]), sum(&matches.lens[..roomy]));
    if from.taken as u64 + counts + overhang > literals.len() as u64 {
        return (0, from);
    }
    let mut end = from.end as u64 + counts + lens;
    while end + overhang > window.len() as u64 {
        let Some(last) = roomy.checked_sub(1) else { return (0, from) };
        (roomy, end) =
            (last, end - u64::from(matches.counts[last]) - u64::from(matches.lens[last]));
    }

    let (window, literals) = (window.as_mut_ptr(), literals.as_ptr());
    let (mut next, mut end) = (literals.wrapping_add(from.taken), from.end);
    for (index, [count, len, distance]) in matches.part(0..roomy).enumerate() {
        let start = end + count;
        if distance.wrapping_sub(1) >= start {
            return (index, Progress { taken: next.addr() - literals.addr(), end });
        }
        // SAFETY: the sums above leave the overhang to spare in the literals and in the window,
        // and the source was just found to lie before the match, within the window.
        unsafe {
            copy::<{ WIDE / 2 }>(next, window.add(end));
            if count > WIDE / 2 {
                copy_wide(next, window.add(end), count);
            }
            let (source, to) = (window.add(start - distance), window.add(start));
            copy::<WIDE>(source, to);
            if len > WIDE || len > distance {
                match distance >= WIDE {
                    true => copy_wide(source.add(WIDE), to.add(WIDE), len - WIDE),
                    false => repeat_pattern(to, distance, len),
                }
            }
            next = next.add(count);
        }
        end = start + len;
    }
    (roomy, Progress { taken: next.addr() - literals.addr(), end })
}

/// # Safety
///
/// `N` bytes must be readable at `from`, and writable at `to`. They may overlap.
#[inline(always)]
unsafe fn copy<const N: usize>(from: *const u8, to: *mut u8) {
    // SAFETY: the caller's promise, and arrays of bytes need no alignment.
    unsafe { to.cast::<[u8; N]>().write(from.cast::<[u8; N]>().read()) }
}

/// Copies `len` bytes from first to last, so the source may run into the copy a vector later.
///
/// # Safety
///
/// `len` and [`COPY_OVERHANG`] bytes must be readable at `from`, and writable at `to`.
#[inline(always)]
unsafe fn copy_wide(from: *const u8, to: *mut u8, len: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is at most `len`, and these two copies are the overhang.
        unsafe {
            copy::<WIDE>(from.add(done), to.add(done));
            copy::<WIDE>(from.add(done + WIDE), to.add(done + WIDE));
        }
        done += 2 * WIDE;
        if done >= len {
            return;
        }
    }
}

/// Fills `len` bytes at `to` with the `period` bytes before them, which are fewer than a vector.
///
/// # Safety
///
/// `period` bytes, and not zero, must lie before `to`, and `len` and [`COPY_OVERHANG`] after it.
#[inline(always)]
unsafe fn repeat_pattern(to: *mut u8, period: usize, len: usize) {
    // SAFETY: every copy begins between the pattern's start and `len`.
    unsafe {
        let (source, mut done) = (to.sub(period), 0);
        // Each copy doubles the pattern, until it is as long as a vector.
        while period + done < WIDE && done < len {
            copy::<WIDE>(source, to.add(done));
            done = 2 * done + period;
        }
        let (pattern, step) = (source.cast::<[u8; WIDE]>().read(), WIDE - WIDE % period);
        while done < len {
            to.add(done).cast::<[u8; WIDE]>().write(pattern);
            done += step;
        }
    }
}
