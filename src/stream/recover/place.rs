//! Working out where in its frame a run belongs, from its blocks' checksums.

use std::io;

use super::budget::Budget;
use super::offset::Implied;
use super::run::{BLOCK, Break, HEADER, MIN_BLOCK_BYTES, Run};
use super::window::Window;
use crate::block::{BlockDecoder, Damage, Fault, Kind, Summary};
use crate::frame::{BLOCK_HEADER_LEN, Chain};
use crate::memory::Scratch;

/// How many whole blocks may be lost before one that needs a base, for it still to be placed.
const MOST_TRIES: u64 = 1024;
/// How many later blocks are asked to confirm an offset. They may be damaged too.
const MOST_WITNESSES: usize = 3;

pub(super) struct Placer<'a> {
    decoder: BlockDecoder<'a>,
    decoded: Scratch,
}

pub(super) struct Place {
    pub offset: u64,
    pub is_confirmed: bool,
    /// Whether a later block or the end marker agrees, which vouches for the headers up to there.
    pub has_witness: bool,
}

/// Where a run is expected after a break.
struct Forecast {
    /// Its offset if nothing is lost.
    least: u64,
    /// Its offset if the header that failed still has the right length in it.
    hint: Option<u64>,
    most_blocks: u64,
}

impl Forecast {
    fn new(window: &Window, at: Break, run: &Run) -> io::Result<Self> {
        let failed = Chain::fields_of(&window.peek(at.due)?);
        Ok(Self {
            least: at.offset(),
            hint: failed.map(|summary| at.offset() + summary.original_len as u64),
            most_blocks: (at.room(run) / MIN_BLOCK_BYTES + 64).min(1 << 22),
        })
    }

    fn foresees(&self, offset: u64) -> bool {
        let is_whole = |lost: u64| lost.is_multiple_of(BLOCK) && lost / BLOCK <= self.most_blocks;
        Some(offset) == self.hint
            || is_whole(offset)
            || offset.checked_sub(self.least).is_some_and(is_whole)
    }

    fn likeliest_first(&self) -> impl Iterator<Item = u64> {
        self.hint
            .into_iter()
            .chain((0..self.most_blocks.min(MOST_TRIES)).map(|blocks| self.least + blocks * BLOCK))
    }

    /// The upper halves that the offset may have.
    fn uppers(&self) -> impl Iterator<Item = u32> {
        (self.least >> 32..=(self.least + self.most_blocks * BLOCK) >> 32)
            .chain([0])
            .map(|upper| upper as u32)
    }
}

impl<'a> Placer<'a> {
    pub fn new(decoder: BlockDecoder<'a>) -> Self {
        Self { decoder, decoded: Scratch::default() }
    }

    /// Where `run` belongs, unless its first block gives no offset that can be believed. That
    /// block must verify, because nothing else vouches for its header. `total` is its frame's.
    pub fn place(
        &mut self,
        window: &mut Window,
        run: &Run,
        total: Option<u64>,
        breaks: &[Break],
        budget: &mut Budget,
    ) -> io::Result<Option<Place>> {
        let Some(first) = Chain::fields_of(&window.peek(run.position)?) else { return Ok(None) };
        let forecasts = breaks
            .iter()
            .map(|&at| Forecast::new(window, at, run))
            .collect::<io::Result<Vec<_>>>()?;
        let distance = |offset: &u64| {
            forecasts.iter().map(|forecast| offset.wrapping_sub(forecast.least)).min()
        };
        let is_foreseen =
            |offset: &u64| forecasts.iter().any(|forecast| forecast.foresees(*offset));
        let by_total = total.map(|total| total - run.len);

        let offset = if first.kind == Kind::Based {
            let tries = forecasts.iter().rev().flat_map(Forecast::likeliest_first);
            self.try_offsets(window, run, &first, by_total.into_iter().chain(tries), budget)?
        } else if let Ok((at_zero, covered)) =
            self.decode(window, run.position, &first, 0, budget)?
        {
            let implied = Implied::new(first.checksum, at_zero, covered);
            let offsets = || {
                forecasts.iter().flat_map(Forecast::uppers).map(|upper| implied.with_upper(upper))
            };
            let by_total = by_total.filter(|&offset| implied.allows(offset));
            by_total
                .or_else(|| offsets().find(is_foreseen))
                .or_else(|| offsets().min_by_key(distance))
        } else {
            None
        };
        let Some(offset) = offset else { return Ok(None) };
        let has_witness = by_total == Some(offset)
            || self.has_witness(window, &Run { offset, ..*run }, &first, budget)?;
        let is_confirmed = has_witness || is_foreseen(&offset);
        Ok((is_confirmed || distance(&offset) <= Some(2 * BLOCK)).then_some(Place {
            offset,
            is_confirmed,
            has_witness,
        }))
    }

    /// The bytes of a block that needs a base depend on its offset, so offsets can only be tried.
    fn try_offsets(
        &mut self,
        window: &mut Window,
        run: &Run,
        first: &Summary,
        offsets: impl Iterator<Item = u64>,
        budget: &mut Budget,
    ) -> io::Result<Option<u64>> {
        for offset in offsets {
            match self.decode(window, run.position, first, offset, budget)? {
                Ok((checksum, _)) if checksum == first.checksum => return Ok(Some(offset)),
                // Another part of the base may have the same bytes.
                Ok(_) | Err(Fault::WrongBase) if budget.is_left() => {}
                // If this is surely a block, let the decoder ask for the base.
                Err(Fault::NoBase) if run.understood > run.position + HEADER => {
                    return Ok(Some(offset));
                }
                _ => break,
            }
        }
        Ok(None)
    }

    /// Whether one of the next few blocks verifies where `run` puts it.
    fn has_witness(
        &mut self,
        window: &mut Window,
        run: &Run,
        first: &Summary,
        budget: &mut Budget,
    ) -> io::Result<bool> {
        let (mut position, mut offset, mut block) = (run.position, run.offset, *first);
        for _ in 0..MOST_WITNESSES {
            position += HEADER + block.payload_len as u64;
            offset += block.original_len as u64;
            match Chain::fields_of(&window.peek(position)?).filter(|_| position < run.understood) {
                Some(next) => block = next,
                None => break,
            }
            if matches!(self.decode(window, position, &block, offset, budget)?, Ok((checksum, _)) if checksum == block.checksum)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The checksum that the block at `position` has at `offset`, and the bytes that it covers.
    fn decode(
        &mut self,
        window: &mut Window,
        position: u64,
        summary: &Summary,
        offset: u64,
        budget: &mut Budget,
    ) -> io::Result<Result<(u32, usize), Fault>> {
        let payload =
            window.from(position)?.get(BLOCK_HEADER_LEN..BLOCK_HEADER_LEN + summary.payload_len);
        let block = self.decoded.room(summary.original_len);
        let result = payload.ok_or(Damage::Bits.into()).and_then(|payload| {
            self.decoder.decode_unverified(summary.kind, offset, payload, block)
        });
        let is_quick = payload.is_none()
            || matches!(result, Err(Fault::Damaged(Damage::Layout | Damage::CodeLengths)));
        budget.spend_on_block(if is_quick { 0 } else { summary.original_len });
        match result {
            Err(Fault::ReadingBase(error)) => Err(error),
            result => Ok(result),
        }
    }
}
