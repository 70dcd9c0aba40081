//! The symbols of the Huffman segments: which come from the lanes, and the plain ones.

use super::conventions::{BAND, BitStream};
use super::lanes::Lanes;
use super::layout::{Layout, SegmentKind};
use super::table::{Code, Table};
use super::{Result, require};

struct HuffmanSegment<'a> {
    table: &'a Table,
    symbol_count: usize,
    symbols: Vec<u8>,
}

/// Each Huffman segment's bytes. `rest` is the payload after the literals.
pub fn huffman_segments(layout: &Layout, rest: &[u8]) -> Result<Vec<Vec<u8>>> {
    let mut segments = Vec::new();
    for segment in &layout.segments {
        if let SegmentKind::Huffman(index) = segment.kind {
            let table = &layout.tables[index];
            let symbol_count = segment.len / table.bytes_per_symbol();
            segments.push(HuffmanSegment { table, symbol_count, symbols: Vec::new() });
        }
    }

    // The lanes go first, since only they can tell where the plain words end.
    let (carried, plain_words) = match layout.has_lanes {
        true => lane_bands(layout, &mut segments, rest)?,
        false => (Vec::new(), rest),
    };
    let mut bits = BitStream::after(carried, plain_words);
    for segment in &mut segments {
        let s = segment.symbol_count - segment.symbols.len();
        let is_quartered = !layout.is_classic && s >= 256;
        segment.symbols.extend(plain_symbols(&mut bits, &segment.table.code, s, is_quartered)?);
    }
    require(plain_words.is_empty() || bits.bits_left() < 8, "plain words left over")?;
    while bits.bits_left() > 0 {
        require(!bits.bit()?, "left-over bits are not zero")?;
    }
    Ok(segments.into_iter().map(|segment| segment.table.bytes(segment.symbols)).collect())
}

/// Decodes the bands that are not plain. Returns the bits that the lanes carry, and the plain words.
fn lane_bands<'a>(
    layout: &Layout,
    segments: &mut [HuffmanSegment],
    rest: &'a [u8],
) -> Result<(Vec<bool>, &'a [u8])> {
    let all_bands: usize = segments.iter().map(|segment| segment.symbol_count / BAND).sum();
    let mut bands_left = all_bands.checked_sub(layout.plain_bands).ok_or("too many plain bands")?;
    let mut lanes = if layout.is_classic { Lanes::classic(rest)? } else { Lanes::carrying(rest)? };
    for segment in segments {
        for _ in 0..bands_left.min(segment.symbol_count / BAND) {
            segment.symbols.extend(lanes.band(&segment.table.code)?);
            bands_left -= 1;
        }
    }
    if layout.is_classic {
        require(lanes.are_spent(), "lane does not end with 17 zero bits")?;
        return Ok((Vec::new(), lanes.stack));
    }
    Ok((lanes.carried_bits(), lanes.stack))
}

fn plain_symbols(
    bits: &mut BitStream,
    code: &Code,
    s: usize,
    is_quartered: bool,
) -> Result<Vec<u8>> {
    let (q, field_count) = (s / 4, if is_quartered { 3 } else { 0 });
    let fields = (0..field_count).map(|_| bits.number_up_to(11 * q)).collect::<Result<Vec<_>>>()?;
    let mut symbols = Vec::new();
    for field in fields {
        let start = bits.position;
        for _ in 0..q {
            symbols.push(code.symbol(|| bits.bit())?);
        }
        require(bits.position - start == field, "quarter field is not exact")?;
    }
    while symbols.len() < s {
        symbols.push(code.symbol(|| bits.bit())?);
    }
    Ok(symbols)
}
