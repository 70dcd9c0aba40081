//! `huff codes --chars` on files with a byte-order mark.

use serde_json::json;

use crate::Sandbox;
use crate::teach::column;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn marked_text_counts_as_the_same_characters() {
    // The odd number of units before them makes surrogate pairs straddle the reads.
    for text in ["", "a", &format!("né{}a{}\r\n", "😀".repeat(100_000), "😀".repeat(100_000))]
    {
        let s = Sandbox::with(text.into());
        let expected = s.ok("huff codes --chars in");
        let marked_utf8 = format!("\u{FEFF}{text}").into_bytes();
        for marked in [marked_utf8, utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            s.write("marked", marked);
            assert_eq!(s.ok("huff codes --chars marked"), expected);
        }
    }
}

#[test]
fn a_mark_and_a_character_may_arrive_byte_by_byte() {
    let script = r"for byte in FF FE 3D D8 00 DE 61 00; do printf \\x$byte; sleep 0.02; done";
    let report = Sandbox::new().json(&format!("{script} | huff codes --chars --json"));
    assert_eq!(column(&report, "symbol"), json!(["a", "😀"]));
}

#[test]
fn only_a_files_leading_mark_is_left_out() {
    let s = Sandbox::with("\u{FEFF}\u{FEFF}a".into());
    assert_eq!(column(&s.json("huff codes --json --chars in"), "weight"), json!([1, 1]));
    assert_eq!(column(&s.json("huff codes --json in"), "weight"), json!([1, 2, 2, 2]));
    assert_eq!(column(&s.json("huff codes --json --text \"$(cat in)\""), "weight"), json!([1, 2]));
}

#[test]
fn broken_text_is_pointed_at() {
    let s = Sandbox::new();
    for (bytes, message) in [
        (r"\xFF\xFEa\x00b", "not UTF-16 at byte offset 4: an odd last byte"),
        (r"\xFF\xFEa\x00\x3D\xD8", "not UTF-16 at byte offset 4: a lone surrogate"),
        (r"\xFE\xFF\xD8\x3D\x00a", "not UTF-16 at byte offset 2: a lone surrogate"),
        (r"\xFE\xFF\x00a\xDE\x00\x00a", "not UTF-16 at byte offset 4: a lone surrogate"),
        (r"\xEF\xBB\xBFa\xFF", "not UTF-8 at byte offset 4"),
        (r"\xFF\xFE\x00\x00a\x00\x00\x00", "UTF-32"),
        (r"\x00\x00\xFE\xFF\x00\x00\x00a", "UTF-32"),
    ] {
        s.ends(&format!("printf '{bytes}' | huff codes --chars"), 1, message);
    }
}
