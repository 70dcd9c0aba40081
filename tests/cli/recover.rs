//! `recover`, and `test` past a damaged header.

use serde_json::json;

use crate::Sandbox;
use crate::common::MIB;

/// `bad` has lost the header of block 1 and the payload of block 4. Returns what is left.
fn damage(s: &Sandbox) -> Vec<u8> {
    let (report, mut packed) = (s.json("huff info -v --json packed.huff"), s.read("packed.huff"));
    let start =
        |block: usize| report["block_list"][block]["compressed_offset"].as_u64().unwrap() as usize;
    packed[start(4) + 5000] ^= 1;
    packed.drain(start(1) + 3..start(1) + 900);
    s.write("bad", packed);
    let mut left = s.data.clone();
    [1, 4].iter().for_each(|block| left[block * MIB..][..MIB].fill(0));
    left
}

#[test]
fn what_verifies_is_kept_in_place_and_the_rest_is_listed() {
    let s = Sandbox::large();
    let (left, bad) = (damage(&s), s.read("bad"));
    let said =
        s.ends("huff recover bad out", 1, "bad: original bytes 1048576..2097152 are lost").stderr;
    assert!(String::from_utf8(said).unwrap().contains("original bytes 4194304..5242880 are lost"));
    assert!(s.read("out") == left && s.read("bad") == bad);
    assert!(s.ends("huff recover -q bad -", 1, "are lost").stdout == left);

    let printed = s.ends("huff recover -f --json bad out", 1, "").stdout;
    let lost = [1, 4].map(|block| json!({ "offset": block * MIB, "bytes": MIB }));
    let expected = json!({
        "complete": false, "original_bytes": 6 * MIB, "recovered_bytes": 4 * MIB, "lost_bytes": 2 * MIB,
        "lost": lost, "guessed": [], "gaps": [],
    });
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&printed).unwrap(), expected);
}

#[test]
fn the_status_is_0_only_if_nothing_is_lost() {
    let s = Sandbox::large();
    assert_eq!(s.json("huff recover --json packed.huff whole")["complete"], true);
    s.ends("tail -c +4 packed.huff > cut.huff; huff -dc cut.huff", 1, "`huff recover` can save");
    s.ends("tail -c +4 packed.huff > bad; huff recover bad headless", 0, "MiB recovered");
    assert!(s.read("whole") == s.data && s.read("headless") == s.data);
    s.ends(
        "head -c -5000 packed.huff > bad; huff recover bad cut",
        1,
        "original bytes 5242880..6291456 are lost",
    );
    assert!(s.read("cut")[..5 * MIB] == s.data[..5 * MIB]);
}

#[test]
fn the_usual_rules_for_outputs_hold() {
    let s = Sandbox::large();
    damage(&s);
    s.ends("huff recover bad in", 1, "already exists");
    s.ends("huff recover -f bad bad", 1, "same file");
    s.ends("huff recover in out", 1, "in: not a huff file");
    s.ends("huff recover <(cat bad) out", 1, "save the pipe");
    s.ends("huff recover --json bad -", 2, "OUT must be a file");
    assert_eq!(s.extras(), ["bad"]);
}

#[test]
fn test_names_all_the_damage_and_decompress_points_to_recover() {
    let s = Sandbox::large();
    damage(&s);
    for script in ["huff test bad", "huff -t < bad"] {
        let said = String::from_utf8(s.ends(script, 1, "damaged header").stderr).unwrap();
        assert!(said.contains("1048576..2097152") && said.contains("4194304..5242880"), "{said}");
    }
    s.ends("huff test < <(cat bad)", 1, "damaged header");
    s.ends("huff decompress bad out", 1, "`huff recover`");
}
