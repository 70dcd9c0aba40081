//! An input, what it can do, and how to work on it.

use std::any::Any;
use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, thread};

use super::driver::{Access, Walk};
use super::options::Setup;
use super::pipeline::Detach;
use super::{Options, buffered};
use crate::block::Base;
use crate::frame::FrameReader;
use crate::source::{Positioned, ReadAt};

/// Data to compress or decompress, from a source that may be borrowed.
///
/// The constructor says what the source can do, and huff makes use of that. The functions
/// for slices and streams are short forms of this type's methods.
///
/// ```
/// use huff::{Input, Options};
///
/// let (mut reader, mut packed) = (&b"some bytes"[..], Vec::new());
/// Input::reader(&mut reader).options(Options::new().threads(0)).compress(&mut packed)?;
/// let (data, totals) = Input::slice(&packed).decompress(Vec::new())?;
/// assert_eq!((&data[..], totals.compressed), (&b"some bytes"[..], packed.len() as u64));
/// # Ok::<(), huff::Error>(())
/// ```
#[must_use]
pub struct Input<'a> {
    pub(super) reader: Reader<'a>,
    pub(super) access: Access<'a>,
    pub(super) setup: Setup<'a>,
    pub(super) detach: Option<Detach<'a>>,
}

/// How much data a call has passed, on both sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Original bytes.
    pub original: u64,
    /// Compressed bytes.
    pub compressed: u64,
    /// Whether the base was needed for any of the blocks that were coded or decoded.
    pub needs_base: bool,
}

pub(super) type Reader<'a> = Box<dyn AnyReader + 'a>;

pub(super) trait AnyReader: BufRead + Seek + Send {}

impl<R: BufRead + Seek + Send> AnyReader for R {}

impl<'a> Input<'a> {
    fn new(reader: impl AnyReader + 'a, access: Access<'a>) -> Self {
        Self { reader: Box::new(reader), access, setup: Setup::default(), detach: None }
    }

    /// Bytes in memory, which are not copied.
    pub fn slice(bytes: &'a [u8]) -> Self {
        Self::new(io::Cursor::new(bytes), Access::Slice(bytes))
    }

    /// A reader, from where it stands to its end.
    pub fn reader(reader: impl Read + Send + 'a) -> Self {
        Self::seekable(Unseekable(reader))
    }

    /// A reader that can skip the blocks before a range. If it refuses to seek, as a pipe
    /// does, they are skipped by reading.
    pub fn seekable(reader: impl Read + Seek + Send + 'a) -> Self {
        Self::new(buffered(reader), Access::InTurn)
    }

    /// All of a source that the threads can read at the same time, such as a regular file.
    /// That is the fastest way to decompress one.
    pub fn at(source: impl ReadAt + 'a) -> Self {
        let start = Positioned { source: Arc::new(source), position: 0 };
        Self::new(buffered(start.clone()), Access::At(start))
    }

    /// Sets the options.
    pub fn options(mut self, options: Options) -> Self {
        self.setup.options = options;
        self
    }

    /// Compresses against `base`, an earlier version of the data, so that mostly the changes
    /// are stored. **The result can be decompressed only with the same base.** The base may
    /// have any length, and is read a block at a time.
    ///
    /// ```
    /// use huff::Input;
    ///
    /// let old: Vec<u8> = (0..100_000u32).map(|i| (i.wrapping_mul(i).wrapping_mul(i) >> 13) as u8).collect();
    /// let (mut new, mut packed, mut back) = (old.clone(), Vec::new(), Vec::new());
    /// new[500] ^= 1;
    /// Input::slice(&new).base(&old).compress_into(&mut packed)?;
    /// assert!(packed.len() < 200);
    /// Input::slice(&packed).base(&old).decompress_into(&mut back, new.len())?;
    /// assert_eq!(back, new);
    /// assert!(matches!(huff::decompress(&packed, new.len()), Err(huff::Error::MissingBase)));
    /// # Ok::<(), huff::Error>(())
    /// ```
    pub fn base(mut self, base: impl ReadAt + 'a) -> Self {
        self.setup.base = Some(Base::new(base));
        self
    }

    pub(super) fn walk(self, range: Range<u64>) -> Walk<'a, Reader<'a>> {
        let mut frames = FrameReader::new(self.reader);
        frames.allow_seeking();
        Walk { frames, access: self.access, range }
    }
}

impl Input<'static> {
    /// Lets a call that fails return at once, even if one of its threads is blocked in a
    /// read. That thread is left behind, and writes nothing. Otherwise the call waits for it.
    pub fn detached(self) -> Self {
        Self { detach: Some(|work| thread::Builder::new().spawn(work)), ..self }
    }

    /// The input of a function for streams. Their signatures cannot tell a regular file from
    /// any other reader, but they promise its speed.
    pub(super) fn owned<R: Any>(reader: R, wrap: fn(R) -> Self) -> Self {
        let file = (&reader as &dyn Any).downcast_ref::<File>();
        // Elsewhere, reading at a position would move the reader that hops between headers.
        let input = match file.filter(|_| cfg!(unix)).and_then(share) {
            Some((file, start)) => Self::new(buffered(file), Access::At(start)),
            None => wrap(reader),
        };
        input.detached()
    }
}

/// A regular file again, and where it stands.
fn share(mut file: &File) -> Option<(Arc<File>, Positioned<'static>)> {
    file.metadata().ok().filter(|metadata| metadata.is_file())?;
    let (position, file) = (file.stream_position().ok()?, Arc::new(file.try_clone().ok()?));
    Some((Arc::clone(&file), Positioned { source: file, position }))
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("options", &self.setup.options).finish_non_exhaustive()
    }
}

struct Unseekable<R>(R);

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R> Seek for Unseekable<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }
}
