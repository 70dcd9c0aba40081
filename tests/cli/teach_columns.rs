//! Tables for `--weights` whose header names the column of weights.

use crate::Sandbox;
use crate::teach::{EXAMPLE, column};
use crate::teach_paste::{assert_read, pasted};
use crate::teach_refusals::assert_refused;

/// Checks that each table gives the code of `list`, and its note.
#[track_caller]
fn assert_noted(list: &str, cases: &[(&str, &str)]) {
    let s = Sandbox::new();
    let expected = s.ok(&pasted("codes", list));
    for (table, note) in cases {
        let output = s.ends(&pasted("codes", table), 0, note);
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{table:?}");
    }
}

#[test]
fn columns_come_in_any_order_between_any_separators() {
    let columns = [["symbol", "a", "7"], ["count", "5", "9"], ["rank", "2", "1"]];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for gap in ["\t", "\t\t", ",", ", ", ";", "|", " | ", "   ", " "] {
            let line = |row: usize| order.map(|column| columns[column][row]).join(gap);
            assert_read(&[&[0, 1, 2].map(line).join("\n")], "a=5|7=9");
        }
    }
}

#[test]
fn many_headings_name_the_weights() {
    let headings =
        ["Count", "FREQ", "weights", "p", "P(x)", "n", "word_count", "Frequency (%)", "%", "value"];
    for heading in headings {
        assert_read(&[&format!("{heading},country,code length\n5,a,1\n9,b,1")], "a=5|b=9");
    }
}

#[test]
fn tables_as_programs_write_them() {
    assert_read(
        &[
            "| Count | Symbol |\n|---:|:---|\n| 1.5 | `a` |\n| 2 | **new york** |\n",
            "```\nname | p\n-|-\na | 1.5\nnew york | 2\n```",
            "+---+---+\n| n | name |\n+===+===+\n| 1.5 | a |\n+---+---+\n| 2 | new york |",
            "┌──┬──┐\n│ city │ p │\n├──┼──┤\n│ a │ 1.5 │\n│ new york │ 2 │\n└──┴──┘",
            "\u{FEFF}\"count\",\"name\",\"note\"\r\n\"1,5\",a,\"x, y\"\r\n,,\r\n2,new york,\r\n",
            "\tweight\tname\t\n\t1,5\ta\t\n\t2\tnew york\t",
            ",city,count\n0,a,1.5\n1,new york,2",
            "       city  count\n0         a    1.5\n1  new york    2.0",
            "          count  rank\na           1.5     2\nnew york    2.0     1",
            "freq  name      code length\n----  --------  -----------\n 1.5  a  1\n   2  new york  1",
            "rank name freq (%)\n2 a 1.5\n1 \"new york\" 2",
        ],
        "a=1.5|new york=2",
    );
    assert_read(
        &["|n|char|\n|-|-|\n|1|\\||\n|2|' '|\n|3|-|\n|4|*|\n|5|\"|"],
        "|=1| =2|-=3|*=4|\"=5",
    );
    assert_read(&["count,char\n1,\",\"\n2, \n3,:"], ",=1| =2|:=3");
    assert_read(&["symbol,count,percent\na,5,100%"], "a=5");
}

#[test]
fn counts_win_over_what_is_worked_out_from_them() {
    assert_read(
        &[
            "percent,symbol,count\n35.7%,a,5\n64.3%,b,9",
            "symbol,cumulative count,count,frequency rank,count × length\na,5,5,2,5\nb,14,9,1,9",
            "symbol,probability,count,code\na,,5,\nb,,9,",
            "byte,char,count\n97,a,5\n98,b,9",
            "count,percent,code\n5,35.7%,a\n9,64.3%,b",
        ],
        "a=5|b=9",
    );
    assert_noted("1:5,2:9", &[("value,count,percent\n1,5,35.7\n2,9,64.3", "names from `value`")]);
    let note = "the weights are taken from `count`, and the names from `x`";
    assert_noted("a:5,b:9", &[("x,frequency,count\na,0.36,5\nb,0.64,9", note)]);
}

#[test]
fn weights_may_come_before_names_that_are_numbers() {
    assert_read(&["count\tsymbol\n5\t1\n9\t2", "count face\n5 1\n9 2"], "1=5|2=9");
    let note = "the weights are taken from `count`, and the names from";
    assert_noted("1:5,2:9", &[("count,die\n5,1\n9,2", note), ("count,value\n5,1\n9,2", note)]);
}

