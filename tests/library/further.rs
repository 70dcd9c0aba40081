//! What the encoder makes of data that suits decimals, prediction and contexts.

use huff::Level;

use crate::arrays::first_recipe;
use crate::common::craft_recipe::draft::Recipe;
use crate::common::craft_recipe::further_samples::odd_floats;
use crate::common::{self, Rng};
use crate::reference;
use crate::round_trip::check;

/// Round-trips on every kernel and through the reference. The recipe must have all the `steps`.
fn assert_chooses(data: &[u8], level: Level, steps: &[&str]) -> Vec<u8> {
    let packed = check(data, level);
    let recipe = first_recipe(&packed);
    assert!(reference::decode(&packed).expect(&recipe) == data, "{level:?}: {recipe}");
    assert!(steps.iter().all(|step| recipe.contains(step)), "{level:?}: no {steps:?} in {recipe}");
    assert!(level == Level::Best || !recipe.contains("contexts"), "{level:?}: {recipe}");
    packed
}

/// Floats of `size` bytes that walk in cents, with too many values for a palette to pay.
fn prices(size: usize, count: usize) -> Vec<u64> {
    let (mut rng, mut cents) = (Rng(1), 2_000_000);
    let next = |_| {
        cents += rng.bell() / 400;
        let price = cents as f64 / 100.0;
        if size == 4 { (price as f32).to_bits().into() } else { price.to_bits() }
    };
    (0..count).map(next).collect()
}

#[test]
fn prices_become_decimals_and_odd_floats_survive() {
    for (size, is_big_endian) in [(4, false), (4, true), (8, false), (8, true)] {
        let mut elements = prices(size, 20_000);
        // Next to a price, but not one.
        elements[777] += 1;
        for (element, &odd) in elements.iter_mut().step_by(613).zip(odd_floats(size).iter().cycle())
        {
            *element = odd;
        }
        let data = Recipe { is_big_endian, ..Recipe::plain(size) }.data(&elements, 1);
        for level in [Level::Default, Level::Best] {
            assert_chooses(&data, level, &["2 decimals"]);
        }
    }
}

/// The floats after the last whole record are kept as they are, so they can be no exceptions.
#[test]
fn an_odd_float_may_come_after_the_last_whole_record() {
    for (size, level) in [(4, 1000), (8, 1000), (8, 5_000_000)] {
        let (mut rng, mut cents) = (Rng(1), [level, -level, 7 * level]);
        let mut next = |place: usize| {
            cents[place % 3] += rng.bell() / [40_000, 4000, 400][place % 3];
            let price = cents[place % 3] as f64 / 100.0;
            if size == 4 { (price as f32).to_bits().into() } else { price.to_bits() }
        };
        let elements: Vec<_> =
            (0..3000).map(&mut next).chain([u64::MAX >> (64 - 8 * size)]).collect();
        let bytes =
            elements.iter().flat_map(|element| element.to_le_bytes().into_iter().take(size));
        assert_chooses(&bytes.collect::<Vec<_>>(), Level::Default, &["2 decimals", "lag 3"]);
    }
}

/// An array of any type and shape, with odd values anywhere, that begins and ends anywhere.
fn any_array(seed: u64) -> Vec<u8> {
    let rng = &mut Rng(seed);
    let (channels, row) = (1 + (rng.below(12) >> rng.below(3)), 5 + rng.below(300));
    let (form, is_big_endian) = (rng.below(8), rng.below(4) == 0);
    let size = [1, 2, 3, 4, 4, 8, 8, 8][form];
    let [step, noise, oddness] = [(); 3].map(|()| 1 << rng.below(18));
    let (fills, scale) =
        (rng.below(3) * rng.below(50), [1.0, 10.0, 100.0, 1000.0, 7.0][rng.below(5)]);
    let above: Vec<_> = (0..row * channels).map(|_| rng.bell() / noise / 8).collect();
    let mut levels: Vec<_> = (0..channels).map(|_| (rng.bell() >> rng.below(12), 0)).collect();
    // Quiet stretches are worth contexts.
    let (spring, hush) = (rng.below(2) as i64, rng.below(7));
    let (mut bytes, len) = (
        common::text(rng.below(2) * rng.below(20), seed),
        100 + (rng.below(300_000) >> rng.below(8)),
    );
    for place in 0..len / size + 1 {
        let (level, slope) = &mut levels[place % channels];
        // A spring gives waves, which are worth a prediction.
        *slope = ((rng.bell() / step / 16) >> (place / 300 % 2 * hush))
            + spring * (*slope * 15 / 16 - *level / 2);
        *level += *slope;
        let number = *level + above[place % above.len()];
        let bits = match form {
            _ if rng.below(100) < fills => 0,
            _ if size >= 4 && rng.below(4 * oddness as usize) == 0 => {
                odd_floats(size)[rng.below(odd_floats(size).len())]
            }
            4 => ((number as f64 / scale) as f32).to_bits().into(),
            5 | 6 => (number as f64 / scale).to_bits(),
            _ => number as u64,
        };
        match is_big_endian {
            true => bytes.extend(&bits.to_be_bytes()[8 - size..]),
            false => bytes.extend(&bits.to_le_bytes()[..size]),
        }
    }
    bytes[..len].to_vec()
}

