//! A coded payload: its parts in order, from the reference to the original bytes.

use super::conventions::{BitStream, crc, number, take};
use super::further::Further;
use super::layout::{Layout, SegmentKind};
use super::numbers::Numbers;
use super::{Result, model, require, words};

/// Returns the original bytes, and the start of the payload that the checksum covers.
pub fn coded_payload<'a>(
    kind: u8,
    size: usize,
    payload: &'a [u8],
    offset: u64,
    base: Option<&[u8]>,
) -> Result<(Vec<u8>, &'a [u8])> {
    let mut rest = payload;
    let [has_reference, has_stock] =
        if kind == 0xC2 { flags(take(&mut rest, 2)?)? } else { [kind == 0xC1, false] };
    let base_bytes = match has_reference {
        true => Some(base_bytes(take(&mut rest, 10)?, size, offset, base)?),
        false => None,
    };
    let mut bits = BitStream::new(rest);
    let is_classic = !matches!(kind, 0xC0..=0xC2);
    let model = match kind {
        0xC2 => model::read(&mut bits, size)?,
        _ => Box::new(Numbers::read(
            &mut bits,
            is_classic.then_some(kind),
            Further::default(),
            size,
        )?),
    };
    let stream_lens = model.stream_lens();
    let layout = Layout::read(&mut bits, is_classic, has_stock, &stream_lens)?;
    take(&mut rest, bits.end()?)?;
    let checked = if kind == 0xC2 { payload } else { &payload[..payload.len() - rest.len()] };

    let literals = take(&mut rest, model.literal_count())?;
    let mut joined = &joined_streams(&layout, rest)?[..];
    let streams = stream_lens.iter().map(|&len| take(&mut joined, len));
    let streams = streams.collect::<Result<Vec<_>>>()?;
    Ok((model.bytes(literals, &streams, base_bytes.as_deref())?, checked))
}

/// Returns whether a reference follows, and whether there are stock tables.
fn flags(pair: &[u8]) -> Result<[bool; 2]> {
    require(pair[0] ^ 0xA5 == pair[1], "damaged flags")?;
    require(pair[0] <= 3, "reserved flag")?;
    Ok([pair[0] & 1 != 0, pair[0] & 2 != 0])
}

fn base_bytes(reference: &[u8], size: usize, offset: u64, base: Option<&[u8]>) -> Result<Vec<u8>> {
    let check = crc(0, &reference[..8]) & 0xFFFF;
    require(number(&reference[8..]) == check.into(), "damaged reference")?;
    let base = base.ok_or("missing base")?;
    let start = i128::from(offset) + i128::from(number(&reference[..4]) as i32);
    let byte = |at| usize::try_from(at).ok().and_then(|at| base.get(at).copied()).unwrap_or(0);
    let bytes: Vec<u8> = (start..).take(size).map(byte).collect();
    require(number(&reference[4..8]) == crc(0, &bytes).into(), "wrong base")?;
    Ok(bytes)
}

/// All streams, end to end. `rest` is the payload from the first stored segment on.
fn joined_streams(layout: &Layout, mut rest: &[u8]) -> Result<Vec<u8>> {
    let is_stored = |kind| matches!(kind, SegmentKind::Stored);
    let stored = layout.segments.iter().filter(|segment| is_stored(segment.kind));
    let mut literals = take(&mut rest, stored.map(|segment| segment.len).sum())?;
    let mut huffman = words::huffman_segments(layout, rest)?.into_iter();

    let mut bytes = Vec::new();
    for segment in &layout.segments {
        match segment.kind {
            SegmentKind::Stored => bytes.extend(take(&mut literals, segment.len)?),
            SegmentKind::Run(byte) => bytes.extend(vec![byte; segment.len]),
            SegmentKind::Huffman(_) => bytes.extend(huffman.next().unwrap()),
        }
    }
    Ok(bytes)
}