#[test]
fn a_total_is_skipped() {
    let note = "skipped as a total";
    assert_noted(
        "a:5,b:9",
        &[
            ("symbol\tcount\na\t5\nb\t9\nTotal\t14", note),
            ("count,symbol\n14,Total\n5,a\n9,b", note),
            ("rank,symbol,count\n2,a,5\n1,b,9\nTotal,,14", note),
            ("symbol  code  count\na  0  5\nb  1  9\nSum:     14", note),
            ("|symbol|n|\n|-|-|\n|a|5|\n|b|9|\n|**Total**|**14**|", note),
            ("Letters\n\ncount,symbol\n5,a\n9,b", "line 1, `Letters`: skipped as a heading"),
            (
                "Letters\nFrom a poem\ncode,count,symbol\nx,5,a\ny,9,b",
                "line 2, `From a poem`: skipped",
            ),
        ],
    );
    assert_read(&["word\tcount\nthe\t9\ntotal\t2"], "the=9|total=2");
    assert_read(&["n,word\n2,total\n9,the"], "total=2|the=9");
}

#[test]
fn the_printed_table_can_be_pasted_back() {
    let s = Sandbox::new();
    for source in [
        EXAMPLE,
        "--weights 'new york:1/3,total:10%,space:0.25,none:0'",
        "--text a",
        r#"--text "$(printf 'a\n\n"""" \t\t\t\t\t\t\t\t\\,|\342\200\213')""#,
    ] {
        let weights = |command: &str| {
            let report = s.json(command);
            let [symbols, weights] = ["symbol", "weight"].map(|it| column(&report, it));
            let pair = |at: usize| format!("{}={}", symbols[at], weights[at]);
            let mut pairs: Vec<_> = (0..symbols.as_array().unwrap().len()).map(pair).collect();
            pairs.sort();
            pairs
        };
        let again = format!("huff codes --json --weights \"$(huff codes --steps {source})\"");
        assert_eq!(weights(&again), weights(&format!("huff codes --json {source}")));
    }
}

#[test]
fn words_that_only_look_like_headings_change_nothing() {
    assert_read(&["weight\tcount\n60\t5\n70\t9", "weight,number\n60,5\n70,9"], "60=5|70=9");
    assert_read(&["first name count\nann lee 5\nbob ray 9"], "ann lee=5|bob ray=9");
    assert_read(&["x\tp\tq\nweight\t5\t9", "p q\n5 9"], "p=5|q=9");
    assert_read(&["Frequency table\t\n1\t5\n2\t9", "x;times;p\n1;5;\n2;9;"], "1=5|2=9");
    assert_read(&["word count the\n1 5 9"], "word=1|count=5|the=9");
    let note = "the weights are taken from the last column";
    assert_noted(
        "1:5,2:9",
        &[
            ("Frequency table\n1 5\n2 9", note),
            ("number,times\n1,5\n2,9", note),
            ("weight,people\n1,5\n2,9", note),
            ("frequency,hits\n1,5\n2,9", note),
        ],
    );
    assert_read(&["Α 5\nΒ 3\nΣ 8"], "Α=5|Β=3|Σ=8");
    assert_read(&["symbol\tcount\t\na\t\t5\nb\t\t9"], "a=5|b=9");
}

#[test]
fn what_is_ambiguous_or_incomplete_is_refused() {
    assert_refused(&[
        ("x,count,weight\na,5,1\nb,9,2", "whether `count` or `weight` holds the weights"),
        ("x,p,count\na,0.5,5\nb,0.5,9", "whether `count` or `p` holds the weights"),
        ("n,sign,times\n1,a,5\n2,b,9", "whether `n` or `times` holds the weights"),
        ("city,state,count\na,x,5\nb,y,9", "whether `city` or `state` holds the names"),
        ("rank,x,p\n1,a,0,5\n2,b,1", "line 2, `1,a,0,5`: the header has 3 columns, but this has 4"),
        ("rank symbol count\n1 a 5\n2 new york 9", "line 3, `2 new york 9`: the header has 3"),
        ("symbol\tcount\tcode\na\t\t0\nb\t\t1", r"line 2, `a\t\t0`: the weight is missing"),
        ("count,symbol\n5,a\nNA,b", "line 3, `NA,b`: the weight is not a number"),
        ("count,symbol\n5,a\n9,a", "line 3, `9,a`: the name is repeated from line 2"),
        ("count,symbol\n5,a\n9,b\n20,Total", "line 4, `20,Total`: this is not the sum"),
        ("symbol,rank,length\na,1,2\nb,2,1", "there are 3 columns"),
        ("x,a,b,p\ncount,5,9,2\nlength,2,1,2", "there are 4 columns"),
    ]);
}
