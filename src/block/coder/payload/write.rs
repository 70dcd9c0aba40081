//! Writing the streams as their layout says.

use std::cell::OnceCell;

use super::layout::{Coded, Coding, LaneUse, Layout};
use super::plain;
use crate::bits::{BitReader, BitWriter};
use crate::kernel::{EncodeTable, Kernel, LANES, Lanes, carry};
use crate::memory::{Buffer, Scratch};

/// Bands per call of a kernel, which bounds the spare room that the output needs.
const BATCH_BANDS: usize = 256;

/// The use of the lanes in which they carry plain words, if there are enough bands for that.
pub(in crate::block) fn carry_words(kernel: Kernel, layout: &Layout, streams: &[&[u8]]) -> LaneUse {
    let mut scratch = Scratch::default();
    let mut bits_of = |table: usize, bytes: &[u8]| {
        let table = &layout.tables[table];
        plain::bit_len(&table.code, table.symbols(kernel, bytes, &mut scratch))
    };
    let rests = layout
        .whole_bands()
        .map(|coded| bits_of(coded.table, &coded.segment.bytes(streams)[coded.laned..]));
    let (mut bits, mut plain_bands) = (rests.sum::<usize>(), 0);
    for Coded { segment, table, laned } in layout.whole_bands().rev() {
        for band in segment.bytes(streams)[..laned].rchunks(layout.tables[table].band_bytes()) {
            if bits >= carry::USUAL_BITS {
                return LaneUse::Carrying { plain_bands };
            }
            bits += bits_of(table, band);
            plain_bands += 1;
        }
    }
    LaneUse::None
}

/// Appends the stored segments, the plain words and the lanes.
pub(in crate::block) fn write(
    kernel: Kernel,
    layout: &Layout,
    streams: &[&[u8]],
    out: &mut Buffer,
) {
    for segment in layout.segments.iter().filter(|segment| segment.coding == Coding::Stored) {
        out.extend(segment.bytes(streams));
    }
    let (coded, mut writer, mut scratch) =
        (layout.coded(), BitWriter::default(), Scratch::default());
    for Coded { segment, table, laned } in
        coded.iter().filter(|coded| coded.laned < coded.segment.range.len())
    {
        let table = &layout.tables[*table];
        let symbols = table.symbols(kernel, &segment.bytes(streams)[*laned..], &mut scratch);
        kernel.vectorized(
            #[inline(always)]
            || plain::encode(table.words(), symbols, layout.has_quarters(), &mut writer),
        );
    }
    let (bit_len, mut plain_words) = (writer.bit_len(), writer.finish());
    let mut encode = |mut lanes: Lanes, out: &mut Buffer| {
        let prepared: Vec<_> = layout.tables.iter().map(|_| OnceCell::new()).collect();
        for &Coded { segment, table: index, laned } in coded.iter().rev() {
            let table = &layout.tables[index];
            for bytes in segment.bytes(streams)[..laned].rchunks(BATCH_BANDS * LANES) {
                let (bands, _) = table.symbols(kernel, bytes, &mut scratch).as_chunks();
                let prepared =
                    prepared[index].get_or_init(|| EncodeTable::new(kernel, table.words()));
                let len = lanes.encode(prepared, bands, out.room(Lanes::room_for(bands.len())));
                out.advance(len);
            }
        }
        lanes
    };
    match layout.lanes {
        LaneUse::None => out.extend(&plain_words),
        LaneUse::Padded => {
            out.extend(&plain_words);
            let lanes = encode(Lanes::END, out);
            out.extend(&lanes.to_bytes());
        }
        LaneUse::Carrying { .. } => {
            plain_words.resize(plain_words.len().max(carry::FIXED_BYTES), 0);
            let (fixed, rest) = plain_words.split_first_chunk().expect("it was padded");
            let (mut rest, mut writer) = (BitReader::new(rest), BitWriter::default());
            let end = kernel.vectorized(
                #[inline(always)]
                || carry::read(fixed, &mut rest),
            );
            writer.copy(&mut rest, bit_len.saturating_sub(8 * carry::FIXED_BYTES));
            out.extend(&writer.finish());
            let start = encode(end, out);
            out.extend(&kernel.vectorized(
                #[inline(always)]
                || carry::to_stored(&start),
            ));
        }
    }
}
