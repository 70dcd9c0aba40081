//! From a block to its payload.

use std::io;

use super::base::{self, Base, Reference};
use super::choose::{Chooser, Splitters, Subject};
use super::coder;
use super::level::{Effort, Planning};
use super::preamble::Preamble;
use super::{Kind, Level, Summary, begin_checksum};
use crate::bits::BitWriter;
use crate::kernel::Kernel;
use crate::memory::{Buffer, Pool, Pooled, Scratch};

pub(crate) struct BlockEncoder<'a> {
    kernel: Kernel,
    effort: &'static Effort,
    base: Option<Base<'a>>,
    scratch: Pooled<Memory>,
}

#[derive(Default)]
struct Memory {
    splitters: Splitters,
    base_bytes: Scratch,
    near_base: Scratch,
    rival: Buffer,
}

static MEMORY: Pool<Memory> = Pool::new();

impl<'a> BlockEncoder<'a> {
    pub fn new(kernel: Kernel, level: Level, base: Option<Base<'a>>) -> Self {
        let effort = level.effort();
        Self {
            kernel,
            effort,
            base: base.filter(|_| effort.models.is_some()),
            scratch: MEMORY.take(),
        }
    }

    /// Appends the payload for `block`, which is at `offset` in its frame, to `out`.
    /// Only reading the base can fail.
    pub fn encode(&mut self, block: &[u8], offset: u64, out: &mut Buffer) -> io::Result<Summary> {
        let (kernel, Memory { splitters, base_bytes, near_base, rival }) =
            (self.kernel, &mut *self.scratch);
        let mut checksum = begin_checksum(offset);
        checksum.update(block);

        let mut subject = Subject { block, base: None };
        if let Some(base) = &self.base {
            let theirs = base_bytes.room(block.len());
            let displacement = base::align(kernel, block, base, offset, theirs, near_base)?;
            subject.base = displacement.map(|by| (Reference::new(by, theirs), &*theirs));
        }
        let mut contest = Contest::new(kernel, block, out, rival);
        Chooser { kernel, splitters, contest: &mut contest }.enter_all(self.effort, subject);
        let (entry, payload) = contest.finish();

        self.base.iter().filter(|_| entry.needs_base).for_each(Base::note_needed);
        checksum.update(&payload[..entry.kind.checked_len(entry.described, payload.len())]);
        let (original_len, payload_len) = (block.len(), payload.len());
        Ok(Summary { kind: entry.kind, original_len, payload_len, checksum: checksum.finalize() })
    }
}

/// A payload that has been written.
#[derive(Clone, Copy)]
struct Entry {
    kind: Kind,
    /// How many of its first bytes describe it.
    described: usize,
    needs_base: bool,
}

/// Keeps the smallest of the payloads for a block at the end of the output.
pub(super) struct Contest<'a> {
    kernel: Kernel,
    block: &'a [u8],
    out: &'a mut Buffer,
    start: usize,
    /// Where later entries are written.
    rival: &'a mut Buffer,
    leader: Option<Entry>,
    /// The shortest of those that need no base.
    least_alone: usize,
}

impl<'a> Contest<'a> {
    pub fn new(
        kernel: Kernel,
        block: &'a [u8],
        out: &'a mut Buffer,
        rival: &'a mut Buffer,
    ) -> Self {
        Self { kernel, block, start: out.len(), out, rival, leader: None, least_alone: block.len() }
    }

    /// The length that an entry has to beat.
    pub fn least(&self) -> usize {
        self.leader.map_or(self.block.len(), |_| self.out.len() - self.start)
    }

    pub fn least_alone(&self) -> usize {
        self.least_alone
    }

    /// Codes the streams of a model, and returns the payload's length.
    pub fn enter(&mut self, planning: Planning, preamble: &Preamble, streams: &[&[u8]]) -> usize {
        let (kernel, block, least) = (self.kernel, self.block, self.least());
        let classic_len = preamble.classic_kind().map(|_| block.len());
        let layout = coder::plan(kernel, planning, streams, classic_len, preamble.stock_offers());
        let mut writer = BitWriter::default();
        let kind = preamble.write(layout.dialect, block.len(), &mut writer);
        layout.write(kernel, &mut writer);
        let (description, body) = (writer.finish(), preamble.model.body(block.len()));

        self.rival.clear();
        let to = if self.leader.is_none() { &mut *self.out } else { &mut *self.rival };
        let before = to.len();
        for part in [&description, &block[..body.start], &block[body.end..]] {
            to.extend(part);
        }
        coder::write(kernel, &layout, streams, to);
        let (len, needs_base) = (to.len() - before, preamble.reference.is_some());

        if !needs_base {
            self.least_alone = self.least_alone.min(len);
        }
        // Of two that are equal, the one that needs no base is the safer.
        let wins =
            len < least || len == least && self.leader.is_some_and(|leader| leader.needs_base);
        if wins == self.leader.is_some() {
            self.out.truncate(self.start);
            self.out.extend(self.rival.bytes());
        }
        if wins {
            self.leader = Some(Entry { kind, described: description.len(), needs_base });
        }
        len
    }

    /// The winner, which is the block itself if nothing was smaller.
    fn finish(self) -> (Entry, &'a [u8]) {
        let entry = self.leader.unwrap_or_else(|| {
            self.out.extend(self.block);
            Entry { kind: Kind::Stored, described: 0, needs_base: false }
        });
        (entry, &self.out.bytes()[self.start..])
    }
}
