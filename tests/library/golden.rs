//! The files in tests/golden freeze format version 1. They are never rewritten, and neither
//! are the generators of their data. With `HUFF_ADD_GOLDEN=1`, missing ones are added.

use std::collections::BTreeSet;
use std::fs;
use std::io::Cursor;
use std::path::Path;

use huff::{Level, Options};

use crate::common::craft::{Coded, Frame, coded_kinds, sparse};
use crate::common::{self, MIB};
use crate::{compress, crafted, decompress, flushed, reference, setups};

pub fn golden(name: &str, if_missing: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name);
    if !path.exists() && std::env::var_os("HUFF_ADD_GOLDEN").is_some() {
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(&path, if_missing()))
            .unwrap();
    }
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Each file's name, its data, and a way to make it.
fn valid_files() -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let mut files = Vec::new();
    let mut add = |name: &str, data: Vec<u8>, level| {
        let packed = compress(&data, Options::new().level(level));
        files.push((name.to_owned(), data, packed));
    };
    common::every_kind(3001)
        .into_iter()
        .for_each(|(name, data)| add(name, data[1..].to_vec(), Level::Default));
    add("empty", vec![], Level::Default);
    add("lanes", common::genome(70_001), Level::Default);
    add("lanes-planes", common::audio_i16(80_001)[1..].to_vec(), Level::Best);
    add("full-blocks", [vec![1; 2 * MIB - 500], common::text(1000, 1)].concat(), Level::Default);

    let parts = [common::text(500, 1), common::noise(9, 1), common::genome(500)];
    let frames =
        [flushed(&parts[..2]), huff::compress(b""), huff::compress(&parts[2]), vec![0; 100]];
    files.push(("frames-and-padding".to_owned(), parts.concat(), frames.concat()));

    let all_kinds =
        |has_lanes| coded_kinds().map(|kind| Coded::sample(kind, has_lanes)).collect::<Vec<_>>();
    let most_tables =
        vec![Coded { table_count: 256, data: sparse(70_000, 1), ..Coded::sample(0, true) }];
    for (name, blocks) in [
        ("all-kinds", all_kinds(false)),
        ("all-kinds-lanes", all_kinds(true)),
        ("most-tables", most_tables),
    ] {
        let data = blocks.iter().flat_map(|block| block.data.clone()).collect();
        files.push((name.to_owned(), data, blocks.iter().fold(Frame::new(), Frame::coded).end()));
    }
    files
}

#[test]
fn valid_files_decode_everywhere() {
    let mut transforms = BTreeSet::new();
    for (name, data, fresh) in valid_files() {
        let packed = golden(&format!("valid/{name}.huff"), || fresh);
        assert!(setups().all(|options| decompress(&packed, options).unwrap() == data), "{name}");
        assert!(reference::decode(&packed).unwrap() == data, "{name}");
        transforms.extend(
            huff::Blocks::new(Cursor::new(&packed)).map(|block| block.unwrap().transform()),
        );
    }
    assert_eq!(transforms.len(), 59, "every kind of block is covered");
}

#[test]
fn invalid_files_keep_their_errors() {
    for (name, fresh, cause) in crafted::invalid_files() {
        let error =
            huff::decompress(&golden(&format!("invalid/{name}.huff"), || fresh), usize::MAX)
                .expect_err(name);
        assert!(error.to_string().contains(cause), "{name}: {error}");
    }
}

#[test]
fn the_examples_in_the_format_document_are_true() {
    let decode = |listing: &str| {
        let lines = listing.split("```").next().unwrap().lines();
        let fields = lines.flat_map(|line| line.split("  ").next().unwrap().split(' '));
        let packed: Vec<_> = fields.map(|field| u8::from_str_radix(field, 16).unwrap()).collect();
        huff::decompress(&packed, 1000).unwrap()
    };
    let decoded: Vec<_> =
        include_str!("../../docs/format.md").split("```text\n").skip(1).map(decode).collect();
    let mut sparse = vec![0; 128];
    (sparse[6], sparse[7], sparse[100]) = (0x34, 0x12, 7);
    assert_eq!(decoded, [&b"aaaaaaaaaaaaaaaaaaaabbbbbbbbbbcccccddddd"[..], &sparse]);
}
