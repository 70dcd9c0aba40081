//! Valid tables and parts of any kind, from a seed.

use super::*;
use crate::common::craft_recipe::draft::{ELEMENT_SIZES, Finish};
use crate::common::craft_recipe::further::{Decimals, Prediction};
use crate::common::{Rng, text};

fn pick<T: Copy>(rng: &mut Rng, list: &[T]) -> T {
    list[rng.below(list.len())]
}

/// Of any size, and often beside a power of ten or of two.
fn integer(rng: &mut Rng) -> i64 {
    let near = match rng.below(4) {
        0 => 10i64.pow(rng.below(19) as u32) * pick(rng, &[1, -1, 7]),
        1 => 1 << pick(rng, &[8, 16, 32, 63]),
        _ => rng.next() as i64 >> rng.below(64),
    };
    near.wrapping_sub(rng.below(2) as i64)
}

/// Mostly short, but on either side of the width of any vector.
fn string(rng: &mut Rng) -> String {
    String::from_utf8(text(rng.below(80) >> rng.below(7), rng.next())).unwrap()
}

/// A form's strings, and whether it has a number.
fn form(filling: i64, rng: &mut Rng) -> (String, bool) {
    let (first, last) = (string(rng), string(rng));
    match filling {
        NOTHING => (format!("{first}|"), false),
        TEXT => (format!("{first}|{last}|"), false),
        NUMBER => {
            let p = rng.below(19) >> rng.below(5);
            let (w, m) = (rng.below(19 - p) >> rng.below(5), rng.below(p + 1));
            let point = if p > 0 { pick(rng, &[".", ","]) } else { "" };
            let picture = "0".repeat(w) + point + &"0".repeat(m) + &"#".repeat(p - m);
            (format!("{first}|{picture}|{last}|"), w + p > 0)
        }
        _ => {
            let len = rng.below(40) >> rng.below(4);
            let middle: String = (0..len).map(|_| pick(rng, &['0', '0', ':'])).collect();
            let form = format!("{first}{middle}{last}|");
            let has_number = form.contains('0');
            (form, has_number)
        }
    }
}

fn series_of_ranks(ranks: &[i64], rng: &mut Rng) -> Series {
    let (guess, start) = (rng.below(2) as i64, rng.below(9) as i64 - 4);
    let above = [start].into_iter().chain(ranks.iter().copied());
    let steps: Vec<_> = ranks.iter().zip(above).map(|(rank, above)| rank - guess * above).collect();
    let (least, most) = (*steps.iter().min().unwrap(), *steps.iter().max().unwrap());
    let sheet = rng.below(4).max(usize::from(most - least > 255)) as i64;
    let offset = if sheet == 3 { integer(rng) } else { least };
    let integers: Vec<_> = steps.iter().map(|step| step.wrapping_sub(offset)).collect();
    Series::of(sheet, &integers).guessed(guess, offset, start)
}

fn column(filling: i64, guess: i64, rows: usize, rng: &mut Rng) -> Column {
    let most_forms = pick(rng, &[1, 2, 4, 4, 300]).min(rows);
    let count = 1 + rng.below(most_forms);
    let (mut strings, has_number): (String, Vec<_>) =
        (0..count).map(|_| form(filling, rng)).unzip();
    // Where other forms are rare, long stretches have only the first.
    let rarity = pick(rng, &[1, 10, 400]);
    let rank = |_| if rng.below(rarity) == 0 { rng.below(count) as i64 } else { 0 };
    let ranks: Vec<_> = (0..rows).map(rank).collect();
    let mut series = Vec::from_iter((count > 1).then(|| series_of_ranks(&ranks, rng)));
    if filling == TEXT {
        strings.extend((0..rows).map(|_| string(rng) + "|"));
    } else if filling >= NUMBER {
        let with_number = ranks.iter().filter(|&&rank| has_number[rank as usize]);
        let integers: Vec<_> = with_number.map(|_| integer(rng)).collect();
        let [offset, start] = [(); 2].map(|()| integer(rng) * rng.below(2) as i64);
        series.push(Series::of(rng.below(4) as i64, &integers).guessed(guess, offset, start));
    }
    Column { filling, forms: count as i64, strings, series }
}

