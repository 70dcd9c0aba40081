//! What JavaScript lends the module for one call. `js/src/engine.ts` is the other side.
//!
//! Positions and sizes in files cross as floats, which hold them exactly up to 8 PiB.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

use huff::{BlockInfo, Error, ReadAt};

mod imports {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        pub fn read(source: super::Source, position: f64, to: *mut u8, len: usize) -> usize;
        pub fn write(from: *const u8, len: usize);
        pub fn block(transform: *const u8, len: usize, original_len: f64, needs_base: bool);
        pub fn fail(message: *const u8, len: usize);
    }
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Source {
    Input,
    Base,
}

impl ReadAt for Source {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        // SAFETY: the host writes only to these bytes, and only during the call.
        Ok(unsafe { imports::read(*self, position as f64, buffer.as_mut_ptr(), buffer.len()) })
    }
}

/// The input, from its start.
#[derive(Default)]
pub struct Reader {
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = Source::Input.read_at(buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reader {
    /// Only as far as hopping over blocks needs it.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Current(distance) = to else { return Err(ErrorKind::Unsupported.into()) };
        self.position =
            self.position.checked_add_signed(distance).ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host only reads these bytes, and only during the call.
        unsafe { imports::write(bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn show_block(block: &BlockInfo) {
    let (transform, original) = (block.transform(), block.original());
    let len = (original.end - original.start) as f64;
    // SAFETY: the host only reads the text, and only during the call.
    unsafe { imports::block(transform.as_ptr(), transform.len(), len, block.needs_base()) }
}

/// Has the host throw the error, if any, once the module has returned.
pub fn report<T>(result: Result<T, Error>) {
    if let Err(error) = result {
        let message = error.to_string();
        // SAFETY: the host only reads the text, and only during the call.
        unsafe { imports::fail(message.as_ptr(), message.len()) }
    }
}
