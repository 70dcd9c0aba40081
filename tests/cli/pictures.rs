//! `huff tree`.

use crate::Sandbox;
use crate::teach::EXAMPLE;

#[test]
fn the_example_at_a_terminal() {
    let expected = "\
100
├─0─ 45  f  (0)
└─1─ 55
     ├─0─ 25
     │    ├─0─ 12  c  (100)
     │    └─1─ 13  d  (101)
     └─1─ 30
          ├─0─ 14
          │    ├─0─ 5  a  (1100)
          │    └─1─ 9  b  (1101)
          └─1─ 16  e  (111)
";
    assert_eq!(Sandbox::new().ok(&format!("huff tree {EXAMPLE}")), expected);
}

#[test]
fn the_picture_in_the_readme_is_current() {
    assert_eq!(
        Sandbox::new().ok(&format!("huff tree {EXAMPLE} --format svg")),
        include_str!("../../docs/tree.svg")
    );
}

#[test]
fn every_byte_stays_text_in_every_format() {
    let s = Sandbox::with((0..=255).collect());
    let [text, dot, svg] =
        ["text", "dot", "svg"].map(|format| s.ok(&format!("huff tree in --format {format}")));
    assert!(
        [&text, &dot, &svg]
            .iter()
            .all(|picture| picture.chars().all(|c| c == '\n' || !c.is_control()))
    );
    assert!(
        [r#"label="\"\n"#, r#"label="\\\n"#, r#"label="&amp;\n"#, r#"label="\\x1b\n"#]
            .iter()
            .all(|label| dot.contains(label))
    );
    let svg = roxmltree::Document::parse(&svg).unwrap();
    for label in ["<", "&", "\"", "\\", "\\x1b", "\\xff", "space"] {
        assert!(svg.descendants().any(|node| node.text() == Some(label)), "{label}");
        assert!(text.contains(&format!("  {label}  (")), "{label}");
    }
}

#[test]
fn no_boxes_overlap_or_leave_the_picture() {
    let s = Sandbox::new();
    for source in
        [EXAMPLE, "in", "--text x", "--text ''", "--weights a-very-long-name:1,b:100000000,c:0.5"]
    {
        let svg = s.ok(&format!("huff tree {source} --format svg"));
        let svg = roxmltree::Document::parse(&svg).unwrap();
        let sides = |node: roxmltree::Node| {
            let [x, y, width, height] = ["x", "y", "width", "height"]
                .map(|name| node.attribute(name).unwrap_or("0").parse::<f64>().unwrap());
            [x, y, x + width, y + height]
        };
        let all: Vec<_> =
            svg.descendants().filter(|node| node.has_tag_name("rect")).map(sides).collect();
        let (paper, boxes) = all.split_first().unwrap();
        for (index, a) in boxes.iter().enumerate() {
            assert!(a[0] > 0.0 && a[1] > 0.0 && a[2] < paper[2] && a[3] < paper[3], "{source}");
            assert!(
                boxes[..index]
                    .iter()
                    .all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1]),
                "{source}"
            );
        }
    }
}
