//! Coding one chunk.

use huff::{Input, Options};

use crate::buffer::{Buffer, Heap};
use crate::error::Error;
use crate::parameters::Parameters;

/// Also keeps a chunk that does not shrink. If it were refused, HDF5 would store it with no
/// checksum, or fail the write where the filter is not optional.
pub fn compress(chunk: &[u8], parameters: &Parameters, heap: Heap) -> Result<Buffer, Error> {
    // What could not be read must not be written.
    let len = parameters.lengths.check(chunk.len() as u64)?;
    let options = Options::new().level(parameters.level()?);
    // The bound that `huff::compress` documents.
    let mut packed = Buffer::zeroed(len + 18 + 14 * len.div_ceil(1 << 20), heap)?;
    let totals = Input::slice(chunk).options(options).compress(packed.bytes_mut())?.1;
    packed.truncate(totals.compressed as usize);
    Ok(packed)
}

pub fn decompress(packed: &[u8], parameters: &Parameters, heap: Heap) -> Result<Buffer, Error> {
    let len = parameters.lengths.check(huff::original_len(packed)?)?;
    let mut chunk = Buffer::zeroed(len, heap)?;
    huff::decompress_to_slice(packed, chunk.bytes_mut(), Options::new())?;
    Ok(chunk)
}
