//! `--base`.

use crate::Sandbox;
use crate::common::{self, MIB};

/// `in` is a later version of `old`, and `delta` is `in` against `old`.
fn versions() -> Sandbox {
    let s = Sandbox::with(common::weights_bf16(3 * MIB));
    let mut old = s.data[77..].to_vec();
    old.iter_mut().step_by(501).for_each(|byte| *byte ^= 1);
    s.write("old", old);
    s.ok("huff compress --base old in delta");
    s
}

#[test]
fn every_reading_command_takes_a_base() {
    let s = versions();
    assert!(s.read("delta").len() < s.data.len() / 100);
    for script in [
        "huff decompress --base old -c delta",
        "huff decompress -T3 --base old < delta",
        "huff decompress --base - -c delta < old",
        "cat in | huff --base old | tee again | huff -d --base old && cmp again delta",
        "huff compress --flush 10000 --base old < in | huff -d --base old",
        "huff recover --base old delta -",
    ] {
        assert!(s.bytes(script) == s.data, "{script}");
    }
    assert!(s.bytes("huff decompress --base old --range 2M:9 -c delta") == s.data[2 * MIB..][..9]);
    s.ok("huff test --base old delta packed.huff && huff -t --base old < delta");
    assert_eq!(s.json("huff info --json delta")["needs_base"], true);
    assert_eq!(s.json("huff info --json packed.huff")["needs_base"], false);
    assert!(s.ok("huff info delta").contains("needs a base    yes"));
}

#[test]
fn a_missing_wrong_or_piped_base_is_named() {
    let s = versions();
    for command in ["decompress delta out", "test delta", "recover delta out"] {
        s.ends(
            &format!("huff {command}"),
            1,
            "delta: was compressed against a base; give that file with --base",
        );
        s.ends(&format!("huff {command} --base absent"), 1, "--base: absent: No such file");
        s.ends(&format!("huff {command} --base <(cat old)"), 1, "not a pipe");
        s.ends(&format!("huff {command} --base - < <(:)"), 1, "not a pipe");
    }
    for command in
        ["decompress delta out", "decompress -c delta", "test delta", "test < <(cat delta)"]
    {
        let output = s.ends(&format!("huff {command} --base in"), 1, "--base in: wrong base");
        assert!(
            output.stdout.is_empty()
                && !String::from_utf8_lossy(&output.stderr).contains("damaged")
        );
    }
    assert_eq!(s.extras(), ["delta", "old"]);
}

#[test]
fn the_base_is_never_harmed() {
    let s = versions();
    let old = s.read("old");
    s.ok("ln old hard && ln -s old soft && ln -s . here");
    for name in ["old", "hard", "soft", "here/old"] {
        for command in ["compress in", "decompress delta", "recover delta"] {
            s.ends(&format!("huff {command} {name} -f --base old"), 1, "is the base");
        }
        s.ends(
            &format!("huff compress -f --rm --base old {name} out"),
            0,
            "kept, since it is the base",
        );
        s.ends(
            &format!("huff compress -f --rm --base {name} old out"),
            0,
            "kept, since it is the base",
        );
        assert!(s.read(name) == old);
    }
    s.ends("huff --base old < in >> old", 1, "is the base");
    assert!(s.read("old") == old);
}

#[test]
fn a_base_among_many_inputs_is_compressed_by_itself() {
    let s = versions();
    for script in ["huff -f --base old old in", "huff compress -f --each --base old old in"] {
        s.ends(script, 0, "old: is the base");
        assert!(s.unpacked("old.huff") == s.read("old") && s.read("in.huff") == s.read("delta"));
    }
    s.ends("huff -c --base . in", 1, "a base must be a file");
}

#[test]
fn a_file_is_never_its_own_base() {
    let s = Sandbox::new();
    for script in ["huff -c --base in in > out", "huff --base in < in > out"] {
        s.command(script).output().unwrap();
        assert!(s.unpacked("out") == s.data, "{script}");
    }
}

#[test]
fn an_output_is_refused_if_its_base_is_no_longer_there() {
    for change in ["cp old next && mv next old", "rm old", "echo >> old", "ln -sf in link"] {
        let s = versions();
        s.ok("ln -s old link");
        let (mut child, _) = s.start_waiting("huff compress --base link - out");
        s.ok(change);
        drop(child.stdin.take());
        crate::assert_ended(&child.wait_with_output().unwrap(), 1, "--base link: ");
        assert!(!s.path("out").exists(), "{change}");
    }
}
