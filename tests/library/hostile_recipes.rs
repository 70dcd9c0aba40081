//! Files of kinds `C0` and `C1` that each break one rule, under valid checksums.

use huff::{Error, Options};

use crate::common::craft::{Bits, Frame};
use crate::common::craft_recipe::draft::{Base, Draft, Finish, Recipe};
use crate::common::craft_recipe::payload::Payload;
use crate::common::craft_recipe::samples::{plateaus, sample_base};
use crate::common::craft_recipe::segments::{Block, SegmentKind, Style};
use crate::recipes::decompress_with_base;
use crate::{decompress, reference, setups};

/// A file's name, its bytes, and the rule as the reference decoder names it.
type Hostile = (&'static str, Vec<u8>, &'static str);

fn file(draft: Draft) -> Vec<u8> {
    draft.coded(Style::PLAIN).payload().file()
}

fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

fn zeros(count: usize, recipe: Recipe) -> Draft {
    Draft::of(&vec![0; count], recipe)
}

/// One Huffman segment of three distinct bytes.
fn one_segment(len: usize, style: Style) -> Block {
    Draft::of(&plateaus(1, len, 3), Recipe::plain(1)).coded(style)
}

fn with_payload(block: &Block, change: impl FnOnce(&mut Payload)) -> Vec<u8> {
    changed(block.payload(), change).file()
}

fn with_plain_sequence(block: &Block, change: impl FnOnce(&mut Vec<bool>)) -> Vec<u8> {
    block.payload_with(changed(block.words(), |words| change(&mut words.plain.0))).file()
}

fn set_first_padding_bit(bits: &mut Bits) {
    assert!(!bits.0.len().is_multiple_of(8), "there is no padding");
    bits.put(1, 1);
}

fn broken_recipes() -> Vec<Hostile> {
    let with = |count, size, change: fn(&mut Recipe)| {
        file(zeros(count, changed(Recipe::plain(size), change)))
    };
    let with_palette =
        |count, recipe: Recipe, len| file(zeros(count, recipe.with_palette(&vec![0; len], 1)));
    let shifted = |size| Recipe { finish: Finish::Shift, ..Recipe::plain(size) };
    let eight_bytes = zeros(40, Recipe::plain(8)).coded(Style::PLAIN);
    // The size's field is bits 3 to 5, and holds 4.
    let size_5 = with_payload(&eight_bytes, |payload| payload.layout.0[5] = true);
    let no_element = Draft::new(vec![0; 63], Recipe { channels: 8, ..Recipe::plain(8) }, None);
    // All of it is tail, which no payload has room for.
    let no_element = with_payload(&no_element.coded(Style::PLAIN), |p| p.literals.clear());
    vec![
        ("element-size-unknown", size_5, "no such element size"),
        ("finish-unknown", with(99, 2, |r| r.finish = Finish::Reserved), "no such finish"),
        ("recipe-head-too-long", with(99, 3, |r| r.head = 3), "head is not less than an element"),
        ("too-many-channels", with(650, 1, |r| r.channels = 65), "too many channels"),
        ("channels-too-wide", with(220, 3, |r| r.channels = 22), "too many channels"),
        ("no-element", no_element, "block without an element"),
        ("lag-too-long", with(99, 2, |r| r.lags = vec![1, 65]), "lag above 64"),
        ("lag-past-block", with(40, 8, |r| r.lags = vec![1, 1, 41]), "lag past the block"),
        ("row-past-block", with(99, 2, |r| r.row = Some(100)), "row past the block"),
        ("palette-past-block", with_palette(99, Recipe::plain(2), 100), "palette past the block"),
        ("big-endian-bytes", with(99, 1, |r| r.is_big_endian = true), "big-endian bytes"),
        ("palette-of-bytes", with_palette(99, Recipe::plain(1), 1), "palette of bytes"),
        (
            "fill-with-channels",
            with(100, 2, |r| (r.fill, r.channels) = (Some(1), 2)),
            "fill with channels",
        ),
        ("shift-of-1-byte", file(zeros(99, shifted(1))), "shift of odd size"),
        ("shift-of-3-bytes", file(zeros(99, shifted(3))), "shift of odd size"),
        ("shift-of-1-byte-ranks", with_palette(99, shifted(4), 3), "shift of odd size"),
    ]
}

