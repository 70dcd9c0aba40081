//! Files that huff would not write, with valid checksums.

use std::io::{self, Cursor};

use huff::Options;

use crate::common::MIB;
use crate::common::craft::{
    Bits, Coded, Frame, Lengths, STORED, coded_kinds, sparse, universal_table,
};
use crate::{decompress, failed_stream, hostile_recipes, reference, setups};

/// A layout's start, for a block with no head and these tables.
fn layout(has_lanes: bool, tables: &[Lengths]) -> Bits {
    let mut bits = Bits::default();
    bits.put(0, 3).put(has_lanes.into(), 1).gamma(tables.len() + 1);
    for table in tables {
        bits.table(table);
    }
    bits
}

fn lengths(first: &[u8]) -> Lengths {
    std::array::from_fn(|value| first.get(value).copied().unwrap_or(0))
}

/// Each invalid file's name, bytes and part of its error.
pub fn invalid_files() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    invalid_classic_files().into_iter().chain(hostile_recipes::invalid_files()).collect()
}

fn invalid_classic_files() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let zeros = |kind, layout: &Bits, rest: &[u8]| {
        Frame::new().block(kind, &[0; 1024], &layout.bytes(), rest).end()
    };
    let with_code = |first: &[u8], rest: &[u8]| {
        zeros(0, layout(false, &[lengths(first)]).gamma(8).put(1, 1), rest)
    };
    let with_sizes = |kind, sizes| Frame::new().raw(kind, sizes, 0, &[0; 9]).end();
    let with_lanes = |change: fn(&mut Vec<u8>)| {
        let block = Coded { data: sparse(8192, 1), ..Coded::sample(0, true) };
        let (layout, mut rest) = block.payload();
        change(&mut rest);
        Frame::new().block(0, &block.data, &layout, &rest).end()
    };
    let valid = with_code(&[1, 1], &[0; 128]);
    assert_eq!(huff::decompress(&valid, 1024).unwrap(), [0; 1024]);
    let changed = |at: usize| [&valid[..at], &[valid[at] ^ 3], &valid[at + 1..]].concat();
    let no_words = layout(true, &[universal_table(1)]).gamma(8192).put(1, 1).bytes();
    vec![
        ("empty", vec![], "it is empty"),
        ("not-huff", b"plain text".to_vec(), "not a huff file"),
        ("zeros", vec![0; 30], "not a huff file"),
        ("cut-in-magic", valid[..3].to_vec(), "truncated"),
        ("cut-in-payload", valid[..40].to_vec(), "truncated"),
        ("no-end-marker", valid[..valid.len() - 13].to_vec(), "truncated"),
        ("trailing-text", [&valid[..], b"more"].concat(), "trailing bytes"),
        ("frame-after-padding", [&valid[..], &[0; 9], &valid].concat(), "trailing bytes"),
        ("newer-version", changed(4), "made by a newer huff"),
        ("newer-kind", with_sizes(0xA0, [100, 9]), "made by a newer huff"),
        ("bad-header-check", changed(17), "damaged header"),
        ("bad-total", changed(valid.len() - 12), "damaged header"),
        ("bad-checksum", changed(100), "checksum"),
        ("huge-original", with_sizes(0, [MIB + 1, 9]), "damaged header"),
        ("huge-payload", with_sizes(0, [MIB, 0xFF_FFFF]), "damaged header"),
        ("empty-block", with_sizes(STORED, [0, 0]), "damaged header"),
        ("stored-sizes-differ", with_sizes(STORED, [10, 9]), "damaged header"),
        ("oversubscribed", with_code(&[1, 1, 1], &[0; 128]), "code lengths"),
        ("undersubscribed", with_code(&[1, 2], &[0; 128]), "code lengths"),
        ("lone-symbol", with_code(&[1], &[0; 128]), "code lengths"),
        ("too-many-tables", zeros(0, Bits::default().put(0, 4).gamma(258), &[]), "layout"),
        ("missing-table", zeros(0, layout(false, &[]).gamma(8).put(1, 1), &[0; 128]), "layout"),
        (
            "segment-too-long",
            zeros(0, layout(false, &[]).gamma(9).put(1, 2).put(0, 8), &[]),
            "layout",
        ),
        ("dirty-padding", zeros(0, layout(false, &[]).gamma(8).put(1, 2).put(1, 9), &[]), "layout"),
        (
            "head-too-long",
            zeros(0, Bits::default().put(1, 3).put(1, 2).gamma(8).put(1, 2).put(0, 8), &[0]),
            "layout",
        ),
        ("no-group", Frame::new().block(3, &[0; 7], &[0b0000_1000], &[]).end(), "layout"),
        (
            "missing-literals",
            zeros(0, layout(false, &[]).gamma(8).put(0, 2), &[0; 500]),
            "coded data",
        ),
        ("plain-words-run-out", with_code(&[1, 1], &[0; 127]), "coded data"),
        ("plain-words-left-over", with_code(&[1, 1], &[0; 129]), "coded data"),
        (
            "no-lane-states",
            zeros(0, layout(true, &[lengths(&[1, 1])]).gamma(8).put(1, 1), &[0; 575]),
            "coded data",
        ),
        (
            "lanes-without-words",
            Frame::new().block(0, &vec![0; MIB], &no_words, &[0; 576]).end(),
            "coded data",
        ),
        ("lane-word-missing", with_lanes(|rest| drop(rest.drain(130..132))), "coded data"),
        (
            "lane-word-left-over",
            with_lanes(|rest| drop(rest.splice(130..130, [0, 0]))),
            "coded data",
        ),
    ]
}

