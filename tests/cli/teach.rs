//! `huff codes`.

use serde_json::{Value, json};

use crate::Sandbox;

pub const EXAMPLE: &str = "--weights 'a:5,b:9,c:12,d:13,e:16,f:45'";

pub fn column(report: &Value, field: &str) -> Value {
    report["symbols"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn the_textbook_example() {
    let s = Sandbox::new();
    let expected = "\
symbol  weight   share  length  tree code  canonical
f           45  45.00%       1  0          0
c           12  12.00%       3  100        100
d           13  13.00%       3  101        101
e           16  16.00%       3  111        110
a            5   5.00%       4  1100       1110
b            9   9.00%       4  1101       1111

total            224 bits
bits per symbol  2.2400
entropy          2.2199 bits per symbol
saving           25.33% against a fixed-length code of 3 bits (300 bits in all)
saving           72.00% against 8 bits (800 bits in all)
";
    assert_eq!(s.ok(&format!("huff codes {EXAMPLE}")), expected);
    let steps = s.ok(&format!("huff codes {EXAMPLE} --steps"));
    let sums: Vec<_> = steps.split_whitespace().filter(|word| word.contains('+')).collect();
    assert_eq!(sums, ["5+9=14", "12+13=25", "14+16=30", "25+30=55", "45+55=100"]);
    assert!(steps.contains("heap: c:12 d:13 [1]:14 e:16 f:45\n") && steps.ends_with(expected));

    let report = s.json(&format!("huff codes {EXAMPLE} --json --steps"));
    assert_eq!(
        report["symbols"][0],
        json!({ "symbol": "a", "weight": 5, "length": 4, "code": "1100", "canonical": "1110" })
    );
    assert_eq!(
        (&report["total_bits"], &report["steps"][2]["heap"]),
        (&json!(224), &json!([25, 30, 45]))
    );
}

#[test]
fn weights_come_in_many_spellings() {
    let s = Sandbox::new();
    let report = s.json(r#"huff codes --json --weights ' new york = 2, "," : 1.50 b:.25 zero=0,'"#);
    assert_eq!(column(&report, "symbol"), json!(["new york", ",", "b", "zero"]));
    assert_eq!(column(&report, "code"), json!(["1", "01", "00", null]));
    assert_eq!(report["total_bits"].to_string(), "5.5");
    // In floating point, 0.1 + 0.7 is less than 0.8 and would be taken first.
    assert_eq!(
        column(&s.json("huff codes --json --weights a:0.1,b:0.7,c:0.8,d:0.8"), "length"),
        json!([2, 2, 2, 2])
    );

    let many: Vec<_> = (1..=5000).map(|i| format!("s{i}:{i}")).collect();
    assert_eq!(
        s.json(&format!("huff codes --json --weights {}", many.join(",")))["symbols"][4999]["length"],
        11
    );
    let deep: Vec<_> =
        std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a + b))).take(90).collect();
    let deep: Vec<_> =
        deep.iter().enumerate().map(|(i, (weight, _))| format!("s{i}:{weight}")).collect();
    assert_eq!(
        s.ok(&format!(
            "w={}; huff codes --weights $w --decode $(huff codes --weights $w --encode 's0 s89')",
            deep.join(",")
        )),
        "s0 s89\n"
    );
}

#[test]
fn a_bad_weight_is_pointed_at() {
    let s = Sandbox::new();
    for (list, message) in [
        ("a:1,b:2,a:3", "item 3, `a:3`: the name is repeated from item 1"),
        ("a:1,b:-2", "item 2, `b:-2`: the weight is negative"),
        ("a:1,b,c:2", "item 2, `b`: the weight is missing"),
        ("a:5 b c:3", "item 2, `b c:3`: a weight is missing"),
        ("a:,b:1", "item 1, `a:`: the weight is missing"),
        ("a:1,:2", "item 2, `:2`: the name is missing"),
        ("a:1,b:NaN", "item 2, `b:NaN`: the weight is not a number"),
        ("a:18446744073709551616", "item 1, `a:18446744073709551616`: the weight overflows"),
        ("a:18446744073709551615,b:1", "item 2, `b:1`: the sum of the weights overflows"),
    ] {
        s.ends(&format!("huff codes --weights '{list}'"), 2, message);
    }
}