fn broken_layouts() -> Vec<Hostile> {
    let (bytes, pairs) = (one_segment(1000, Style::PLAIN), || one_segment(1000, Style::PAIRS));
    let with_block = |block, change: fn(&mut Block)| changed(block, change).payload().file();
    let too_many_kept = changed(zeros(99, Recipe { fill: Some(1), ..Recipe::plain(2) }), |draft| {
        draft.kept_count += 1;
        draft.planes[1..].iter_mut().for_each(|plane| plane.last_stream.push(0));
    });
    let level_too_long = changed(zeros(99, Recipe::plain(1)), |draft| {
        draft.planes[0].add_level(1);
        draft.planes[0].levels[0].kept.push(0);
    });
    let mut odd_pairs = pairs();
    odd_pairs.draft = one_segment(1001, Style::PLAIN).draft;
    odd_pairs.segments[0].bytes = odd_pairs.draft.data.clone();
    // Two letters give the symbols 00, 01, 10 and 11. The last is not used, and moves.
    let with_symbol = |symbol: usize| {
        let style = Style { spare_symbols: 1, ..Style::PAIRS };
        let mut block = Draft::of(&[0, 0, 0, 1, 1, 0].repeat(99), Recipe::plain(1)).coded(style);
        block.tables[0].lengths.swap(0x11, symbol);
        block.payload().file()
    };
    let three_tables =
        || one_segment(384, Style { most_rows: 1, shares_table: false, ..Style::PLAIN });
    let last_table_3 = with_payload(&three_tables(), |payload| {
        assert!(payload.layout.0.ends_with(&[true, false]));
        *payload.layout.0.last_mut().unwrap() = true;
    });
    let run = || zeros(1000, Recipe::plain(1)).coded(Style::PLAIN);
    let no_table = changed(run(), |block| block.segments[0].kind = SegmentKind::Huffman(0));
    vec![
        ("kept-past-block", file(too_many_kept), "number above its limit"),
        ("level-kept-past-plane", file(level_too_long), "number above its limit"),
        (
            "alphabet-too-long",
            with_block(pairs(), |block| block.tables[0].alphabet.resize(17, 0)),
            "alphabet of more than 16",
        ),
        ("first-index-past-alphabet", with_symbol(0x12), "symbol past the alphabet"),
        ("second-index-past-alphabet", with_symbol(0x21), "symbol past the alphabet"),
        ("odd-pair-segment", odd_pairs.payload().file(), "odd segment of pairs"),
        ("table-number-too-high", last_table_3, "no such table"),
        ("recipe-without-tables", no_table.payload_with(run().words()).file(), "no such table"),
        (
            "segment-past-stream",
            with_block(run(), |block| block.segments[0].rows += 1),
            "segment longer than its stream",
        ),
        (
            "recipe-dirty-padding",
            with_payload(&run(), |payload| set_first_padding_bit(&mut payload.layout)),
            "padding is not zero",
        ),
        ("too-many-plain-rows", bytes.with_lanes(8).payload().file(), "too many plain bands"),
        // Its 1,000 bytes are eight bands, but only three lane bands.
        (
            "too-many-plain-pair-rows",
            pairs().with_lanes(4).payload().file(),
            "too many plain bands",
        ),
    ]
}

