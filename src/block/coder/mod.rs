//! The Huffman coder, from streams to bits and back. It knows nothing of models.
//!
//! `plan` cuts the streams into segments and chooses their tables, which makes a [`Layout`].
//! `payload` writes and reads that, and the code words.

mod payload;
mod plan;

use payload::LaneUse;
pub(super) use payload::{Layout, Payload, Stock, write};

use super::MAX_BLOCK;
use super::level::{MAX_SHORT_BLOCK, Planning};
use crate::kernel::{Kernel, LANES};

/// Fewer bands are decoded sooner without the lanes.
const MIN_LANED_BANDS: usize = 12;

/// From this many bands on, the classic lanes cost under a thousandth of a block. That is worth
/// paying, for they start sooner and release 1.0 can read them.
const MIN_CLASSIC_BANDS: usize = MAX_BLOCK / 4 / LANES;
const MIN_CLASSIC_BYTES: usize = MAX_BLOCK * 3 / 4;

/// The forms of a layout and its code words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// That of release 1.0, with no pairs, quarters or carrying lanes.
    Classic,
    Compact,
    /// Likewise, with the stock tables after its own.
    Stocked,
}

/// Chooses how `streams` are coded. `classic_len` is their block's length, if its model has a
/// classic form. Each stream may have the offer of a stock table.
pub(super) fn plan(
    kernel: Kernel,
    planning: Planning,
    streams: &[&[u8]],
    classic_len: Option<usize>,
    offers: &[Option<Stock>],
) -> Layout {
    let mut layout = plan::with_stock(kernel, planning, streams, offers, |streams| {
        let mut layout = match planning {
            Planning::Sampled | Planning::Hasty => plan::quick(kernel, planning, streams),
            Planning::Counted => plan::thorough(kernel, streams),
        };
        plan::pair_up(kernel, &mut layout, streams);
        layout
    });
    let classic_len =
        classic_len.filter(|_| layout.tables.iter().all(|table| table.pairs.is_none()));
    layout.lanes = match (layout.band_count(), classic_len, planning) {
        (..MIN_LANED_BANDS, ..) => LaneUse::None,
        // Even carrying lanes take a few bytes to describe.
        (_, Some(..=MAX_SHORT_BLOCK), Planning::Counted) => LaneUse::None,
        (MIN_CLASSIC_BANDS.., Some(MIN_CLASSIC_BYTES..), Planning::Sampled | Planning::Hasty) => {
            LaneUse::Padded
        }
        _ => payload::carry_words(kernel, &layout, streams),
    };
    if classic_len.is_some() && !matches!(layout.lanes, LaneUse::Carrying { .. }) {
        layout.dialect = Dialect::Classic;
    }
    layout
}
