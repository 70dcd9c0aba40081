//! Compressing and decompressing in memory.

use std::io::BufRead;

use super::driver::{self, Access, EVERYTHING, Job, Walk};
use super::options::Setup;
use super::pipeline::Source;
use super::{Input, Options};
use crate::Error;
use crate::block::MAX_BLOCK;
use crate::frame::FrameReader;
use crate::memory::Buffer;

/// Headers are believed, before any block is verified, for up to this many times the input.
const BELIEVED_EXPANSION: usize = 64;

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
    Input::slice(data).options(options).compress_into(out).expect("a slice can always be read");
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
    Input::slice(packed).options(options).decompress_into(out, limit)
}

/// Like [`decompress`], into the start of `out`. Returns the length of the data.
///
/// ```
/// let packed = huff::compress(b"some bytes");
/// let mut out = vec![0; huff::original_len(&packed)? as usize];
/// assert_eq!(huff::decompress_to_slice(&packed, &mut out, huff::Options::new())?, 10);
/// assert_eq!(out, b"some bytes");
/// # Ok::<(), huff::Error>(())
/// ```
///
/// # Errors
///
/// As for [`decompress`], with the length of `out` as the limit. After an error, `out` holds
/// only verified blocks, zeros and what it held before.
pub fn decompress_to_slice(
    packed: &[u8],
    out: &mut [u8],
    options: Options,
) -> Result<usize, Error> {
    Input::slice(packed).options(options).decompress_to_slice(out)
}

/// The length of the data in `packed`, from its headers alone.
///
/// # Errors
///
/// Whatever the headers show to be wrong. Damage within a block goes unnoticed.
pub fn original_len(packed: &[u8]) -> Result<u64, Error> {
    let (len, end) = hop_through(packed);
    end.map(|()| len)
}

/// The original bytes before the end or the first fault, and which of them it was.
fn hop_through(packed: &[u8]) -> (u64, Result<(), Error>) {
    let mut frames = FrameReader::new(std::io::Cursor::new(packed));
    frames.allow_seeking();
    let mut len = 0;
    let mut hop = || {
        while let Some(block) = frames.next_block()? {
            frames.skip_payload(&block)?;
            len = block.original().end;
        }
        Ok(())
    };
    let end = hop();
    (len, end)
}

impl Input<'_> {
    /// Decompresses all the frames, replacing the contents of `out` and reusing its memory.
    ///
    /// # Errors
    ///
    /// As for [`decompress_into`], and [`Error::Read`].
    pub fn decompress_into(self, out: &mut Vec<u8>, limit: usize) -> Result<(), Error> {
        let mut buffer = Buffer::reusing(std::mem::take(out));
        let result = self.append_to(&mut buffer, limit).inspect_err(|_| buffer.clear());
        *out = buffer.into_vec();
        result
    }

    /// Decompresses all the frames into the start of `out`, and returns their length.
    ///
    /// # Errors
    ///
    /// As for [`decompress_to_slice`], and [`Error::Read`].
    pub fn decompress_to_slice(self, out: &mut [u8]) -> Result<usize, Error> {
        let (limit, setup) = (out.len(), self.setup.clone());
        self.most_bytes(limit)?;
        let mut walk = self.walk(EVERYTHING);
        decode_into(&mut walk, out, limit, setup)?;
        Ok(walk.frames.cursor().offset as usize)
    }

    /// The most that can be decoded. Too much is refused here, if the headers are at hand.
    fn most_bytes(&self, limit: usize) -> Result<usize, Error> {
        let Access::Slice(packed) = self.access else { return Ok(limit) };
        let len = usize::try_from(hop_through(packed).0).ok();
        len.filter(|&len| len <= limit).ok_or(Error::TooLarge { limit })
    }

    /// Grows `out` in steps, so that headers which promise much cannot claim memory alone.
    fn append_to(self, out: &mut Buffer, limit: usize) -> Result<(), Error> {
        let (most, setup) = (self.most_bytes(limit)?, self.setup.clone());
        let first_step = match self.access {
            Access::Slice(packed) => packed.len().saturating_mul(BELIEVED_EXPANSION),
            _ => MAX_BLOCK,
        };
        let mut walk = self.walk(EVERYTHING);
        loop {
            // The step's last block may reach beyond it.
            let (step, left) = (first_step.max(out.len()), most - out.len());
            let room = step.saturating_add(MAX_BLOCK).min(left);
            walk.range.end = if room < left { (out.len() + step) as u64 } else { EVERYTHING.end };
            decode_into(&mut walk, out.room(room), limit, setup.clone())?;
            let reached = walk.frames.cursor().offset;
            out.advance(reached as usize - out.len());
            if reached < walk.range.end {
                return Ok(());
            }
        }
    }
}

fn decode_into<R: BufRead + Send>(
    walk: &mut Walk<R>,
    room: &mut [u8],
    limit: usize,
    setup: Setup,
) -> Result<(), Error> {
    let check = |(job, _): &mut (Job, &mut [u8])| job.check();
    driver::decode(Placed { walk, room, limit }, check, setup, None).1.map(drop)
}

/// Gives each block its part of the caller's memory.
struct Placed<'call, 'a, R> {
    walk: &'call mut Walk<'a, R>,
    room: &'call mut [u8],
    limit: usize,
}

impl<'call, 'a, R: BufRead + Send> Source for Placed<'call, 'a, R> {
    type Job = (Job<'a>, &'call mut [u8]);

    fn fill(&mut self, (job, place): &mut Self::Job) -> Result<bool, Error> {
        let is_filled = self.walk.fill(job)?;
        if is_filled {
            let too_large = Error::TooLarge { limit: self.limit };
            *place = self.room.split_off_mut(..job.len()).ok_or(too_large)?;
        }
        Ok(is_filled)
    }

    fn has_more(&self) -> bool {
        self.walk.has_more()
    }
}
