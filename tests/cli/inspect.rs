//! `test`, `info` and `--range`.

use serde_json::{Value, json};

use crate::Sandbox;
use crate::common::{self, MIB, repetitive};

impl Sandbox {
    /// Writes a copy of `packed.huff` with these blocks' payloads damaged.
    fn damage(&self, name: &str, blocks: &[usize]) {
        let (report, mut packed) =
            (self.json("huff info -v --json packed.huff"), self.read("packed.huff"));
        for &block in blocks {
            packed[report["block_list"][block]["compressed_offset"].as_u64().unwrap() as usize
                + 20_000] ^= 1;
        }
        self.write(name, packed);
    }

    fn models(&self, name: &str) -> Vec<Value> {
        let report = self.json(&format!("huff info -v --json {name}"));
        report["block_list"].as_array().unwrap().iter().map(|row| row["model"].clone()).collect()
    }
}

#[test]
fn test_names_each_damaged_block_once() {
    let s = Sandbox::large();
    s.damage("bad", &[1, 4]);
    assert_eq!(s.ok("huff test packed.huff - < packed.huff"), "");
    let output = s.ends("huff test -v bad missing packed.huff", 1, "packed.huff: ok");
    let said = String::from_utf8(output.stderr).unwrap();
    let starts = [
        "huff: bad: damaged block at original bytes 1048576..2097152",
        "huff: bad: damaged block at original bytes 4194304..5242880",
        "huff: missing",
        "packed",
    ];
    assert!(
        said.lines().count() == 4
            && said.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{said}"
    );
    assert_eq!(s.extras(), ["bad"]);
}

#[test]
fn info_adds_up_frames_from_files_and_pipes() {
    let s = Sandbox::large();
    s.ok("cat packed.huff <(huff < /dev/null) <(printf x | huff) > three");
    for script in ["huff info --json three", "cat three | huff info --json"] {
        let report = s.json(script);
        assert_eq!(
            (&report["frames"], &report["blocks"], &report["format_version"]),
            (&json!(3), &json!(7), &json!(1))
        );
        assert_eq!(report["original_bytes"], 6 * MIB + 1);
        assert_eq!(report["compressed_bytes"], s.read("three").len());
        assert_eq!(report["transforms"], json!({ "repeats": 6, "stored": 1 }));
    }
    assert_eq!(s.json("huff | huff info -v --json")["block_list"], json!([]));
    assert!(s.ok("huff info three").contains("original        6291457 bytes (6.0 MiB)"));
    assert_eq!(
        s.ok("huff info -v three").lines().filter(|line| line.ends_with("  repeats")).count(),
        6
    );
    s.ends("head -c 1000000 three > cut; huff info cut", 1, "cut: truncated");
}

#[test]
fn ranges_come_from_files_and_pipes() {
    let s = Sandbox::large();
    let twice = s.data.repeat(2);
    s.ok("cat packed.huff packed.huff > twice");
    for (range, expected) in [
        ("0:1", 0..1),
        ("1M:2k", MIB..MIB + 2048),
        ("5000000:3M", 5_000_000..5_000_000 + 3 * MIB),
        ("11M:", 11 * MIB..12 * MIB),
        ("11M:1G", 11 * MIB..12 * MIB),
        ("12M:", 0..0),
        ("7:0", 0..0),
    ] {
        s.ok(&format!("huff decompress -f --range {range} twice part"));
        assert!(s.read("part") == twice[expected.clone()], "{range}");
        assert!(
            s.bytes(&format!("huff decompress --range {range} < <(cat twice 2> /dev/null)"))
                == twice[expected],
            "{range}"
        );
    }
    s.ends(
        "huff decompress --range 12582913: twice past",
        1,
        "twice: the range starts at 12582913, past the end",
    );
    assert_eq!(s.extras(), ["part", "twice"]);
}

#[test]
fn a_range_never_removes_or_stands_in_for_the_whole() {
    let s = Sandbox::new();
    s.ends("huff decompress --range 0:1 packed.huff", 2, "needs OUT");
    s.ends("huff decompress --range 0:1 --each packed.huff", 2, "needs OUT");
    s.ends("huff decompress --range 0:1 --rm packed.huff out", 2, "--rm");
    for range in ["5", ":5", "1X:1", "1:-1", "1.5M:", "99999999999G:"] {
        s.ends(&format!("huff decompress --range {range} packed.huff out"), 2, "--range");
    }
    assert!(s.extras().is_empty());
}

#[test]
fn ranges_save_the_rest_of_a_damaged_file() {
    let s = Sandbox::large();
    s.damage("bad", &[2]);
    assert!(s.bytes("huff decompress -c --range 0:2M bad") == s.data[..2 * MIB]);
    assert!(s.bytes("huff decompress -c --range 3M: bad") == s.data[3 * MIB..]);
    assert!(s.ends("huff decompress -c bad", 1, "damaged").stdout == s.data[..2 * MIB]);
}

#[test]
fn info_names_each_blocks_model() {
    let parts = [
        repetitive::log(MIB, 1),
        common::weights_f32(MIB),
        common::genome(MIB),
        common::tables::csv(MIB, 1),
        common::noise(9000, 1),
    ];
    let s = Sandbox::with(parts.concat());
    assert_eq!(s.models("packed.huff"), ["repeats", "numbers", "huffman", "table", "stored"]);
    assert!(s.ok("huff info packed.huff").contains("table of 9 columns (1 block)"));
    assert!(s.ok("huff info packed.huff").contains("repeats (1 block)"));
    assert!(s.ok("huff info -v packed.huff").lines().nth(1).unwrap().ends_with("  repeats"));

    s.write("new", [&s.data[..5000], &s.data[5100..50_000]].concat());
    s.ok("huff compress --base in new new.huff");
    assert_eq!(s.models("new.huff"), ["repeats"]);
    assert!(s.ok("huff info new.huff").contains("repeats, base (1 block)"));
}

#[test]
fn the_huffman_flag_gives_plain_blocks() {
    let s = Sandbox::with([repetitive::log(MIB, 1), common::weights_f32(90_000)].concat());
    for script in ["huff -H < in > out", "huff --huffman < in > out", "huff compress -fH in out"] {
        s.ok(script);
        assert_eq!(s.models("out"), ["huffman"; 2], "{script}");
        assert!(s.unpacked("out") == s.data, "{script}");
    }
}
