//! A regular file, from which several threads can read payloads at once.
//!
//! Copying a payload out of the page cache can take as long as decoding it, so reading
//! in turn would leave a second thread idle for much of the time.

use std::any::Any;
use std::fs::File;
use std::io::{self, ErrorKind, Seek};
use std::sync::Arc;

use super::{Frames, frames};
use crate::Error;
use crate::buffer::Buffer;
use crate::frame::BlockInfo;

#[derive(Clone)]
pub(super) struct SharedFile {
    file: Arc<File>,
    /// Where the compressed data begins.
    start: u64,
}

impl SharedFile {
    /// `input`, if it is such a file and the system can read without moving its position.
    pub fn of(input: &dyn Any) -> Option<Self> {
        let mut file = input.downcast_ref::<File>().filter(|_| cfg!(unix))?;
        let start = file
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file())
            .and(file.stream_position().ok())?;
        Some(Self { file: Arc::new(file.try_clone().ok()?), start })
    }

    /// A reader that hops from header to header.
    pub fn frames(&self) -> Frames<Arc<File>> {
        let mut frames = frames(Arc::clone(&self.file));
        frames.allow_seeking();
        frames
    }

    /// Replaces the contents of `payload` with the block's.
    pub fn read_payload(&self, block: &BlockInfo, payload: &mut Buffer) -> Result<(), Error> {
        let position = self.start + block.compressed().end - block.payload_len() as u64;
        payload.clear();
        read_at(&self.file, payload.room(block.payload_len()), position).map_err(|error| {
            match error.kind() {
                ErrorKind::UnexpectedEof => Error::Truncated { offset: block.original().start },
                _ => Error::Read(error),
            }
        })?;
        payload.advance(block.payload_len());
        Ok(())
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, position)
}

#[cfg(not(unix))]
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
