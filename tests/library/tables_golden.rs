//! Valid tables in text, through both decoders. The golden ones are under the same rules as those
//! of `golden.rs`.

use huff::{Level, Options};

use crate::common::craft_recipe::draft::Draft;
use crate::common::craft_recipe::segments::Style;
use crate::common::craft_table::*;
use crate::common::tables::{csv, untidy};
use crate::common::{MIB, Rng};
use crate::golden::golden;
use crate::recipes::kernels;
use crate::repeats_golden::check_without_base;
use crate::{compress, decompress, models, reference};

pub fn file(draft: Draft) -> Vec<u8> {
    draft.coded(Style::PLAIN).payload().file()
}

/// What the reference decoder makes of them, in a block of whatever size they need.
pub fn text_of(sheets: &Sheets) -> Result<Vec<u8>, &'static str> {
    reference::table_text(&sheets.bytes, sheets.columns, sheets.rows, sheets.stop, MIB)
}

pub fn assert_decodes(packed: &[u8], data: &[u8], name: &str) {
    assert_eq!(reference::decode(packed).map(|out| out == data), Ok(true), "{name}");
    for options in kernels() {
        let is_right = decompress(packed, options).map(|out| out == data);
        assert!(matches!(is_right, Ok(true)), "{name} with {options:?}: {is_right:?}");
    }
}

#[test]
fn crafted_tables_decode_everywhere() {
    for (name, table, text) in samples::small() {
        check_without_base(name, text.as_bytes(), || file(table.sheets().draft(text.as_bytes())));
    }
}

#[test]
fn tables_at_the_limits_decode_everywhere() {
    for (name, table, text) in samples::at_the_limits() {
        assert_decodes(&file(table.sheets().draft(text.as_bytes())), text.as_bytes(), name);
    }
}

#[test]
fn random_tables_decode_in_both_decoders() {
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let sheets = random::table(700, rng).sheets();
        let data = text_of(&sheets).unwrap();
        let style = Style { is_stored: seed % 4 > 0, ..Style::PLAIN };
        let block = sheets.draft_of(random::parts(&sheets, rng), &data).coded(style);
        let block = if seed % 8 == 0 { block.with_lanes(0) } else { block };
        assert_decodes(&block.payload().file(), &data, &format!("seed {seed}"));
    }
}

#[test]
fn tables_that_huff_writes_decode_in_the_reference() {
    let mut tables = 0;
    for seed in 0..60 {
        let data = if seed < 2 { csv(150_000, seed) } else { untidy(20_000, seed) };
        let level = if seed % 4 == 0 { Level::Best } else { Level::Default };
        let packed = compress(&data, Options::new().level(level));
        assert_eq!(reference::decode(&packed).map(|out| out == data), Ok(true), "seed {seed}");
        tables += usize::from(models(&packed) == ["table"]);
    }
    assert!(tables > 30, "only {tables} were coded as tables");
}

/// Each line is also an element of 4 bytes, so the block's best recipe has a palette. The search
/// for the parts' recipes must leave that alone.
#[test]
fn a_list_that_is_also_an_array_comes_back() {
    for seed in 0..100 {
        let mut rng = Rng(seed);
        let values: Vec<_> = (0..200).map(|_| format!("{}\n", 100 + rng.below(900))).collect();
        let line = |_| values[(0..3).fold(200, |bound, _| 1 + rng.below(bound)) - 1].as_str();
        let data: String = (0..600).map(line).collect();
        let packed = compress(data.as_bytes(), Options::new().level(Level::Best));
        assert_decodes(&packed, data.as_bytes(), &format!("seed {seed}"));
    }
}

/// Their data is pinned by its CRC, which leaves the generators free to change.
#[test]
fn tables_that_huff_chose_decode_everywhere() {
    let files =
        [("sales", csv(12_000, 1), 0x0D79_4DDF), ("untidy", untidy(12_000, 3), 0x961B_D2A2)];
    for (name, fresh, crc) in files {
        let packed = golden(&format!("valid/chosen-table-{name}.huff"), || huff::compress(&fresh));
        let data = reference::decode(&packed).expect(name);
        assert_eq!((models(&packed), crc32fast::hash(&data)), (vec!["table"], crc), "{name}");
        assert_decodes(&packed, &data, name);
    }
}
