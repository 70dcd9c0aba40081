//! Where elements of some size begin, and their byte order.
//!
//! Read rightly, a number differs from one like it in its low bits only.

use crate::block::model::numbers::recipe::Elements;
use crate::block::model::numbers::search::spots::Spots;
use crate::block::model::numbers::steps::Source;
use crate::kernel::{Element, Kernel, with_element};
use crate::memory::Scratch;

/// Pieces begin at multiples of this and are as long as one, so any size keeps its alignment.
const UNIT: usize = 24;

/// Pieces of a block, and for each the bytes that should be like it.
pub struct Pairs {
    pub here: Vec<u8>,
    pub like: Vec<u8>,
}

impl Pairs {
    /// Pieces of `block`, and those of `other` that are `distance` bytes before them.
    pub fn new(block: &[u8], spots: &Spots, other: &[u8], distance: usize) -> Self {
        const PIECE: usize = 3 * UNIT;
        const PIECES: usize = 32;
        let mut pairs = Self {
            here: Vec::with_capacity(PIECES * PIECE),
            like: Vec::with_capacity(PIECES * PIECE),
        };
        for start in spots.some(PIECES).map(|start| start.max(distance).next_multiple_of(UNIT)) {
            let len = block.len().saturating_sub(start).min(PIECE) / UNIT * UNIT;
            if len > 0 {
                pairs.here.extend_from_slice(&block[start..][..len]);
                pairs.like.extend_from_slice(&other[start - distance..][..len]);
            }
        }
        pairs
    }
}

/// The likeliest elements of `size` bytes, in each byte order if it is a close call.
pub fn find(kernel: Kernel, pairs: &Pairs, size: usize, is_smooth: bool) -> Vec<Elements> {
    if size == 1 || pairs.here.len() < UNIT {
        return vec![Elements::plain(size)];
    }
    let width = Elements::plain(size).width();
    let (mut differences, mut spare) =
        (vec![0; (pairs.here.len() / size - 1) * width.bytes()], Scratch::default());
    let mut score = |elements| {
        Source::new(elements, &pairs.here, Some(&pairs.like)).load(
            kernel,
            0,
            &mut differences,
            &mut spare,
        );
        (
            with_element!(width, total_bits(kernel, &differences, if is_smooth { 3 } else { 0 })),
            elements,
        )
    };
    let best = [false, true].map(|is_big_endian| {
        let scores = (0..size).map(|head| score(Elements { size, is_big_endian, head }));
        scores.min_by_key(|&(bits, _)| bits).expect("a head")
    });
    let [(little, as_little), (big, as_big)] = best;
    // Zeros among floats blur the order, and then both have the same head. In noisy data, a
    // head that differs is the other order's way to put the same byte on top.
    match (is_smooth || as_little.head == as_big.head) && little.abs_diff(big) < little / 12 {
        true => vec![as_little, as_big],
        false => vec![if big < little - little / 256 { as_big } else { as_little }],
    }
}

/// The other byte order, with the head that puts the same byte on top.
fn mirrored(Elements { size, is_big_endian, head }: Elements) -> Elements {
    let head = (head + if is_big_endian { 1 } else { size - 1 }) % size;
    Elements { size, is_big_endian: !is_big_endian, head }
}

/// `elements`, or the same in the other byte order if neighbours then have closer ranks. The
/// low bytes of decimals are so regular that they can pass for high ones.
pub fn order_for_ranks(pairs: &Pairs, elements: Elements) -> Elements {
    let spread = |elements: Elements| {
        let [here, like] = [&pairs.here, &pairs.like].map(|bytes| {
            let source = Source::new(elements, bytes, None);
            let step = source.len().div_ceil(96).max(1);
            (0..source.len()).step_by(step).map(|place| source.get(place)).collect::<Vec<_>>()
        });
        let mut sorted = [&here[..], &like].concat();
        sorted.sort_unstable();
        sorted.dedup();
        let rank = |value: &u64| sorted.partition_point(|other| other < value);
        let distances = here.iter().zip(&like).map(|(a, b)| rank(a).abs_diff(rank(b)));
        256 * distances.sum::<usize>() / sorted.len().max(1)
    };
    let others = [Elements { head: elements.head, ..mirrored(elements) }, mirrored(elements)];
    let (least, other) = others
        .map(|other| (spread(other), other))
        .into_iter()
        .min_by_key(|&(spread, _)| spread)
        .expect("two");
    if least < spread(elements) * 3 / 4 { other } else { elements }
}

/// The bits of all the differences, in quarters. Their top bits are dropped, for a float's
/// sign is there. Zeros at the bottom get a `rebate`, or a float that is a whole number would
/// look better cut in two.
fn total_bits<E: Element>(kernel: Kernel, differences: &[u8], rebate: u32) -> u32 {
    kernel.vectorized(
        #[inline(always)]
        || {
            let bits = |difference: E| {
                let doubled = difference.plus(difference);
                let lowest = doubled.and(E::cut(0).minus(doubled));
                4 * doubled.zigzag().bit_len() - rebate * lowest.bit_len()
            };
            differences.chunks_exact(E::BYTES).map(E::read).map(bits).sum()
        },
    )
}
