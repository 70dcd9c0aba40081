//! Decodes any bytes on every kernel, from different dirty buffers, and compares.
//!
//! The input is a huff file whose header checks get repaired, so the golden files serve as
//! seeds. `fuzz/run` builds the library without its checks on decoded data.
#![no_main]

use std::io::{Cursor, Read};

use huff::{Blocks, Decoder, Finding, Input, Kernel, Options};

const LIMIT: usize = 1 << 21;
const BASE: &[u8] = include_bytes!("../../tests/golden/with-base/base.bin");
const FRAME_HEADER: &[u8] = b"\x89HUF\x01";

/// One frame with the blocks of `input`, as far as they go, under a valid chain.
fn repaired(input: &[u8]) -> Vec<u8> {
    let (mut file, mut chain, mut total) = (FRAME_HEADER.to_vec(), crc32fast::Hasher::new(), 0);
    chain.update(FRAME_HEADER);
    let mut rest = input.get(FRAME_HEADER.len()..).unwrap_or_default();
    while let Some(header) = rest.split_off(..14).filter(|header| header[0] != 0xFF) {
        let size = |at: usize| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]);
        let payload = rest.split_off(..rest.len().min(size(4) as usize)).unwrap_or_default();
        let fields = [&header[..4], &payload.len().to_le_bytes()[..3], &header[7..11]].concat();
        chain.update(&fields);
        file.extend([&fields, &chain.clone().finalize().to_le_bytes()[..3], payload].concat());
        total += u64::from(size(1));
    }
    let marker = [&[0xFF][..], &total.to_le_bytes()].concat();
    chain.update(&marker);
    [file, marker, chain.finalize().to_le_bytes().to_vec()].concat()
}

const DIRTY_BYTES: usize = 1 << 14;

/// A frame whose two planes are runs of `byte`, which it leaves in the decoder's scratch space.
fn dirtying_frame(byte: u8) -> Vec<u8> {
    // No head, no lanes, no tables; then twice a run of 64 rows.
    let run = 64 << 10 | 1 << 8 | u64::from(byte);
    let layout = ((1 << 46 | run << 23 | run) << 13).to_be_bytes();
    repaired(&[FRAME_HEADER, &[1, 0, 0x40, 0, 7, 0, 0], &[0; 7], &layout[..7]].concat())
}

libfuzzer_sys::fuzz_target!(init: huff_fuzz::announce_kernels(), |input: &[u8]| {
    let file = repaired(input);
    let mut dirt = [0x00, 0xFF, 0x5A].into_iter().cycle();
    assert_kernels_agree(|options| decode(&file, options, dirt.next().expect("a cycle")));
    assert_kernels_agree(|options| recover(input, options));
});

fn assert_kernels_agree<T: PartialEq>(mut outcome: impl FnMut(Options) -> T) {
    let mut kernels = Kernel::available();
    let first = kernels.next().expect("the portable kernel");
    let expected = outcome(Options::new().kernel(first));
    for kernel in kernels {
        assert!(
            outcome(Options::new().kernel(kernel)) == expected,
            "{kernel} and {first} disagree"
        );
    }
}

fn decode(file: &[u8], options: Options, dirt: u8) -> Result<Vec<u8>, String> {
    let (mut out, mut packed) = (vec![dirt; 4 * DIRTY_BYTES], dirtying_frame(dirt));
    packed.extend(file);
    let source = Input::slice(&packed).base(BASE).options(options);
    source.decompress_into(&mut out, LIMIT).map_err(|error| error.to_string())?;
    assert!(out[..DIRTY_BYTES] == [dirt; DIRTY_BYTES]);
    Ok(out.split_off(DIRTY_BYTES))
}

/// The bytes as they are exercise the container, where all ways of reading must agree.
fn recover(input: &[u8], options: Options) -> (Result<Vec<u8>, String>, Vec<String>) {
    let source = || Input::slice(input).options(options);
    let (mut room, mut findings) = (vec![0; LIMIT], Vec::new());
    let recovered = source().base(BASE).recover(&mut room[..], |finding| findings.push(finding));
    let len = recovered.map(|(_, totals)| totals.original as usize).map_err(|it| it.to_string());
    let recovered = len.map(|len| room[..len].to_vec());
    for finding in &findings {
        if let (Finding::Lost(range), Ok(data)) = (finding, &recovered) {
            assert!(data[range.start as usize..range.end as usize].iter().all(|&byte| byte == 0));
        }
    }
    let mut expected = Vec::new();
    if source().decompress_into(&mut expected, LIMIT).is_ok() {
        let mut data = Vec::new();
        Decoder::with_options(input, options).read_to_end(&mut data).expect("a valid file");
        assert!(data == expected && Blocks::new(Cursor::new(input)).all(|block| block.is_ok()));
        assert!(findings.is_empty() && recovered.as_ref() == Ok(&expected));
    }
    (recovered, findings.iter().map(Finding::to_string).collect())
}