#[test]
fn one_symbol_and_none() {
    let s = Sandbox::new();
    let lone = s.ok("huff codes --text aaa");
    assert!(
        lone.contains("0  0          0\n")
            && lone.contains("total            0 bits")
            && lone.contains("lone symbol")
    );
    assert_eq!(s.ok("huff codes --text aaa --decode $(huff codes --text aaa --encode aa)"), "aa\n");
    assert_eq!(
        s.ok("huff codes"),
        "symbol  weight  share  length  tree code  canonical\n\ntotal            0 bits\n"
    );
    let empty = s.json("huff codes --json --weights ''");
    assert_eq!((&empty["symbols"], empty["entropy"].as_f64()), (&json!([]), Some(0.0)));
}

#[test]
fn files_count_bytes_or_characters() {
    // Three-byte characters straddle every boundary between reads.
    let s = Sandbox::with(("€".repeat(200_000) + " \n\u{200B}").into_bytes());
    let characters = s.json("huff codes --json --chars in");
    assert_eq!(column(&characters, "symbol"), json!(["\n", " ", "\u{200B}", "€"]));
    assert_eq!(column(&characters, "weight"), json!([1, 1, 1, 200_000]));
    assert_eq!(column(&s.json("huff codes --json < in"), "symbol")[6], r"\xe2");
    let table = s.ok("huff codes --chars in");
    assert!(
        ["\n\\n ", "\nspace ", "\nU+200B "].iter().all(|label| table.contains(label)),
        "{table}"
    );
    s.ends(r"printf 'ab\xFFc' | huff codes --chars", 1, "stdin: not UTF-8 at byte offset 2");
    s.ends(r"printf 'ab\xE2\x82' | huff codes --chars", 1, "not UTF-8 at byte offset 2");
}

#[test]
fn messages_are_encoded_and_decoded() {
    let s = Sandbox::new();
    assert_eq!(s.ok(&format!("huff codes {EXAMPLE} --encode face")), "01100100111\n");
    assert_eq!(s.ok(&format!("huff codes {EXAMPLE} --decode '0 1100 100 111'")), "face\n");
    assert_eq!(
        s.ok("printf 'né é' > t; huff codes t --decode $(huff codes t --encode 'é n')"),
        "é n\n"
    );
    s.ends(&format!("huff codes {EXAMPLE} --encode faze"), 1, "unknown symbol `z` at position 3");
    s.ends("huff codes --text né --encode néx", 1, "unknown symbol `x` at position 3");
    s.ends(
        "huff codes --weights yes:1,no:2 --encode 'yes maybe'",
        1,
        "unknown symbol `maybe` at position 5",
    );
    s.ends(
        &format!("huff codes {EXAMPLE} --decode 010011"),
        1,
        "end inside a code: 11, from position 5",
    );
    s.ends(&format!("huff codes {EXAMPLE} --decode 012"), 1, "`2` at position 3 is not a bit");
}

#[test]
fn a_given_code_is_checked() {
    let s = Sandbox::new();
    let said = |script: &str| String::from_utf8(s.ends(script, 1, "").stdout).unwrap();
    let clashing = said("huff codes --check 'a=00,b=01,c=0,d=1' --decode 0001");
    assert!(clashing.contains("c is a prefix of a and of b"), "{clashing}");
    assert!(
        clashing
            .ends_with("5 readings (up to 100 are listed):\n  cccd\n  ccb\n  cad\n  acd\n  ab\n"),
        "{clashing}"
    );
    assert!(said("huff codes --check a=1,b=1").contains("a has the same code as b"));
    assert_eq!(s.ok("huff codes --check 'a=0,b=10,c=11'"), "The code is prefix-free.\n");
    assert_eq!(
        s.json("huff codes --json --check a=0,b=10 --decode 100")["readings"],
        json!(["ba"])
    );
    s.ends("huff codes --check a=0,b=10 --decode 011", 1, "no code begins with 11, at position 2");
    assert!(said("huff codes --check a=00,c=0 --decode 1").contains("c is a prefix of a"));
    s.ends("huff codes --check a=0,b=12", 2, "item 2, `b=12`");

    // Trying every reading of these would never end.
    let zeros = "0".repeat(500);
    assert!(
        said(&format!("huff codes --check a=0,b=00 --decode {zeros}"))
            .contains("more than 100 readings")
    );
    s.ends(&format!("huff codes --check a=0,b=00 --decode {zeros}1"), 1, "at position 501");
}