fn broken_words() -> Vec<Hostile> {
    let (short, quartered) = (one_segment(255, Style::PLAIN), one_segment(256, Style::PLAIN));
    // With 64 symbols in a quarter, each field has 10 bits.
    let with_field =
        |index: usize| with_plain_sequence(&quartered, |bits| bits[10 * index + 9] ^= true);
    // The lanes carry all plain symbols of the first, and only some of the second.
    let [carried, spilled] = [1, 30].map(|rows| one_segment(8000, Style::PLAIN).with_lanes(rows));
    let stored = Style { is_stored: true, ..Style::PLAIN };
    let literals = zeros(999, Recipe { fill: Some(0), ..Recipe::plain(2) }).coded(stored);
    let set_padding = |bits: &mut Vec<bool>| {
        assert!(!bits.len().is_multiple_of(8), "there is no padding");
        bits.push(true);
    };
    let (inexact, left_over) = ("quarter field is not exact", "plain words left over");
    let (not_zero, no_lane_bytes) = ("left-over bits are not zero", "too few bytes for the lanes");
    vec![
        ("first-quarter-wrong", with_field(0), inexact),
        ("second-quarter-wrong", with_field(1), inexact),
        ("third-quarter-wrong", with_field(2), inexact),
        (
            "quarter-past-its-limit",
            with_plain_sequence(&quartered, |bits| bits[..10].fill(true)),
            "number above its limit",
        ),
        (
            "recipe-literals-cut",
            with_payload(&literals, |p| p.literals.truncate(124)),
            "too few bytes",
        ),
        ("byte-after-literals", with_payload(&literals, |p| p.literals.push(0)), left_over),
        (
            "recipe-words-cut",
            with_payload(&short, |p| _ = p.words.plain_words.pop()),
            "too few bits",
        ),
        (
            "recipe-words-left-over",
            with_payload(&short, |p| p.words.plain_words.push(0)),
            left_over,
        ),
        ("plain-words-dirty-padding", with_plain_sequence(&short, set_padding), not_zero),
        ("carried-bits-not-zero", with_plain_sequence(&carried, |bits| bits.push(true)), not_zero),
        (
            "byte-after-carried-bits",
            with_payload(&carried, |p| p.words.plain_words.push(0)),
            left_over,
        ),
        (
            "spilled-words-cut",
            with_payload(&spilled, |p| _ = p.words.plain_words.pop()),
            "too few bits",
        ),
        (
            "spilled-words-left-over",
            with_payload(&spilled, |p| p.words.plain_words.push(0)),
            left_over,
        ),
        (
            "fronts-dirty-padding",
            with_payload(&carried, |p| set_first_padding_bit(&mut p.words.fronts)),
            "padding is not zero",
        ),
        (
            "recipe-lane-word-missing",
            with_payload(&carried, |p| drop(p.words.lane_words.drain(..2))),
            no_lane_bytes,
        ),
        (
            "fronts-missing",
            with_payload(&carried, |p| (p.words.lane_words, p.words.fronts) = Default::default()),
            no_lane_bytes,
        ),
        (
            "fixed-part-missing",
            with_payload(&carried, |p| p.words = Default::default()),
            no_lane_bytes,
        ),
    ]
}

fn broken_bitmaps() -> Vec<Hostile> {
    // Only place 0 is kept, so every bitmap, however deep, is a 1 and then zeros.
    let elements = [vec![1], vec![0; 4200]].concat();
    let filled = || Draft::of(&elements, Recipe { fill: Some(0), ..Recipe::plain(1) });
    let sparse = |count| Draft::of(&elements, Recipe::plain(1)).with_levels(count);
    let with_bitmap = |draft: Draft, first: u8, last: u8| {
        file(changed(draft, |draft| {
            let bitmap = &mut draft.planes[0].last_stream;
            bitmap[0] = first;
            *bitmap.last_mut().unwrap() = last;
        }))
    };
    // The fill's bitmap has three levels of its own, and the count fails only at the last step.
    let nested = changed(filled(), |draft| draft.planes[0].last_stream[0] = 3).with_levels(3);
    let middle = changed(sparse(3), |draft| draft.planes[0].levels[2].kept[0] = 3);
    let (count, padding) = ("bitmap disagrees with its count", "bitmap's padding is not zero");
    vec![
        ("bitmap-keeps-too-many", with_bitmap(filled(), 3, 0), count),
        ("bitmap-keeps-too-few", with_bitmap(filled(), 0, 0), count),
        // One padding bit is counted as a kept value, and the other is not.
        ("bitmap-padding-counted", with_bitmap(filled(), 0, 0x80), padding),
        ("bitmap-padding-uncounted", with_bitmap(filled(), 1, 0x80), padding),
        ("level-keeps-too-many", with_bitmap(sparse(1), 3, 0), count),
        ("level-keeps-too-few", with_bitmap(sparse(1), 0, 0), count),
        ("level-padding-counted", with_bitmap(sparse(1), 0, 0x80), padding),
        ("level-padding-uncounted", with_bitmap(sparse(1), 1, 0x80), padding),
        ("middle-level-keeps-too-many", file(middle), count),
        ("deepest-level-keeps-too-many", with_bitmap(sparse(3), 3, 0), count),
        ("deepest-level-keeps-too-few", with_bitmap(sparse(3), 0, 0), count),
        ("deepest-level-padding", with_bitmap(sparse(3), 1, 0x80), padding),
        ("nested-bitmap-keeps-too-many", file(nested), count),
    ]
}

