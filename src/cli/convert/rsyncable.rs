//! Where `--rsyncable` ends a frame.

use fastcdc::v2020::{FastCDC, MINIMUM_MIN, Normalization};

/// With 256, a run of zeros has boundaries, which no content fixes. With 1024, an array that is
/// mostly zeros has too few, and takes twice as long to get back in step.
const USUAL_CHUNK: usize = 512;

/// Cuts the second half of `ahead` into small chunks, and ends with the one of greatest checksum.
///
/// Taking the first boundary of large chunks is quicker, but sparse arrays and regular text may
/// have none, and then never get back in step. Choosing from more than half would give shorter
/// frames, which compress worse. Choosing from 3/8 takes nearly twice as long to get in step.
pub(super) fn frame_len(ahead: &[u8]) -> usize {
    let (taken, choice) = ahead.split_at(ahead.len() / 2);
    FastCDC::with_level(choice, MINIMUM_MIN, USUAL_CHUNK, choice.len(), Normalization::Level0)
        .map(|chunk| chunk.offset..chunk.offset + chunk.length)
        // The last chunk ends with the slice, which says nothing about the content.
        .filter(|chunk| chunk.end < choice.len())
        .max_by_key(|chunk| crc32fast::hash(&choice[chunk.clone()]))
        .map_or(ahead.len(), |chunk| taken.len() + chunk.end)
}
