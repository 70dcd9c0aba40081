//! Files of kind `C2` that each break one rule, under valid checksums. They are golden files too.

use huff::Error;

use crate::common::craft::Frame;
use crate::common::craft_recipe::draft::{Base, Draft, Model, Recipe};
use crate::common::craft_recipe::payload::Payload;
use crate::common::craft_recipe::samples::sample_base;
use crate::common::craft_recipe::segments::Style;
use crate::common::craft_repeats::Distance::{Back, New};
use crate::common::craft_repeats::*;
use crate::common::noise;
use crate::golden::golden;
use crate::recipes::{decompress_with_base, kernels};
use crate::{models, reference, setups};

/// A file's name, its bytes, and the rule as the reference decoder names it.
pub type Hostile = (&'static str, Vec<u8>, &'static str);

/// Each limit on a stream is then less than its field can hold.
const SIZE: usize = 1200;

fn payload(draft: Draft) -> Payload {
    draft.coded(Style::PLAIN).payload()
}

fn script() -> Script<'static> {
    Script::new(SIZE, None)
}

/// Uses every stream, and leaves some raw bits over.
fn valid() -> Draft {
    let mut script = script();
    script.token(&noise(40, 1), 20, New(40)).token(b"x", 300, New(50));
    script.token(b"", script.room() - 4, Back(2)).unmatched(b"last").draft()
}

fn with_stream(stream: usize, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut draft = valid();
    change(&mut draft.planes[stream].last_stream);
    payload(draft).file()
}

fn with_flags(flags: [u8; 2]) -> Vec<u8> {
    Payload { flags: flags.into(), ..payload(valid()) }.file()
}

fn broken_fields() -> Vec<Hostile> {
    let model = |tag| {
        payload(Draft { model: Model::Reserved(tag), ..Draft::of(&[0; 99], Recipe::plain(1)) })
            .file()
    };
    let too_long = |name, stream| {
        let packed = with_stream(stream, |bytes| *bytes = vec![0; stream_limits(SIZE)[stream] + 1]);
        (name, packed, "number above its limit")
    };
    let base = sample_base();
    let mut copy = Script::new(SIZE, Some(Base { bytes: &base, offset: 0, shift: 0 }));
    let mut copy = payload(copy.token(b"", SIZE, New(SIZE)).draft());
    copy.reference[4] ^= 1;
    vec![
        ("flags-disagree", with_flags([2, 0xA5]), "damaged flags"),
        ("flags-cut", Frame::new().block(0xC2, &[0; 99], &[0], &[]).end(), "too few bytes"),
        ("flagged-reference-damaged", copy.file(), "damaged reference"),
        ("model-3", model(3), "no such model"),
        too_long("too-many-unmatched-bytes", UNMATCHED),
        too_long("too-many-tokens", TOKENS),
        too_long("too-many-counts", COUNTS),
        too_long("too-many-lengths", LENGTHS),
        too_long("too-many-huge-numbers", HUGE),
        too_long("too-many-magnitudes", MAGNITUDES),
        too_long("too-many-raw-bits", RAW_BITS),
    ]
}

fn broken_matches() -> Vec<Hostile> {
    let (before, file) = ("distance before the window", |draft| payload(draft).file());
    let base = sample_base();
    let mut based = Script::new(SIZE, Some(Base { bytes: &base, offset: 0, shift: 5 }));
    let mut empty = script();
    empty.token(b"ab", 0, New(3)).token(b"", 2, New(1));
    let long = |len| file(script().token(b"ab", len, New(2)).draft());
    vec![
        ("distance-before-block", file(script().token(b"ab", 9, New(3)).filled()), before),
        ("distance-before-base", file(based.token(b"ab", 9, New(SIZE + 3)).filled()), before),
        (
            "first-distance-before-block",
            file(script().token(b"1234567", 9, Back(3)).filled()),
            before,
        ),
        ("empty-match-before-block", file(empty.filled()), before),
        ("match-past-block", long(SIZE - 1), "window overflows"),
        ("longest-match-past-block", long(0xFF_FFFF), "window overflows"),
        (
            "magnitude-19",
            with_stream(MAGNITUDES, |bytes| bytes[0] = 19 << 3),
            "magnitude too large",
        ),
    ]
}

