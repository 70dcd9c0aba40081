//! Every kernel against naive versions, with all buffers beside guard pages.

#[cfg_attr(not(unix), path = "fenced.rs")]
mod guarded;
mod predict;
mod repeats;

use fastrand::Rng;
use guarded::{Guard, Guarded};

use super::lanes::{MAX_BAND_BYTES, OVERHANG};
use super::*;
use crate::code::{ByteCode, MAX_LEN};

fn setups() -> impl Iterator<Item = (Kernel, Guard)> {
    Kernel::available().flat_map(|kernel| [(kernel, Guard::Before), (kernel, Guard::After)])
}

/// Without its flag, the compiler would leave these tests only the portable kernel.
#[cfg(target_family = "wasm")]
#[test]
fn webassembly_has_its_vectors() {
    assert_eq!(Kernel::default().name(), "simd128");
}

fn random_bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Codes of every depth and alphabet size, over ASCII or over all bytes.
fn random_code(rng: &mut Rng) -> ByteCode {
    let mut values: Vec<usize> = (0..if rng.bool() { 128 } else { 256 }).collect();
    rng.shuffle(&mut values);
    let count = [rng.usize(2..=8), rng.usize(2..=40), rng.usize(2..=256), 256][rng.usize(..4)];
    let (mut weights, spread) = ([0; 256], rng.u32(..14));
    for &value in values.iter().take(count) {
        weights[value] = rng.u64(4..8) << rng.u32(..=spread);
    }
    ByteCode::optimal(&weights, MAX_LEN)
}

/// Symbols drawn evenly, or only those with the longest codes, or only the shortest.
fn random_bands(rng: &mut Rng, code: &ByteCode) -> Vec<u8> {
    let pool = [code.by_rank(), code.symbols_of_length(code.longest()), &code.by_rank()[..1]]
        [rng.usize(..3)];
    (0..rng.usize(..24) * LANES).map(|_| pool[rng.usize(..pool.len())]).collect()
}

/// The words for `segments`, followed by the lanes' state.
fn encode(kernel: Kernel, guard: Guard, segments: &[(ByteCode, Vec<u8>)]) -> Vec<u8> {
    let (mut lanes, mut stream) = (Lanes::END, Vec::new());
    for (code, bytes) in segments.iter().rev() {
        let bytes = Guarded::new(bytes, guard);
        let mut out = Guarded::new(&vec![0xAA; Lanes::room_for(bytes.len() / LANES)], guard);
        let len = lanes.encode(
            &EncodeTable::new(kernel, &code.packed_words()),
            bytes.as_chunks().0,
            &mut out,
        );
        stream.extend(&out[..len]);
    }
    stream.extend(lanes.to_bytes());
    stream
}

#[test]
fn lanes_round_trip_and_match_the_portable_kernel() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let codes: Vec<_> = (0..3).map(|_| random_code(&mut rng)).collect();
        let segments: Vec<_> =
            codes.into_iter().map(|code| (code.clone(), random_bands(&mut rng, &code))).collect();
        let expected = encode("portable".parse().unwrap(), Guard::After, &segments);
        for (kernel, guard) in setups() {
            assert!(encode(kernel, guard, &segments) == expected, "{kernel} encodes differently");
            let mut lanes = Lanes::from_bytes(expected.last_chunk().unwrap()).unwrap();
            let mut top = expected.len() - Lanes::STORED_BYTES;
            let stack = Guarded::new(&expected[..top + OVERHANG], guard);
            for (code, bytes) in &segments {
                let mut out = Guarded::new(&vec![0xAA; bytes.len()], guard);
                top = lanes
                    .decode(&DecodeTable::new(kernel, code), &stack, top, out.as_chunks_mut().0)
                    .unwrap();
                assert!(*out == **bytes, "{kernel} decodes wrongly");
            }
            assert!(top == 0 && lanes.is_at_end(), "{kernel}");
        }
    }
}

#[test]
fn any_words_decode_alike_or_run_out() {
    let mut rng = Rng::with_seed(2);
    let mut exhausted = 0;
    for _ in 0..400 {
        let (code, top) = (random_code(&mut rng), rng.usize(..6 * MAX_BAND_BYTES));
        // All ones are the longest codes, and with equal counts all lanes refill at once.
        let is_greedy = rng.bool();
        let stack = if is_greedy {
            vec![0xFF; top + OVERHANG]
        } else {
            random_bytes(&mut rng, top + OVERHANG)
        };
        let mut start = Lanes { first: [!0; LANES], second: [!0; LANES], used: [15; LANES] };
        if !is_greedy {
            start.used.fill_with(|| rng.u16(..16));
        }
        let outcome = |(kernel, guard)| {
            let (mut lanes, mut out) = (start.clone(), Guarded::new(&[0xAA; 8 * LANES], guard));
            let stack = Guarded::new(&stack, guard);
            let top =
                lanes.decode(&DecodeTable::new(kernel, &code), &stack, top, out.as_chunks_mut().0);
            top.map(|top| (top, lanes.to_bytes(), out.to_vec()))
        };
        let outcomes: Vec<_> = setups().map(outcome).collect();
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
        exhausted += usize::from(outcomes[0].is_none());
    }
    assert!((50..350).contains(&exhausted), "both outcomes are covered: {exhausted}");
}

