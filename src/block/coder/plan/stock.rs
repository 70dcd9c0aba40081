//! Giving stock tables to the streams that are too short to pay for their own.

use crate::block::coder::Dialect;
use crate::block::coder::payload::{Coding, Layout, Segment, Stock};
use crate::block::cost::{self, BIT, BYTE, Cost, Prices};
use crate::block::level::{MAX_SHORT_BLOCK, Planning};
use crate::code::{ByteCode, Counts};
use crate::kernel::Kernel;

/// On the ordinary files of the benchmarks, a longer stream hardly ever gains.
const MOST_BYTES: usize = 2 << 10;
/// What sparing a table is worth where speed counts. From 0 to 10, sizes change by under 0.6%.
const SLACK: Cost = 6 * BYTE;

/// Leaves to `plan` the streams that their `offers` do not suit.
pub(in crate::block) fn with_stock(
    kernel: Kernel,
    planning: Planning,
    streams: &[&[u8]],
    offers: &[Option<Stock>],
    plan: impl FnOnce(&[&[u8]]) -> Layout,
) -> Layout {
    // With many segments, the longer numbers of their tables would cost more than is saved.
    if offers.is_empty() || streams.iter().map(|bytes| bytes.len()).sum::<usize>() > MAX_SHORT_BLOCK
    {
        return plan(streams);
    }
    let (tables, mut rest) = (Stock::tables(), streams.to_vec());
    let slack = if planning == Planning::Sampled { SLACK } else { 0 };
    let mut taken = Vec::with_capacity(offers.len());
    for (stream, (bytes, &offer)) in rest.iter_mut().zip(offers).enumerate() {
        if let Some(stock) = offer.filter(|_| (1..=MOST_BYTES).contains(&bytes.len()))
            && kernel.vectorized(
                #[inline(always)]
                || suits(&tables[stock as usize].code, bytes, slack),
            )
        {
            taken.push((stream, stock));
            *bytes = &[];
        }
    }
    let mut layout = plan(&rest);
    if !taken.is_empty() {
        layout.segments.extend(taken.into_iter().map(|(stream, stock)| Segment {
            stream,
            range: 0..streams[stream].len(),
            coding: Coding::Huffman(layout.tables.len() + stock as usize),
        }));
        layout.segments.sort_by_key(|segment| segment.stream);
        layout.tables.extend(tables);
        layout.dialect = Dialect::Stocked;
    }
    layout
}

/// Whether `code` covers `bytes`, and does better than a run, storing or a table of their own.
#[inline(always)]
fn suits(code: &ByteCode, bytes: &[u8], slack: Cost) -> bool {
    let mut counts: Counts = [0; 256];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let pairs = counts.iter().zip(code.lengths());
    let is_covered = pairs.fold(true, |all, (&count, &length)| all & ((count == 0) | (length > 0)));
    let distinct = cost::distinct(&counts);
    let own = match distinct {
        1 => BYTE,
        _ => Prices::estimate(&counts).of(&counts) + cost::of_table(distinct) + slack,
    };
    let numbered = Prices::from_lengths(code.lengths()).of(&counts) + 3 * BIT;
    is_covered && numbered < own.min(bytes.len() as Cost * BYTE)
}
