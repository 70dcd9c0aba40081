//! `--rsyncable`.

use std::io::Write;

use crate::Sandbox;
use crate::common::{self, MIB};

fn with_insertion(data: &[u8], len: usize) -> Vec<u8> {
    [&data[..100_000], &common::noise(len, 9), &data[100_000..]].concat()
}

#[test]
fn the_output_is_the_same_again_after_an_insertion() {
    // So few different strings that a strict mask would match none.
    let sparse = common::noise(8 * MIB, 3).into_iter().map(|byte| u8::from(byte == 0)).collect();
    for data in [common::text(8 * MIB, 1), common::weights_f32(8 * MIB), sparse] {
        let s = Sandbox::with(data);
        let old = s.bytes("huff --rsyncable < in");
        assert!(old.len() * 100 < s.read("packed.huff").len() * 105);
        for (len, same) in [(1, old.len() * 3 / 4), (300_001, old.len() / 4)] {
            s.write("new", with_insertion(&s.data, len));
            let new = s.bytes("huff --rsyncable < new");
            assert!(new.ends_with(&old[old.len() - same..]), "{len}");
        }
    }
}

#[test]
fn threads_and_pipes_change_nothing() {
    let s = Sandbox::large();
    s.ok("huff --rsyncable -T1 in");
    for script in
        ["huff compress --rsyncable -T5 -c in", "dd if=in bs=999 2>/dev/null | huff --rsyncable"]
    {
        assert!(s.bytes(script) == s.read("in.huff"), "{script}");
    }
    assert!(s.bytes("huff -d --rsyncable < in.huff") == s.data);
}

#[test]
fn any_length_comes_back() {
    let s = Sandbox::new();
    for len in [0, 1, MIB - 1, MIB, MIB + 1, 2 * MIB] {
        for data in [vec![0; len], common::text(len, 2)] {
            s.write("a", &data);
            s.ok("huff -f --rsyncable --rm a");
            assert!(s.unpacked("a.huff") == data, "{len}");
            assert!(len >= MIB || s.read("a.huff") == huff::compress(&data), "{len}");
        }
    }
}

#[test]
fn every_reader_takes_the_frames() {
    let s = Sandbox::large();
    s.ok("huff --rsyncable in && huff test in.huff");
    let info = s.json("huff info -v --json in.huff");
    assert!(info["frames"].as_u64() > Some(6) && info["frames"] == info["blocks"]);
    assert!(s.ok("huff -l in.huff").contains(&format!(" {} ", s.data.len())));
    assert!(s.bytes("huff decompress --range 1M:3M -c in.huff") == s.data[MIB..4 * MIB]);

    let field = |name: &str| info["block_list"][2][name].as_u64().unwrap() as usize;
    let (mut damaged, mut rest) = (s.read("in.huff"), s.data.clone());
    damaged[field("compressed_offset") + 100] ^= 1;
    rest[field("original_offset")..][..field("original_bytes")].fill(0);
    s.write("damaged", damaged);
    s.ends("huff recover damaged out", 1, "recovered");
    assert!(s.read("out") == rest);
}

#[test]
fn a_run_that_is_killed_reads_as_truncated() {
    let s = Sandbox::with(common::text(MIB, 1));
    let mut child = s.spawn("exec huff --rsyncable > out");
    child.stdin.as_mut().unwrap().write_all(&s.data).unwrap();
    let has_block = || !s.command("huff -dc out").output().unwrap().stdout.is_empty();
    crate::wait_for(|| has_block().then_some(()));
    child.kill().unwrap();
    child.wait().unwrap();
    s.ends("huff test out", 1, "truncated");
}

#[test]
fn flush_and_base_are_refused() {
    let s = Sandbox::new();
    for arguments in ["--flush 5", "--base in", "compress --flush 5", "compress --base in"] {
        s.ends(&format!("huff {arguments} --rsyncable < in"), 2, "cannot be used with");
    }
}

#[test]
#[ignore = "needs rsync"]
fn rsync_sends_little_after_an_insertion() {
    let s = Sandbox::with(common::text(16 * MIB, 1));
    s.write("new", with_insertion(&s.data, 100));
    let share_sent = |flags: &str| {
        s.ok(&format!("huff {flags} < in > copy && huff {flags} < new > fresh"));
        let stats = s.ok("rsync -I --no-whole-file --stats fresh copy && cmp fresh copy");
        let literal = stats.split("Literal data: ").nth(1).unwrap().split(' ').next().unwrap();
        literal.replace(',', "").parse::<f64>().unwrap() / s.read("fresh").len() as f64
    };
    let (with, without) = (share_sent("--rsyncable"), share_sent(""));
    assert!(with < 0.15 && without > 0.5, "{with} {without}");
}
