//! Writing a block's payload.

use super::cost::Cost;
use super::layout::{Coding, Layout};
use super::transform::{self, Choice, Shape, Transform};
use super::{Kind, Level, Summary, begin_checksum, plain, plan};
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::kernel::{EncodeTable, Kernel, Lanes};

/// Up to this size a sample says too little, and counting everything takes little time.
const MAX_SHORT_BLOCK: usize = 64 << 10;

/// How many transforms the thorough search plans in full.
const MAX_CANDIDATES: usize = 2;

/// Rows per call of a kernel, which bounds the spare room that the output needs.
const BATCH_ROWS: usize = 256;

pub(crate) struct BlockEncoder {
    kernel: Kernel,
    level: Level,
    planes: Buffer,
    /// The payload that tries to beat the default's.
    rival: Buffer,
}

/// A payload that has been written.
struct Written {
    transform: Transform,
    layout_len: usize,
}

impl BlockEncoder {
    pub fn new(kernel: Kernel, level: Level) -> Self {
        Self { kernel, level, planes: Buffer::default(), rival: Buffer::default() }
    }

    /// Appends the payload for `block`, which is at `offset` in its frame, to `out`.
    pub fn encode(&mut self, block: &[u8], offset: u64, out: &mut Buffer) -> Summary {
        let start = out.len();
        let mut checksum = begin_checksum(offset);
        checksum.update(block);

        let mut written = if block.len() <= MAX_SHORT_BLOCK {
            let choices = [transform::choose(self.kernel, block), Choice::NONE];
            write_cheapest(self.kernel, block, &choices, &mut self.planes, out)
        } else {
            let choice = transform::choose(self.kernel, block);
            let (shape, planes) = planes_of(self.kernel, block, choice, &mut self.planes);
            write(
                self.kernel,
                block,
                choice.transform,
                planes,
                &plan::quick(self.kernel, planes, shape),
                out,
            )
        };
        if self.level == Level::Best {
            let mut choices = transform::candidates(self.kernel, block);
            choices.truncate(MAX_CANDIDATES);
            self.rival.clear();
            let rival =
                write_cheapest(self.kernel, block, &choices, &mut self.planes, &mut self.rival);
            if self.rival.len() < out.len() - start {
                out.truncate(start);
                out.extend(self.rival.bytes());
                written = rival;
            }
        }

        let kind = if out.len() - start < block.len() {
            checksum.update(&out.bytes()[start..][..written.layout_len]);
            Kind::Coded(written.transform)
        } else {
            out.truncate(start);
            out.extend(block);
            Kind::Stored
        };
        Summary {
            kind,
            original_len: block.len(),
            payload_len: out.len() - start,
            checksum: checksum.finalize(),
        }
    }
}

/// The block's planes end to end, in `scratch` unless they are the block itself.
fn planes_of<'a>(
    kernel: Kernel,
    block: &'a [u8],
    choice: Choice,
    scratch: &'a mut Buffer,
) -> (Shape, &'a [u8]) {
    let shape =
        choice.transform.shape(block.len(), choice.head).expect("a transform that fits the block");
    if choice.transform == Transform::NONE {
        return (shape, block);
    }
    let planes = scratch.room(shape.body().len());
    transform::to_planes(kernel, choice.transform, &block[shape.body()], planes);
    (shape, planes)
}

/// Plans each of the choices thoroughly, and writes the cheapest.
fn write_cheapest(
    kernel: Kernel,
    block: &[u8],
    choices: &[Choice],
    scratch: &mut Buffer,
    out: &mut Buffer,
) -> Written {
    let mut choices = if choices.is_empty() { vec![Choice::NONE] } else { choices.to_vec() };
    choices.dedup();
    let mut cheapest: Option<(Cost, Choice, Layout)> = None;
    let mut planes: &[u8] = &[];
    for &choice in &choices {
        let shape;
        (shape, planes) = planes_of(kernel, block, choice, scratch);
        let (layout, cost) = plan::thorough(kernel, planes, shape);
        if cheapest.as_ref().is_none_or(|(least, ..)| cost < *least) {
            cheapest = Some((cost, choice, layout));
        }
    }
    let (_, choice, layout) = cheapest.expect("at least one choice");
    if choices.last() != Some(&choice) {
        planes = planes_of(kernel, block, choice, scratch).1;
    }
    write(kernel, block, choice.transform, planes, &layout, out)
}

/// Writes the layout, the literals, the plain code words and the lanes.
fn write(
    kernel: Kernel,
    block: &[u8],
    transform: Transform,
    planes: &[u8],
    layout: &Layout,
    out: &mut Buffer,
) -> Written {
    let layout_bytes = layout.to_bytes();
    out.extend(&layout_bytes);
    out.extend(&block[..layout.shape.head]);
    out.extend(&block[layout.shape.body().end..]);
    let mut plain_words = BitWriter::default();
    for segment in &layout.segments {
        let bytes = &planes[segment.range.clone()];
        match segment.coding {
            Coding::Stored => out.extend(bytes),
            Coding::Huffman(table) if layout.laned_len(segment) < bytes.len() => {
                plain::encode(
                    &layout.tables[table],
                    &bytes[layout.laned_len(segment)..],
                    &mut plain_words,
                );
            }
            _ => {}
        }
    }
    out.extend(&plain_words.finish());
    if layout.has_lanes {
        write_lanes(kernel, planes, layout, out);
    }
    Written { transform, layout_len: layout_bytes.len() }
}

fn write_lanes(kernel: Kernel, planes: &[u8], layout: &Layout, out: &mut Buffer) {
    let tables: Vec<_> = layout.tables.iter().map(|code| EncodeTable::new(kernel, code)).collect();
    let mut lanes = Lanes::END;
    for segment in layout.segments.iter().rev() {
        let Coding::Huffman(table) = segment.coding else { continue };
        for rows in planes[segment.range.clone()].as_chunks().0.rchunks(BATCH_ROWS) {
            let len = lanes.encode(&tables[table], rows, out.room(Lanes::room_for(rows.len())));
            out.advance(len);
        }
    }
    out.extend(&lanes.to_bytes());
}
