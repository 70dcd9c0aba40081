use std::io::{self, Cursor, Read};

use huff::{Level, Options};

use crate::common::{self, MIB, repetitive};
use crate::compress;

const LEN: usize = 2 * MIB;

fn transforms(packed: &[u8]) -> Vec<String> {
    let mut names: Vec<_> =
        huff::Blocks::new(Cursor::new(packed)).map(|block| block.unwrap().transform()).collect();
    names.dedup();
    names
}

/// A change to the encoder may move these, but never unnoticed.
#[test]
fn sizes_are_pinned() {
    let row = |(name, data): (&str, Vec<u8>)| {
        let (default, best) =
            (huff::compress(&data), compress(&data, Options::new().level(Level::Best)));
        let short = huff::compress(&data[..4000]).len();
        format!(
            "{name:10} {short:5} {:8} {:8} {}\n",
            default.len(),
            best.len(),
            transforms(&default).join("; ")
        )
    };
    let kinds = common::every_kind(LEN).into_iter().chain(repetitive::every_kind(LEN));
    let kinds = kinds.chain([("csv", common::tables::csv(LEN, 0))]);
    let table: String = kinds.map(row).collect();
    let pinned = "\
text        2121  1084261  1083343 none
genome      1179   547818   547818 none
bf16        2690  1386887  1386450 shift-f16le+planes2
f32         3154  1596865  1595764 shift-f32le+planes4
audio       1406   701868   700710 delta2-i16le+planes2; 16-bit little-endian, lag 1, 16 taps, 2 planes
stereo      1293   636965   636174 delta2-i16le+planes4; 16-bit little-endian, lags 2 2, 4 planes, sparse
grid        1674   786385   781544 32-bit big-endian, lags 1 1, 4 planes, sparse
timestamps   497   190640   190242 8-bit, lag 8, 8 planes, sparse
mixed       2121   882130   875406 repeats
zeros         36       58       58 none
noise       4032  2097198  2097198 stored
prose       2067   695486   634887 repeats
log          880   321542   239623 repeats
counting    1378      264      197 table of 1 column
csv         1444   269344   236887 table of 9 columns
";
    assert!(table == pinned, "name, 4,000 bytes, 2 MiB, 2 MiB at best, transforms:\n{table}");
}

#[test]
fn alignment_does_not_matter() {
    for (name, data) in common::every_kind(LEN) {
        let aligned = huff::compress(&data).len();
        for dropped in 1..8 {
            let shifted = huff::compress(&data[dropped..]).len();
            assert!(
                aligned.abs_diff(shifted) < LEN / 500,
                "{name} without {dropped}: {aligned} and {shifted}"
            );
        }
    }
}

/// A sample that saw only one phase of these records would see either all text or none.
#[test]
fn samples_do_not_alias_with_a_period() {
    for period in [128, 256, 1024, 16 << 10] {
        let mut data = common::weights_bf16(LEN + period);
        let label = common::text(period / 8, 1);
        data.chunks_mut(period).for_each(|record| record[..label.len()].copy_from_slice(&label));
        let sizes = [0, period / 2].map(|phase| huff::compress(&data[phase..][..LEN]).len());
        assert!(sizes[0].abs_diff(sizes[1]) < LEN / 200, "period {period}: {sizes:?}");
    }
}

#[test]
fn empty_input_and_a_gibibyte_of_zeros_stay_small() {
    assert_eq!(huff::compress(b"").len(), 18);
    let zeros =
        huff::compress_stream(io::repeat(0).take(1 << 30), Vec::new(), Options::new()).unwrap();
    assert_eq!(zeros.len(), 18 + 20 * 1024);
}
