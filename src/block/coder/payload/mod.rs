//! The Huffman coding of a block's streams: the layout, the literals and the code words.

mod layout;
mod lengths;
mod plain;
mod read;
mod stock;
mod table;
mod write;

pub(in crate::block) use layout::Layout;
pub(super) use layout::{Coding, LaneUse, Segment};
pub(in crate::block) use read::Payload;
pub(in crate::block) use stock::Stock;
pub(super) use table::Table;
pub(super) use write::carry_words;
pub(in crate::block) use write::write;
