//! Tables in text that each break one rule, under valid checksums. A few are golden files too.

use huff::Error;

use crate::common::craft_recipe::draft::{Base, Draft, Model, Recipe};
use crate::common::craft_recipe::further::Contexts;
use crate::common::craft_recipe::samples::sample_base;
use crate::common::craft_recipe::segments::Style;
use crate::common::craft_repeats::{Distance, Script};
use crate::common::craft_table::samples::many_forms;
use crate::common::craft_table::*;
use crate::common::{MIB, Rng};
use crate::golden::golden;
use crate::hostile_repeats::Hostile;
use crate::recipes::{decompress_with_base, kernels};
use crate::reference;
use crate::tables_golden::{assert_decodes, file, text_of};

const GOLDEN: [&str; 9] = [
    "no-parts",
    "with-base",
    "inside-table",
    "rank-past-forms",
    "number-missing",
    "guess-of-itself",
    "picture-too-long",
    "cells-too-long",
    "cells-too-short",
];

/// For faults that a decoder may come upon in more than one way.
const ANY_CAUSE: &str = "";

/// More than a decoder is likely to take at once.
const ROWS: usize = 300;

/// The columns of `valid`. The last three have numbers.
const RANKED: usize = 0;
const TEXTS: usize = 1;
const FIRST: usize = 2;
const MIDDLE: usize = 3;
const LAST: usize = 4;

/// All its values are zero, so a wrong guess or rank would change no cell, and only the rule that
/// it breaks gives it away.
fn valid() -> Table {
    let zeros = |sheet| Series::of(sheet, &[0; ROWS]);
    let columns = [
        Column::new(NOTHING, 2, "a,|a,|", [zeros(0)]),
        Column::new(TEXT, 1, &format!("|,|{}", "|".repeat(ROWS)), []),
        Column::new(DIGITS, 1, "0,|", [zeros(1)]),
        Column::new(NUMBER, 2, "|0|,||0|,|", [zeros(0), zeros(2)]),
        Column::new(LOWER_HEX, 1, "0\n|", [zeros(0)]),
    ];
    Table::padded(ROWS, columns)
}

fn data() -> Vec<u8> {
    (padding() + &"a,,0,0,0\n".repeat(ROWS)).into()
}

fn with_columns(change: impl FnOnce(&mut [Column])) -> Vec<u8> {
    let mut table = valid();
    change(&mut table.columns);
    file(table.sheets().draft(&data()))
}

/// Changes the column's last series.
fn with_series(column: usize, change: impl FnOnce(&mut Series)) -> Vec<u8> {
    with_columns(|columns| change(columns[column].series.last_mut().unwrap()))
}

fn with_sheets(change: impl FnOnce(&mut Sheets)) -> Vec<u8> {
    let mut sheets = valid().sheets();
    change(&mut sheets);
    file(sheets.draft(&data()))
}

/// Changes the parts of sheet 1, which are zeros.
fn with_parts(change: impl FnOnce(&[u8]) -> Vec<Draft>) -> Vec<u8> {
    let sheets = valid().sheets();
    let mut parts = sheets.parts(data().len());
    parts[1] = change(&sheets.bytes[1]);
    file(sheets.draft_of(parts, &data()))
}

/// The other sheets have four of them.
fn with_part_count(count: usize) -> Vec<u8> {
    let plain = |bytes| numbers(bytes, Recipe::plain(1));
    let sheets = valid().sheets();
    let mut parts = sheets.parts(data().len());
    let (singles, rest) = sheets.bytes[1].split_at(count - 5);
    parts[1] = singles.chunks(1).chain([rest]).map(plain).collect();
    file(sheets.draft_of(parts, &data()))
}

/// A table whose sheets come to twice its size, and `extra` bytes.
fn with_long_sheets(extra: usize) -> (Vec<u8>, Vec<u8>) {
    let column = Column::new(DIGITS, 1, "0|", [Series::of(3, &[0; ROWS])]);
    let mut table = Table::padded(ROWS, [column]);
    table.margins[0].clear();
    let margin = table.sheets().bytes.concat().len() - 2 * ROWS - extra;
    table.margins[0] = "=".repeat(margin);
    let data = text_of(&table.sheets()).unwrap();
    (file(table.sheets().draft(&data)), data)
}

