//! The stock tables, which the format document lists and a flag of kind `C2` brings in.

use std::cell::Cell;
use std::sync::mpsc::{Sender, channel};

use huff::code::canonical_code;
use huff::{Level, Options};

use crate::common::craft::{Bits, Frame};
use crate::common::repetitive;
use crate::hostile_repeats::assert_is_damage;
use crate::repeats_golden::check_without_base;
use crate::{compress, decompress, reference, setups};

const HAS_STOCK: u8 = 2;
/// Where the first block's payload begins.
const FLAGS: usize = 5 + 14;

/// A block of unmatched bytes with no table of its own. For each stock table it has a segment
/// that takes the number in `tables`, has all of that table's symbols, and is short enough for
/// one plain stream.
fn every_symbol(flags: u8, tables: [usize; 5]) -> (Vec<u8>, Vec<u8>) {
    let (mut data, mut segments, mut words) = (Vec::new(), Bits::default(), Bits::default());
    for (lengths, table) in reference::stock_lengths().iter().zip(tables) {
        let code = canonical_code(lengths).unwrap();
        let symbols: Vec<_> = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
        for band in symbols.chunks(128) {
            segments.gamma(1).put(1, 1).put(table, 3);
            for &symbol in band.iter().cycle().take(128) {
                data.push(symbol as u8);
                words.0.extend(code[symbol].bits());
            }
        }
    }
    // A run makes the payload shorter than the block.
    segments.gamma(8).put(0b01, 2).put(0, 8);
    data.resize(data.len() + 1024, 0);

    let (len, mut layout) = (data.len(), Bits::default());
    layout.put(flags.into(), 8).put((flags ^ 0xA5).into(), 8).put(0b01, 2);
    for (stream, most) in crate::common::craft_repeats::stream_limits(len).into_iter().enumerate() {
        layout.put(if stream == 0 { len } else { 0 }, most.ilog2() + 1);
    }
    layout.put(0, 1).gamma(1).0.extend(segments.0);
    let packed = Frame::new().block(0xC2, &data, &[layout.bytes(), words.bytes()].concat(), &[]);
    (data, packed.end())
}

#[test]
fn every_symbol_has_the_word_that_the_format_gives_it() {
    let (data, packed) = every_symbol(HAS_STOCK, [0, 1, 2, 3, 4]);
    check_without_base("stock-every-symbol", &data, || packed);
}

#[test]
fn there_are_five_and_only_with_the_flag() {
    for (name, flags, tables) in
        [("stock-table-6", HAS_STOCK, [0, 1, 2, 3, 5]), ("stock-without-flag", 0, [4; 5])]
    {
        assert_is_damage((name, every_symbol(flags, tables).1, "no such table"), "layout");
    }
}

#[test]
fn short_text_uses_them_at_every_level_that_finds_repeats() {
    let data = repetitive::prose(4000, 1);
    check_without_base("chosen-stock", &data, || huff::compress(&data));
    for len in [300, 1000, 4000] {
        for level in crate::SEARCHING_LEVELS {
            let data = repetitive::regular_log(len, 2);
            let packed = compress(&data, Options::new().level(level));
            let is_table = level != Level::Fast && crate::models(&packed) == ["table"];
            assert!(is_table || packed[FLAGS] == HAS_STOCK, "{len} {level:?}");
            assert!(reference::decode(&packed).unwrap() == data, "{len} {level:?}");
            assert!(setups().all(|options| decompress(&packed, options).unwrap() == data));
        }
    }
}

/// HDF5 writes its last chunks as the process ends, after the thread's own data is gone.
#[test]
fn they_are_there_while_a_thread_ends() {
    struct Last(Vec<u8>, Sender<Vec<u8>>);
    impl Drop for Last {
        fn drop(&mut self) {
            self.1.send(huff::decompress(&huff::compress(&self.0), 4000).unwrap()).unwrap();
        }
    }
    thread_local!(static LAST: Cell<Option<Last>> = const { Cell::new(None) });

    let (data, (sender, receiver)) = (repetitive::prose(4000, 1), channel());
    let own = data.clone();
    // What is first used later is dropped earlier.
    std::thread::spawn(move || {
        LAST.set(Some(Last(own.clone(), sender)));
        assert_eq!(huff::compress(&own)[FLAGS], HAS_STOCK);
    })
    .join()
    .unwrap();
    assert!(receiver.recv().unwrap() == data);
}
