//! Compresses on every kernel at every level, with and without a base, and decompresses again.
#![no_main]

use std::io::Cursor;

use huff::{BlockInfo, Blocks, Input, Kernel, Level, Options};

/// Past the limits of short blocks, and still quick.
const MOST_REPEATED: usize = 150 << 10;

/// Long blocks take other paths, so the first bytes say how to stretch the rest:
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

/// For some first bytes, the rest is a list of matches, since mutations alone make few repeats.
fn with_repeats(input: &[u8]) -> Option<Vec<u8>> {
    let (&(224..248), script) = input.split_first()? else { return None };
    let (mut data, mut distance) = (Vec::new(), 1);
    for &[byte, len, low, high] in script.as_chunks().0 {
        data.push(byte);
        // Some matches keep the last distance, and a few have huge lengths.
        if low % 4 > 0 {
            distance = 1 + (usize::from(u16::from_le_bytes([low, high])) >> 2) % data.len();
        }
        let len = usize::from(len);
        let len = if len < 240 { len % 40 } else { 255 << (len % 8) };
        for _ in 0..len.min(MOST_REPEATED.saturating_sub(data.len())) {
            data.push(data[data.len() - distance]);
        }
    }
    Some(data)
}

/// For some first bytes, the rest drives a resonator, since mutations alone make neither decimals
/// nor values that can be predicted. Its output is written as integers, or as floats with odd ones.
fn resonating(input: &[u8]) -> Option<Vec<u8>> {
    let (&[form @ 216..224, places, pitch, extra], drive) = input.split_first_chunk()? else {
        return None;
    };
    // Prediction and contexts need 16,384 values.
    let count = if form < 220 { 17_000 } else { 500 } + usize::from(extra);
    let (scale, pull) = (10u64.pow(u32::from(places % 16)) as f64, f64::from(pitch) / 128.0);
    let (mut data, mut level, mut before) = (Vec::new(), 0.0, 0.0);
    for (at, &byte) in drive.iter().cycle().take(count).enumerate() {
        // Without the hash, the output would soon repeat.
        let push = (((at * at) as u32).wrapping_mul(0x9E37_79B1) >> 24) as i8 >> (at >> 7 & 7);
        let push = f64::from(push) * f64::from(byte) / 64.0;
        (level, before) = ((pull * level - 0.998 * before + push).round(), level);
        let float = if byte == 255 { f64::from_bits(!(at as u64) << 48) } else { level / scale };
        match form % 4 {
            0 => data.extend((level as i16).to_le_bytes()),
            1 => data.extend(&(level as i32).to_be_bytes()[1..]),
            2 => data.extend((float as f32).to_be_bytes()),
            _ => data.extend(float.to_le_bytes()),
        }
    }
    Some(data)
}

/// For some first bytes, the rest is a line that is typed again and again with other digits,
/// since mutations alone make no table. Bytes from 128 on stand for what tables are made of.
fn tabulated(input: &[u8]) -> Option<Vec<u8>> {
    const PIECES: [&str; 16] = [
        "1",
        "25",
        "0.50",
        "-7.125",
        "00:00",
        "1F",
        "0e",
        "999999999",
        "-",
        ".",
        "\"",
        "NA",
        "",
        "",
        "\r\n",
        "\n",
    ];
    let (&[form @ 206..216, copies, pace, rarity], seed) = input.split_first_chunk()? else {
        return None;
    };
    let separator = [b",;\t| "[usize::from(form) % 5]];
    let piece = |byte| match byte {
        &(..128) => std::slice::from_ref(byte),
        128..192 => &separator,
        _ => PIECES[usize::from(byte % 16)].as_bytes(),
    };
    let mut line: Vec<u8> = seed.iter().flat_map(piece).copied().chain([b'\n']).collect();
    let mut data = Vec::new();
    let len = (2000 + 40 * usize::from(copies) + 20 * line.len()).min(MOST_REPEATED);
    while data.len() < len {
        let hash = |at: usize| (((at * 31) as u64).pow(2).wrapping_mul(0x9E37_79B9) >> 24) as u8;
        for (at, digit) in line.iter_mut().enumerate().filter(|(_, byte)| byte.is_ascii_digit()) {
            // In half of the forms, all digits of a line change together, so columns agree.
            if hash(data.len() + at * usize::from(form % 2)) <= pace {
                *digit = b'0' + (*digit + hash(data.len() + 1) % 10) % 10;
            }
        }
        // A few lines are cut short at their start.
        let is_ragged = hash(data.len() + 2) < rarity / 8;
        data.extend(&line[if is_ragged { data.len() % line.len() } else { 0 }..]);
    }
    Some(data)
}

/// For every other length, a base that is like `data`: shifted, and changed here and there.
fn base_for(data: &[u8]) -> Option<Vec<u8>> {
    let &[shift, spacing] = data.first_chunk().filter(|_| data.len() % 2 == 1)?;
    let mut base = data.get(usize::from(shift) % 32..)?.to_vec();
    base.iter_mut().step_by(1 + usize::from(spacing)).for_each(|byte| *byte ^= shift);
    Some(base)
}

fn source<'a>(bytes: &'a [u8], base: Option<&'a [u8]>, options: Options) -> Input<'a> {
    base.into_iter().fold(Input::slice(bytes).options(options), Input::base)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let shaped = with_repeats(input).or_else(|| resonating(input)).or_else(|| tabulated(input));
    let data = shaped.unwrap_or_else(|| stretched(input));
    let base = base_for(&data);
    let levels = [Level::HuffmanOnly, Level::Fast, Level::Default, Level::Best];
    let [huffman, fast, default, best] = levels.map(|level| {
        let (mut packed, mut first, mut back) = (Vec::new(), None, vec![0xAA; data.len()]);
        for kernel in Kernel::available() {
            let options = Options::new().level(level).kernel(kernel);
            source(&data, base.as_deref(), options).compress_into(&mut packed).expect("a slice");
            assert!(
                *first.get_or_insert_with(|| packed.clone()) == packed,
                "{kernel} writes other bytes"
            );
            back.fill(0xAA);
            source(&packed, base.as_deref(), options)
                .decompress_into(&mut back, data.len())
                .expect("huff's own output");
            assert!(back == data, "{kernel} does not give the input back");
        }
        if level == Level::HuffmanOnly {
            let is_plain = |block: BlockInfo| {
                matches!(block.model(), "huffman" | "stored") && !block.needs_base()
            };
            assert!(Blocks::new(Cursor::new(&packed)).flatten().all(is_plain));
        }
        packed.len()
    });
    assert!(best <= default && default.max(fast).max(huffman) <= data.len() + 32);
});
