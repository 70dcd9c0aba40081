//! The Huffman coding of a block's streams: the layout, the literals and the code words.

mod layout;
mod lengths;
mod plain;
mod read;
mod table;
mod write;

pub(super) use layout::{Coding, LaneUse, Layout, Segment};
pub(super) use read::Payload;
pub(super) use table::Table;
pub(super) use write::{carry_words, write};
