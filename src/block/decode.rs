//! Reading a block's payload.

use std::cell::OnceCell;

use super::layout::{Coding, Layout, Segment};
use super::transform::{self, Transform};
use super::{Damage, Kind, Summary, begin_checksum, plain};
use crate::bits::BitReader;
use crate::buffer::Buffer;
use crate::code::Lookup;
use crate::kernel::{DecodeTable, Kernel, LANES, Lanes};

/// Bytes decoded at a time, so that the checksum finds them still in the cache.
const BATCH: usize = 512 * LANES;

pub(crate) struct BlockDecoder {
    kernel: Kernel,
    planes: Buffer,
}

impl BlockDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, planes: Buffer::default() }
    }

    /// Decodes the block at `offset` in its frame. `payload` and `block` have the sizes
    /// in `summary`; after an error, `block` holds nothing of use.
    pub fn decode(
        &mut self,
        summary: &Summary,
        offset: u64,
        payload: &[u8],
        block: &mut [u8],
    ) -> Result<(), Damage> {
        let mut checksum = begin_checksum(offset);
        let mut add = |bytes: &[u8]| checksum.update(bytes);
        match summary.kind {
            Kind::Stored => {
                for (from, to) in payload.chunks(BATCH).zip(block.chunks_mut(BATCH)) {
                    to.copy_from_slice(from);
                    add(to);
                }
            }
            Kind::Coded(transform) => {
                let (layout, layout_len) = Layout::parse(payload, transform, block.len())?;
                let mut source = Source::new(self.kernel, &layout, &payload[layout_len..])?;
                if transform == Transform::NONE {
                    source.decode_all(&layout.segments, block, &mut add)?;
                } else {
                    self.decode_transformed(transform, &mut source, block, &mut add)?;
                }
                source.finish()?;
                add(&payload[..layout_len]);
            }
        }
        require(checksum.finalize() == summary.checksum, Damage::Checksum)
    }

    fn decode_transformed(
        &mut self,
        transform: Transform,
        source: &mut Source,
        block: &mut [u8],
        mut inspect: impl FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let Layout { shape, segments, .. } = source.layout;
        let (head, tail) = (source.take_literals(shape.head), source.take_literals(shape.tail));
        let by_plane = || segments.chunk_by(|_, next| next.range.start % shape.plane_len != 0);
        // A plane that is stored whole is merged straight from the payload.
        let is_stored =
            |segments: &[Segment]| matches!(segments, [Segment { coding: Coding::Stored, .. }]);
        let coded_planes = by_plane().filter(|segments| !is_stored(segments)).count();
        let mut rooms =
            self.planes.room(coded_planes * shape.plane_len).chunks_mut(shape.plane_len);
        let mut planes = Vec::with_capacity(shape.width);
        for segments in by_plane() {
            if is_stored(segments) {
                planes.push(source.take_literals(shape.plane_len));
            } else {
                let plane = rooms.next().expect("room for every plane");
                source.decode_all(segments, plane, |_| {})?;
                planes.push(plane);
            }
        }
        block[..shape.head].copy_from_slice(head);
        block[shape.body().end..].copy_from_slice(tail);
        inspect(head);
        transform::from_planes(
            self.kernel,
            transform,
            &planes,
            &mut block[shape.body()],
            &mut inspect,
        );
        inspect(tail);
        Ok(())
    }
}

/// A check on the result of decoding. A fuzzer would hardly ever pass one, so `fuzz/run`
/// skips them, and the kernels can be compared on what they make of any bits.
fn require(holds: bool, otherwise: Damage) -> Result<(), Damage> {
    if holds || cfg!(huff_unchecked) { Ok(()) } else { Err(otherwise) }
}

/// The unread parts of a payload.
struct Source<'a> {
    kernel: Kernel,
    layout: &'a Layout,
    literals: &'a [u8],
    /// All that follows the literals. Plain words are read from its start, and the
    /// lanes' words from `top` down, until the two meet.
    coded: &'a [u8],
    plain_words: BitReader<'a>,
    top: usize,
    lanes: Lanes,
    /// Each table's two forms, made on first use.
    tables: Vec<(OnceCell<DecodeTable>, OnceCell<Lookup>)>,
}

impl<'a> Source<'a> {
    fn new(kernel: Kernel, layout: &'a Layout, rest: &'a [u8]) -> Result<Self, Damage> {
        let (literals, coded) = rest.split_at_checked(layout.literal_len()).ok_or(Damage::Bits)?;
        let (mut top, mut lanes) = (coded.len(), Lanes::END);
        if layout.has_lanes {
            lanes = coded.last_chunk().and_then(Lanes::from_bytes).ok_or(Damage::Bits)?;
            top -= Lanes::STORED_BYTES;
        }
        let tables = layout.tables.iter().map(|_| Default::default()).collect();
        Ok(Self {
            kernel,
            layout,
            literals,
            coded,
            plain_words: BitReader::new(coded),
            top,
            lanes,
            tables,
        })
    }

    fn take_literals(&mut self, count: usize) -> &'a [u8] {
        self.literals.split_off(..count).expect("the layout counted its literals")
    }

    /// Fills `out` with consecutive segments, and shows each finished part to `inspect`.
    fn decode_all(
        &mut self,
        segments: &[Segment],
        out: &mut [u8],
        mut inspect: impl FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let (mut done, mut inspected) = (0, 0);
        for segment in segments {
            let end = done + segment.range.len();
            while done < end {
                let part = &mut out[done..end.min(done + BATCH)];
                self.decode(segment.coding, part)?;
                done += part.len();
                if done - inspected >= BATCH / 2 || done == out.len() {
                    inspect(&out[inspected..done]);
                    inspected = done;
                }
            }
        }
        Ok(())
    }

    fn decode(&mut self, coding: Coding, mut out: &mut [u8]) -> Result<(), Damage> {
        match coding {
            Coding::Stored => out.copy_from_slice(self.take_literals(out.len())),
            Coding::Run(byte) => out.fill(byte),
            Coding::Huffman(index) => {
                let (code, (table, lookup)) = (&self.layout.tables[index], &self.tables[index]);
                if self.layout.has_lanes {
                    let table = table.get_or_init(|| DecodeTable::new(self.kernel, code));
                    let (rows, rest) = out.as_chunks_mut();
                    self.top =
                        self.lanes.decode(table, self.coded, self.top, rows).ok_or(Damage::Bits)?;
                    out = rest;
                }
                if !out.is_empty() {
                    plain::decode(
                        lookup.get_or_init(|| Lookup::new(code)),
                        &mut self.plain_words,
                        out,
                    );
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<(), Damage> {
        let is_used_up = self.plain_words.finish() == Some(self.top) && self.lanes.is_at_end();
        require(is_used_up, Damage::Bits)
    }
}
