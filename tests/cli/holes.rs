//! Holes for the zeros of a disk image.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::Sandbox;
use crate::common::{self, MIB};

fn image() -> Sandbox {
    let parts =
        [vec![0; MIB + 5], common::text(9000, 1), vec![0; 3 * MIB], vec![1], vec![0; 4 * MIB + 7]];
    Sandbox::with(parts.concat())
}

fn is_sparse(s: &Sandbox, name: &str) -> bool {
    assert!(s.read(name) == s.data, "{name}");
    fs::metadata(s.path(name)).unwrap().blocks() * 512 < MIB as u64
}

#[test]
fn a_named_output_gets_holes_unless_they_are_turned_off() {
    let s = image();
    s.ok("huff -d packed.huff && huff decompress packed.huff a && huff recover packed.huff b");
    assert!(["packed", "a", "b"].iter().all(|name| is_sparse(&s, name)));
    s.ok("huff -df --no-sparse packed.huff && huff decompress -f --no-sparse packed.huff a");
    assert!(!is_sparse(&s, "packed") && !is_sparse(&s, "a"));
    s.ok("huff decompress --range 1000:2M packed.huff part");
    assert!(s.read("part") == s.data[1000..][..2 * MIB]);
}

#[test]
fn old_bytes_never_show_through_an_output_that_huff_did_not_create() {
    let s = image();
    for script in ["huff -dc packed.huff 1<> old", "huff decompress packed.huff /dev/fd/3 3<> old"]
    {
        s.write("old", vec![0xAA; s.data.len()]);
        s.ok(script);
        assert!(!is_sparse(&s, "old"));
    }
}