fn broken_ranks() -> Vec<Hostile> {
    // The value that goes missing is 0, so a decoder that pads its list with zeros would pass.
    let without_last_value = |len: u64, fill| {
        let values: Vec<_> = (0..=len).rev().collect();
        let recipe = Recipe { fill, ..Recipe::plain(4).with_palette(&values, 1) };
        let mut draft = Draft::of(&[vec![len; 998], vec![0]].concat(), recipe);
        draft.recipe.palette.as_mut().unwrap().values.pop();
        draft.planes[..4].iter_mut().for_each(|plane| _ = plane.last_stream.pop());
        file(draft)
    };
    let rule = "rank past the palette";
    vec![
        ("rank-past-palette", without_last_value(3, None), rule),
        ("wide-rank-past-palette", without_last_value(300, None), rule),
        ("kept-rank-past-palette", without_last_value(3, Some(0)), rule),
        ("fill-past-palette", without_last_value(3, Some(3)), rule),
        ("wide-fill-past-palette", without_last_value(300, Some(300)), rule),
    ]
}

/// A valid block of kind `C1` that equals the start of its base.
fn copy_of_base() -> Block {
    let bytes = sample_base();
    let base = Base { bytes: &bytes, offset: 0, shift: 0 };
    Draft::new(bytes[..500].to_vec(), Recipe::plain(1), Some(&base)).coded(Style::PLAIN)
}

fn broken_references() -> Vec<Hostile> {
    let flipped = |at: usize| with_payload(&copy_of_base(), |payload| payload.reference[at] ^= 1);
    let cut = &copy_of_base().payload().reference[..9];
    vec![
        ("reference-shift-damaged", flipped(0), "damaged reference"),
        ("reference-crc-damaged", flipped(4), "damaged reference"),
        ("reference-check-damaged", flipped(9), "damaged reference"),
        ("reference-cut", Frame::new().block(0xC1, &[0; 500], cut, &[]).end(), "too few bytes"),
    ]
}

/// The files, grouped by a part of huff's error.
fn by_cause() -> [(Vec<Hostile>, &'static str); 6] {
    [
        (broken_recipes(), "layout"),
        (broken_layouts(), "layout"),
        (broken_words(), "coded data"),
        (broken_bitmaps(), "bitmap"),
        (broken_ranks(), "a rank lies"),
        (broken_references(), "layout"),
    ]
}

/// Each file's name, bytes and part of its error.
pub fn invalid_files() -> impl Iterator<Item = (&'static str, Vec<u8>, &'static str)> {
    by_cause().into_iter().flat_map(|(files, cause)| {
        files.into_iter().map(move |(name, packed, _)| (name, packed, cause))
    })
}

#[test]
fn each_file_breaks_the_rule_that_it_is_meant_to() {
    let base = sample_base();
    for (name, packed, rule) in by_cause().into_iter().flat_map(|(files, _)| files) {
        assert_eq!(reference::decode_with_base(&packed, &base).err(), Some(rule), "{name}");
        let error = decompress_with_base(&packed, &base, Options::new()).expect_err(name);
        assert!(matches!(error, Error::DamagedBlock { .. }), "{name}: {error}");
    }
}

#[test]
fn a_missing_or_wrong_base_is_not_damage() {
    let (packed, base) = (copy_of_base().payload().file(), sample_base());
    let [wrong, wrong_elsewhere] = [499, 500].map(|at| changed(base.clone(), |base| base[at] ^= 1));
    assert_eq!(reference::decode(&packed), Err("missing base"));
    assert_eq!(reference::decode_with_base(&packed, &wrong), Err("wrong base"));
    assert_eq!(reference::decode_with_base(&packed, &wrong_elsewhere).unwrap(), base[..500]);
    for options in setups() {
        let against = |base| decompress_with_base(&packed, base, options);
        assert!(matches!(decompress(&packed, options), Err(Error::MissingBase)));
        assert!(matches!(against(&wrong), Err(Error::WrongBase { .. })));
        assert!(matches!(against(&base[..499]), Err(Error::WrongBase { .. })));
        assert_eq!(against(&wrong_elsewhere).unwrap(), base[..500]);
    }
}