fn broken_fields() -> Vec<Hostile> {
    let part = |recipe| with_parts(|bytes| vec![numbers(bytes, recipe)]);
    let contexts = Contexts { classes: 2, first_grade: 0, group: 4, left: 4, above: None };
    let base = Base { bytes: &sample_base(), offset: 0, shift: 0 };
    let reference = Draft::new(data(), Recipe::plain(1), Some(&base)).reference;
    let inner = Table {
        margins: Default::default(),
        ..Table::padded(600, [Column::new(NOTHING, 1, "\0|", [])])
    };
    let reserved = |bytes: &[u8]| vec![Draft { model: Model::Reserved(3), ..runs(bytes) }];
    let uneven = |bytes: &[u8]| vec![numbers(&bytes[..9], Recipe::plain(2)), runs(&bytes[9..])];
    let (limit, model, ends) =
        ("number above its limit", "no such model for a part", "part with a head or a tail");
    vec![
        (
            "with-base",
            file(Draft { reference, ..valid().sheets().draft(&data()) }),
            "table with a base",
        ),
        ("too-many-rows", with_sheets(|it| it.rows = data().len() / it.columns + 1), limit),
        ("too-many-parts", with_part_count(513), "too many parts"),
        ("sheets-too-long", with_long_sheets(1).0, "sheets too long"),
        ("empty-part", with_parts(|bytes| vec![runs(&[]), runs(bytes)]), "empty part"),
        ("part-too-long", with_parts(|_| vec![runs(&vec![0; data().len() + 1])]), limit),
        ("inside-table", with_parts(|bytes| vec![inner.sheets().draft(bytes)]), model),
        ("part-of-model-3", with_parts(reserved), model),
        (
            "part-with-channels",
            part(Recipe { channels: 2, ..Recipe::plain(2) }),
            "part with channels",
        ),
        (
            "part-with-contexts",
            part(Recipe { contexts: Some(contexts), ..Recipe::plain(2) }),
            "part with contexts",
        ),
        (
            "part-with-head",
            with_parts(|bytes| {
                vec![numbers(&bytes[1..], Recipe { head: 1, ..Recipe::plain(2) }), runs(&[0])]
            }),
            ends,
        ),
        ("part-with-tail", with_parts(uneven), ends),
    ]
}

fn broken_parts() -> Vec<Hostile> {
    let copy = Script::new(ROWS, None).token(&[], ROWS, Distance::New(1)).draft();
    let packed = with_parts(|bytes| vec![runs(&bytes[..ROWS]), copy]);
    vec![("match-before-part", packed, "distance before the window")]
}

fn broken_sheets() -> Vec<Hostile> {
    let longer = |sheet: usize, byte| with_sheets(|it| it.bytes[sheet].push(byte));
    let shorter = |sheet: usize| with_sheets(|it| _ = it.bytes[sheet].pop());
    // The last number is a start that no row uses.
    let ending = |bytes: &[u8]| {
        with_sheets(|it| {
            it.bytes[DESCRIPTIONS].pop();
            it.bytes[DESCRIPTIONS].extend(bytes);
        })
    };
    let wide = "number of more than 64 bits";
    vec![
        ("integer-left-over", longer(0, 0), "integer sheet left over"),
        ("half-an-integer-left-over", longer(1, 0), "integer sheet left over"),
        ("unused-sheet-left-over", longer(3, 0), "integer sheet left over"),
        ("description-left-over", longer(DESCRIPTIONS, 0), "descriptions left over"),
        ("string-left-over", longer(STRINGS, b'|'), "strings left over"),
        ("unended-string-left-over", longer(STRINGS, b'x'), "strings left over"),
        ("integer-cut", shorter(2), "count outside the sheet"),
        ("description-cut", shorter(DESCRIPTIONS), "descriptions run out"),
        ("string-cut", shorter(STRINGS), "strings run out"),
        ("no-margins", with_sheets(|it| it.bytes[STRINGS].clear()), "strings run out"),
        ("no-parts", with_sheets(|it| it.bytes.iter_mut().for_each(Vec::clear)), "strings run out"),
        ("number-cut", ending(&[0x80]), "descriptions run out"),
        ("number-of-65-bits", ending(&[&[0x80; 9][..], &[2]].concat()), wide),
        ("number-of-11-bytes", ending(&[&[0x80; 10][..], &[0]].concat()), wide),
        ("column-missing", with_sheets(|it| it.columns += 1), "descriptions run out"),
    ]
}

