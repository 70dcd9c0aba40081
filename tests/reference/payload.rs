//! A coded payload: its parts in order, from the reference to the original bytes.

use super::conventions::{BitStream, crc, number, take};
use super::layout::{Layout, SegmentKind};
use super::recipe::{Recipe, undo_fill};
use super::{Result, require, words};

/// Returns the original bytes, and the start of the payload that the checksum covers.
pub fn coded_payload<'a>(
    kind: u8,
    size: usize,
    payload: &'a [u8],
    offset: u64,
    base: Option<&[u8]>,
) -> Result<(Vec<u8>, &'a [u8])> {
    let mut rest = payload;
    let base_bytes = match kind {
        0xC1 => base_bytes(take(&mut rest, 10)?, size, offset, base)?,
        // Subtracting zeros is the same as leaving the step out.
        _ => vec![0; size],
    };
    let mut bits = BitStream::new(rest);
    let layout = Layout::read(&mut bits, kind, size)?;
    take(&mut rest, bits.end()?)?;
    let checked = &payload[..payload.len() - rest.len()];

    let Recipe { head, e, .. } = layout.recipe;
    let body = head..head + layout.n * e;
    let (head, tail) = (take(&mut rest, head)?, take(&mut rest, size - body.end)?);
    let planes = planes(&layout, &joined_streams(&layout, rest)?)?;
    let elements = layout.recipe.undo(&planes, &base_bytes[body])?;
    Ok(([head, &elements, tail].concat(), checked))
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

/// Undoes the rounds. A plane's last stream is its deepest bitmap, so they go from last to first.
fn planes(layout: &Layout, mut streams: &[u8]) -> Result<Vec<Vec<u8>>> {
    let mut planes = Vec::new();
    for plane in &layout.planes {
        let own = plane.stream_lens().into_iter().map(|len| take(&mut streams, len));
        let own = own.collect::<Result<Vec<_>>>()?;
        let mut bytes = own[plane.rounds.len()].to_vec();
        for (round, kept) in plane.rounds.iter().zip(own).rev() {
            bytes = undo_fill(kept, &bytes, round.len, round.fill)?;
        }
        planes.push(bytes);
    }
    Ok(planes)
}
