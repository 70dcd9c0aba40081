//! What the encoder makes of tables in text.

use std::io::Cursor;

use huff::{Level, Options};

use crate::common::tables::{AWKWARD, csv, sales, saved, untidy};
use crate::common::{self, MIB, Rng, repetitive};
use crate::{compress, compress_against, decompress, models, setups};

/// The size and the first block's transform, after a round trip.
fn packed(data: impl AsRef<[u8]>, level: Level) -> (usize, String) {
    let packed = compress(data.as_ref(), Options::new().level(level));
    assert!(decompress(&packed, Options::new()).unwrap() == data.as_ref());
    (packed.len(), huff::Blocks::new(Cursor::new(&packed)).next().unwrap().unwrap().transform())
}

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).map(|line| line + "\n").collect()
}

/// Set `HUFF_SEEDS` to try that many times more.
#[test]
fn untidy_tables_come_back_as_typed() {
    let seeds = 400 * std::env::var("HUFF_SEEDS").map_or(1, |text| text.parse().unwrap());
    let mut tables = 0;
    for seed in 0..seeds {
        let data = untidy(6000 + (Rng(!seed).below(100_000) >> (seed % 4)), seed);
        let level = if seed % 8 == 0 { Level::Best } else { Level::Default };
        let packed = compress(&data, Options::new().level(level));
        assert!(decompress(&packed, Options::new()).is_ok_and(|out| out == data), "seed {seed}");
        tables += u64::from(models(&packed) == ["table"]);
    }
    assert!(2 * tables > seeds, "only {tables} of {seeds} were coded as tables");
}

#[test]
fn every_awkward_field_survives_in_every_kind_of_column() {
    let mut rng = Rng(1);
    for (index, awkward) in AWKWARD.into_iter().enumerate() {
        let mut data = Vec::new();
        for row in sales(600, index as u64) {
            let fields =
                row.iter().map(|field| if rng.below(40) == 0 { awkward } else { field.as_bytes() });
            data.extend(fields.collect::<Vec<_>>().join(&b'\t'));
            data.push(b'\n');
        }
        assert_eq!(packed(data, Level::Default).1, "table of 9 columns", "{awkward:?}");
    }
}

#[test]
fn a_table_as_people_save_it_is_nearly_as_small() {
    let rows = sales(4000, 1);
    let clean = saved(&rows, ",", "\n");
    let changed = |change: &dyn Fn(usize, &mut Vec<String>)| {
        let mut rows = rows.clone();
        rows.iter_mut()
            .enumerate()
            .for_each(|(index, row)| change(Rng(index as u64).below(100), row));
        saved(&rows, ",", "\n")
    };
    let in_quotes = |inner: &'static str| {
        changed(&|luck, row| {
            row[3] = format!("\"{}\"", row[3].replacen(' ', inner, usize::from(luck < 30)))
        })
    };
    let forms = [
        ("CRLF", saved(&rows, ",", "\r\n")),
        ("CR", saved(&rows, ",", "\r")),
        ("tabs", saved(&rows, "\t", "\n")),
        ("bars", saved(&rows, "|", "\n")),
        ("spaces", clean.replace(' ', "_").replace(',', " ")),
        ("spaces after commas", saved(&rows, ", ", "\n")),
        ("a byte-order mark", format!("\u{FEFF}{clean}")),
        ("decimal commas", saved(&rows, ";", "\n").replace('.', ",")),
        ("a title", format!("Sales, by shop\n# \"Draft\n\n{clean}")),
        ("a total", format!("{clean}\nTotal,,,,,1234.50\n")),
        ("blank lines", changed(&|luck, row| row[8] += if luck < 10 { "\n" } else { "" })),
        ("empty rows", changed(&|luck, row| row[8] += if luck < 10 { "\n,,,,,,,," } else { "" })),
        (
            "short rows",
            changed(&|luck, row| row.truncate(if luck < 15 { 6 + luck % 3 } else { 9 })),
        ),
        ("long rows", changed(&|luck, row| row.extend((luck < 15).then(String::new)))),
        (
            "all quoted",
            changed(&|_, row| row.iter_mut().for_each(|field| *field = format!("\"{field}\""))),
        ),
        ("separators in quotes", in_quotes(", ")),
        ("quotes in quotes", in_quotes("\"\",")),
        ("line ends in quotes", in_quotes("\n")),
        ("stray quotes", changed(&|luck, row| row[3] += if luck < 5 { "\"" } else { "" })),
    ];
    let (size, _) = packed(&clean, Level::Default);
    assert!(size < packed(&clean, Level::Fast).0 * 6 / 10, "{size}");
    for (name, text) in forms {
        let (own, transform) = packed(text, Level::Default);
        assert!(
            transform.starts_with("table") && own * 100 <= size * 115,
            "{name}: {own} against {size}, {transform}"
        );
    }
}

