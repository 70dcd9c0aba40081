//! Tables that show each filling and guess, with their text spelled out, and tables at the limits.

use super::*;

/// A name, a table, and the text that it stands for.
pub type Sample = (&'static str, Table, String);

const MIN: i64 = i64::MIN;
const MAX: i64 = i64::MAX;

fn bytes(integers: &[i64]) -> Series {
    Series::of(0, integers)
}

/// A column with a form for each row. A case is that form's strings, a number, and the cell.
fn cases(name: &'static str, filling: i64, cases: &[(&str, i64, &str)]) -> Sample {
    let form = |case: &(&str, _, _)| match filling {
        NUMBER => format!("|{}|\n|", case.0),
        _ => format!("{}\n|", case.0),
    };
    let (rows, strings) = (cases.len(), cases.iter().map(form).collect::<String>());
    let ranks = bytes(&vec![0; rows]).guessed(ABOVE, 1, -1);
    let numbers = Series::of(3, &cases.iter().map(|case| case.1).collect::<Vec<_>>());
    let table =
        Table::padded(rows, [Column::new(filling, rows as i64, &strings, [ranks, numbers])]);
    (name, table, cases.iter().fold(padding(), |text, case| text + case.2 + "\n"))
}

fn pictures() -> Sample {
    let list = [
        ("0.0##", 4125, "4.125"),
        ("0.0##", 4000, "4.0"),
        ("0.0##", -60, "-0.06"),
        ("0", 0, "0"),
        ("000", 7, "007"),
        ("000", -7, "-007"),
        ("00", 12_345, "12345"),
        ("0,00", 150, "1,50"),
        ("0.##", 1000, "10"),
        (".0", 5, ".5"),
        (".0", -15, "-1.5"),
        (".00", 0, ".00"),
        (".#", 0, ""),
        (",##", -100, "-1"),
        ("0", 99_999_999, "99999999"),
        ("0", 100_000_000, "100000000"),
        ("0", 10_000_000_000_000_000, "10000000000000000"),
        ("0", MAX, "9223372036854775807"),
        ("0", MIN, "-9223372036854775808"),
        ("0.0", MIN, "-922337203685477580.8"),
        ("000000000000000000", -1, "-000000000000000001"),
        (".000000000000000000", MIN, "-9.223372036854775808"),
        (".##################", 1, ".000000000000000001"),
        (".##################", 1_000_000_000_000_000_000, "1"),
        ("000000000.0000#####", 100, "000000000.0000001"),
    ];
    cases("table-pictures", NUMBER, &list)
}

fn digits() -> [Sample; 3] {
    let decimal = [
        ("0000-00-00", 20_240_229, "2024-02-29"),
        ("00:00", 5, "00:05"),
        ("x0y0", -123, "x2y3"),
        ("1090", 55, "1595"),
        ("000000000000000000", MIN, "223372036854775808"),
        ("0 000000000000000000 0", MAX, "2 233720368547758070 0"),
    ];
    let upper = [
        ("#000000", 0xC0_FFEE, "#C0FFEE"),
        ("0", -0x1A, "A"),
        ("0000000000000000", MAX, "FFFFFFFFFFFFFFF0"),
    ];
    let lower = [("00-00A", 0xAB9, "0a-b9A"), ("000000000000000", MIN, "000000000000000")];
    [
        cases("table-digits", DIGITS, &decimal),
        cases("table-upper-hex", UPPER_HEX, &upper),
        cases("table-lower-hex", LOWER_HEX, &lower),
    ]
}

/// Every guess and sheet, with sums that wrap and rows that have no number.
fn guesses() -> Sample {
    let plain = |numbers| Column::new(NUMBER, 1, "|0|,|", [numbers]);
    let gappy = |ranks, numbers| Column::new(NUMBER, 2, "|0|,|N||A,|", [bytes(ranks), numbers]);
    let columns = [
        plain(bytes(&[0, 1, 2, 255]).guessed(row_above(2), 0, 7000)),
        plain(Series::of(1, &[0, 0, 0, 65_535]).guessed(same_row(0), -100, 9)),
        gappy(&[1, 0, 1, 0], bytes(&[1, 2]).guessed(ABOVE, 10, 100)),
        gappy(&[0, 1, 0, 0], Series::of(2, &[0, 0, 0xFFFF_FFFF]).guessed(same_row(2), 0, 5)),
        plain(bytes(&[0; 4]).guessed(same_row(3), 0, 0)),
        plain(Series::of(3, &[0, 0, -2, MAX]).guessed(ABOVE, 1, MAX - 1)),
        Column::new(DIGITS, 2, "-\n|0\n|", [bytes(&[0, 0, 1, 0]), bytes(&[3]).guessed(0, 4, 1)]),
    ];
    let text = "100,0,NA,100,100,9223372036854775807,-\n\
                101,1,111,NA,100,-9223372036854775808,-\n\
                113,13,NA,111,111,9223372036854775807,7\n\
                366,65801,123,4294967418,4294967418,-1,-\n";
    ("table-guesses", Table::padded(4, columns), padding() + text)
}

/// Empty strings and cells, a form that no row has, and a stop byte that numbers then write.
fn strings() -> Sample {
    let columns = vec![
        Column::new(NOTHING, 1, "|", []),
        Column::new(TEXT, 2, "||\"|\",|a,||b\nc|", [bytes(&[0, 0, 1])]),
        Column::new(NOTHING, 3, "yes|unused||", [bytes(&[7, 9, 7]).guessed(0, -7, MIN)]),
        Column::new(NUMBER, 1, "<||>|", [bytes(&[])]),
        Column::new(NUMBER, 1, "|0|\n|", [bytes(&[1, 11, 21])]),
    ];
    let table = Table { rows: 3, stop: b'1', margins: [padding(), "end".into()], columns };
    ("table-strings", table, padding() + "a,yes<>1\n<>11\n\"b\nc\",yes<>21\nend")
}

pub fn small() -> Vec<Sample> {
    [pictures(), guesses(), strings()].into_iter().chain(digits()).collect()
}

/// A column of empty cells.
pub fn many_forms(filling: i64, forms: usize, rows: usize) -> Column {
    let ranks = bytes(&vec![0; rows]).guessed(0, forms as i64 - 1, 0);
    let mut column = Column::new(filling, forms as i64, &"|".repeat(forms), [ranks]);
    column.series.extend((filling >= NUMBER).then(|| bytes(&[])));
    column
}

pub fn at_the_limits() -> Vec<Sample> {
    let bare =
        |rows, columns| Table { margins: Default::default(), ..Table::padded(rows, columns) };
    let same = |cell: &str| Column::new(NOTHING, 1, &format!("{cell}|"), []);
    let chained = |index: usize| {
        let guess = index.checked_sub(1).map_or(row_above(4095), same_row);
        let guess = if index == 4095 { ABOVE } else { guess };
        Column::new(DIGITS, 1, "0000,|", [bytes(&[0; 20]).guessed(guess, 1, 0)])
    };
    let chain = (1..=20).flat_map(|row| (row..row + 4095).chain([row]));
    let most_forms = [NOTHING, DIGITS].map(|filling| many_forms(filling, 1 << 16, 1 << 16));
    let long = "x".repeat(300_000);
    vec![
        ("most rows", bare(1 << 20, vec![same("x")]), "x".repeat(1 << 20)),
        ("longest cells", bare(3, vec![same(&long)]), long.repeat(3)),
        (
            "most columns",
            bare(20, (0..4096).map(chained).collect()),
            chain.map(|number| format!("{number:04},")).collect(),
        ),
        (
            "most forms",
            bare(1 << 16, [&most_forms[..], &[same("abc")]].concat()),
            "abc".repeat(1 << 16),
        ),
    ]
}
