//! Compresses on every kernel at every level, and decompresses again.
//!
//! Mutations alone make no table, decimals or predictable values, so `fuzz/run` starts from the
//! samples in `examples/seed.rs`.
#![no_main]

use std::io::Cursor;

use huff::{BlockInfo, Blocks, Kernel, Level, Options};
use huff_fuzz::Case;

libfuzzer_sys::fuzz_target!(init: huff_fuzz::announce_kernels(), |input: &[u8]| check(Case::parse(input)));

fn check(case: Case) {
    let levels = [Level::HuffmanOnly, Level::Fast, Level::Default, Level::Best];
    let [huffman, fast, default, best] = levels.map(|level| round_trip(case, level));
    let is_plain =
        |block: BlockInfo| matches!(block.model(), "huffman" | "stored") && !block.needs_base();
    assert!(Blocks::new(Cursor::new(&huffman)).all(|block| block.is_ok_and(is_plain)));
    assert!(best.len() <= default.len());
    assert!([huffman, fast, default].iter().all(|packed| packed.len() <= case.data.len() + 32));
}

/// The bytes that all kernels write, and from which each gives the data back.
fn round_trip(case: Case, level: Level) -> Vec<u8> {
    let mut first = None;
    for kernel in Kernel::available() {
        let options = Options::new().level(level).kernel(kernel);
        let packed = case.compress(options);
        let expected = first.get_or_insert_with(|| packed.clone());
        assert!(packed == *expected, "{level:?}: {kernel} writes other bytes");
        let back = case.decompress(&packed, options);
        assert!(back == case.data, "{level:?}: {kernel} does not give the input back");
    }
    first.expect("the portable kernel")
}
