//! Finding the stretches of one repeated byte.

use std::ops::Range;

use crate::block::coder::payload::{Coding, Segment};
use crate::kernel::{LANES, is_all};

/// Cuts the streams into runs, and stretches between them that are marked as stored.
/// A run is at least `min_bands` whole bands, or else a whole stream.
#[inline(always)]
pub(super) fn find(streams: &[&[u8]], min_bands: usize) -> Vec<Segment> {
    let mut stretches = Vec::new();
    for (stream, &bytes) in streams.iter().enumerate() {
        let band = |start: usize| &bytes[start..bytes.len().min(start + LANES)];
        let mut push = |range: Range<usize>, coding| {
            if !range.is_empty() {
                stretches.push(Segment { stream, range, coding });
            }
        };
        // A run that is long enough cannot hide between two probes.
        let (mut done, mut probe) = (0, 0);
        while probe < bytes.len() {
            let byte = bytes[probe];
            if is_all(band(probe), byte) {
                let mut run = probe..probe;
                while run.start > done && is_all(band(run.start - LANES), byte) {
                    run.start -= LANES;
                }
                while run.end < bytes.len() && is_all(band(run.end), byte) {
                    run.end += band(run.end).len();
                }
                if run.len() >= min_bands * LANES || run.len() == bytes.len() {
                    push(done..run.start, Coding::Stored);
                    (done, probe) = (run.end, run.end);
                    push(run, Coding::Run(byte));
                    continue;
                }
            }
            probe += min_bands * LANES;
        }
        push(done..bytes.len(), Coding::Stored);
    }
    stretches
}
