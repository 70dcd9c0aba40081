//! The functions that copy whole streams through the pipeline.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use huff::{Error, Input, Options};

use crate::common::{self, MIB, Rng};
use crate::{Shared, flushed, setups};

/// A pipe: short and interrupted reads, and no seeking. It fails at its end if asked to.
struct Trickle {
    data: Cursor<Vec<u8>>,
    rng: Rng,
    fails: bool,
}

fn trickle(data: &[u8]) -> Trickle {
    Trickle { data: Cursor::new(data.to_vec()), rng: Rng(1), fails: false }
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.rng.below(100_000) >> self.rng.below(17));
        match self.data.read(&mut buffer[..len])? {
            _ if len == 0 => Err(ErrorKind::Interrupted.into()),
            0 if self.fails => Err(io::Error::other("bad sector")),
            count => Ok(count),
        }
    }
}

impl Seek for Trickle {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }
}

#[test]
fn the_way_the_input_arrives_changes_nothing() {
    for len in [0, 1, 8 << 10, MIB - 1, MIB, MIB + 1, 2 * MIB, 7 * MIB + 5] {
        let data = common::mixed(len, 90_000);
        let expected = huff::compress(&data);
        for options in setups() {
            assert!(
                huff::compress_stream(trickle(&data), Vec::new(), options).unwrap() == expected
            );
            assert!(
                huff::decompress_stream(trickle(&expected), Vec::new(), options).unwrap() == data
            );
        }
    }
}

#[test]
fn a_read_error_is_not_the_end_of_the_input() {
    for (len, options) in [10, MIB, 3 * MIB + 10]
        .into_iter()
        .flat_map(|len| setups().map(move |options| (len, options)))
    {
        let (data, out) = (common::genome(len), Shared::default());
        let result =
            huff::compress_stream(Trickle { fails: true, ..trickle(&data) }, out.clone(), options);
        assert!(matches!(result, Err(Error::Read(_))));
        assert!(matches!(huff::decompress(&out.bytes(), len), Err(Error::Truncated { .. })));

        let whole = Trickle { fails: true, ..trickle(&huff::compress(&data)) };
        assert!(matches!(huff::decompress_stream(whole, io::sink(), options), Err(Error::Read(_))));
    }
}

#[test]
fn a_write_error_ends_an_endless_input() {
    for options in setups() {
        let result = huff::compress_stream(io::repeat(1), Cursor::new([0; 100]), options);
        assert!(matches!(result, Err(Error::Write(_))));
    }
}

struct Panics;
impl Read for Panics {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("from the reader");
    }
}

#[test]
#[should_panic = "from the reader"]
fn a_panic_on_a_worker_reaches_the_caller() {
    let _ = huff::compress_stream(
        io::repeat(0).take(4 * MIB as u64).chain(Panics),
        io::sink(),
        Options::new().threads(3),
    );
}

#[test]
fn ranges_match_slices_across_blocks_and_frames() {
    let data = common::text(5000, 1);
    let packed = [
        flushed(data[..3000].chunks(1000)),
        huff::compress(b""),
        flushed(data[3000..].chunks(1000)),
    ]
    .concat();
    let edges = [0, 1, 999, 1000, 1001, 2999, 3000, 4999, 5000, 5001, u64::MAX];
    for (start, end) in edges.into_iter().flat_map(|start| edges.map(|end| (start, end.max(start))))
    {
        let options = Options::new().threads(2);
        let seeking =
            huff::decompress_range(Cursor::new(packed.clone()), Vec::new(), start..end, options);
        for result in
            [seeking, huff::decompress_range(trickle(&packed), Vec::new(), start..end, options)]
        {
            match data.get(start as usize..end.min(5000) as usize) {
                Some(expected) => assert_eq!(result.unwrap(), expected),
                None => assert!(matches!(result, Err(Error::StartPastEnd { len: 5000, .. }))),
            }
        }
    }
}

#[test]
fn hopping_reads_little_but_the_headers() {
    struct Counted(Cursor<Vec<u8>>, Arc<AtomicUsize>);
    impl Read for Counted {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count, Ordering::Relaxed))
        }
    }
    impl Seek for Counted {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let (packed, read) = (huff::compress(&common::noise(8 * MIB, 1)), Arc::default());
    let source = || Counted(Cursor::new(packed.clone()), Arc::clone(&read));
    assert_eq!(huff::Blocks::new(source()).map(Result::unwrap).count(), 8);
    assert!(read.swap(0, Ordering::Relaxed) < 8000);
    assert_eq!(
        huff::decompress_range(source(), Vec::new(), 8 * MIB as u64 - 5.., Options::new())
            .unwrap()
            .len(),
        5
    );
    assert!(read.load(Ordering::Relaxed) < MIB + 8000);
}