/// Set `HUFF_SEEDS` to try that many times more.
#[test]
fn any_array_comes_back_whatever_the_search_chooses() {
    let seeds = 600 * std::env::var("HUFF_SEEDS").map_or(1, |text| text.parse().unwrap());
    let mut recipes = String::new();
    for seed in 0..seeds {
        let (data, level) =
            (any_array(seed), if seed % 4 == 0 { Level::Best } else { Level::Default });
        let packed = crate::compress(&data, huff::Options::new().level(level));
        let recipe = first_recipe(&packed);
        assert!(
            huff::decompress(&packed, data.len()).is_ok_and(|out| out == data),
            "{seed}: {recipe}"
        );
        recipes += &recipe;
    }
    for step in ["decimals", "palette", "fill", "row", "taps", "contexts"] {
        assert!(recipes.contains(step), "no array got {step}");
    }
}

#[test]
fn a_header_hardly_changes_the_size_of_prices() {
    let data = Recipe::plain(8).data(&prices(8, 30_000), 0);
    let (bare, mut failures) = (huff::compress(&data).len(), Vec::new());
    assert!(bare < data.len() / 5, "{bare}");
    for header in 1..=128 {
        let packed = huff::compress(&[&common::text(header, 1), &data[..]].concat());
        if packed.len().abs_diff(bare) > header + bare / 50 {
            failures.push(format!("{header}: {} by {}", packed.len(), first_recipe(&packed)));
        }
    }
    assert!(failures.is_empty(), "against {bare}: {failures:#?}");
}

/// Three tones in each of two channels, and a little noise that `swell` makes come and go.
fn chord(records: usize, swell: f64) -> Vec<u8> {
    let mut rng = Rng(2);
    let sample = |i: usize| {
        let (time, pitch) = ((i / 2) as f64, [1.0, 1.26][i % 2]);
        let tones: f64 = [0.11, 0.37, 0.83].map(|step| (step * pitch * time).sin()).iter().sum();
        let noise = rng.bell() as f64 / 20_000.0 * (1.0 + swell * (time / 60.0).sin().powi(8));
        ((6000.0 * tones + noise) as i16).to_le_bytes()
    };
    (0..2 * records).flat_map(sample).collect()
}

#[test]
fn tones_are_predicted() {
    let data = chord(30_001, 0.0);
    let fast = assert_chooses(&data, Level::Fast, &[]).len();
    for level in [Level::Default, Level::Best] {
        let size = assert_chooses(&data, level, &["taps"]).len();
        assert!(size < fast * 2 / 3, "{level:?}: {size} against {fast}");
    }
}

#[test]
fn noise_that_comes_and_goes_gets_contexts() {
    let data = chord(40_000, 60.0);
    let default = assert_chooses(&data, Level::Default, &["taps"]).len();
    assert!(assert_chooses(&data, Level::Best, &["taps", "contexts"]).len() < default);
}

/// Smooth hills, and a little noise that `swell` raises in patches.
fn picture(swell: f64) -> Vec<u8> {
    let mut rng = Rng(3);
    let pixel = |i: usize| {
        let (x, y) = ((i % 300) as f64, (i / 300) as f64);
        let hills = 9000.0 * (x / 23.0 + y / 41.0).sin() + 7000.0 * (x / 37.0 - y / 11.0).cos();
        let roughness = 1.0 + swell * ((x / 13.0).sin() * (y / 17.0).sin()).powi(6);
        ((30_000.0 + hills + roughness * rng.bell() as f64 / 20_000.0) as u16).to_le_bytes()
    };
    (0..300 * 300).flat_map(pixel).collect()
}

#[test]
fn smooth_pictures_are_predicted_and_rough_patches_get_contexts() {
    assert_chooses(&picture(0.0), Level::Default, &["taps"]);
    assert_chooses(&picture(30.0), Level::Best, &["taps", "contexts"]);
}

#[test]
fn rough_frames_are_found_far_back() {
    let mut rng = Rng(4);
    let frame: Vec<_> = (0..65_536).map(|_| rng.below(4000)).collect();
    // The noise leaves no strings to repeat.
    let noisy = |value: &usize| ((value + rng.below(8)) as u16).to_le_bytes();
    let data: Vec<_> = frame.repeat(5).iter().flat_map(noisy).collect();
    for level in [Level::Default, Level::Best] {
        let size = assert_chooses(&data, level, &["row 65536"]).len();
        assert!(size < data.len() * 2 / 5, "{level:?}: {size}");
    }
}
