//! From a payload to its block.

use std::io;

use super::base::{Base, Reference};
use super::coder::{Layout, Payload};
use super::model::numbers::{self, MAX_RECIPE_BYTES, Outline, Recipe};
use super::{Damage, Kind, Summary, begin_checksum, require};
use crate::bits::BitReader;
use crate::kernel::Kernel;
use crate::memory::{Pool, Pooled, Scratch, copy};

/// Stored bytes are copied this many at a time, so that the checksum finds them in the cache.
const BATCH: usize = 64 << 10;

/// How much of a payload [`recipe_of`] needs.
pub(crate) const NAMING_BYTES: usize = Reference::BYTES + MAX_RECIPE_BYTES;

/// Why a block cannot be decoded.
pub(crate) enum Fault {
    Damaged(Damage),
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
    base: Scratch,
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
        let mut described = 0;
        if kind == Kind::Stored {
            for (from, to) in payload.chunks(BATCH).zip(block.chunks_mut(BATCH)) {
                copy(from, to);
                inspect(to);
            }
        } else {
            described = self.decode_coded(kind, offset, payload, block, &mut inspect)?;
            inspect(&payload[..described]);
        }
        Ok((checksum.finalize(), block.len() + described))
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
        let (kernel, scratch) = (self.kernel, &mut *self.scratch);
        let mut reader = after_reference(kind, payload);
        let outline = Outline::read(&mut reader, kind, block.len()).ok_or(Damage::Layout)?;
        let layout = Layout::read(kernel, &mut reader, kind.dialect(), outline.stream_lens())?;
        let described = reader.finish().ok_or(Damage::Layout)?;
        let Outline { recipe, shape, .. } = &outline;

        let mut base = None;
        if recipe.has_base {
            let reference = Reference::from_payload(payload).ok_or(Damage::Layout)?;
            let (source, bytes) =
                (self.base.as_ref().ok_or(Fault::NoBase)?, scratch.base.room(block.len()));
            source
                .read(offset, reference.displacement.into(), bytes)
                .map_err(Fault::ReadingBase)?;
            require(reference.matches(bytes), Fault::WrongBase)?;
            source.note_needed();
            base = Some(&bytes[shape.body.clone()]);
        }
        let mut rest = &payload[described..];
        let mut literals = |count| rest.split_off(..count).ok_or(Damage::Bits);
        let (head, tail) = (literals(shape.body.start)?, literals(block.len() - shape.body.end)?);
        let coded = Payload::new(kernel, &layout, rest).ok_or(Damage::Bits)?;
        if *recipe == Recipe::NONE {
            coded.decode(&mut [block], inspect)?;
            return Ok(described);
        }

        let room = scratch.streams.room(outline.stream_lens().sum());
        let streams = coded.decode_streams(outline.stream_lens(), room)?;
        block[..head.len()].copy_from_slice(head);
        block[shape.body.end..].copy_from_slice(tail);
        inspect(head);
        scratch.numbers.join(
            kernel,
            &outline,
            &streams,
            base,
            &mut block[shape.body.clone()],
            inspect,
        )?;
        inspect(tail);
        Ok(described)
    }
}

/// The recipe of a coded block whose payload begins with `start`, unless that is damaged.
pub(crate) fn recipe_of(kind: Kind, start: &[u8]) -> Option<Recipe> {
    match kind {
        Kind::Stored => None,
        Kind::Classic(kind) => Recipe::from_kind(kind),
        _ => Recipe::read(&mut after_reference(kind, start), kind == Kind::Based),
    }
}

fn after_reference(kind: Kind, payload: &[u8]) -> BitReader<'_> {
    let mut reader = BitReader::new(payload);
    reader.skip(if kind == Kind::Based { 8 * Reference::BYTES as u32 } else { 0 });
    reader
}
