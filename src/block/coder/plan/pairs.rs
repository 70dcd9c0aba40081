//! Giving a table for pairs of bytes to segments in which few values occur.

use std::rc::Rc;

use crate::block::coder::payload::{Coding, Layout, Segment, Table};
use crate::block::cost::{self, BIT, Cost};
use crate::code::{ByteCode, ByteSet, Counts, MAX_LEN, Tally};
use crate::kernel::{Alphabet, Kernel, LANES};

/// Fewer bytes are coded before a second table is built.
const MIN_BYTES: usize = 48 << 10;
const PIECE: usize = 32;
const PIECES: usize = 192;
/// A stretch this long keeps its old table if it has a value that the new one lacks.
const STRETCH: usize = 16 * LANES;

/// Changes the tables for which pairs are no larger, since they are coded twice as fast.
pub(in crate::block) fn pair_up(kernel: Kernel, layout: &mut Layout, streams: &[&[u8]]) {
    for index in 0..layout.tables.len() {
        let is_own = |segment: &&Segment| segment.coding == Coding::Huffman(index);
        let code = &layout.tables[index].code;
        // A seventeenth value with a short word is too common to be left to the old table.
        let has_many = code
            .by_rank()
            .get(16)
            .is_some_and(|&value| usize::from(code.lengths()[usize::from(value)]) < 8);
        if has_many || layout.tables.len() == Layout::MAX_TABLES {
            continue;
        }
        let parts: Vec<_> =
            layout.segments.iter().filter(is_own).map(|segment| segment.bytes(streams)).collect();
        let Some((table, allowed)) = table_for(kernel, code, &parts) else { continue };
        let is_all_allowed = code.by_rank().iter().all(|&value| allowed.contains(value));
        let fits = |bytes: &[u8]| {
            let mut present = allowed;
            if !is_all_allowed {
                kernel.mark_present(bytes, &mut present);
            }
            present == allowed && bytes.len().is_multiple_of(2)
        };
        let (paired, mut segments) = (Coding::Huffman(layout.tables.len()), Vec::new());
        for segment in &layout.segments {
            let step = if is_own(&segment) { STRETCH } else { segment.range.len() };
            for start in segment.range.clone().step_by(step) {
                let mut part =
                    Segment { range: start..segment.range.end.min(start + step), ..*segment };
                if is_own(&segment) && fits(part.bytes(streams)) {
                    part.coding = paired;
                }
                super::append(&mut segments, part);
            }
        }
        layout.tables.push(table);
        layout.segments = segments;
        // The old table stays only if it is still used.
        if !layout.segments.iter().any(|segment| is_own(&segment)) {
            layout.tables.swap_remove(index);
            let moved = layout.segments.iter_mut().filter(|segment| segment.coding == paired);
            moved.for_each(|segment| segment.coding = Coding::Huffman(index));
        }
    }
}

/// The table for pairs in `parts` and the bytes that it covers, unless a sample is smaller with `single`.
fn table_for(kernel: Kernel, single: &ByteCode, parts: &[&[u8]]) -> Option<(Rc<Table>, ByteSet)> {
    let len: usize = parts.iter().map(|part| part.len()).sum();
    if len < MIN_BYTES {
        return None;
    }
    let mut sample = Vec::with_capacity(PIECE * PIECES);
    for stretch in parts.iter().flat_map(|part| part.chunks_exact(len / PIECES / PIECE * PIECE)) {
        let (pieces, _) = stretch.as_chunks::<PIECE>();
        sample.extend(pieces[cost::scatter(sample.len(), pieces.len())]);
    }
    let counts = count(&sample);
    // With few values, all are taken. Of more, the rare ones would waste the code space.
    let is_taken = |&value: &u8| single.by_rank().len() <= 8 || counts[usize::from(value)] > 2;
    let values: Vec<_> = single.by_rank().iter().copied().filter(is_taken).collect();
    let (alphabet, mut covered) = (Alphabet::for_packing(&values)?, ByteSet::default());
    values.iter().for_each(|&value| covered.insert(value));
    let taken: usize = values.iter().map(|&value| usize::from(counts[usize::from(value)])).sum();
    if taken + 4 < sample.len() || sample.len() < PIECE * PIECES / 2 {
        return None;
    }
    let mut symbols = vec![0; sample.len() / 2];
    kernel.pack_pairs(&alphabet, &sample, &mut symbols);
    let pair_counts = count(&symbols);
    let is_covered =
        |half: usize| alphabet.values().get(half).is_some_and(|&value| covered.contains(value));
    let floor = symbols.len() as u64 >> (MAX_LEN - 1);
    let weight = |symbol: usize| match is_covered(symbol % 16) && is_covered(symbol / 16) {
        true => (2 * u64::from(pair_counts[symbol]) + 1).max(floor),
        false => 0,
    };
    let code = ByteCode::optimal(&std::array::from_fn::<_, 256, _>(weight), MAX_LEN);
    let bits = |code: &ByteCode, counts: &Counts| -> Cost {
        counts
            .iter()
            .zip(code.lengths())
            .map(|(&count, &length)| Cost::from(count) * Cost::from(length))
            .sum()
    };
    let words = values.len().pow(2) as Cost;
    let overhead =
        cost::OVERFIT * words + cost::of_table(words) * sample.len() as Cost / len as Cost;
    (values.len() > 1 && bits(&code, &pair_counts) * BIT + overhead <= bits(single, &counts) * BIT)
        .then_some((Table::new(code, Some(alphabet)), covered))
}

fn count(bytes: &[u8]) -> Counts {
    let mut tally = Tally::new();
    tally.add(bytes);
    tally.total()
}
