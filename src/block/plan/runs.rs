//! Finding the stretches of one repeated byte.

use std::ops::Range;

use crate::block::payload::{Coding, Segment};
use crate::kernel::LANES;

/// Cuts the streams into runs, and stretches between them that are marked as stored.
/// A run is at least `min_rows` whole rows, or else a whole stream.
#[inline(always)]
pub(super) fn find(streams: &[&[u8]], min_rows: usize) -> Vec<Segment> {
    let mut stretches = Vec::new();
    for (stream, &bytes) in streams.iter().enumerate() {
        let row = |start: usize| &bytes[start..bytes.len().min(start + LANES)];
        let mut push = |range: Range<usize>, coding| {
            if !range.is_empty() {
                stretches.push(Segment { stream, range, coding });
            }
        };
        // A run that is long enough cannot hide between two probes.
        let (mut done, mut probe) = (0, 0);
        while probe < bytes.len() {
            let byte = bytes[probe];
            if is_all(row(probe), byte) {
                let mut run = probe..probe;
                while run.start > done && is_all(row(run.start - LANES), byte) {
                    run.start -= LANES;
                }
                while run.end < bytes.len() && is_all(row(run.end), byte) {
                    run.end += row(run.end).len();
                }
                if run.len() >= min_rows * LANES || run.len() == bytes.len() {
                    push(done..run.start, Coding::Stored);
                    (done, probe) = (run.end, run.end);
                    push(run, Coding::Run(byte));
                    continue;
                }
            }
            probe += min_rows * LANES;
        }
        push(done..bytes.len(), Coding::Stored);
    }
    stretches
}

#[inline(always)]
pub(super) fn is_all(row: &[u8], byte: u8) -> bool {
    // The first test nearly always decides; the second has no early exit, to vectorise.
    row.first_chunk().is_none_or(|start| *start == [byte; 16])
        && row.iter().fold(0, |differences, other| differences | other ^ byte) == 0
}
