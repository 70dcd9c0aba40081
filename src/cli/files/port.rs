//! Unbuffered reads and writes on a descriptor, with a count for the progress bar.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::sys::{self, Direction};

/// How many bytes have passed, for other threads to watch.
#[derive(Clone)]
pub enum Meter {
    Count(Arc<AtomicU64>),
    /// The position in a file that was read from its start.
    Position(Arc<File>),
}

impl Meter {
    pub fn get(&self) -> u64 {
        match self {
            Self::Count(count) => count.load(Ordering::Relaxed),
            Self::Position(file) => (&**file).stream_position().unwrap_or(0),
        }
    }
}

#[derive(Clone)]
pub struct Port {
    pub(super) file: Arc<File>,
    pub meter: Meter,
}

impl Port {
    pub(super) fn new(file: File) -> Self {
        sys::widen_pipe(&file);
        Self { file: Arc::new(file), meter: Meter::Count(Arc::default()) }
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
        loop {
            match attempt(&self.file) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    sys::wait_for(&self.file, direction)?
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    if let (Meter::Count(count), Ok(more)) = (&self.meter, &result) {
                        count.fetch_add(*more as u64, Ordering::Relaxed);
                    }
                    return result;
                }
            }
        }
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(Direction::Read, |mut file| file.read(buffer))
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
