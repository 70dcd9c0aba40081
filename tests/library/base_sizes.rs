//! What a base must save, and that it never costs.

use huff::Options;

use crate::common::craft::sparse;
use crate::common::{self, Rng, repetitive};
use crate::recipes::decompress_with_base;
use crate::{SEARCHING_LEVELS, compress, compress_against};

/// Bases from useless to nearly equal, and so some that compete closely with none.
fn bases(data: &[u8], rng: &mut Rng) -> [(&'static str, Vec<u8>); 6] {
    let mut changed = |one_in| {
        let change = |&byte: &u8| byte ^ if rng.below(one_in) == 0 { rng.next() as u8 } else { 0 };
        data.iter().map(change).collect()
    };
    let (start, rest) = data.split_at(data.len() / 3);
    [
        ("noise", common::noise(data.len(), 9)),
        ("much changed", changed(4)),
        ("changed", changed(40)),
        ("little changed", changed(2000)),
        ("a third", start.to_vec()),
        ("rotated", [rest, start].concat()),
    ]
}

#[test]
fn a_base_never_makes_the_output_larger() {
    let (mut rng, mut faults) = (Rng(1), Vec::new());
    for len in [300, 5000, 70_000] {
        let more = [
            ("sparse", sparse(len, 1)),
            ("periodic", common::noise(len / 20, 1).repeat(20)),
            ("noise, then zeros", [common::noise(len / 50, 1), vec![0; len]].concat()),
            ("counter", (0..len as u32 / 4).flat_map(u32::to_le_bytes).collect()),
        ];
        let kinds = common::every_kind(len).into_iter().chain(repetitive::every_kind(len));
        for (name, data) in kinds.chain(more) {
            let levels = SEARCHING_LEVELS.map(|level| Options::new().level(level));
            let alone = levels.map(|options| compress(&data, options).len());
            // The best level is slow, so longer data meets only some of the bases.
            let mut bases = bases(&data, &mut rng);
            bases.rotate_left(rng.below(6));
            for (base_name, base) in bases.into_iter().step_by(if len > 1000 { 3 } else { 1 }) {
                let based = levels.map(|options| {
                    let packed = compress_against(&data, &base, options);
                    assert!(decompress_with_base(&packed, &base, options).unwrap() == data);
                    packed.len()
                });
                if based[2] > based[1] || (0..3).any(|level| based[level] > alone[level]) {
                    faults.push(format!("{name}, {len}, {base_name}: {based:?}, alone {alone:?}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "fast, default and best:\n{}", faults.join("\n"));
}

/// `old` with 500 scattered edits, of which `added` in two are new lines and the rest dropped ones.
fn edited(old: &[u8], new_lines: &[u8], added: usize) -> Vec<u8> {
    let lines = |text| <[u8]>::split_inclusive(text, |&byte| byte == b'\n');
    let (mut rng, mut new_lines) = (Rng(1), lines(new_lines));
    let mut lines: Vec<_> = lines(old).map(|line| [&[][..], line]).collect();
    for _ in 0..500 {
        let at = rng.below(lines.len());
        match rng.below(2) < added {
            true => lines[at][0] = new_lines.next().unwrap(),
            false => lines[at][1] = &[],
        }
    }
    lines.as_flattened().concat()
}

fn assert_edits_cost_under_a_hundredth(text: fn(usize, u64) -> Vec<u8>) {
    let (old, new_lines) = (text(10_000_000, 0), text(100_000, 77_000_000));
    let sizes = [0, 1, 2].map(|added| {
        let new = edited(&old, &new_lines, added);
        let packed = compress_against(&new, &old, Options::new());
        assert!(decompress_with_base(&packed, &old, Options::new()).unwrap() == new);
        packed.len()
    });
    assert!(sizes.iter().all(|&size| size < old.len() / 100), "dropped, mixed, added: {sizes:?}");
}

#[test]
fn scattered_lines_cost_little_in_prose() {
    assert_edits_cost_under_a_hundredth(repetitive::prose);
}

#[test]
fn scattered_lines_cost_little_in_a_log() {
    assert_edits_cost_under_a_hundredth(repetitive::log);
}

#[test]
fn scattered_lines_cost_little_among_counted_ones() {
    assert_edits_cost_under_a_hundredth(repetitive::counting);
}
