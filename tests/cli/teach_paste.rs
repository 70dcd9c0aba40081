//! The forms that `--weights` takes, and how the weights are shown.

use serde_json::{Value, json};

use crate::Sandbox;
use crate::teach::column;

/// The script that gives `list` to `huff ARGUMENTS`.
pub fn pasted(arguments: &str, list: &str) -> String {
    format!("huff {arguments} --weights '{}'", list.replace('\'', r"'\''"))
}

/// Checks that each list is read as `expected`, which is written `name=weight|name=weight`.
#[track_caller]
pub fn assert_read(lists: &[&str], expected: &str) {
    let s = Sandbox::new();
    let shown = |row: &Value| {
        let weight = row["weight_exact"].as_str().map_or(row["weight"].to_string(), str::to_owned);
        format!("{}={weight}", row["symbol"].as_str().unwrap())
    };
    for list in lists {
        let report = s.json(&pasted("codes --json", list));
        let read: Vec<_> = report["symbols"].as_array().unwrap().iter().map(shown).collect();
        assert_eq!(read.join("|"), expected, "{list:?}");
    }
}

#[test]
fn semicolons_allow_decimal_commas() {
    let lists = ["a:0,5;b:2", "a = 0,5 ; b = 2 ;", "a 0,5; b 2", "0,5;2", "[0,5; 2]", "a:0.5;b:2"];
    assert_read(&lists, "a=0.5|b=2");
    assert_read(&["a:1,250;b:0,5"], "a=1.25|b=0.5");
    assert_read(&["a:0,125;b:12,5%"], "a=0.125|b=12.5%");
    assert_read(&[r#"";":1; "x, y" 2"#], ";=1|x, y=2");
}

#[test]
fn lines_hold_a_name_and_a_weight() {
    assert_read(
        &[
            "a\t1.5\nnew york\t2",
            "a 1.5\rnew york   2\r",
            "\u{FEFF}a\t1,5\t\r\n\t\r\nnew york\t\t2\t\r\n",
            "a\t1.5\nnew york 2",
            "a:1,5\nnew york:2",
            "a 1,5;\nnew york 2;\n",
            "a;1,5;\n;;\nnew york;2;",
            "a,1.5\nnew york,2",
            "\"a\",\"1,5\"\n\"new york\",\"2\"",
            "'a' 1.5\n“new york” 2",
            "a 1.5, new york 2",
            "a\tnew york\n1.5\t2",
            "symbol\ta\tnew york\nweight\t1.5\t2",
        ],
        "a=1.5|new york=2",
    );
    assert_read(&["1 5\n2 9", "1\t5\n2\t9", "face,count\n1,5\n2,9"], "1=5|2=9");
    assert_read(&[", 1\n; 2\n: 3\n\" 4", ",\t1\n;\t2\n:\t3\n\"\"\"\"\t4"], ",=1|;=2|:=3|\"=4");
    assert_read(&[" \t7\nRoute 66\t5"], " =7|Route 66=5");
}

#[test]
fn a_header_is_skipped() {
    for header in ["Symbol\tWeight", "letter frequency (%)", "x\tp(x)", "Counts"] {
        assert_read(&[&format!("{header}\r\na\t5\r\nb\t9\r\n")], "a=5|b=9");
    }
    assert_read(&["count\n5\n9", "name:weight\na:5\nb:9", "Weights\na:5\nb:9"], "a=5|b=9");
    let s = Sandbox::new();
    let expected = s.ok("huff codes --weights a:5,b:9");
    for (list, note) in [
        ("Zeichen;Anzahl\na;5\nb;9", "line 1, `Zeichen;Anzahl`: skipped as a heading"),
        ("My table\n\nname\tcount\na\t5\nb\t9", "line 1, `My table`: skipped as a heading"),
    ] {
        assert_eq!(s.ends(&pasted("codes", list), 0, note).stdout, expected.as_bytes());
    }
}

#[test]
fn dictionaries_and_pairs() {
    assert_read(
        &[
            r#"{"a":5,"b":9}"#,
            "{\r\n  \"a\": 5,\r\n  \"b\": \"9\"\r\n}\r\n",
            "{'a': 5, b'b': 9,}",
            "{a: 5, b: 9}",
            "{“a”: 5, “b”: 9}",
            "freq = {'a': 5, 'b': 9};",
            "Counter({'a': 5, 'b': 9})",
            "defaultdict(<class 'int'>, {'a': 5, 'b': 9})",
            "OrderedDict([('a', 5), ('b', 9)])",
            "dict(a=5, b=9)",
            r#"[["a", 5], ["b", 9]]"#,
            "[a:5 b:9]",
            "{'a': np.int64(5), 'b': Decimal('9')}",
        ],
        "a=5|b=9",
    );
    assert_read(&["[('a', 5)]", "{'a': 5}", "Counter({'a': 5})"], "a=5");
    assert_read(&["{}", "[]", "Counter()"], "");
    assert_read(&["{97: Fraction(1, 3), ('a', 'b'): 1/2}"], "97=1/3|('a', 'b')=1/2");
    assert_read(
        &[r#"{'\n': 1, "'": 2, '\\': 3, '}': 4, '\xe9': 5, "\ud83d\ude00": 6, ',': 7, ';': 8}"#],
        "\n=1|'=2|\\=3|}=4|é=5|😀=6|,=7|;=8",
    );
}

#[test]
fn bare_numbers_get_names() {
    assert_read(
        &[
            "5,9,12",
            "5, 9, 12,",
            "5 9 12",
            "5\t9\t12",
            "5\r\n9\r\n12\r\n",
            "[5,9,12]",
            "(5, 9, 12)",
        ],
        "a=5|b=9|c=12",
    );
    assert_read(&["0,5\n0,25", "array([0.5 , 0.25])", "[0.5 0.25]"], "a=0.5|b=0.25");
    assert_read(&["0,0.5,1,2", "0, 0.5,\n1, 2"], "a=0|b=0.5|c=1|d=2");
    assert_read(&["100,200,300"], "a=100|b=200|c=300");
    let names = column(&Sandbox::new().json("huff codes --json --weights \"$(seq 27)\""), "symbol");
    assert_eq!((&names[0], &names[26]), (&json!("s1"), &json!("s27")));
}

#[test]
fn numbers_come_in_many_notations() {
    assert_read(&["a:1e3,b:2.5E-2,c:+4,d:0e999999999999"], "a=1000|b=0.025|c=4|d=0");
    assert_read(&["a:10 %, b:2 / 6", "a 10 %\nb 2/6", "10% 2/6"], "a=10%|b=2/6");
    assert_read(
        &[
            "a\t1,234.5\nb\t2,000",
            "a:1.234,5;b:2.000",
            "a\t1 234,5\nb\t2\u{A0}000",
            "1'234.5;2_000",
        ],
        "a=1234.5|b=2000",
    );
}

#[test]
fn lists_with_unusual_names_stay_lists() {
    assert_read(&["a:1,000:5"], "a=1|000=5");
    assert_read(&["{:1,}:2"], "{=1|}=2");
    assert_read(&["x;y:1 ;):2"], "x;y=1|;)=2");
    assert_read(&["a:1,2;3:4,b:5"], "a=1|2;3=4|b=5");
    assert_read(&["a:1,%\nb:2"], "a=1|%\nb=2");
    assert_read(&["x:3,2 apples:5"], "x=3|2 apples=5");
    assert_read(&["'x 1\ny':2"], "x 1\ny=2");
    assert_read(&["a:1.000\ntotal:1"], "a=1|total=1");
}

#[test]
fn a_name_that_may_be_the_rest_of_a_number_gets_a_note() {
    let s = Sandbox::new();
    s.ends(&pasted("codes", "a:0,5 b:1"), 0, "item 2 is named `5 b`; if 0,5 is one number");
    s.ends(&pasted("codes", "a:1,000 b:2"), 0, "item 2 is named `000 b`");
    assert_read(&["a:0, 5 b:1"], "a=0|5 b=1");
}

#[test]
fn fractions_tie_exactly_and_are_shown_as_given() {
    let s = Sandbox::new();
    // In floating point, 1/10 + 7/10 is less than 4/5 and would be taken first.
    let tied = s.json("huff codes --json --weights 1/10,7/10,4/5,80%");
    assert_eq!(column(&tied, "length"), json!([2, 2, 2, 2]));

    let mixed = "--weights a:1/3,b:0.25,c:10%";
    let steps = s.ok(&format!("huff codes --steps {mixed}"));
    for shown in ["heap: c:10% b:0.25 a:1/3\n", "10%+0.25=7/20", "a          1/3", "31/30 bits"] {
        assert!(steps.contains(shown), "{steps}");
    }
    for format in ["text", "dot", "svg"] {
        let picture = s.ok(&format!("huff tree --format {format} {mixed}"));
        assert!(["1/3", "0.25", "10%", "41/60"].iter().all(|it| picture.contains(it)), "{picture}");
    }
    let report = s.json(&format!("huff codes --json --steps {mixed}"));
    assert_eq!(column(&report, "weight"), json!([1.0 / 3.0, 0.25, 0.1]));
    assert_eq!(report["total_bits_exact"], "31/30");
    assert_eq!(report["steps"][0]["sum"], json!(0.35));
    assert_eq!(report["steps"][0]["heap_exact"], json!(["1/3", "7/20"]));
}

#[test]
fn percentages_add_up_to_percentages_but_bits_do_not() {
    let steps = Sandbox::new().ok("huff codes --steps --weights '12.5% 37.5% 50%'");
    assert!(steps.contains("12.5%+37.5%=50%") && steps.contains(" 1.5 bits\n"), "{steps}");
}