#[test]
fn invalid_files_are_refused_with_their_cause() {
    for (name, packed, cause) in invalid_files() {
        assert!(reference::decode(&packed).is_err(), "{name}");
        for options in setups() {
            for error in
                [decompress(&packed, options).expect_err(name), failed_stream(&packed, options).0]
            {
                assert!(error.to_string().contains(cause), "{name}: {error}");
            }
        }
    }
}

#[test]
fn every_reserved_kind_is_from_a_newer_huff() {
    let known: Vec<_> = coded_kinds().chain([STORED, 0xC0, 0xC1, 0xC2]).collect();
    assert_eq!(known.len(), 62);
    for kind in (0..0xFF).filter(|kind| !known.contains(kind)) {
        let error =
            huff::decompress(&Frame::new().raw(kind, [100, 1], 0, &[0]).end(), 100).unwrap_err();
        assert!(matches!(error, huff::Error::NewerBlock { .. }), "{kind}: {error}");
    }
}

#[test]
fn every_transform_decodes_at_every_head_and_across_tiles() {
    for kind in coded_kinds() {
        for head in 0..1 << (kind >> 2 & 3) {
            let block =
                Coded { head, data: sparse(40_000, 1), ..Coded::sample(kind, head % 2 == 0) };
            let packed = Frame::new().coded(&block).end();
            assert!(reference::decode(&packed).unwrap() == block.data);
            assert!(
                setups().all(|options| decompress(&packed, options).unwrap() == block.data),
                "{kind:#x} at {head}"
            );
        }
    }
}

/// Work that grew with the square of these counts would not end.
#[test]
fn floods_of_frames_blocks_and_tables_are_decoded() {
    let frames = huff::compress(b"").repeat(200_000);
    let blocks =
        (0..200_000).fold(Frame::new(), |frame, _| frame.block(STORED, b"x", &[], b"x")).end();
    let mut crowded = layout(false, &[lengths(&[1, 1]); 256]);
    for table in 0..256 {
        crowded.gamma(1).put(1, 1).put(table, 8);
    }
    let crowded = crowded.bytes();
    let tables = (0..200)
        .fold(Frame::new(), |frame, _| frame.block(0, &[0; 256 * 128], &crowded, &[0; 256 * 16]))
        .end();
    for (packed, len) in [(frames, 0), (blocks, 200_000), (tables, 200 * 256 * 128)] {
        assert_eq!(huff::decompress(&packed, len).unwrap().len(), len);
        huff::decompress_stream(Cursor::new(packed), io::sink(), Options::new().threads(3))
            .unwrap();
    }
}