#[test]
fn a_block_may_begin_and_end_anywhere() {
    let mut rows = sales(1000, 2);
    rows.iter_mut().for_each(|row| row[3] = format!("\"{}\"", row[3].replacen(' ', ",\n", 1)));
    let text = saved(&rows, ",", "\r\n");
    let (size, _) = packed(&text, Level::Default);
    for cut in (0..200).step_by(3) {
        let (own, transform) = packed(&text[cut..text.len() - cut], Level::Default);
        assert!(
            transform == "table of 9 columns" && own < size + size / 20,
            "{cut}: {own} against {size}"
        );
    }
}

#[test]
fn numbers_are_guessed_from_the_row_above_and_from_their_neighbours() {
    const ROWS: usize = 20_000;
    let (mut rng, mut end) = (Rng(3), 1 << 40);
    let counting = lines(ROWS, |row| (1_000_000 + 7 * row).to_string());
    let twins = lines(ROWS, |_| {
        let first = rng.below(1 << 16);
        format!("{first},{}", first + 5)
    });
    let ranges = lines(ROWS, |_| {
        let start = end + 1;
        end = start + rng.below(1 << 16);
        format!("{start},{end}")
    });
    // Each row of the last two has two random bytes, and no more.
    for (text, most) in [(counting, 200), (twins, 2 * ROWS + 500), (ranges, 2 * ROWS + 500)] {
        assert!(packed(&text, Level::Default).0 < most, "{:?}", &text[..40]);
    }
}

#[test]
fn a_table_may_have_4096_columns_and_a_wider_one_is_coded_another_way() {
    for (columns, expected) in
        [(1024, "table of 1024 columns"), (4096, "table of 4096 columns"), (4097, "")]
    {
        let mut rng = Rng(4);
        let levels: Vec<_> = (0..columns).map(|_| rng.below(100_000)).collect();
        let row = |_| {
            levels
                .iter()
                .map(|level| (level + rng.below(9)).to_string())
                .collect::<Vec<_>>()
                .join(",")
        };
        let (_, transform) = packed(lines(40, row), Level::Default);
        assert_eq!(if transform.starts_with("table") { &transform } else { "" }, expected);
    }
}

#[test]
fn where_columns_do_not_help_the_block_is_coded_as_before() {
    let prose =
        String::from_utf8(repetitive::prose(200_000, 1)).unwrap().replace([',', '\n', '"'], " ");
    let prose = lines(900, |row| format!("{row},{}", &prose[200 * row..][..200]));
    let (rows, mut rng) = (sales(1500, 5), Rng(5));
    let copies = lines(12_000, |_| rows[rng.below(rows.len())].join(","));
    for text in [prose, copies] {
        assert_eq!(packed(text, Level::Default).1, "repeats");
    }
    // No byte is left to end the strings.
    let all_bytes = [(0..=255).collect(), csv(50_000, 1)].concat();
    assert_eq!(packed(all_bytes, Level::Default).1, "repeats");
    assert_eq!(packed(common::genome(50_000), Level::Default).1, "none");
}

#[test]
fn no_kernel_or_thread_count_changes_the_bytes() {
    let data = [csv(MIB, 1), untidy(100_000, 3)].concat();
    let sizes = [Level::Default, Level::Best].map(|level| {
        let expected = compress(&data, Options::new().level(level));
        assert_eq!(models(&expected), ["table"; 2]);
        for options in setups() {
            assert!(compress(&data, options.level(level)) == expected, "{level:?}, {options:?}");
            assert!(decompress(&expected, options).unwrap() == data, "{level:?}, {options:?}");
        }
        expected.len()
    });
    assert!(sizes[1] < sizes[0], "{sizes:?}");
}

#[test]
fn a_base_is_used_if_it_beats_the_columns() {
    let (table, other) = (csv(200_000, 1), csv(200_000, 2));
    let edited = [&table[..90_000], b"a new line\n", &table[90_000..]].concat();
    assert!(compress_against(&edited, &table, Options::new()).len() < 200);
    assert!(compress_against(&edited, &other, Options::new()) == huff::compress(&edited));
    // This list has no repeats, and is nearly free as a column.
    let list = |first: usize| lines(9000, |row| (first + 7919 * row).to_string()).into_bytes();
    let (old, new) = (list(1_000_000), list(1_000_003));
    assert!(compress_against(&new, &old, Options::new()) == huff::compress(&new));
}
