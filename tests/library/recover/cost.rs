//! The search's work grows with the input, and no faster.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use huff::{Finding, Input, ReadAt};

use super::flushed_against;
use crate::common::{self, MIB};
use crate::{block_ranges, flushed};

/// Counts the bytes that are read, and 100 more for each call.
struct Metered<'a>(&'a [u8], AtomicUsize);

impl ReadAt for Metered<'_> {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let count = self.0.read_at(buffer, position)?;
        self.1.fetch_add(100 + count, Relaxed);
        Ok(count)
    }
}

/// What is read of the input and the base, and how much is recovered.
fn work(input: &[u8], base: &[u8]) -> (usize, u64) {
    let [input, base] = [input, base].map(|bytes| Metered(bytes, AtomicUsize::new(0)));
    let mut lost = 0;
    let note = |finding| {
        if let Finding::Lost(range) = finding {
            lost += range.end - range.start;
        }
    };
    let (_, totals) = Input::at(&input).base(&base).recover(io::sink(), note).unwrap();
    (input.1.into_inner() + base.1.into_inner(), totals.original - lost)
}

#[test]
fn false_headers_are_read_only_a_few_times() {
    for len in [1u32, 1 << 20] {
        let size = &len.to_le_bytes()[..3];
        let lead = |seed| [&[0xE0], size, size, &common::noise(8, seed)].concat();
        let mut input = [&huff::compress(b"first"), &[0x55; 4 * MIB][..]].concat();
        input.extend((0..20_000).flat_map(lead).chain(common::noise(2 * MIB, 1)));
        input.extend(huff::compress(b"last"));
        let (read, recovered) = work(&input, &[]);
        assert!(read < 3 * input.len() && recovered >= 9, "{read}, {recovered}");
    }
}

#[test]
fn many_breaks_cost_a_bounded_amount_each() {
    let data = common::text(400_000, 1);
    let mut packed = flushed(data.chunks(100));
    let blocks = block_ranges(&packed);
    blocks.iter().step_by(4).for_each(|block| packed[block.start..][..14].fill(0));
    let (read, recovered) = work(&packed, &[]);
    assert!(read < 20 * packed.len() && recovered == 300_000, "{read}, {recovered}");
}

#[test]
fn the_offsets_tried_against_a_wrong_base_do_not_grow_with_the_blocks() {
    let [few, many] = [200, 800].map(|count| {
        let data = common::noise(count * 1000, 1);
        let packed = flushed_against(&data, data.chunks(1000));
        work(&[&huff::compress(b"first"), &packed[19..packed.len() - 13]].concat(), &vec![1; MIB]).0
    });
    assert!(many < few + few / 10, "{few}, {many}");
}
