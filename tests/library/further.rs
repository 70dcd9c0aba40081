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
