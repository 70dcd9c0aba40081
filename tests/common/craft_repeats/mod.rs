//! The model of repeats for the naive encoder, written from `docs/format.md`. It searches for
//! nothing: a test dictates the tokens, and gets the data that they stand for.

pub mod samples;

use super::craft_recipe::draft::{Base, Draft, Model, Plane, Recipe};

pub const UNMATCHED: usize = 0;
pub const TOKENS: usize = 1;
pub const COUNTS: usize = 2;
pub const LENGTHS: usize = 3;
pub const HUGE: usize = 4;
pub const MAGNITUDES: usize = 5;
pub const RAW_BITS: usize = 6;

pub fn stream_limits(s: usize) -> [usize; 7] {
    [s, s / 2, s / 4, s / 16, s / 64, s / 2, (s / 2 * 18).div_ceil(8)]
}

/// The shortest way in which a count or a length may be written.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Token,
    Byte,
    Huge,
}

#[derive(Clone, Copy)]
pub enum Distance {
    New(usize),
    /// That of the token so many before.
    Back(usize),
}

pub struct Script<'a> {
    base: Option<Base<'a>>,
    pub window: Vec<u8>,
    start: usize,
    size: usize,
    distances: Vec<usize>,
    streams: [Vec<u8>; 7],
    raw_bits: usize,
}

impl<'a> Script<'a> {
    /// For a block of `size` bytes.
    pub fn new(size: usize, base: Option<Base<'a>>) -> Self {
        let window = base.as_ref().map_or(Vec::new(), |base| base.window(size));
        let (start, distances, streams) = (window.len(), vec![8, 4, 1], Default::default());
        Self { base, window, start, size, distances, streams, raw_bits: 0 }
    }

    /// The bytes that the window still lacks.
    pub fn room(&self) -> usize {
        (self.start + self.size).saturating_sub(self.window.len())
    }

    pub fn token(&mut self, unmatched: &[u8], len: usize, distance: Distance) -> &mut Self {
        self.token_as([Form::Token; 2], unmatched, len, distance)
    }

    /// A distance that is too long copies zeros.
    pub fn token_as(
        &mut self,
        [count_form, len_form]: [Form; 2],
        unmatched: &[u8],
        len: usize,
        distance: Distance,
    ) -> &mut Self {
        let count_bits = match unmatched.len() {
            count @ 0..=2 if count_form == Form::Token => count,
            count => self.escape(COUNTS, count, count_form) & 3,
        };
        let len_bits = match len {
            2..=16 if len_form == Form::Token => len - 2,
            _ => self.escape(LENGTHS, len, len_form) & 15,
        };
        let (source, distance) = match distance {
            Distance::New(distance) => (0, self.put_distance(distance)),
            Distance::Back(back) => (back, self.distances[self.distances.len() - back]),
        };
        self.distances.push(distance);
        self.streams[TOKENS].push((source << 6 | count_bits << 4 | len_bits) as u8);
        self.unmatched(unmatched);
        for _ in 0..len {
            let source = self.window.len().checked_sub(distance);
            self.window.push(source.map_or(0, |source| self.window[source]));
        }
        self
    }

    /// Only valid after the last token.
    pub fn unmatched(&mut self, bytes: &[u8]) -> &mut Self {
        self.streams[UNMATCHED].extend(bytes);
        self.window.extend(bytes);
        self
    }

    /// Writes a number outside its token, and returns the bits that say so: all ones.
    fn escape(&mut self, stream: usize, number: usize, form: Form) -> usize {
        if number < 255 && form != Form::Huge {
            self.streams[stream].push(number as u8);
        } else {
            self.streams[stream].push(255);
            self.streams[HUGE].extend(&number.to_le_bytes()[..3]);
        }
        usize::MAX
    }

    fn put_distance(&mut self, distance: usize) -> usize {
        let (biased, b) = (distance + 7, (distance + 7).ilog2() as usize - 3);
        self.streams[MAGNITUDES].push((b << 3 | biased >> b & 7) as u8);
        for bit in 0..b {
            self.streams[RAW_BITS].resize(self.raw_bits / 8 + 1, 0);
            let one = (biased >> bit & 1) as u8;
            self.streams[RAW_BITS][self.raw_bits / 8] |= one << (self.raw_bits % 8);
            self.raw_bits += 1;
        }
        distance
    }

    /// Ends with a match that fills the window.
    pub fn filled(&mut self) -> Draft {
        self.token(&[], self.room(), Distance::Back(1)).draft()
    }

    /// The data is cut or padded to the block's size.
    pub fn draft(&self) -> Draft {
        let mut data = self.window[self.start..].to_vec();
        data.resize(self.size, 0);
        let plane = |last_stream| Plane { levels: Vec::new(), last_stream };
        let planes = self.streams.clone().map(plane).into();
        let draft = Draft::new(data, Recipe::plain(1), self.base.as_ref());
        Draft { model: Model::Repeats, planes, ..draft }
    }
}
