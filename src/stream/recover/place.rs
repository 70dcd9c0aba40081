//! Working out where in its frame a block belongs, from its checksum.

use super::offset::{all_near, foreseen, implied, is_near};
use super::run::{Block, Break, Hops};
use super::window::Window;
use crate::Error;
use crate::block::{BlockDecoder, Damage, Fault};
use crate::memory::Scratch;

/// How many later blocks are asked to confirm an offset. They may be damaged too.
const MOST_WITNESSES: usize = 3;

// Work is counted in the bytes that could be decoded in the same time. What the search may spend
// grows with the input that it passes and the output that it finds, which keeps its time linear.
const WORK_AT_START: u64 = 256 << 20;
const WORK_PER_BYTE: u64 = 16;
const WORK_PER_HEADER: u64 = 1 << 10;

/// What speaks for an offset.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Support {
    /// A later block or the end marker agrees, which vouches for the headers up to there.
    Witness,
    /// It is one of the few that a break suggests.
    Foreseen,
    /// Only that it is near a break.
    Guess,
}

pub(super) struct Placer<'a> {
    pub window: Window<'a>,
    decoder: BlockDecoder<'a>,
    decoded: Scratch,
    earned: u64,
    spent: u64,
}

impl<'a> Placer<'a> {
    pub fn new(window: Window<'a>, decoder: BlockDecoder<'a>) -> Self {
        Self { window, decoder, decoded: Scratch::default(), earned: WORK_AT_START, spent: 0 }
    }

    /// Allows more work, since a run of `len` original bytes was found.
    pub fn reward(&mut self, len: u64) {
        self.earned += WORK_PER_BYTE * (WORK_PER_HEADER + len);
    }

    /// Where `block` belongs, if an offset can be believed. `hops` lead on from it.
    pub fn place(
        &mut self,
        block: Block,
        hops: Option<Hops>,
        breaks: &[Break],
    ) -> Result<Option<(u64, Support)>, Error> {
        // Some data looks like a great many lone headers. They must not starve the linked ones.
        let reserve = if hops.is_some() { 0 } else { WORK_AT_START / 4 };
        let left = (self.earned + WORK_PER_BYTE * block.position).saturating_sub(self.spent);
        if left <= reserve {
            return Ok(None);
        }
        let (start, spare) = (self.spent, left.saturating_sub(WORK_AT_START / 2) / 2);

        // A block that needs a base decodes only at the right offset, so offsets must be tried.
        let (mut tried, mut by_total) = (breaks[0].chain.len, None);
        let mut decoded = self.decode(block, tried)?;
        if let (Err(Fault::WrongBase | Fault::NoBase), Some(mut hops)) = (&decoded, hops) {
            while self.spent - start < spare / 2 && hops.next(&self.window)?.is_some() {
                self.spent += WORK_PER_HEADER;
            }
            by_total = hops.start(&self.window)?;
        }
        let mut offsets =
            by_total.into_iter().chain(foreseen(block, breaks)).chain(all_near(breaks));
        while matches!(decoded, Err(Fault::WrongBase))
            && self.spent - start < spare
            && let Some(offset) = offsets.next()
        {
            (tried, decoded) = (offset, self.decode(block, offset)?);
        }
        let offset = match decoded {
            Ok((found, covered)) => implied(block.summary.checksum ^ found, covered, tried, breaks),
            // At the end marker's offset, the driver can say what is wrong with the base. But a hit
            // in a block's size looks like a wrong base too, so the next block must agree.
            Err(_) => {
                let (Some(offset), Some(mut hops)) = (by_total, hops) else { return Ok(None) };
                let next_offset = offset + hops.chain.len;
                let Some(next) = hops.next(&self.window)? else { return Ok(None) };
                let verdict = self.decode(next, next_offset)?;
                let blames_base = matches!(verdict, Err(Fault::WrongBase | Fault::NoBase));
                return Ok(blames_base.then_some((offset, Support::Witness)));
            }
        };
        Ok(match hops {
            Some(hops) if self.has_witness(hops, offset)? => Some((offset, Support::Witness)),
            _ if foreseen(block, breaks).any(|own| own == offset) => {
                Some((offset, Support::Foreseen))
            }
            _ => is_near(offset, breaks).then_some((offset, Support::Guess)),
        })
    }

    /// Whether one of the next few blocks, or the end marker, agrees that `hops` began at `offset`.
    fn has_witness(&mut self, mut hops: Hops, offset: u64) -> Result<bool, Error> {
        for _ in 0..MOST_WITNESSES {
            let own_offset = offset + hops.chain.len;
            let Some(block) = hops.next(&self.window)? else { break };
            if self.verify(block, own_offset)?.is_ok() {
                return Ok(true);
            }
        }
        Ok(hops.start(&self.window)? == Some(offset))
    }

    /// The bytes of `block`, if it verifies at `offset`.
    pub fn verify(&mut self, block: Block, offset: u64) -> Result<Result<&[u8], Fault>, Error> {
        Ok(match self.decode(block, offset)? {
            Ok((found, _)) if found != block.summary.checksum => Err(Damage::Checksum.into()),
            decoded => decoded.map(|_| self.decoded.bytes(block.summary.original_len)),
        })
    }

    /// The checksum that `block` has at `offset`, and the bytes that it covers.
    fn decode(&mut self, block: Block, offset: u64) -> Result<Result<(u32, usize), Fault>, Error> {
        let (summary, start) = (block.summary, block.payload().start);
        self.spent += WORK_PER_HEADER;
        let payload = self.window.get(start, summary.payload_len)?;
        if payload.len() < summary.payload_len {
            return Ok(Err(Damage::Bits.into()));
        }
        let room = self.decoded.room(summary.original_len);
        let decoded = self.decoder.decode_unverified(summary.kind, offset, &payload, room);
        match decoded {
            Err(Fault::ReadingBase(error)) => return Err(Error::ReadBase(error)),
            // Most false leads end here, within a few bytes.
            Err(Fault::Damaged(Damage::Layout | Damage::CodeLengths) | Fault::NoBase) => {}
            _ => self.spent += summary.original_len as u64,
        }
        Ok(decoded)
    }
}
