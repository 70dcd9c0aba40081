//! Unbuffered reads and writes on a descriptor, with a count for the progress bar.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use huff::ReadAt;

use crate::sys::{self, Direction};

/// A wider pipe is faster, but counts against its user's quota for as long as it is open.
/// So it must have earned that by carrying this much.
const WIDEN_PIPE_AFTER: u64 = 4 << 20;

/// About how many bytes have passed, for other threads to watch.
#[derive(Clone, Default)]
pub struct Meter(Arc<AtomicU64>);

impl Meter {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    /// Returns the count before.
    pub(super) fn add(&self, count: usize) -> u64 {
        self.0.fetch_add(count as u64, Ordering::Relaxed)
    }
}

#[derive(Clone)]
pub struct Port {
    file: Arc<File>,
    pub meter: Meter,
}

impl Port {
    pub fn new(file: File) -> Self {
        Self { file: Arc::new(file), meter: Meter::default() }
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    /// The file of a port that has no clones left.
    pub(super) fn into_file(self) -> File {
        Arc::into_inner(self.file).expect("the port has no clones")
    }

    pub fn can_seek(&self) -> bool {
        sys::can_seek(&self.file)
    }

    /// Whoever shares the descriptor may have made it non-blocking, which is no error.
    fn transfer(
        &self,
        direction: Direction,
        mut attempt: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let count = loop {
            match attempt(&self.file) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    sys::wait_for(&self.file, direction)?
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let before = self.meter.add(count);
        if (before..before + count as u64).contains(&WIDEN_PIPE_AFTER) {
            sys::widen_pipe(&self.file);
        }
        Ok(count)
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(Direction::Read, |mut file| file.read(buffer))
    }
}

impl ReadAt for Port {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        self.transfer(Direction::Read, |file| file.read_at(buffer, position))
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(Direction::Write, |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Port {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if self.can_seek() { (&*self.file).seek(to) } else { Err(ErrorKind::NotSeekable.into()) }
    }
}
