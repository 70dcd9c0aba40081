//! From a payload to its block.

use std::io;

use super::base::Base;
use super::coder::{Layout, Payload};
use super::model::{Model, numbers, repeats, table};
use super::preamble::Preamble;
use super::{Damage, Kind, Summary, begin_checksum, require};
use crate::bits::BitReader;
use crate::kernel::Kernel;
use crate::memory::{Pool, Pooled, Scratch, copy};

/// Stored bytes are copied this many at a time, so that the checksum finds them in the cache.
const BATCH: usize = 64 << 10;

/// Why a block cannot be decoded.
pub(crate) enum Fault {
    Damaged(Damage),
    /// It has a flag that this release does not know.
    Newer,
    NoBase,
    WrongBase,
    ReadingBase(io::Error),
}

impl From<Damage> for Fault {
    fn from(damage: Damage) -> Self {
        Self::Damaged(damage)
    }
}

pub(crate) struct BlockDecoder<'a> {
    kernel: Kernel,
    base: Option<Base<'a>>,
    scratch: Pooled<Memory>,
}

#[derive(Default)]
struct Memory {
    streams: Scratch,
    numbers: numbers::Joiner,
    table: table::Joiner,
    /// The base's bytes for the block, and with repeats the block after them.
    window: Scratch,
}

static MEMORY: Pool<Memory> = Pool::new();

impl<'a> BlockDecoder<'a> {
    pub fn new(kernel: Kernel, base: Option<Base<'a>>) -> Self {
        Self { kernel, base, scratch: MEMORY.take() }
    }

    /// Decodes the block at `offset` in its frame. `payload` and `block` have the sizes
    /// in `summary`; after an error, `block` holds nothing of use.
    pub fn decode(
        &mut self,
        summary: &Summary,
        offset: u64,
        payload: &[u8],
        block: &mut [u8],
    ) -> Result<(), Fault> {
        let (checksum, _) = self.decode_unverified(summary.kind, offset, payload, block)?;
        Ok(require(checksum == summary.checksum, Damage::Checksum)?)
    }

    /// Returns the checksum that the block has at `offset`, and the bytes that it covers after that.
    pub fn decode_unverified(
        &mut self,
        kind: Kind,
        offset: u64,
        payload: &[u8],
        block: &mut [u8],
    ) -> Result<(u32, usize), Fault> {
        let mut checksum = begin_checksum(offset);
        let mut inspect = |bytes: &[u8]| checksum.update(bytes);
        let mut checked = 0;
        if kind == Kind::Stored {
            for (from, to) in payload.chunks(BATCH).zip(block.chunks_mut(BATCH)) {
                copy(from, to);
                inspect(to);
            }
        } else {
            let described = self.decode_coded(kind, offset, payload, block, &mut inspect)?;
            checked = kind.checked_len(described, payload.len());
            inspect(&payload[..checked]);
        }
        Ok((checksum.finalize(), block.len() + checked))
    }

    /// Returns how many bytes of the payload describe it.
    fn decode_coded(
        &mut self,
        kind: Kind,
        offset: u64,
        payload: &[u8],
        block: &mut [u8],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<usize, Fault> {
        let (kernel, scratch, len) = (self.kernel, &mut *self.scratch, block.len());
        let mut reader = BitReader::new(payload);
        let (Preamble { reference, model }, dialect) = Preamble::read(&mut reader, kind, len)?;
        let (lens, body) = (model.stream_lens(), model.body(len));
        let layout = Layout::read(kernel, &mut reader, dialect, &lens)?;
        let described = reader.finish().ok_or(Damage::Layout)?;

        let mut window = None;
        if let Some(reference) = reference {
            let room = window.insert(scratch.window.room(2 * len));
            self.base.as_ref().ok_or(Fault::NoBase)?.fetch(reference, offset, &mut room[..len])?;
        }
        let mut rest = &payload[described..];
        let mut literals = |count| rest.split_off(..count).ok_or(Damage::Bits);
        let (head, tail) = (literals(body.start)?, literals(len - body.end)?);
        let coded = Payload::new(kernel, &layout, rest).ok_or(Damage::Bits)?;
        let streams_len: usize = lens.iter().sum();
        match &model {
            Model::Numbers(outline) if outline.recipe == numbers::Recipe::NONE => {
                coded.decode(&mut [block], inspect)?;
            }
            Model::Numbers(outline) => {
                let streams = coded.decode_apart(&lens, scratch.streams.room(streams_len))?;
                block[..head.len()].copy_from_slice(head);
                block[body.end..].copy_from_slice(tail);
                inspect(head);
                let base = window.map(|window| &window[body.clone()]);
                scratch.numbers.join(kernel, outline, &streams, base, &mut block[body], inspect)?;
                inspect(tail);
            }
            Model::Table(outline) => {
                let streams = scratch.streams.room(streams_len + repeats::OVERHANG);
                coded.decode_joined(&lens, streams)?;
                scratch.table.join(
                    kernel,
                    outline,
                    &mut scratch.numbers,
                    streams,
                    block,
                    inspect,
                )?;
            }
            &Model::Repeats(counts) => {
                let streams = scratch.streams.room(streams_len + repeats::OVERHANG);
                coded.decode_joined(&lens, streams)?;
                match window {
                    None => repeats::join(kernel, counts, streams, block, 0, inspect)?,
                    Some(window) => {
                        repeats::join(kernel, counts, streams, window, len, inspect)?;
                        copy(&window[len..], block);
                    }
                }
            }
        }
        Ok(described)
    }
}
