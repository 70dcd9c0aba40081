//! A run of headers that follow from each other, and how it can join on to what came before.

use crate::block::MAX_BLOCK;
use crate::frame::{BLOCK_HEADER_LEN, Chain, END_MARKER_LEN, FRAME_HEADER};

pub(super) const BLOCK: u64 = MAX_BLOCK as u64;
pub(super) const HEADER: u64 = BLOCK_HEADER_LEN as u64;
/// The least that a block takes in a file.
pub(super) const MIN_BLOCK_BYTES: u64 = 19;

/// Blocks whose headers follow from each other, or an end marker alone.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub position: u64,
    /// Where the last of it ends in the input.
    pub end: u64,
    /// Where its last header or marker ends. Bytes may have been dropped after that.
    pub understood: u64,
    /// The chain that its first header follows from. None for an end marker alone.
    pub chain: Option<Chain>,
    /// The chain after its last header. None if it ends its frame.
    pub last_chain: Option<Chain>,
    /// Its place in its frame.
    pub offset: u64,
    /// The original bytes in it.
    pub len: u64,
    pub begins_frame: bool,
    /// Whether anything but one checksum says that the offset is right.
    pub is_confirmed: bool,
    /// Whether it cannot be mere data in a block: it is longer than one, or ends the input.
    pub is_outer: bool,
}

impl Run {
    pub fn marker(position: u64, total: u64) -> Self {
        let end = position + END_MARKER_LEN as u64;
        Self {
            position,
            end,
            understood: end,
            chain: None,
            last_chain: None,
            offset: total,
            len: 0,
            begins_frame: false,
            is_confirmed: true,
            is_outer: false,
        }
    }

    /// Whether it has blocks that are worth saving even if their frame is not known.
    pub fn stands_alone(&self) -> bool {
        self.is_confirmed && self.chain.is_some()
    }

    pub fn break_after(&self) -> Break {
        let chain = self.last_chain.map(|chain| chain.at(self.offset + self.len));
        Break { chain, position: self.understood, due: self.end }
    }
}

/// Where the headers stop following from each other.
#[derive(Clone, Copy)]
pub(super) struct Break {
    /// The frame that is open.
    pub chain: Option<Chain>,
    /// Where the search begins.
    pub position: u64,
    /// Where the next header should have been.
    pub due: u64,
}

/// What must have happened at a break for a run to come next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Join {
    /// The frame goes on, and nothing is lost, or just the stored blocks that fill the bytes between.
    Exact,
    /// The frame goes on, and the lost blocks can have filled the bytes between.
    Fitting,
    /// The frame goes on, but bytes were also dropped.
    Shortened,
    /// The frame goes on, but bytes were also inserted. They may have been another frame's.
    Lengthened,
    /// Another frame begins.
    NewFrame,
    /// Another frame goes on, so both its start and the end of the open one are lost.
    OtherFrame,
}

impl Break {
    /// The offset in the frame that the next block should have had.
    pub fn offset(self) -> u64 {
        self.chain.map_or(0, |chain| chain.len)
    }

    /// The bytes from the missing header to `run`.
    pub fn room(self, run: &Run) -> u64 {
        let frame_header = if self.chain.is_none() { FRAME_HEADER.len() as u64 } else { 0 };
        run.position.saturating_sub(self.due + frame_header)
    }

    /// How `run` would join on, and the original bytes that are then known to be lost.
    pub fn join(self, run: &Run) -> Option<(Join, u64)> {
        let joined = self.join_as_same_frame(run).filter(|&(_, lost)| {
            // A damaged block implies some offset too, but hardly ever a likely one.
            let is_likely = lost <= 64 * self.room(run) + BLOCK / 16;
            run.is_confirmed || run.chain.is_none() || is_likely
        });
        let other = if run.begins_frame { Join::NewFrame } else { Join::OtherFrame };
        joined.or(run.stands_alone().then_some((other, run.offset)))
    }

    fn join_as_same_frame(self, run: &Run) -> Option<(Join, u64)> {
        let lost = run.offset.checked_sub(self.offset()).filter(|_| !run.begins_frame)?;
        let (room, least_headers) = (self.room(run), HEADER * lost.div_ceil(BLOCK));
        if lost == 0 {
            // Then its header follows from the last one, unless its own check was hit.
            let own = self.chain.unwrap_or_else(Chain::new);
            let follows = run.chain.map_or(run.is_confirmed, |chain| own.is_like(chain));
            return Some((if follows || room == 0 { Join::Exact } else { Join::Lengthened }, 0));
        }
        let join = match room.checked_sub(least_headers) {
            None => Join::Shortened,
            Some(payloads) if payloads == lost => Join::Exact,
            // Short blocks have more headers.
            Some(payloads) if payloads <= lost.saturating_add(lost / 16 + 16 * HEADER) => {
                Join::Fitting
            }
            Some(_) => Join::Lengthened,
        };
        Some((join, lost))
    }
}