fn broken_streams() -> Vec<Hostile> {
    let longer = |name, stream, rule| (name, with_stream(stream, |bytes| bytes.push(0)), rule);
    let shorter = |name, stream, rule| (name, with_stream(stream, |bytes| _ = bytes.pop()), rule);
    let not_full = "window is not exactly full";
    vec![
        longer("unmatched-byte-left-over", UNMATCHED, not_full),
        longer("count-left-over", COUNTS, "stream left over"),
        longer("length-left-over", LENGTHS, "stream left over"),
        longer("huge-number-left-over", HUGE, "stream left over"),
        longer("magnitude-left-over", MAGNITUDES, "stream left over"),
        longer("raw-bits-left-over", RAW_BITS, "raw bits left over"),
        shorter("window-not-full", UNMATCHED, not_full),
        shorter("counts-run-out", COUNTS, "too few bytes"),
        shorter("lengths-run-out", LENGTHS, "too few bytes"),
        shorter("huge-number-cut", HUGE, "too few bytes"),
        shorter("magnitudes-run-out", MAGNITUDES, "too few bytes"),
        shorter("raw-bits-run-out", RAW_BITS, "too few raw bits"),
        (
            "unmatched-bytes-run-out",
            with_stream(UNMATCHED, |bytes| bytes.truncate(40)),
            "too few bytes",
        ),
        (
            "raw-bits-dirty-padding",
            with_stream(RAW_BITS, |bytes| bytes[0] |= 0x80),
            "left-over raw bits are not zero",
        ),
    ]
}

/// As in the kinds before, the checksum covers only the layout.
fn broken_checksum() -> Vec<Hostile> {
    let payload = payload(valid());
    let whole = payload.parts().concat();
    let (checked, rest) = whole.split_at(2 + payload.layout.bytes().len());
    let packed = Frame::new().block(0xC2, &payload.data, checked, rest).end();
    vec![("checksum-of-layout-only", packed, "wrong checksum")]
}

pub fn assert_is_damage((name, fresh, rule): Hostile, cause: &str) {
    let (packed, base) = (golden(&format!("invalid/{name}.huff"), || fresh), sample_base());
    assert_eq!(reference::decode_with_base(&packed, &base).err(), Some(rule), "{name}");
    for options in kernels() {
        let error = decompress_with_base(&packed, &base, options).expect_err(name);
        let is_damage = matches!(error, Error::DamagedBlock { .. });
        assert!(is_damage && error.to_string().contains(cause), "{name}: {error}");
    }
}

#[test]
fn each_file_breaks_the_rule_that_it_is_meant_to() {
    assert_eq!(huff::decompress(&payload(valid()).file(), SIZE).unwrap(), valid().data);
    for (files, cause) in [
        (broken_fields(), "layout"),
        (broken_matches(), "reaches outside"),
        (broken_streams(), "streams end"),
        (broken_checksum(), "checksum"),
    ] {
        files.into_iter().for_each(|file| assert_is_damage(file, cause));
    }
}

/// A decoder that reads on past the magnitudes finds one with 29 raw bits, nearly all zeros.
#[test]
fn magnitudes_that_run_out_into_a_wild_one_are_damage() {
    let mut draft = script().token(b"", 2, New(9)).token(b"", 2, New(9)).filled();
    draft.planes[MAGNITUDES].last_stream = vec![8 << 3];
    draft.planes[RAW_BITS].last_stream = vec![29 << 3, 0, 0, 0, 0, 0];
    let file =
        ("magnitudes-run-into-raw-bits", payload(draft).file(), "distance before the window");
    assert_is_damage(file, "streams end");
}

#[test]
fn an_unknown_flag_is_from_a_newer_huff() {
    let frozen = golden("invalid/newer-flag.huff", || with_flags([0x80, 0x80 ^ 0xA5]));
    for packed in (4..=255).map(|flags| with_flags([flags, flags ^ 0xA5])).chain([frozen]) {
        assert_eq!(reference::decode(&packed), Err("reserved flag"));
        assert_eq!(models(&packed), ["newer"]);
        for options in setups() {
            let error = crate::decompress(&packed, options).unwrap_err();
            assert!(error.to_string().contains("made by a newer huff"), "{error}");
        }
    }
}
