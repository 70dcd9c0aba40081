//! `Encoder` and `Decoder`.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use huff::{Decoder, Encoder, Error, Options};

use crate::common::{self, MIB, Rng};
use crate::{block_ranges, flushed};

#[test]
fn the_size_of_writes_and_reads_changes_nothing() {
    let (data, mut rng) = (common::mixed(9 * MIB + 3, 200_000), Rng(1));
    for options in [1, 2].map(|threads| Options::new().threads(threads)) {
        let (mut encoder, mut rest) = (Encoder::with_options(Vec::new(), options), &data[..]);
        while !rest.is_empty() {
            let len = (rng.below(2 * MIB) >> rng.below(20)).min(rest.len());
            encoder.write_all(rest.split_off(..len).unwrap()).unwrap();
        }
        let packed = encoder.finish().unwrap();
        assert!(packed == huff::compress(&data));

        let (mut decoder, mut back) = (Decoder::with_options(&packed[..], options), Vec::new());
        while decoder
            .by_ref()
            .take(1 + (rng.below(2 * MIB) >> rng.below(20)) as u64)
            .read_to_end(&mut back)
            .unwrap()
            > 0
        {}
        assert!(back == data);
    }
}

#[test]
fn a_dropped_encoder_leaves_a_truncated_stream() {
    for (len, flushes) in [(0, false), (0, true), (10, false), (10, true), (MIB + 1, false)] {
        // It must show even after a frame that is whole.
        let mut packed = huff::compress(b"before");
        let mut encoder = Encoder::new(&mut packed);
        encoder.write_all(&vec![1; len]).unwrap();
        if flushes {
            encoder.flush().unwrap();
        }
        drop(encoder);
        assert!(matches!(huff::decompress(&packed, usize::MAX), Err(Error::Truncated { .. })));
    }
}

#[test]
fn an_encoder_whose_writer_failed_cannot_finish() {
    let mut room = [0; 100];
    let mut encoder = Encoder::new(&mut room[..]);
    encoder.write_all(&common::noise(1000, 1)).unwrap();
    assert_eq!(encoder.flush().unwrap_err().kind(), ErrorKind::WriteZero);
    assert!(encoder.write(b"x").is_err() && encoder.finish().is_err());
}

#[test]
fn a_flushed_block_is_read_without_more_input() {
    struct Never;
    impl Read for Never {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("this read would block");
        }
    }
    let packed = flushed([b"first line\n"]);
    let mut line = [0; 11];
    Decoder::with_options(packed[..packed.len() - 13].chain(Never), Options::new().threads(4))
        .read_exact(&mut line)
        .unwrap();
    assert_eq!(&line, b"first line\n");
}

#[test]
fn seeking_agrees_with_a_cursor() {
    let data = common::mixed(6 * MIB, 70_000);
    let frames = [
        huff::compress(&data[..3 * MIB + 9]),
        huff::compress(b""),
        flushed(data[3 * MIB + 9..].chunks(50_000)),
    ];
    for threads in [1, 2] {
        // The file need not begin at the start of its source.
        let mut source = Cursor::new([b"junk".to_vec(), frames.concat(), vec![0; 7]].concat());
        source.set_position(4);
        let mut decoder = Decoder::with_options(source, Options::new().threads(threads));
        let (mut model, mut rng) = (Cursor::new(&data), Rng(2));
        for _ in 0..200 {
            let distance = (rng.below(14 * MIB) as i64 - 7 * MIB as i64) >> rng.below(12);
            let to = [
                SeekFrom::Start(distance.unsigned_abs()),
                SeekFrom::Current(distance),
                SeekFrom::End(distance),
            ][rng.below(3)];
            assert_eq!(decoder.seek(to).ok(), model.seek(to).ok(), "{to:?}");
            let (len, mut got, mut expected) = (rng.below(200_000) as u64, Vec::new(), Vec::new());
            decoder.by_ref().take(len).read_to_end(&mut got).unwrap();
            Read::by_ref(&mut model).take(len).read_to_end(&mut expected).unwrap();
            assert!(got == expected, "{to:?}");
        }
    }
}

#[test]
fn damage_repeats_until_a_seek_passes_it() {
    let data = common::text(3 * MIB, 1);
    let mut packed = huff::compress(&data);
    let damaged = block_ranges(&packed)[1].start + 1000;
    packed[damaged] ^= 1;
    for threads in [1, 2] {
        let (mut decoder, mut got) = (
            Decoder::with_options(Cursor::new(&packed), Options::new().threads(threads)),
            Vec::new(),
        );
        for _ in 0..2 {
            let error = decoder.read_to_end(&mut got).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert!(
                matches!(error.downcast(), Ok(Error::DamagedBlock { .. })) && got == data[..MIB]
            );
        }
        decoder.seek(SeekFrom::Current(MIB as i64)).unwrap();
        decoder.read_to_end(&mut got).unwrap();
        assert!(got[MIB..] == data[2 * MIB..]);
    }
}

#[test]
fn the_end_of_a_truncated_file_cannot_be_found() {
    let packed = flushed([b"one", b"two"]);
    let mut decoder = Decoder::new(Cursor::new(&packed[..packed.len() - 14]));
    assert_eq!(decoder.seek(SeekFrom::End(0)).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    let mut got = Vec::new();
    assert!(decoder.read_to_end(&mut got).is_err() && got == b"one");
}

/// Its first flush and every second seek fail.
#[derive(Debug)]
struct Flaky(Cursor<Vec<u8>>, ErrorKind, usize);

impl Read for Flaky {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.2 += 1;
        if self.2 == 1 { Err(self.1.into()) } else { Ok(()) }
    }
}

impl Seek for Flaky {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.2 += 1;
        if self.2.is_multiple_of(2) { Err(self.1.into()) } else { self.0.seek(to) }
    }
}

#[test]
fn a_failed_flush_is_remembered_unless_it_was_only_interrupted() {
    for kind in [ErrorKind::StorageFull, ErrorKind::Interrupted] {
        let mut encoder = Encoder::new(Flaky(Cursor::default(), kind, 0));
        encoder.write_all(b"some bytes").unwrap();
        assert_eq!(encoder.flush().is_ok(), kind == ErrorKind::Interrupted);
        assert_eq!(encoder.finish().is_ok(), kind == ErrorKind::Interrupted);
    }
}

#[test]
fn an_interrupted_seek_is_tried_again() {
    let data = common::text(30_000, 1);
    let source = Flaky(Cursor::new(flushed(data.chunks(3000))), ErrorKind::Interrupted, 0);
    let (mut decoder, mut byte) = (Decoder::new(source), [0]);
    for offset in [20_000, 100, 29_999] {
        decoder.seek(SeekFrom::Start(offset)).unwrap();
        assert_eq!((decoder.read(&mut byte).unwrap(), byte[0]), (1, data[offset as usize]));
    }
}

#[test]
fn adapters_give_back_what_they_wrap() {
    let mut encoder = Encoder::new(Vec::new());
    encoder.write_all(b"some bytes").and_then(|()| encoder.flush()).unwrap();
    let so_far = encoder.get_ref().clone();
    assert_eq!(encoder.into_inner(), so_far);
    assert!(matches!(huff::original_len(&so_far), Err(Error::Truncated { offset: 10, .. })));

    let mut decoder = Decoder::new(Cursor::new(huff::compress(b"some bytes")));
    assert_eq!(decoder.get_ref().position(), 0);
    decoder.read_to_end(&mut Vec::new()).unwrap();
    assert_eq!(decoder.into_inner().position(), 42);
}
