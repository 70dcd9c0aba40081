//! A break, a run of headers after it, and what the two show about each other.

use std::ops::Range;

use super::window::Window;
use crate::Error;
use crate::block::{MAX_BLOCK, Summary};
use crate::frame::{
    BLOCK_HEADER_LEN, Chain, END_MARKER_LEN, FRAME_HEADER, Header, sizes_of, total_of, with_sizes,
};

pub(super) const BLOCK: u64 = MAX_BLOCK as u64;
const HEADER: u64 = BLOCK_HEADER_LEN as u64;
pub(super) const MARKER: u64 = END_MARKER_LEN as u64;

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub position: u64,
    pub summary: Summary,
}

impl Block {
    pub fn payload(self) -> Range<u64> {
        self.position + HEADER..self.position + HEADER + self.summary.payload_len as u64
    }
}

/// Going from header to header, without reading the payloads.
#[derive(Clone, Copy)]
pub(super) struct Hops {
    pub chain: Chain,
    pub last: Block,
}

impl Hops {
    pub fn next(&mut self, window: &Window) -> Result<Option<Block>, Error> {
        let position = self.last.payload().end;
        let summary = self.chain.read_block(&window.header(position)?).ok();
        Ok(summary.map(|summary| Block { position, summary }).inspect(|&block| self.last = block))
    }

    /// If the end marker comes next, the offset at which the chain's count must have begun.
    pub fn start(&self, window: &Window) -> Result<Option<u64>, Error> {
        let marker = window.header(self.last.payload().end)?;
        let total = total_of(&marker).filter(|_| self.chain.leads_to(&marker));
        Ok(total.and_then(|total| total.checked_sub(self.chain.len)))
    }
}

/// Blocks whose headers follow from each other, or an end marker alone.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub position: u64,
    pub header: Header,
    /// The first block and the chain after it. None for an end marker.
    pub first: Option<(Block, Chain)>,
    /// Its place in its frame.
    pub offset: u64,
    /// Whether nothing but one checksum, or an unchecked total, gives that offset.
    pub is_guess: bool,
    /// Whether it cannot be mere data in a block: it is longer than one, or ends the input.
    pub is_outer: bool,
    /// Whether it is only a frame's first header, with a damaged payload and nothing after it.
    /// That is what shows of a huff file among the unmatched bytes of a block with repeats.
    pub is_hollow: bool,
    pub end: Break,
}

impl Run {
    pub fn marker(window: &Window, position: u64, offset: u64) -> Result<Self, Error> {
        let end = Break::new(window, None, position + MARKER, position + MARKER)?;
        let (header, is_outer) = (window.header(position)?, window.is_end(end.from)?);
        let (is_guess, is_hollow) = (false, false);
        Ok(Self { position, header, first: None, offset, is_guess, is_outer, is_hollow, end })
    }
}

/// Where the headers stop following from each other.
#[derive(Clone, Copy)]
pub(super) struct Break {
    /// The frame so far. Between two frames, the next is taken to have begun.
    pub chain: Chain,
    pub is_in_frame: bool,
    /// Where the search begins.
    pub from: u64,
    /// Where the next block header should have been, and what stands there.
    pub due: u64,
    pub remains: Header,
    /// Whether the damage begins only at that header, or has blanked it where it stood.
    /// Otherwise any amount may have been cut out of the block before.
    pub is_clean: bool,
}

impl Break {
    pub fn new(window: &Window, open: Option<Chain>, from: u64, due: u64) -> Result<Self, Error> {
        // Disks read a lost sector as zeros, and flash as ones.
        let is_blank = |bytes: &[u8]| bytes == [0; 7] || bytes == [0xFF; 7];
        let is_clean =
            from == due || window.header(due.saturating_sub(7))?.windows(7).any(is_blank);
        let due = due + if open.is_some() { 0 } else { FRAME_HEADER.len() as u64 };
        let (chain, remains) = (open.unwrap_or_else(Chain::new), window.header(due)?);
        Ok(Self { chain, is_in_frame: open.is_some(), from, due, remains, is_clean })
    }

    /// Whether `run` was found in what has been decoded since. If a header's first bytes were
    /// dropped and the block before ends in the same ones, the two overlap, and both are whole.
    pub fn has_passed(&self, run: &Run) -> bool {
        run.position < self.from && !(self.from < run.position + HEADER && self.proves(run))
    }

    /// The bytes from the missing header to `run`.
    pub fn room(&self, run: &Run) -> u64 {
        run.position.saturating_sub(self.due)
    }

    /// The original bytes that are lost before `run`, if it can be of the same frame.
    pub fn lost(&self, run: &Run) -> Option<u64> {
        // Blocks of odd lengths hardly ever add up to a whole number of full ones.
        let is_coincidence =
            run.offset.is_multiple_of(BLOCK) && !self.chain.len.is_multiple_of(512);
        let is_possible = run.offset > 0 && !is_coincidence || self.proves(run);
        run.offset.checked_sub(self.chain.len).filter(|_| is_possible)
    }

    /// Whether the chain shows that `run` comes next, or next but for one block.
    pub fn proves(&self, run: &Run) -> bool {
        match run.offset.checked_sub(self.chain.len) {
            // Every frame begins with the same chain.
            Some(0) if run.offset == 0 && run.position != self.due => false,
            Some(0) => match run.first {
                Some((_, after)) => self.chain.past(&run.header) == after,
                None => self.chain.leads_to(&run.header),
            },
            Some(lost @ 1..=BLOCK) if (HEADER + 1..=HEADER + lost).contains(&self.room(run)) => {
                // The chain crosses a header with a hit in its sizes or its check once the sizes are
                // put right. With a hit elsewhere, the sizes agree and the check leads on.
                let sizes = (lost, self.room(run) - HEADER);
                self.chain.past(&with_sizes(self.remains, sizes)).leads_to(&run.header)
                    || sizes == sizes_of(&self.remains)
                        && Chain::all_after(&self.remains).any(|chain| chain.leads_to(&run.header))
            }
            _ => false,
        }
    }

    /// Whether `run` goes on with a frame of full blocks, as huff writes them unless it flushes.
    pub fn is_in_step(&self, run: &Run) -> bool {
        let is_last_block = |lost| run.first.is_none() && lost <= BLOCK;
        self.chain.len.is_multiple_of(BLOCK)
            && self.lost(run).is_some_and(|lost| lost.is_multiple_of(BLOCK) || is_last_block(lost))
    }

    /// How many bytes the lost blocks can have taken beyond those that stand before `run`. It is
    /// zero if they were stored, and none if they cannot have filled that room.
    pub fn slack(&self, run: &Run) -> Option<u64> {
        let lost = self.lost(run).filter(|&lost| lost > 0)?;
        (lost + HEADER * lost.div_ceil(BLOCK)).checked_sub(self.room(run))
    }
}