fn broken_columns() -> Vec<Hostile> {
    let filling = |filling| with_columns(|it| it[LAST].filling = filling);
    let forms = |forms| with_columns(|it| it[RANKED].forms = forms);
    // Of the form that no row has.
    let picture = |picture| with_columns(|it| it[MIDDLE].strings = format!("|0|,||{picture}|,|"));
    let large = |rows, columns: &[Column]| {
        let table =
            Table { margins: ["=".repeat(200_000), String::new()], ..Table::padded(rows, columns) };
        file(table.sheets().draft(table.margins[0].as_bytes()))
    };
    let halves = [1 << 15, (1 << 15) + 1].map(|forms| many_forms(DIGITS, forms, 40_000));
    vec![
        ("filling-6", filling(6), "no such filling"),
        ("filling-negative", filling(-1), "no such filling"),
        ("filling-past-32-bits", filling(1 << 32 | LOWER_HEX), "no such filling"),
        ("no-form", forms(0), "no form"),
        ("forms-negative", forms(-2), "too many forms"),
        ("forms-past-32-bits", forms(1 << 32 | 2), "too many forms"),
        ("more-forms-than-rows", large(9, &[many_forms(NOTHING, 10, 9)]), "too many forms"),
        ("no-rows", large(0, &[Column::new(NOTHING, 1, "|", [])]), "too many forms"),
        ("forms-65537", large(70_000, &[many_forms(NOTHING, 65_537, 70_000)]), "too many forms"),
        ("forms-65537-in-all", large(40_000, &halves), "too many forms with numbers"),
        ("picture-of-letters", picture("0x0"), "no such picture"),
        ("picture-without-point", picture("0#"), "no such picture"),
        ("picture-out-of-order", picture("0.#0"), "no such picture"),
        ("picture-of-two-points", picture("0.0.0"), "no such picture"),
        ("picture-ends-in-point", picture("0."), "point without places"),
        ("picture-too-long", picture("0000000000.0000#####"), "picture too long"),
        ("picture-too-wide", picture("0000000000000000000"), "picture too long"),
    ]
}

fn broken_series() -> Vec<Hostile> {
    let guess =
        |name, column, guess| (name, with_series(column, |it| it.guess = guess), "no such guess");
    let circle = with_columns(|it| {
        (it[FIRST].series[0].guess, it[LAST].series[0].guess) = (row_above(LAST), same_row(FIRST));
    });
    let ranks_guess = with_columns(|it| it[MIDDLE].series[0].guess = same_row(FIRST));
    let count = |count| with_series(LAST, |it| it.count = count);
    vec![
        ("sheet-4", with_series(LAST, |it| it.sheet = 4), "no such sheet"),
        ("sheet-negative", with_series(LAST, |it| it.sheet = -4), "no such sheet"),
        ("count-negative", count(-1), "count outside the sheet"),
        ("count-past-32-bits", count(1 << 32 | ROWS as i64), "count outside the sheet"),
        ("count-wraps", with_series(MIDDLE, |it| it.count += 1 << 62), "count outside the sheet"),
        ("ranks-guessed-from-column", ranks_guess, "no such guess for ranks"),
        guess("guess-8", LAST, 8),
        guess("guess-9", LAST, 9),
        guess("guess-negative", LAST, -2),
        guess("guess-of-itself", MIDDLE, same_row(MIDDLE)),
        guess("guess-of-itself-above", MIDDLE, row_above(MIDDLE)),
        guess("guess-of-later-column", MIDDLE, same_row(LAST)),
        guess("guess-above-earlier-column", MIDDLE, row_above(FIRST)),
        guess("guess-of-ranks", MIDDLE, same_row(RANKED)),
        guess("guess-of-text", MIDDLE, same_row(TEXTS)),
        guess("guess-past-columns", MIDDLE, row_above(LAST + 1)),
        guess("guess-past-32-bits", MIDDLE, same_row(FIRST) + (1 << 34)),
        ("guesses-in-a-circle", circle, "no such guess"),
    ]
}

fn broken_ranks() -> Vec<Hostile> {
    let rank = |name, rank| {
        let ranks = Series::of(3, &[&[0; ROWS - 1][..], &[rank]].concat());
        (name, with_series(RANKED, |it| *it = ranks), "rank out of range")
    };
    vec![
        rank("rank-past-forms", 2),
        rank("rank-negative", -1),
        rank("rank-past-16-bits", 1 << 16),
        rank("rank-past-32-bits", 1 << 32),
    ]
}

fn broken_counts() -> Vec<Hostile> {
    let rows = |column, rows| with_series(column, |it| *it = Series::of(0, &vec![0; rows]));
    let texts = |count| {
        let column = Column::new(TEXT, 1, &format!("a,,0,0,0|\n|{}", "|".repeat(count)), []);
        file(Table::padded(ROWS, [column]).sheets().draft(&data()))
    };
    let margin = |len| {
        let table = Table { margins: ["=".repeat(len), String::new()], ..valid() };
        file(table.sheets().draft(&data()))
    };
    let sized = |size| file(valid().sheets().draft(&vec![b'='; size]));
    // Its cells would come to half a million times the block's size.
    let long = Column::new(NOTHING, 1, &("x".repeat(MIB / 2) + "|"), []);
    let bomb = file(Table::padded(MIB, [long]).sheets().draft(&vec![b'x'; MIB]));
    vec![
        ("rank-missing", rows(RANKED, ROWS - 1), "integers run out"),
        ("rank-left-over", rows(RANKED, ROWS + 1), "integers left over"),
        ("number-missing", rows(FIRST, ROWS - 1), "integers run out"),
        ("number-left-over", rows(FIRST, ROWS + 1), "integers left over"),
        ("number-with-forms-missing", rows(MIDDLE, ROWS - 1), "integers run out"),
        ("number-with-forms-left-over", rows(MIDDLE, ROWS + 1), "integers left over"),
        ("text-missing", texts(ROWS - 1), "strings run out"),
        ("text-left-over", texts(ROWS + 1), "strings left over"),
        ("cells-too-long", sized(data().len() - 1), "cells too long"),
        ("cells-too-short", sized(data().len() + 1), "cells too short"),
        ("margin-too-long", margin(data().len() + 1), "cells too long"),
        ("cells-far-too-long", bomb, "cells too long"),
    ]
}