/// Of at most `most_rows` rows.
pub fn table(most_rows: usize, rng: &mut Rng) -> Table {
    let any = 1 + rng.below(most_rows);
    let rows = pick(rng, &[1, 2, 255, 256, 257, 512, any, any, any]).min(most_rows);
    let count = 1 + rng.below(if rows < 3 { 40 } else { 7 });
    // Each column's filling, and whether its guess may name another.
    let kinds: Vec<_> =
        (0..count).map(|_| (pick(rng, &[0, 1, 2, 2, 2, 3, 4, 5]), rng.below(2) == 0)).collect();
    let mut columns = Vec::new();
    for (index, &(filling, follows)) in kinds.iter().enumerate() {
        let with_numbers = (0..count).filter(|&c| follows && kinds[c].0 >= NUMBER);
        let earlier = with_numbers.clone().filter(|&c| c < index).map(same_row);
        let later = with_numbers.filter(|&c| c > index && !kinds[c].1).map(row_above);
        let guesses: Vec<_> = earlier.chain(later).chain([rng.below(2) as i64]).collect();
        columns.push(column(filling, pick(rng, &guesses), rows, rng));
    }
    let stop = pick(rng, &[0, b'|', 0x80, 0xFF]);
    let mut table = Table { rows, stop, margins: [String::new(), string(rng)], columns };
    table.margins[0] = padding() + &"=".repeat(2 * table.sheets().bytes.concat().len());
    table
}

/// With any steps that a part may have.
fn recipe(bytes: &[u8], rng: &mut Rng) -> Recipe {
    let sizes = ELEMENT_SIZES.into_iter().filter(|&size| bytes.len().is_multiple_of(size));
    let size = pick(rng, &sizes.collect::<Vec<_>>());
    let mut recipe = Recipe { is_big_endian: size > 1 && rng.below(2) == 0, ..Recipe::plain(size) };
    let mut elements = recipe.elements(bytes);
    let n = elements.len();
    if size > 1 && rng.below(4) == 0 {
        elements.sort();
        elements.dedup();
        recipe = recipe.with_palette(&elements, 1 + rng.below(2));
    } else if size >= 4 && rng.below(4) == 0 {
        recipe.decimals = Some(Decimals { places: 1, value_size: pick(rng, &[2, 4]) });
    }
    if n >= 16 && recipe.value_size() <= 4 && rng.below(4) == 0 {
        recipe.prediction = Some(Prediction::new(&[(1, 2)], 1, &[4096, -300]));
    }
    recipe.fill = (rng.below(3) == 0).then_some(0);
    recipe.lags = (0..rng.below(3)).map(|_| 1 + rng.below(n.min(64))).collect();
    recipe.row = (rng.below(4) == 0).then(|| 1 + rng.below(n));
    Recipe { finish: pick(rng, &[Finish::None, Finish::Zigzag]), ..recipe }
}

/// They are cut anywhere, even inside an integer. The top margin stays cheap.
pub fn parts(sheets: &Sheets, rng: &mut Rng) -> Parts {
    sheets.bytes.each_ref().map(|sheet| {
        let (mut rest, mut parts) = (&sheet[..], Vec::new());
        let margin = rest.iter().take_while(|&&byte| byte == b'=').count();
        parts.extend(rest.split_off(..margin).filter(|_| margin > 0).map(runs));
        while !rest.is_empty() {
            let len = (1 + rng.below(2 * sheet.len())).next_multiple_of(pick(rng, &[1, 8]));
            let bytes = rest.split_off(..len.min(rest.len())).unwrap();
            parts.push(match rng.below(3) {
                0 => runs(bytes),
                _ => numbers(bytes, recipe(bytes, rng)).with_levels(rng.below(4) * rng.below(2)),
            });
        }
        parts
    })
}
