//! An input of `round_trip`: the data, and then perhaps `<base>` and a base.

use huff::{Input, Options};

/// The `-max_len` in `fuzz/run`. It is past 128 KiB, where the planner and the optimal parser
/// last change their ways.
pub const MAX_INPUT_LEN: usize = 160 << 10;

/// Unlike a length, a mark stays in its place when the fuzzer inserts or erases bytes.
const MARK: &[u8] = b"<base>";

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub data: &'a [u8],
    pub base: Option<&'a [u8]>,
}

impl<'a> Case<'a> {
    pub fn parse(input: &'a [u8]) -> Self {
        match memchr::memmem::find(input, MARK) {
            Some(at) => Self { data: &input[..at], base: Some(&input[at + MARK.len()..]) },
            None => Self { data: input, base: None },
        }
    }

    pub fn to_input(self) -> Vec<u8> {
        self.base.map_or(self.data.to_vec(), |base| [self.data, MARK, base].concat())
    }

    pub fn compress(self, options: Options) -> Vec<u8> {
        let mut packed = Vec::new();
        self.with_base(self.data, options).compress_into(&mut packed).expect("a slice");
        packed
    }

    pub fn decompress(self, packed: &[u8], options: Options) -> Vec<u8> {
        let mut data = vec![0xAA; self.data.len()];
        let source = self.with_base(packed, options);
        source.decompress_into(&mut data, self.data.len()).expect("huff's own output");
        data
    }

    fn with_base(self, bytes: &'a [u8], options: Options) -> Input<'a> {
        self.base.into_iter().fold(Input::slice(bytes).options(options), Input::base)
    }
}
