//! Leaving holes in an output where its data is zeros.

use std::io::{self, Write};

use super::Port;

/// The least that file systems leave out.
const PAGE: usize = 4096;

/// A port that seeks past whole pages of zeros, if that is turned on.
pub struct Holes {
    port: Port,
    is_on: bool,
    ends_in_hole: bool,
}

impl Holes {
    /// Only a fresh file of huff's own may get holes: elsewhere old bytes could show through.
    pub fn new(port: Port, is_on: bool) -> Self {
        Self { port, is_on, ends_in_hole: false }
    }

    /// A last hole exists only once the file's length is set.
    pub fn finish(self) -> io::Result<Port> {
        if self.ends_in_hole {
            self.port.file().set_len(self.port.meter.get())?;
        }
        Ok(self.port)
    }
}

impl Write for Holes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_on || bytes.is_empty() {
            return self.port.write(bytes);
        }
        let (first, rest) =
            bytes.split_at(bytes.len().min(PAGE - self.port.meter.get() as usize % PAGE));
        self.ends_in_hole = is_zeros(first);
        let alike = rest.chunks(PAGE).take_while(|page| is_zeros(page) == self.ends_in_hole);
        let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if self.ends_in_hole { self.port.leave_hole(len) } else { self.port.write(&bytes[..len]) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.port.flush()
    }
}

/// The comparison stops at the first byte that is not, so other data costs next to nothing.
fn is_zeros(page: &[u8]) -> bool {
    static ZEROS: [u8; PAGE] = [0; PAGE];
    *page == ZEROS[..page.len()]
}
