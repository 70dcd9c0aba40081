//! From a block to its payload.

use std::io;

use super::base::{Base, Reference};
use super::cost::{BIT, Cost};
use super::outline::Outline;
use super::payload::{self, LaneUse};
use super::recipe::Recipe;
use super::steps::sparse::Plane;
use super::steps::{self, Palette, Source};
use super::{Kind, Level, MAX_BLOCK, MAX_SHORT_BLOCK, Summary, begin_checksum, plan, search};
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, LANES};
use crate::pool::{Pool, Pooled};
use crate::scratch::Scratch;

/// Fewer rows are decoded sooner without the lanes.
const MIN_LANED_ROWS: usize = 12;

/// From this many rows on, the classic lanes cost under a thousandth of a block. That is worth
/// paying, for they start sooner and release 1.0 can read them.
const MIN_CLASSIC_ROWS: usize = MAX_BLOCK / 4 / LANES;
const MIN_CLASSIC_BLOCK: usize = MAX_BLOCK * 3 / 4;

pub(crate) struct BlockEncoder<'a> {
    kernel: Kernel,
    level: Level,
    base: Option<Base<'a>>,
    scratch: Pooled<Memory>,
}

#[derive(Default)]
struct Memory {
    steps: StepMemory,
    base: Scratch,
    /// The payload that tries to beat the default's.
    rival: Buffer,
}

#[derive(Default)]
struct StepMemory {
    palette: Palette,
    planes: Scratch,
    streams: Scratch,
}

static MEMORY: Pool<Memory> = Pool::new();

/// A block, and the bytes of the base that are most like it.
#[derive(Clone, Copy)]
struct Subject<'a> {
    kernel: Kernel,
    block: &'a [u8],
    base: Option<(i32, &'a [u8])>,
}

/// A payload that has been written.
struct Written {
    kind: Kind,
    /// How many of its first bytes describe it.
    described: usize,
}

impl<'a> BlockEncoder<'a> {
    pub fn new(kernel: Kernel, level: Level, base: Option<Base<'a>>) -> Self {
        Self { kernel, level, base, scratch: MEMORY.take() }
    }

    /// Appends the payload for `block`, which is at `offset` in its frame, to `out`.
    /// Only reading the base can fail.
    pub fn encode(&mut self, block: &[u8], offset: u64, out: &mut Buffer) -> io::Result<Summary> {
        let (start, Memory { steps, base, rival }) = (out.len(), &mut *self.scratch);
        let mut checksum = begin_checksum(offset);
        checksum.update(block);

        let base = match &self.base {
            Some(source) => search::align(self.kernel, self.level, block, source, offset, base)?,
            None => None,
        };
        let subject = Subject { kernel: self.kernel, block, base };
        let find = |level, steps: &mut StepMemory| {
            search::find(
                self.kernel,
                level,
                block,
                base.map(|(_, bytes)| bytes),
                &mut steps.palette,
            )
        };
        let first_level = if self.level == Level::Fast { Level::Fast } else { Level::Default };
        let recipe = find(first_level, steps)[0];
        let mut written = subject.write(recipe, first_level, steps, out);
        if self.level == Level::Best {
            for recipe in find(Level::Best, steps) {
                rival.clear();
                let challenger = subject.write(recipe, Level::Best, steps, rival);
                if rival.len() < out.len() - start {
                    out.truncate(start);
                    out.extend(rival.bytes());
                    written = challenger;
                }
            }
        }

        if out.len() - start >= block.len() {
            out.truncate(start);
            out.extend(block);
            written = Written { kind: Kind::Stored, described: 0 };
        }
        self.base.iter().filter(|_| written.kind == Kind::Based).for_each(Base::note_needed);
        checksum.update(&out.bytes()[start..][..written.described]);
        let (original_len, payload_len) = (block.len(), out.len() - start);
        Ok(Summary { kind: written.kind, original_len, payload_len, checksum: checksum.finalize() })
    }
}

impl Subject<'_> {
    /// Appends the payload for a recipe, whose palette is in `scratch`.
    fn write(
        self,
        recipe: Recipe,
        level: Level,
        scratch: &mut StepMemory,
        out: &mut Buffer,
    ) -> Written {
        let Self { kernel, block, .. } = self;
        let base = self.base.filter(|_| recipe.has_base);
        let shape = recipe.shape(block.len()).expect("a recipe that fits the block");
        let source = Source::new(recipe.elements, block, base.map(|(_, bytes)| bytes));
        let (planes, kept) = steps::to_planes(
            kernel,
            &recipe,
            &shape,
            source,
            &scratch.palette,
            &mut scratch.planes,
        );

        let least_gain: Cost = if level == Level::Best { BIT / 40 } else { BIT / 10 };
        let fill_of = |plane: &[u8]| plan::fill_of(kernel, plane, least_gain);
        let mut room =
            scratch.streams.room(planes.iter().map(|plane| Plane::room(plane.len())).sum());
        let mut streams = Vec::with_capacity(planes.len());
        let thin = |plane| Plane::thin(kernel, plane, fill_of, &mut room, &mut streams);
        let planes: Vec<_> = planes.into_iter().map(thin).collect();
        let has_sparse_planes = planes.iter().any(|plane| !plane.levels.is_empty());
        let outline =
            Outline { recipe: Recipe { has_sparse_planes, ..recipe }, shape, kept, planes };

        let mut layout = match level == Level::Best {
            true => plan::thorough(kernel, &streams),
            false => plan::quick(kernel, &streams),
        };
        plan::pair_up(kernel, &mut layout, &streams);
        let has_pairs = layout.tables.iter().any(|table| table.pairs.is_some());
        let classic = outline.recipe.to_kind().filter(|_| !has_pairs);
        layout.lanes = match (layout.row_count(), classic, level) {
            (..MIN_LANED_ROWS, ..) => LaneUse::None,
            // Even carrying lanes take a few bytes to describe.
            (_, Some(_), Level::Best) if block.len() <= MAX_SHORT_BLOCK => LaneUse::None,
            (MIN_CLASSIC_ROWS.., Some(_), Level::Default | Level::Fast)
                if block.len() >= MIN_CLASSIC_BLOCK =>
            {
                LaneUse::Padded
            }
            _ => payload::carry_words(kernel, &layout, &streams),
        };
        let kind = match (classic, layout.lanes) {
            (Some(kind), LaneUse::None | LaneUse::Padded) => Kind::Classic(kind),
            _ if recipe.has_base => Kind::Based,
            _ => Kind::Recipe,
        };

        let reference = base.map(|(shift, bytes)| Reference::new(shift, bytes).to_bytes());
        let mut writer = BitWriter::after(reference.as_ref().map_or(&[], |bytes| bytes));
        outline.write(kind, &mut writer);
        layout.write(kernel, kind, &mut writer);
        let description = writer.finish();
        out.extend(&description);
        out.extend(&block[..outline.shape.body.start]);
        out.extend(&block[outline.shape.body.end..]);
        payload::write(kernel, kind, &layout, &streams, out);
        Written { kind, described: description.len() }
    }
}
