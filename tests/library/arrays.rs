//! The search finds the shape of an array from its bytes alone.

use std::io::Cursor;

use huff::{Level, Options};

use crate::common::{self, MIB, Rng};
use crate::{compress, decompress, setups};

const LEN: usize = MIB;

/// A rough picture in which each row is much like the one above.
fn landscape(row: usize, count: usize) -> impl Iterator<Item = u32> {
    let mut rng = Rng(row as u64);
    let mut level = 1 << 14;
    let mut step = |rng: &mut Rng| {
        level = (level + rng.below(401) as u32 - 200).clamp(1000, 30_000);
        level
    };
    let mut above: Vec<_> = (0..row).map(|_| step(&mut rng)).collect();
    (0..count).map(move |place| {
        above[place % row] = above[place % row] + rng.below(3) as u32 - 1;
        above[place % row]
    })
}

fn walk(count: usize, step: usize) -> impl Iterator<Item = i32> {
    let (mut rng, mut level) = (Rng(7), 0);
    (0..count).map(move |_| {
        level += rng.below(2 * step + 1) as i32 - step as i32;
        level
    })
}

/// A name, the bytes, words of the recipe, and the most that may be left, in percent.
fn arrays() -> Vec<(&'static str, Vec<u8>, &'static str, usize)> {
    let mut rng = Rng(1);
    let pruned = common::weights_f32(LEN)
        .chunks(4)
        .flat_map(|weight| match rng.below(10) {
            0 => weight.try_into().unwrap(),
            _ => [0; 4],
        })
        .collect();
    let land = walk(LEN / 4, 20)
        .map(|height| match rng.below(3) {
            0 => f32::NAN.to_bits(),
            _ => ((1 << 30) + height) as u32,
        })
        .flat_map(u32::to_be_bytes)
        .collect();
    let records = (0..LEN as u32 / 20)
        .zip(walk(LEN, 3))
        .flat_map(|(index, level)| {
            [index, level as u32, 77, index * 1000, rng.below(4) as u32]
                .map(u32::to_le_bytes)
                .concat()
        })
        .collect();
    let padded_rgb = landscape(333, LEN / 3)
        .enumerate()
        .flat_map(|(place, grey)| {
            let pixel = [grey as u8, (grey as u8).wrapping_add(9), grey as u8, 0];
            pixel.into_iter().take(if place % 333 == 332 { 4 } else { 3 })
        })
        .collect();
    let rows =
        |row| landscape(row, LEN / 2).flat_map(|value| (value as u16).to_le_bytes()).collect();
    let parts =
        |whole: f64| walk(LEN / 8, 3).flat_map(move |x| (f64::from(x) / whole).to_le_bytes());
    vec![
        ("rows", rows(700), "row 700", 20),
        ("long rows", rows(16_384), "row 16384", 22),
        ("padded pixels", padded_rgb, "row 1000", 25),
        (
            "24-bit",
            walk(LEN / 3, 100).flat_map(|level| level.to_le_bytes().into_iter().take(3)).collect(),
            "24-bit little-endian",
            34,
        ),
        (
            "24-bit big-endian",
            walk(LEN / 3, 100).flat_map(|level| level.to_be_bytes().into_iter().skip(1)).collect(),
            "24-bit big-endian",
            34,
        ),
        ("decimals", parts(100.0).collect(), "2 decimals", 7),
        ("fractions", parts(97.0).collect(), "palette", 7),
        ("pruned", pruned, "fill", 11),
        ("masked", land, "fill", 17),
        ("records", records, "20 planes", 5),
        ("rare bytes", common::craft::sparse(LEN, 1), "", 10),
    ]
}

pub fn first_recipe(packed: &[u8]) -> String {
    huff::Blocks::new(Cursor::new(packed)).next().unwrap().unwrap().transform()
}

#[test]
fn each_step_is_found_behind_a_header_of_any_length() {
    let mut failures = Vec::new();
    for (name, data, words, percent) in arrays() {
        for header in [0, 1, 2, 3, 45, 54, 127] {
            let packed = huff::compress(&[&common::text(header, 1), &data[..LEN - 200]].concat());
            let (recipe, left) = (first_recipe(&packed), 100 * packed.len() / LEN);
            if !recipe.contains(words) || left >= percent {
                failures.push(format!("{name} after {header}: {left}% by {recipe}"));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn the_levels_are_in_order_and_the_same_on_every_kernel() {
    for (name, data, ..) in arrays() {
        let data = &data[1..LEN / 3];
        let sizes = [Level::Fast, Level::Default, Level::Best].map(|level| {
            let expected = compress(data, Options::new().level(level));
            for options in setups().step_by(3) {
                assert!(compress(data, options.level(level)) == expected, "{name}: {options:?}");
                assert!(decompress(&expected, options).unwrap() == data, "{name}: {options:?}");
            }
            expected.len()
        });
        assert!(sizes[0] + sizes[0] / 20 >= sizes[1] && sizes[1] >= sizes[2], "{name}: {sizes:?}");
    }
}

#[test]
fn the_fast_level_leaves_out_the_costly_steps() {
    for (name, data, ..) in arrays() {
        let recipe = first_recipe(&compress(&data, Options::new().level(Level::Fast)));
        assert!(
            !["palette", "fill", "row"].iter().any(|step| recipe.contains(step)),
            "{name}: {recipe}"
        );
    }
}

/// Each of these would be lost if floats were compared as numbers.
#[test]
fn every_bit_pattern_survives_palette_and_fill() {
    let odd = [0, 1 << 63, 1, 1 << 63 | 1, 0x7FF8 << 48, 0x7FF8 << 48 | 1, 0x7FF0 << 48 | 1, !0];
    for common in odd {
        let mut rng = Rng(common);
        let values = walk(50_000, 3).map(|parts| match rng.below(100) {
            0..50 => common,
            50..55 => odd[rng.below(odd.len())],
            // Hundredths would become decimals.
            _ => (f64::from(parts) / 97.0).to_bits(),
        });
        let data: Vec<_> = values.flat_map(u64::to_le_bytes).collect();
        let packed = huff::compress(&data);
        assert!(first_recipe(&packed).contains("palette, fill"), "{}", first_recipe(&packed));
        assert!(setups().all(|options| decompress(&packed, options).unwrap() == data));
    }
}
