//! From matches to the model's streams. A batch goes through one short loop after another, since
//! most of those run on vectors.

use super::{Counts, FIRST_DISTANCES, HISTORY, HUGE, source_of};
use crate::kernel::{Kernel, MATCH_BATCH, Magnitude, Matches, Token};
use crate::memory::Scratch;

/// Literals are copied this many at a time.
const PIECE: usize = 16;
/// With this much room after a stream, whole vectors can be added to it.
const SLACK: usize = 2 * MATCH_BATCH;
/// Marks a match that has nothing for a stream. No real byte has this value.
const NO_NUMBER: u8 = 0;
const NO_MAGNITUDE: u8 = u8::MAX;

/// The streams of a block whose matches come in order.
pub(super) struct Streams<'a> {
    kernel: Kernel,
    /// The block from the end of the last match on.
    rest: &'a [u8],
    /// The last batch's last distances, and then those of this one.
    distances: [u32; HISTORY + MATCH_BATCH],
    /// In the format's order.
    streams: [Stream<'a>; Counts::STREAMS],
    /// The bits after the last whole byte of the distances' bits, and how many they are.
    pending: (u64, u32),
}

struct Stream<'a> {
    room: &'a mut [u8],
    len: usize,
}

impl Stream<'_> {
    fn extend(&mut self, bytes: &[u8]) {
        self.room[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    fn extend_but(
        &mut self,
        kernel: Kernel,
        bytes: &[u8; MATCH_BATCH + 8],
        len: usize,
        absent: u8,
    ) {
        let bitmap = &mut [0; MATCH_BATCH / 8 + 1];
        kernel.mark_others(&bytes[..len], absent, &mut bitmap[..len.div_ceil(8)]);
        self.len += kernel.compact::<u8>(bytes, bitmap, &mut self.room[self.len..]);
    }
}

impl<'a> Streams<'a> {
    pub fn new(kernel: Kernel, block: &'a [u8], scratch: &'a mut Scratch) -> Self {
        let lens = Counts::most(block.len()).0.map(|most| most + SLACK);
        let mut room = scratch.room(lens.iter().sum());
        let streams =
            lens.map(|len| Stream { room: room.split_off_mut(..len).expect("their sum"), len: 0 });
        let mut distances = [0; HISTORY + MATCH_BATCH];
        distances
            .iter_mut()
            .zip(FIRST_DISTANCES.iter().rev())
            .for_each(|(slot, &first)| *slot = first);
        Self { kernel, rest: block, distances, streams, pending: (0, 0) }
    }

    #[inline(never)]
    pub fn add(&mut self, matches: &Matches) {
        self.kernel.vectorized(
            #[inline(always)]
            || {
                self.add_literals(matches);
                self.add_numbers(matches);
            },
        );
    }

    #[inline(always)]
    fn add_literals(&mut self, matches: &Matches) {
        let Stream { room, len: end } = &mut self.streams[0];
        let (mut from, mut to) = (self.rest, &mut room[*end..]);
        let free = to.len();
        for [count, len, _] in matches.iter() {
            match (from.first_chunk::<PIECE>(), to.first_chunk_mut()) {
                (Some(from), Some(to)) if count <= PIECE => *to = *from,
                _ => to[..count].copy_from_slice(&from[..count]),
            }
            (from, to) = (&from[count + len..], &mut to[count..]);
        }
        (self.rest, *end) = (from, *end + free - to.len());
    }

    #[inline(always)]
    fn add_numbers(&mut self, matches: &Matches) {
        let (kernel, len, history) = (self.kernel, matches.len, &mut self.distances);
        let [_, tokens, counts, lens, huge, magnitudes, bits] = &mut self.streams;
        history[HISTORY..].copy_from_slice(&matches.distances);
        let [mut own_tokens, mut own_counts, mut own_lens, mut own_magnitudes] =
            [[0; MATCH_BATCH + 8]; 4];
        let (mut raw, mut widths) = ([0; MATCH_BATCH + 2], [0; MATCH_BATCH + 2]);
        let byte = |number: u32, least: u8| match number >= least.into() {
            true => number.min(HUGE) as u8,
            false => NO_NUMBER,
        };
        let mut most = 0;
        for index in 0..len.min(MATCH_BATCH) {
            let (count, len, distance) =
                (matches.counts[index], matches.lens[index], matches.distances[index]);
            let source = source_of(distance, [2, 1, 0].map(|back| history[index + back]));
            own_tokens[index] = Token::new(source, count, len).0;
            (own_counts[index], own_lens[index]) =
                (byte(count, Token::MANY), byte(len, Token::LONG));
            let (magnitude, bits) = Magnitude::split(distance);
            let parts = (magnitude.0, bits, magnitude.bits());
            (own_magnitudes[index], raw[index], widths[index]) =
                if source == 0 { parts } else { (NO_MAGNITUDE, 0, 0) };
            most = most.max(count).max(len);
        }
        history.copy_within(len..len + HISTORY, 0);

        tokens.extend(&own_tokens[..len]);
        counts.extend_but(kernel, &own_counts, len, NO_NUMBER);
        lens.extend_but(kernel, &own_lens, len, NO_NUMBER);
        magnitudes.extend_but(kernel, &own_magnitudes, len, NO_MAGNITUDE);
        if most >= HUGE {
            let numbers = matches.iter().flat_map(|[count, len, _]| [count, len]);
            numbers
                .filter(|&number| number >= HUGE as usize)
                .for_each(|number| huge.extend(&number.to_le_bytes()[..3]));
        }
        let ((mut word, mut width), mut end) = (self.pending, bits.len);
        for (raw, widths) in
            raw.as_chunks::<3>().0.iter().zip(widths.as_chunks::<3>().0).take(len.div_ceil(3))
        {
            let [a, b, c] = raw.map(u64::from);
            word |= (a | b << widths[0] | c << (widths[0] + widths[1])) << width;
            width += widths.iter().sum::<u32>();
            bits.room[end..end + 8].copy_from_slice(&word.to_le_bytes());
            (end, word, width) = (end + width as usize / 8, word >> (width & 56), width % 8);
        }
        (self.pending, bits.len) = ((word, width), end);
    }

    /// The rest of the block becomes literals.
    pub fn finish(mut self) -> [&'a [u8]; Counts::STREAMS] {
        let [literals, .., bits] = &mut self.streams;
        literals.extend(self.rest);
        bits.extend(&self.pending.0.to_le_bytes()[..self.pending.1.div_ceil(8) as usize]);
        self.streams.map(|Stream { room, len }| &room[..len])
    }
}
