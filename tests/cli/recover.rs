//! `recover`, and `test` past a damaged header.

use serde_json::json;

use crate::Sandbox;
use crate::common::{self, MIB};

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
fn the_status_is_0_only_if_the_input_is_intact() {
    let s = Sandbox::large();
    assert_eq!(s.json("huff recover --json packed.huff whole")["complete"], true);
    s.ends("tail -c +4 packed.huff > cut.huff; huff -dc cut.huff", 1, "`huff recover` can save");
    s.ends("tail -c +4 packed.huff > bad; huff recover bad headless", 1, "MiB recovered");
    assert!(s.read("whole") == s.data && s.read("headless") == s.data);
    let printed = s.ends("huff recover -f --json bad headless", 1, "").stdout;
    let report: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    assert_eq!((&report["complete"], &report["lost_bytes"]), (&json!(false), &json!(0)));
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

#[test]
fn a_wrong_base_does_not_replace_the_output() {
    // The first block does not need the base.
    let s = Sandbox::with(common::noise(3 * MIB, 1));
    s.write("old", [common::noise(MIB, 2), s.data[MIB..].to_vec()].concat());
    s.write("wrong", common::noise(3 * MIB, 3));
    s.ok("huff compress --base old in delta && cp in out");
    let mut headless = s.read("delta");
    headless[5..19].fill(0);
    s.write("headless", headless);
    for input in ["delta", "headless"] {
        s.ends(&format!("huff recover -f --base wrong {input} out"), 1, "out is left as it was");
        s.ends(&format!("huff recover -f {input} out"), 1, "give that file with --base");
        s.ends(&format!("huff recover -f --base wrong {input} - 1<> out"), 1, "wrong base");
        assert!(s.read("out") == s.data, "{input}");
    }
    s.ends("huff recover -f --base wrong delta new", 1, "1.0 MiB of 3.0 MiB recovered");
    assert!(s.read("new")[..MIB] == s.data[..MIB]);
    assert_eq!(s.extras(), ["delta", "headless", "new", "old", "out", "wrong"]);
}

#[test]
fn nothing_does_not_replace_the_output() {
    let s = Sandbox::new();
    s.ok("head -c 100 packed.huff > bad && cp in out");
    s.ends("huff recover -qf bad out", 1, "out: left as it was");
    assert!(s.read("out") == s.data);
    s.ok("huff < /dev/null > empty && huff recover -f empty out");
    assert!(s.read("out").is_empty());
}
