//! The library, through its public API.

mod adapters;
mod arrays;
mod base;
mod base_moves;
mod base_sizes;
#[path = "../common/mod.rs"]
mod common;
mod crafted;
mod damage;
mod further;
mod further_golden;
mod golden;
mod hostile_further;
mod hostile_recipes;
mod hostile_repeats;
mod hostile_tables;
mod recipe_golden;
mod recipes;
mod recover;
#[path = "../reference/mod.rs"]
mod reference;
mod repeats;
mod repeats_golden;
mod round_trip;
mod sizes;
mod stock;
mod streams;
mod tables;
mod tables_golden;

use std::io::{Cursor, Write};
use std::sync::{Arc, Mutex};

use huff::{Error, Input, Kernel, Level, Options};

/// The levels that look for repeats and use a base.
const SEARCHING_LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// Every kernel, on one thread and on several.
fn setups() -> impl Iterator<Item = Options> {
    Kernel::available()
        .flat_map(|kernel| [1, 2, 5].map(|threads| Options::new().kernel(kernel).threads(threads)))
}

fn compress(data: &[u8], options: Options) -> Vec<u8> {
    let mut packed = vec![0xAA; 100];
    huff::compress_into(data, &mut packed, options);
    packed
}

fn compress_against(data: &[u8], base: &[u8], options: Options) -> Vec<u8> {
    Input::slice(data).base(base).options(options).compress(Vec::new()).unwrap().0
}

/// Decompresses into a buffer that holds something else.
fn decompress(packed: &[u8], options: Options) -> Result<Vec<u8>, Error> {
    let mut data = vec![0xAA; 4096];
    huff::decompress_into(packed, &mut data, usize::MAX, options).map(|()| data)
}

/// A writer whose bytes can be seen after a call has failed.
#[derive(Clone, Debug, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Shared {
    fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap().clone()
    }
}

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// The error that ends the stream, and what was written before it.
fn failed_stream(packed: &[u8], options: Options) -> (Error, Vec<u8>) {
    let out = Shared::default();
    let result = huff::decompress_stream(Cursor::new(packed.to_vec()), out.clone(), options);
    (result.expect_err("bad input was accepted"), out.bytes())
}

/// One frame with a block for each part.
fn flushed<T: AsRef<[u8]>>(parts: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut encoder = huff::Encoder::new(Vec::new());
    for part in parts {
        encoder.write_all(part.as_ref()).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// Each block's model.
fn models(packed: &[u8]) -> Vec<&'static str> {
    huff::Blocks::new(Cursor::new(packed)).map(|block| block.unwrap().model()).collect()
}

/// Where each block lies in `packed`.
fn block_ranges(packed: &[u8]) -> Vec<std::ops::Range<usize>> {
    let blocks = huff::Blocks::new(Cursor::new(packed)).map(|block| block.unwrap().compressed());
    blocks.map(|range| range.start as usize..range.end as usize).collect()
}