#[test]
fn a_file_is_read_from_its_position_by_all_threads() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("shared-{}", std::process::id()));
    let data = common::mixed(5 * MIB + 9, 90_000);
    let packed =
        [b"junk".to_vec(), huff::compress(&data[..MIB + 1]), huff::compress(&data[MIB + 1..])]
            .concat();
    let open = || {
        let mut file = std::fs::File::open(&path).unwrap();
        file.seek(SeekFrom::Start(4)).unwrap();
        file
    };
    for options in setups() {
        std::fs::write(&path, &packed).unwrap();
        assert!(huff::decompress_stream(open(), Vec::new(), options).unwrap() == data);
        assert!(
            huff::decompress_range(open(), Vec::new(), 3_000_000.., options).unwrap()
                == data[3_000_000..]
        );
        assert_eq!(huff::verify(open(), options, drop).unwrap(), data.len() as u64);
        std::fs::write(&path, &packed[..packed.len() - 5000]).unwrap();
        assert!(matches!(huff::verify(open(), options, drop), Err(Error::Truncated { .. })));
    }
    std::fs::remove_file(path).unwrap();
}

/// Counts itself in the `Arc` for as long as it lives, and takes its time to go.
struct SlowWriter(#[allow(dead_code)] Arc<()>);

impl Write for SlowWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        std::thread::sleep(std::time::Duration::from_millis(2));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for SlowWriter {
    fn drop(&mut self) {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

#[test]
fn the_writer_is_gone_before_an_error_or_a_panic_arrives() {
    let packed = flushed(common::text(5000, 1).chunks(500));
    let cut = || Cursor::new(packed[..packed.len() - 50].to_vec());
    for options in setups() {
        let alive = Arc::new(());
        assert!(huff::decompress_stream(cut(), SlowWriter(alive.clone()), options).is_err());
        assert_eq!(Arc::strong_count(&alive), 1);
        let run =
            || huff::decompress_stream(cut().chain(Panics), SlowWriter(alive.clone()), options);
        assert!(std::panic::catch_unwind(run).is_err());
        assert_eq!(Arc::strong_count(&alive), 1);
    }
}

#[test]
fn every_kind_of_input_works_borrowed() {
    let data = common::mixed(3 * MIB + 5, 90_000);
    let packed = huff::compress(&data);
    fn inputs(bytes: &[u8], options: Options) -> [Input<'_>; 4] {
        [
            Input::slice(bytes),
            Input::reader(bytes),
            Input::seekable(Cursor::new(bytes)),
            Input::at(bytes),
        ]
        .map(|input| input.options(options))
    }
    for (kind, options) in (0..4).flat_map(|kind| [1, 3].map(|n| (kind, Options::new().threads(n))))
    {
        let input = |bytes| inputs(bytes, options).into_iter().nth(kind).unwrap();
        let mut out = Vec::new();
        let totals =
            inputs(&data, options).into_iter().nth(kind).unwrap().compress(&mut out).unwrap().1;
        assert!(out == packed);
        assert_eq!(
            [totals.original, totals.compressed],
            [data.len(), packed.len()].map(|n| n as u64)
        );
        input(&data).compress_into(&mut out).unwrap();
        assert!(out == packed);
        assert!(input(&packed).decompress(Vec::new()).unwrap() == (data.clone(), totals));
        assert_eq!(input(&packed).verify(drop).unwrap(), totals);
        input(&packed).decompress_into(&mut out, data.len()).unwrap();
        assert!(out == data);
        out = vec![7; data.len() + 1];
        assert_eq!(input(&packed).decompress_to_slice(&mut out).unwrap(), data.len());
        assert!(out == [&data[..], &[7]].concat());
        for too_large in [
            input(&packed).decompress_to_slice(&mut out[2..]).map(drop),
            input(&packed).decompress_into(&mut out, data.len() - 1),
        ] {
            assert!(matches!(too_large, Err(Error::TooLarge { .. })));
        }
    }
}

#[test]
fn a_borrowed_writer_is_flushed_after_a_fault_in_the_input() {
    let packed = flushed([b"one", b"two"]);
    let mut out = io::BufWriter::new(Vec::new());
    assert!(Input::slice(&packed[..packed.len() - 14]).decompress(&mut out).is_err());
    assert_eq!(out.get_ref(), b"one");
}
