//! Tables in text: an ordinary one, and any that a seed can make of awkward fields.

use super::Rng;

pub const HEADER: [&str; 9] =
    ["id", "time", "shop", "item", "code", "price", "change", "from", "to"];

/// Sales, with a column of each kind.
pub fn sales(rows: usize, seed: u64) -> Vec<Vec<String>> {
    const SHOPS: [&str; 5] = ["north", "south", "harbour", "old town", "airport"];
    const WORDS: [&str; 8] = ["red", "large", "wool", "sock", "tin", "cup", "plain", "rope"];
    let (mut rng, mut time, mut price, mut end) = (Rng(seed), 0, 50_000, 1_000_000);
    let row = |id: usize| {
        (time, price) = (time + rng.below(9), price + rng.bell() / 4000);
        let start = end + rng.below(2);
        end = start + rng.below(3000);
        let words: Vec<_> = (0..6).map(|_| WORDS[rng.below(8)]).collect();
        let change = rng.bell() / 300;
        let (sign, size) = (if change < 0 { "-" } else { "" }, change.abs());
        vec![
            (100_000 + id).to_string(),
            format!(
                "2024-03-{:02}T{:02}:{:02}:{:02}",
                1 + time / 86_400,
                time / 3600 % 24,
                time / 60 % 60,
                time % 60
            ),
            SHOPS[rng.below(5)].to_owned(),
            words.join(" "),
            format!("{:06X}", rng.below(1 << 24)),
            format!("{}.{:02}", price / 100, price.abs() % 100),
            if rng.below(20) == 0 {
                "NA".to_owned()
            } else {
                format!("{sign}{}.{}", size / 10, size % 10)
            },
            start.to_string(),
            end.to_string(),
        ]
    };
    (0..rows).map(row).collect()
}

pub fn saved(rows: &[Vec<String>], separator: &str, line_end: &str) -> String {
    let header = HEADER.join(separator) + line_end;
    rows.iter().fold(header, |text, row| text + &row.join(separator) + line_end)
}

pub fn csv(len: usize, seed: u64) -> Vec<u8> {
    saved(&sales(len / 70 + 1, seed), ",", "\n").as_bytes()[..len].to_vec()
}

#[rustfmt::skip]
pub const AWKWARD: [&[u8]; 44] = [
    b"007", b"-0", b"-0.0", b"0", b"00", b"1.50", b".5", b"-.5", b"5.", b"+3", b"1e5", b"1E-05", b"0x1F",
    b"999999999999999999", b"-999999999999999999", b"9223372036854775807", b"-9223372036854775808",
    b"18446744073709551616", b"123456789012345678901234567890", b"0.000000000000000000001",
    b"0.12345678901234567890", b"000000000000000000000", b"100000000", b"1,5", b"1.2.3", b"--1", b"-",
    b"NA", b"", b" ", b"#0.0#", b"\0", b"1\x001", b"\xFF\xFE", b"\xC3", b"\r", b"\"", b"\"\"", b"5\" disk",
    b"\"a,b;c\td|e f\"", b"\"two\nlines\"", b"\"say \"\"1,2\"\"\"", b"\"a\\\"b\"", b"\"1,234.50\"",
];

/// A field of a column of this `kind`, near the number `level`.
fn field(kind: usize, level: i64, rng: &mut Rng) -> Vec<u8> {
    let size = level.unsigned_abs();
    match kind {
        0 => level.to_string(),
        1 => format!("{level:05}"),
        2 => format!("{}.{:03}", level / 1000, size % 1000),
        3 => format!("{}.{:03}", level / 1000, size % 1000)
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned(),
        4 => format!("\"${},{:02}\"", level / 100, size % 100),
        5 => format!(".{}", size % 1000),
        6 => format!("{:02}:{:02}:{:02}", size / 3600, size / 60 % 60, size % 60),
        7 => format!("{size:04x}"),
        8 => format!("{:X}", rng.next() >> rng.below(64)),
        9 => (rng.next() as i64 >> rng.below(64)).to_string(),
        10 => format!("{}.{}e-{}", 1 + rng.below(9), rng.below(1000), rng.below(20)),
        11 => ["yes", "no", "", "maybe so"][rng.below(4)].to_owned(),
        12 => format!("item {}", rng.below(400)),
        13 => "same".to_owned(),
        _ => {
            return super::text(rng.below(40), rng.next())
                .into_iter()
                .filter(u8::is_ascii_alphabetic)
                .collect();
        }
    }
    .into_bytes()
}

/// A table of any shape, with any amount of mess, which begins and ends anywhere.
pub fn untidy(len: usize, seed: u64) -> Vec<u8> {
    let rng = &mut Rng(seed);
    let (separator, line_end) = (b",;\t| "[rng.below(5)], ["\n", "\n", "\r\n", "\r"][rng.below(4)]);
    let kinds: Vec<_> =
        (0..1 + (rng.below(40) >> rng.below(4))).map(|_| (rng.below(15), rng.below(3))).collect();
    let [field_mess, row_mess] = [(); 2].map(|()| 8 << rng.below(10));
    let (step, skipped) = (1 << rng.below(16), rng.below(100));
    let (mut text, mut level) = (Vec::new(), rng.bell() << rng.below(30));
    while text.len() < skipped + len {
        let fields =
            if rng.below(row_mess) == 0 { rng.below(kinds.len() + 3) } else { kinds.len() };
        for (index, &(kind, follows)) in kinds.iter().cycle().take(fields).enumerate() {
            text.extend((index > 0).then_some(separator));
            // Neighbours are near to each other, so that they are guessed from each other.
            let own = if follows == 0 { rng.bell() / step } else { level };
            level += rng.bell() / step * i64::from(follows == 1);
            match rng.below(field_mess) {
                0 => text.extend(AWKWARD[rng.below(AWKWARD.len())]),
                _ => text.extend(field(kind, own, rng)),
            }
        }
        text.extend(line_end.as_bytes());
    }
    text[skipped..][..len].to_vec()
}
