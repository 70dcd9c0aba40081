//! Cutting streams into segments, and choosing the tables that code them.
//!
//! Runs are found first. The rest is cut into chunks, and chunks with like statistics
//! form a cluster that shares one table, wherever in the block they lie.

mod cluster;
mod pairs;
mod quick;
mod runs;
mod stock;
mod thorough;

pub(super) use pairs::pair_up;
pub(super) use quick::plan as quick;
pub(super) use stock::with_stock;
pub(super) use thorough::plan as thorough;

use super::Dialect;
use super::payload::{Coding, LaneUse, Layout, Segment, Stock, Table};
use crate::code::ByteCode;

/// Joins like neighbours among `chunks`, whose tables index `codes`. The chunks of a
/// cluster that got no code are stored.
fn assemble(chunks: Vec<Segment>, codes: Vec<Option<ByteCode>>) -> Layout {
    let mut tables = Vec::new();
    let mut keep = |code| {
        tables.push(Table::new(code, None));
        Coding::Huffman(tables.len() - 1)
    };
    let codings: Vec<_> =
        codes.into_iter().map(|code| code.map_or(Coding::Stored, &mut keep)).collect();

    let mut segments = Vec::with_capacity(chunks.len() + Stock::COUNT);
    for mut chunk in chunks {
        if let Coding::Huffman(cluster) = chunk.coding {
            chunk.coding = codings[cluster];
        }
        append(&mut segments, chunk);
    }
    Layout { dialect: Dialect::Compact, lanes: LaneUse::None, tables, segments }
}

/// Adds a segment, or lengthens the last if that is coded alike.
fn append(segments: &mut Vec<Segment>, next: Segment) {
    match segments.last_mut() {
        Some(last) if (last.stream, last.coding) == (next.stream, next.coding) => {
            last.range.end = next.range.end
        }
        _ => segments.push(next),
    }
}