/// The checksum must not be what refuses it, since anyone can compute that anew.
fn assert_is_refused(packed: &[u8], name: &str, cause: &str) {
    for options in kernels() {
        let error = decompress_with_base(packed, &sample_base(), options).map(|out| out.len());
        let error = error.expect_err(name);
        let (is_damage, message) = (matches!(error, Error::DamagedBlock { .. }), error.to_string());
        assert!(is_damage && message.contains(cause), "{name}: {message}");
        assert!(!message.contains("checksum"), "{name}: {message}");
    }
}

#[test]
fn each_table_breaks_the_rule_that_it_is_meant_to() {
    for (files, cause) in [
        (broken_fields(), "layout"),
        (broken_parts(), "reaches outside"),
        (broken_sheets(), ANY_CAUSE),
        (broken_columns(), "layout"),
        (broken_series(), ANY_CAUSE),
        (broken_ranks(), "a rank lies"),
        (broken_counts(), "too many cells or bytes, or too few"),
    ] {
        for (name, fresh, rule) in files {
            let packed = match GOLDEN.contains(&name) {
                true => golden(&format!("invalid/table-{name}.huff"), || fresh),
                false => fresh,
            };
            let broken = reference::decode_with_base(&packed, &sample_base()).err();
            assert_eq!(broken, Some(rule), "{name}");
            assert_is_refused(&packed, name, cause);
        }
    }
}

#[test]
fn tables_just_inside_the_rules_decode() {
    assert_decodes(&with_sheets(|_| ()), &data(), "unchanged");
    assert_decodes(&with_part_count(512), &data(), "most parts");
    let (packed, text) = with_long_sheets(0);
    assert_decodes(&packed, &text, "longest sheets");
    let padded = with_sheets(|it| _ = it.bytes[DESCRIPTIONS].splice(..0, [0x80; 9]));
    assert_decodes(&padded, &data(), "a zero of 10 bytes");
}

fn mutate(sheets: &mut Sheets, rng: &mut Rng) {
    let index = [rng.below(4), DESCRIPTIONS, DESCRIPTIONS, STRINGS][rng.below(4)];
    let sheet = &mut sheets.bytes[index];
    let margin = sheet.iter().take_while(|&&byte| byte == b'=').count();
    let at = margin + rng.below(sheet.len() - margin + 1);
    let byte =
        [sheets.stop, b"0.,#"[rng.below(4)], rng.below(24) as u8, rng.next() as u8][rng.below(4)];
    match (rng.below(12), sheet.get_mut(at)) {
        (0, _) => sheets.rows ^= 1,
        (1, _) | (_, None) => sheet.insert(at, byte),
        (2, _) => _ = sheet.remove(at),
        (3..8, Some(old)) => *old ^= 1 << rng.below(8),
        (_, Some(old)) => *old = byte,
    }
}

#[test]
fn both_decoders_agree_on_mutated_sheets() {
    let (mut changed, mut refused) = (0, 0);
    for seed in 0..150 {
        let rng = &mut Rng(seed);
        let original = random::table(if seed % 16 == 0 { 300 } else { 12 }, rng).sheets();
        let before = text_of(&original).unwrap();
        for round in 0..20 {
            let (mut sheets, name) = (original.clone(), format!("seed {seed}, round {round}"));
            mutate(&mut sheets, rng);
            let text = text_of(&sheets);
            let data = text.as_ref().unwrap_or(&before);
            let stored = Style { is_stored: true, ..Style::PLAIN };
            let packed = sheets.draft(data).coded(stored).payload().file();
            match text {
                Ok(_) => assert_decodes(&packed, data, &name),
                Err(rule) => assert_is_refused(&packed, &format!("{name}: {rule}"), ANY_CAUSE),
            }
            changed += usize::from(*data != before);
            refused += usize::from(text.is_err());
        }
    }
    assert!(changed > 500 && refused > 500, "{changed} changed, {refused} refused");
}
