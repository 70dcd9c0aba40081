//! What can go wrong.

use std::ops::Range;
use std::{fmt, io};

use crate::block::Damage;

/// Why compressing or decompressing failed.
///
/// A `position` counts compressed bytes, and an `offset` original bytes, both from the
/// start of the input. As an [`io::Error`], a failure to read or write is the original
/// error again, and any other can be taken back out:
///
/// ```
/// use std::io::Read;
///
/// let packed = huff::compress(b"some bytes");
/// let error = huff::Decoder::new(&packed[..20]).read_to_end(&mut Vec::new()).unwrap_err();
/// assert!(matches!(error.downcast(), Ok(huff::Error::Truncated { .. })));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Reading the input failed.
    Read(io::Error),
    /// Writing the output failed.
    Write(io::Error),
    /// The input has no bytes at all, which no compressor produces.
    Empty,
    /// The input does not begin as a huff file does.
    #[non_exhaustive]
    NotHuff {
        /// The format that it seems to have, such as `gzip`.
        looks_like: Option<&'static str>,
    },
    /// The input ends before its end marker.
    #[non_exhaustive]
    Truncated {
        /// How many original bytes come before the cut block or header.
        offset: u64,
    },
    /// The input has a format version that this library does not know.
    #[non_exhaustive]
    NewerVersion {
        /// That version.
        version: u8,
    },
    /// The input has a kind of block, or a flag in one, that this library does not know.
    #[non_exhaustive]
    NewerBlock {
        /// The block's kind byte.
        kind: u8,
    },
    /// A block header or an end marker is damaged, or does not follow from those before
    /// it. Only [`Input::recover`](crate::Input::recover) finds what comes after it.
    #[non_exhaustive]
    DamagedHeader {
        /// Where it is.
        position: u64,
        /// How many original bytes come before it.
        offset: u64,
    },
    /// A block's payload is damaged. Other blocks can still be read.
    #[non_exhaustive]
    DamagedBlock {
        /// The original bytes that are lost.
        range: Range<u64>,
        /// How the damage showed.
        cause: Damage,
    },
    /// Something other than a frame or zero padding follows a frame.
    #[non_exhaustive]
    TrailingBytes {
        /// Where the last frame ends.
        position: u64,
    },
    /// The original data is larger than the caller allows.
    #[non_exhaustive]
    TooLarge {
        /// The caller's limit.
        limit: usize,
    },
    /// A range begins after the end of the original data.
    #[non_exhaustive]
    StartPastEnd {
        /// Where the range begins.
        start: u64,
        /// The length of the original data.
        len: u64,
    },
    /// A block was compressed against a base, and none was given.
    MissingBase,
    /// The base is not the one that a block was compressed against, or has changed since.
    #[non_exhaustive]
    WrongBase {
        /// The original bytes that cannot be restored with it.
        range: Range<u64>,
    },
    /// Reading the base failed.
    ReadBase(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => write!(f, "cannot read: {error}"),
            Self::Write(error) => write!(f, "cannot write: {error}"),
            Self::Empty => write!(f, "not a huff file: it is empty"),
            Self::NotHuff { looks_like: None } => write!(f, "not a huff file"),
            Self::NotHuff { looks_like: Some(format) } => {
                write!(f, "not a huff file: it looks like {format} data")
            }
            Self::Truncated { offset } => {
                write!(f, "truncated: the file is cut short after {offset} original bytes")
            }
            Self::NewerVersion { version } => {
                write!(f, "made by a newer huff (format version {version}), or damaged")
            }
            Self::NewerBlock { kind } => write!(f, "made by a newer huff (block kind {kind:#04x})"),
            Self::DamagedHeader { position, offset } => write!(
                f,
                "damaged header at byte {position}, or a block is missing or out of place, \
                 after {offset} original bytes"
            ),
            Self::DamagedBlock { range, cause } => {
                write!(f, "damaged block at original bytes {range:?}: {cause}")
            }
            Self::TrailingBytes { position } => {
                write!(f, "trailing bytes that are not huff data, from byte {position} on")
            }
            Self::TooLarge { limit } => {
                write!(f, "the data is larger than the limit of {limit} bytes")
            }
            Self::StartPastEnd { start, len } => {
                write!(f, "the range starts at {start}, past the end of the data ({len} bytes)")
            }
            Self::MissingBase => write!(f, "it was compressed against a base, and none is given"),
            Self::WrongBase { range } => {
                write!(f, "wrong base, or it has changed: it does not fit original bytes {range:?}")
            }
            Self::ReadBase(error) => write!(f, "cannot read the base: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    /// A copy to report again. Of an I/O error, only the kind and the message are kept.
    pub(crate) fn duplicate(&self) -> Self {
        let copy = |error: &io::Error| io::Error::new(error.kind(), error.to_string());
        match *self {
            Self::Read(ref error) => Self::Read(copy(error)),
            Self::Write(ref error) => Self::Write(copy(error)),
            Self::Empty => Self::Empty,
            Self::NotHuff { looks_like } => Self::NotHuff { looks_like },
            Self::Truncated { offset } => Self::Truncated { offset },
            Self::NewerVersion { version } => Self::NewerVersion { version },
            Self::NewerBlock { kind } => Self::NewerBlock { kind },
            Self::DamagedHeader { position, offset } => Self::DamagedHeader { position, offset },
            Self::DamagedBlock { ref range, cause } => {
                Self::DamagedBlock { range: range.clone(), cause }
            }
            Self::TrailingBytes { position } => Self::TrailingBytes { position },
            Self::TooLarge { limit } => Self::TooLarge { limit },
            Self::StartPastEnd { start, len } => Self::StartPastEnd { start, len },
            Self::MissingBase => Self::MissingBase,
            Self::WrongBase { ref range } => Self::WrongBase { range: range.clone() },
            Self::ReadBase(ref error) => Self::ReadBase(copy(error)),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(error) | Error::Write(error) => return error,
            Error::Empty | Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::ReadBase(ref error) => error.kind(),
            Error::StartPastEnd { .. } | Error::MissingBase | Error::WrongBase { .. } => {
                io::ErrorKind::InvalidInput
            }
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
