//! Cutting planes into segments, and choosing the tables that code them.
//!
//! Runs are found first. The rest is cut into chunks, and chunks with like statistics
//! form a cluster that shares one table, wherever in the block they lie.

mod cluster;
mod quick;
mod runs;
mod thorough;

pub(super) use quick::plan as quick;
pub(super) use thorough::plan as thorough;

use super::layout::{Coding, Layout, Segment};
use super::transform::Shape;
use crate::code::ByteCode;

/// Up to this many coded bytes, the lanes' state would cost over a hundredth of them.
const MAX_PLAIN: usize = 64 << 10;

/// Joins like neighbours among `chunks`, whose tables index `codes`. The chunks of a
/// cluster that got no code are stored.
fn assemble(shape: Shape, chunks: Vec<Segment>, codes: Vec<Option<ByteCode>>) -> Layout {
    let mut tables = Vec::new();
    let mut keep = |code| {
        tables.push(code);
        Coding::Huffman(tables.len() - 1)
    };
    let codings: Vec<_> =
        codes.into_iter().map(|code| code.map_or(Coding::Stored, &mut keep)).collect();

    let mut segments: Vec<Segment> = Vec::new();
    for mut chunk in chunks {
        if let Coding::Huffman(cluster) = chunk.coding {
            chunk.coding = codings[cluster];
        }
        match segments.last_mut() {
            Some(last)
                if last.coding == chunk.coding && chunk.range.start % shape.plane_len != 0 =>
            {
                last.range.end = chunk.range.end;
            }
            _ => segments.push(chunk),
        }
    }
    let coded = segments.iter().filter(|segment| matches!(segment.coding, Coding::Huffman(_)));
    let has_lanes = coded.map(|segment| segment.range.len()).sum::<usize>() > MAX_PLAIN;
    Layout { shape, has_lanes, tables, segments }
}
