//! What `--weights` refuses, and how it says why.

use crate::Sandbox;
use crate::teach_paste::pasted;

#[track_caller]
pub fn assert_refused(cases: &[(&str, &str)]) {
    let s = Sandbox::new();
    for (list, message) in cases {
        assert!(s.ends(&pasted("codes", list), 2, message).stdout.is_empty(), "{list:?}");
    }
}

#[test]
fn what_is_ambiguous() {
    assert_refused(&[
        ("a:1,000", "item 1, `a:1,000`: the comma is ambiguous"),
        ("a:2, b:0,5, c:1", "item 2, `b:0,5`: the comma is ambiguous"),
        ("a:1,000;b:2", "item 1, `a:1,000`: the comma is ambiguous: write 1000 if"),
        ("a\t12\nb\t1,250", r"line 2, `b\t1,250`: the comma is ambiguous"),
        ("a:1.250;b:0,5", "item 1, `a:1.250`: the point is ambiguous"),
        ("{'a': 1,000}", "item 1, `'a': 1,000`: the comma is ambiguous"),
        ("1,500", "item 1, `1,500`: the comma is ambiguous"),
        ("0,5,0,25", "item 1, `0,5`: the comma is ambiguous"),
        ("1,5 2,5", "the comma is ambiguous"),
        ("[1,500, 2,300]", "item 1, `1,500`: the comma is ambiguous"),
        ("1 000 2 000", "item 2, `000`: the space before it is ambiguous"),
        ("a 1 000\nb 2", "line 1, `a 1 000`: it is ambiguous where the name ends"),
        ("1 500\n2 300", "line 1, `1 500`: it is ambiguous where the name ends"),
        ("a 1 b 2", "item 1, `a 1 b 2`: it is ambiguous where the name ends"),
    ]);
}

#[test]
fn numbers_that_cannot_be_held() {
    assert_refused(&[
        ("a:1e999999", "item 1, `a:1e999999`: the weight overflows 64 bits"),
        ("a:1e99999999999999999999", "the weight overflows 64 bits"),
        ("a:1e-999999", "the weight overflows 38 decimal places"),
        ("a:1e19,b:0.1", "item 1, `a:1e19`: the weight overflows 64 bits at the list's 1 decimal"),
        ("a:1,b:1/0", "item 2, `b:1/0`: the denominator is zero"),
        ("a:1/99999999999999999999", "the denominator overflows 64 bits"),
        ("a:99999999999999999999/2", "the numerator overflows 64 bits"),
        ("a:1e19,b:1/3", "overflows 64 bits over the list's common denominator, 3"),
        (
            "1/9999999999999999 1/9999999999999998 1/9999999999999997",
            "item 3, `1/9999999999999997`: the common denominator overflows",
        ),
        ("a:-1/3", "the weight is negative"),
        ("a:1/2/2024", "the weight is not a number"),
        ("a:1,23,4;b:1", "item 1, `a:1,23,4`: the weight is not a number"),
    ]);
}

#[test]
fn tables_with_too_little_or_too_much() {
    assert_refused(&[
        ("a\t1\nRoute 66\t\nc\t3", "line 2, `Route 66`: the weight is missing"),
        ("a\t1\n\t2", "line 2, `2`: the name is missing"),
        ("a 1\n2", "line 2, `2`: the name is missing, though others have one"),
        ("a 1\r\n\r\na 2", "line 3, `a 2`: the name is repeated from line 1"),
        ("a\t1\t2\nb\t3\t4", "there are 3 columns"),
        ("a\t1\nb\t2\nTotal\t3", r"line 3, `Total\t3`: this is the sum of the other lines"),
        ("name,count\na,\nb,2", "line 2, `a,`: the weight is missing"),
        ("  5 a\n  9 b", "line 1, `5 a`: the weight is not a number; the name must come before"),
        ("1;;2", "item 2, ``: the weight is missing"),
        (";", "the weight is missing"),
    ]);
}

#[test]
fn a_bad_first_line_is_no_header() {
    assert_refused(&[
        ("a\nb 2\nc 3", "line 1, `a`: the weight is missing"),
        ("a\tfive\nb\t2\nc\t3", r"line 1, `a\tfive`: the weight is not a number"),
        ("apple\t1O\npear\t2", r"line 1, `apple\t1O`: the weight is not a number"),
        ("apple\tNaN\npear\t2", r"line 1, `apple\tNaN`: the weight is not a number"),
        ("apple\t#VALUE!\npear\t2", "the weight is not a number"),
    ]);
}

#[test]
fn bad_dictionaries() {
    assert_refused(&[
        (r#"{"a": 1, "a": 2}"#, r#"item 2, `"a": 2`: the name is repeated from item 1"#),
        (r#"{"a": 1, "b": 2"#, "the `{` before it is never closed"),
        (r#"{"a": null}"#, r#"item 1, `"a": null`: the weight is not a number"#),
        (r#"{"a": {"b": 1}}"#, "the weight is not a number"),
        (r#"{"": 1}"#, "the name is missing"),
        (r#"{"\ud83d": 1}"#, "the name has a lone surrogate"),
        (r#"{"\q": 1}"#, "the name has an unknown escape"),
        (r#"[{"a": 1, "b": 2}]"#, "a dictionary inside a list is not read"),
        ("[('a', 1, 2)]", "item 1, `('a', 1, 2)`: this is not one name with one weight"),
        (&("f(".repeat(20_000) + &")".repeat(20_000)), "the weight is missing"),
    ]);
}
