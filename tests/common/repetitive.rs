//! Lines of text in which strings repeat, as they do in ordinary files.

use super::Rng;

fn lines(len: usize, mut line: impl FnMut() -> String) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(line().bytes().chain([b'\n']));
    }
    text.truncate(len);
    text
}

/// One of 4,096 words, of which the first few are short and common.
fn word(rng: &mut Rng) -> String {
    let rank = rng.below(4096) >> rng.below(12);
    let (mut letters, len) = (Rng(rank as u64), 2 + (rank + 1).ilog2() as usize * 2 / 3);
    (0..len).map(|_| char::from(b"eeettaaooinnsshrdlcumwfgypb"[letters.below(27)])).collect()
}

/// Lines of uneven lengths, with short matches.
pub fn prose(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    lines(len, || (0..4 + rng.below(16)).map(|_| word(&mut rng)).collect::<Vec<_>>().join(" "))
}

/// Lines that differ from each other only in a few fields. They do not agree on their number of
/// words, so they are no table.
pub fn log(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(!seed);
    let mut text = regular_log(len, seed);
    text.iter_mut()
        .filter(|byte| **byte == b' ' && rng.below(3) == 0)
        .for_each(|byte| *byte = b':');
    text
}

pub fn regular_log(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    let mut time = 1_700_000_000_000 + rng.below(1 << 30);
    lines(len, || {
        time += rng.below(300);
        let level = ["INFO", "INFO", "INFO", "WARN"][rng.below(4)];
        let path = ["users", "orders", "health", "items/search"][rng.below(4)];
        let (id, status) = (rng.below(100_000), [200, 200, 200, 404][rng.below(4)]);
        format!("{time} {level} request served path=/api/v1/{path}/{id} status={status}")
    })
}

/// The numbers after `seed`, one to a line. Each line is like a great many others.
pub fn counting(len: usize, seed: u64) -> Vec<u8> {
    let mut number = seed;
    lines(len, || {
        number += 1;
        number.to_string()
    })
}

pub fn every_kind(len: usize) -> [(&'static str, Vec<u8>); 3] {
    [("prose", prose(len, 0)), ("log", log(len, 0)), ("counting", counting(len, 0))]
}
