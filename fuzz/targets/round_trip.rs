//! Compresses on every kernel at both levels, and decompresses again.
#![no_main]

use huff::{Kernel, Level, Options};

/// Blocks over 64 KiB take another path, so the first bytes say how to stretch the rest:
/// to what length, and what to do to each copy.
fn stretched(input: &[u8]) -> Vec<u8> {
    let Some((&[pages, extra, step], seed)) = input.split_first_chunk() else {
        return input.to_vec();
    };
    if pages < 248 || seed.is_empty() {
        return seed.to_vec();
    }
    let mut data = seed.to_vec();
    for at in 0..(usize::from(pages) - 241) * 9 * 1024 + usize::from(extra) {
        data.push(match step % 4 {
            0 => data[at],
            1 => data[at].wrapping_add(seed[at % seed.len()]),
            2 => seed[at / usize::from(step) % seed.len()],
            _ => seed[at % seed.len()] ^ (at >> 13) as u8 & step,
        });
    }
    data
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let data = stretched(input);
    let [default, best] = [Level::Default, Level::Best].map(|level| {
        let (mut packed, mut first, mut back) = (Vec::new(), None, vec![0xAA; data.len()]);
        for kernel in Kernel::available() {
            let options = Options::new().level(level).kernel(kernel);
            huff::compress_into(&data, &mut packed, options);
            assert!(
                *first.get_or_insert_with(|| packed.clone()) == packed,
                "{kernel} writes other bytes"
            );
            back.fill(0xAA);
            huff::decompress_into(&packed, &mut back, data.len(), options)
                .expect("huff's own output");
            assert!(back == data, "{kernel} does not give the input back");
        }
        packed.len()
    });
    assert!(best <= default && default <= data.len() + 32);
});
