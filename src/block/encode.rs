//! From a block to its payload.

use std::io;

use super::base::{self, Base, Reference};
use super::coder::{self, Dialect};
use super::level::Effort;
use super::model::numbers::{self, Recipe};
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
    numbers: numbers::Splitter,
    base: Scratch,
    /// The payload that tries to beat the default's.
    rival: Buffer,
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
        Self { kernel, effort: level.effort(), base, scratch: MEMORY.take() }
    }

    /// Appends the payload for `block`, which is at `offset` in its frame, to `out`.
    /// Only reading the base can fail.
    pub fn encode(&mut self, block: &[u8], offset: u64, out: &mut Buffer) -> io::Result<Summary> {
        let (start, Memory { numbers, base, rival }) = (out.len(), &mut *self.scratch);
        let mut checksum = begin_checksum(offset);
        checksum.update(block);

        let base = match &self.base {
            Some(source) => base::align(
                self.kernel,
                self.effort.numbers.is_thorough,
                block,
                source,
                offset,
                base,
            )?,
            None => None,
        };
        let subject = Subject { kernel: self.kernel, block, base };
        let find = |effort: &Effort, numbers: &mut numbers::Splitter| {
            numbers.find(self.kernel, &effort.numbers, block, base.map(|(_, bytes)| bytes))
        };
        let first = self.effort.rival.unwrap_or(self.effort);
        let recipe = find(first, numbers)[0];
        let mut written = subject.write(recipe, first, numbers, out);
        if self.effort.rival.is_some() {
            for recipe in find(self.effort, numbers) {
                rival.clear();
                let challenger = subject.write(recipe, self.effort, numbers, rival);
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
    fn write(
        self,
        recipe: Recipe,
        effort: &Effort,
        numbers: &mut numbers::Splitter,
        out: &mut Buffer,
    ) -> Written {
        let Self { kernel, block, .. } = self;
        let base = self.base.filter(|_| recipe.has_base);
        let (outline, streams) =
            numbers.split(kernel, &effort.numbers, recipe, block, base.map(|(_, bytes)| bytes));
        let classic = outline.recipe.to_kind();
        let layout = coder::plan(kernel, effort.planning, &streams, classic.map(|_| block.len()));
        let kind = match (classic, layout.dialect) {
            (Some(kind), Dialect::Classic) => Kind::Classic(kind),
            _ if recipe.has_base => Kind::Based,
            _ => Kind::Recipe,
        };

        let reference =
            base.map(|(displacement, bytes)| Reference::new(displacement, bytes).to_bytes());
        let mut writer = BitWriter::after(reference.as_ref().map_or(&[], |bytes| bytes));
        outline.write(kind, &mut writer);
        layout.write(kernel, &mut writer);
        let description = writer.finish();
        out.extend(&description);
        out.extend(&block[..outline.shape.body.start]);
        out.extend(&block[outline.shape.body.end..]);
        coder::write(kernel, &layout, &streams, out);
        Written { kind, described: description.len() }
    }
}
