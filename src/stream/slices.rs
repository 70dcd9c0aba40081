//! Compressing and decompressing in memory.

use super::Options;
use super::batch::{BatchEncoder, Crew};
use crate::Error;
use crate::buffer::Buffer;
use crate::frame::{BlockInfo, FrameReader};

/// Compresses `data` with the default [`Options`].
///
/// The result is at most 18 bytes longer than `data`, plus 14 for each MiB begun.
pub fn compress(data: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    compress_into(data, &mut packed, Options::new());
    packed
}

/// Compresses `data`, replacing the contents of `out` and reusing its memory.
pub fn compress_into(data: &[u8], out: &mut Vec<u8>, options: Options) {
    let mut buffer = Buffer::reusing(std::mem::take(out));
    let mut encoder = BatchEncoder::new(options);
    encoder.encode(data, &mut buffer);
    buffer.extend(&encoder.frame.end_marker());
    *out = buffer.into_vec();
}

/// Decompresses all the frames in `packed`, to at most `limit` bytes.
///
/// A file can stand for 55,000 times its size, so untrusted input needs a real limit.
///
/// # Errors
///
/// [`Error::TooLarge`] if the data is longer than `limit`, or the reason why `packed`
/// is not a whole and undamaged huff file.
pub fn decompress(packed: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    decompress_into(packed, &mut data, limit, Options::new())?;
    Ok(data)
}

/// Like [`decompress`], replacing the contents of `out` and reusing its memory.
/// Leave `out` as it is between calls: clearing it makes it be filled with zeros again.
///
/// ```
/// let mut out = Vec::new();
/// for message in [&b"first"[..], b"second"] {
///     huff::decompress_into(&huff::compress(message), &mut out, 100, huff::Options::new())?;
///     assert_eq!(out, message);
/// }
/// # Ok::<(), huff::Error>(())
/// ```
///
/// # Errors
///
/// As for [`decompress`]. After an error, `out` is empty.
pub fn decompress_into(
    packed: &[u8],
    out: &mut Vec<u8>,
    limit: usize,
    options: Options,
) -> Result<(), Error> {
    let mut buffer = Buffer::reusing(std::mem::take(out));
    let result =
        check_headers(packed, limit).and_then(|()| decode_all(packed, &mut buffer, options));
    if result.is_err() {
        buffer.clear();
    }
    *out = buffer.into_vec();
    result
}

fn blocks(packed: &[u8]) -> impl Iterator<Item = Result<(BlockInfo, &[u8]), Error>> {
    let mut frames = FrameReader::new(packed);
    std::iter::from_fn(move || {
        let block = frames.next_block().transpose()?;
        Some(block.and_then(|block| frames.borrow_payload(&block).map(|payload| (block, payload))))
    })
}

/// Refuses what the headers alone can show, before any memory is spent.
fn check_headers(packed: &[u8], limit: usize) -> Result<(), Error> {
    for block in blocks(packed) {
        if block?.0.original().end > limit as u64 {
            return Err(Error::TooLarge { limit });
        }
    }
    Ok(())
}

fn decode_all(packed: &[u8], out: &mut Buffer, options: Options) -> Result<(), Error> {
    let mut crew = Crew::new(options, Options::block_decoder);
    let mut blocks = blocks(packed).fuse();
    loop {
        let batch: Vec<_> = blocks.by_ref().take(crew.batch_len()).collect::<Result<_, _>>()?;
        if batch.is_empty() {
            return Ok(());
        }
        let len = batch.iter().map(|(block, _)| block.original_len()).sum();
        let mut room = out.room(len);
        let jobs =
            batch.iter().filter_map(|job| Some((job, room.split_off_mut(..job.0.original_len())?)));
        let results = crew.run(jobs.collect(), |decoder, ((block, payload), out)| {
            block.decode(decoder, payload, out)
        });
        results.into_iter().collect::<Result<(), _>>()?;
        out.advance(len);
    }
}