#[test]
fn the_present_bytes_are_found_exactly() {
    let mut rng = Rng::with_seed(3);
    for len in 0..700 {
        let mut bytes = vec![rng.u8(..); len];
        for _ in 0..rng.usize(..=len.min(40)) {
            bytes[rng.usize(..len)] = rng.u8(..);
        }
        let known = rng.u8(..);
        for (kernel, guard) in setups() {
            let mut set = ByteSet::default();
            set.insert(known);
            kernel.mark_present(&Guarded::new(&bytes, guard), &mut set);
            assert!(
                (0..=255).all(|v| set.contains(v) == (v == known || bytes.contains(&v))),
                "{kernel}"
            );
        }
    }
}

#[test]
fn planes_split_and_merge_at_every_length() {
    let mut rng = Rng::with_seed(4);
    let widths = (1..=21).chain([31, 32, 33, 64, 84]);
    for (width, len) in widths.flat_map(|width| (0..140).map(move |len| (width, len))) {
        let bytes = random_bytes(&mut rng, width * len);
        for (kernel, guard) in setups() {
            let mut planes: Vec<_> =
                (0..width).map(|_| Guarded::new(&vec![0xAA; len], guard)).collect();
            kernel.split(
                &Guarded::new(&bytes, guard),
                &mut planes.iter_mut().map(|p| &mut **p).collect::<Vec<_>>(),
            );
            assert!(
                bytes.iter().enumerate().all(|(i, &byte)| planes[i % width][i / width] == byte),
                "{kernel}"
            );
            let mut merged = Guarded::new(&vec![0xAA; bytes.len()], guard);
            kernel.merge(&planes.iter().map(|p| &**p).collect::<Vec<_>>(), &mut merged);
            assert!(*merged == *bytes, "{kernel}");
        }
    }
}

fn check_running_sums<E: Element>(stride: usize) {
    let mut rng = Rng::with_seed(5);
    for elements in 0..200 {
        let input = random_bytes(&mut rng, 16 + elements * E::BYTES);
        let mut expected = input.clone();
        for at in (16..input.len()).step_by(E::BYTES) {
            let before = E::read(&expected[at - stride..][..E::BYTES]);
            before.plus(E::read(&input[at..][..E::BYTES])).write(&mut expected[at..][..E::BYTES]);
        }
        for (kernel, guard) in setups() {
            let (mut carry, mut bytes) =
                (*input.first_chunk().unwrap(), Guarded::new(&input[16..], guard));
            kernel.accumulate::<E>(&mut bytes, stride, &mut carry);
            assert!(*bytes == expected[16..] && expected.ends_with(&carry), "{kernel}");
        }
    }
}

#[test]
fn running_sums_match_at_every_length() {
    for stride in 1..=16 {
        for element in Width::ALL.into_iter().filter(|element| stride % element.bytes() == 0) {
            with_element!(element, check_running_sums(stride));
        }
    }
}

fn check_fills<E: Element>() {
    let mut rng = Rng::with_seed(6);
    for len in 0..400 {
        let (fill, share) = (E::cut(rng.u64(..)), rng.u8(..5));
        let mut elements = random_bytes(&mut rng, len * E::BYTES);
        for element in elements.chunks_mut(E::BYTES).filter(|_| rng.u8(..4) < share) {
            fill.write(element);
        }
        let is_kept = |element: &&[u8]| E::read(element) != fill;
        let expected: Vec<_> =
            elements.chunks(E::BYTES).filter(is_kept).flatten().copied().collect();
        let room = [expected.len(), elements.len() + 8][rng.usize(..2)];
        for (kernel, guard) in setups() {
            let elements = Guarded::new(&elements, guard);
            let mut bitmap = Guarded::new(&vec![0xAA; len.div_ceil(8)], guard);
            kernel.mark_others(&elements, fill, &mut bitmap);
            let bit = |place: usize| bitmap[place / 8] >> (place % 8) & 1 == 1;
            let marks = elements.chunks(E::BYTES).map(|element| is_kept(&element));
            assert!(
                marks.chain([false; 7]).take(8 * bitmap.len()).eq((0..8 * bitmap.len()).map(bit))
            );
            let mut kept = Guarded::new(&vec![0xAA; room], guard);
            let end = kernel.compact::<E>(&elements, &bitmap, &mut kept);
            assert!(kept[..end] == expected, "{kernel}");
            let mut expanded = Guarded::new(&vec![0xAA; elements.len()], guard);
            kernel.expand(&kept, &bitmap, fill, &mut expanded);
            assert!(*expanded == *elements, "{kernel}");
        }
    }
}

#[test]
fn fills_are_dropped_and_put_back_at_every_length() {
    Width::ALL.into_iter().for_each(|width| with_element!(width, check_fills()));
}

#[test]
fn pairs_pack_and_unpack_at_every_length() {
    let mut rng = Rng::with_seed(7);
    for len in 0..300 {
        let mut values: Vec<u8> = (0..=255).collect();
        rng.shuffle(&mut values);
        let values = &values[..rng.usize(1..=16)];
        let alphabet = Alphabet::for_packing(values).unwrap();
        let bytes: Vec<_> = (0..2 * len).map(|_| values[rng.usize(..values.len())]).collect();
        for (kernel, guard) in setups() {
            let mut symbols = Guarded::new(&vec![0xAA; len], guard);
            kernel.pack_pairs(&alphabet, &Guarded::new(&bytes, guard), &mut symbols);
            let halves = symbols.iter().flat_map(|symbol| [symbol & 15, symbol >> 4]);
            assert!(
                halves.map(|half| &alphabet.values()[usize::from(half)]).eq(&bytes),
                "{kernel}"
            );
            let mut unpacked = Guarded::new(&vec![0xAA; 2 * len], guard);
            kernel.unpack_pairs(&alphabet, &symbols, &mut unpacked);
            assert!(*unpacked == *bytes, "{kernel}");
        }
    }
}
