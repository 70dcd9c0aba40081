//! Leaving holes in an output where its data is zeros.

use std::io::{self, Seek, SeekFrom, Write};

use super::Port;

/// The least that file systems leave out.
const PAGE: usize = 4096;
static ZEROS: [u8; 16 * PAGE] = [0; 16 * PAGE];

#[derive(Clone, Copy, PartialEq)]
enum Support {
    Untried,
    Proven,
    /// Not wanted, or refused, as by a mounted bucket that takes only sequential writes.
    None,
}

/// A port that seeks past whole pages of zeros, if that is turned on and the file allows it.
pub struct Holes {
    port: Port,
    support: Support,
    /// The zeros at the end of the data, which the file does not have yet.
    owed: u64,
}

impl Holes {
    /// Only a fresh file of huff's own may get holes: elsewhere old bytes could show through.
    pub fn new(port: Port, is_on: bool) -> Self {
        Self { port, support: if is_on { Support::Untried } else { Support::None }, owed: 0 }
    }

    pub fn finish(mut self) -> io::Result<Port> {
        if self.owed > 0 && !self.lengthen() {
            self.fill_hole()?;
        }
        Ok(self.port)
    }

    /// Whether the file took the zeros that are owed as a hole at its end.
    fn lengthen(&self) -> bool {
        let (file, len) = (self.port.file(), self.port.meter.get());
        file.set_len(len).and_then(|()| file.metadata()).is_ok_and(|now| now.len() == len)
    }

    fn write_after_hole(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Some mounts give a file up after one write out of order, so they are asked first.
        if self.support == Support::Proven || self.lengthen() {
            let end = SeekFrom::Start(self.port.meter.get());
            if let Ok(count) = self.port.file().seek(end).and_then(|_| self.port.write(bytes)) {
                (self.support, self.owed) = (Support::Proven, 0);
                return Ok(count);
            }
        }
        self.fill_hole()?;
        self.port.write(bytes)
    }

    /// Writes the zeros that are owed, and gives up on holes.
    fn fill_hole(&mut self) -> io::Result<()> {
        let (mut file, start) = (self.port.file(), self.port.meter.get() - self.owed);
        if file.stream_position().is_ok_and(|position| position != start) {
            file.seek(SeekFrom::Start(start))?;
        }
        self.support = Support::None;
        while self.owed > 0 {
            let zeros = &ZEROS[..self.owed.min(ZEROS.len() as u64) as usize];
            file.write_all(zeros)?;
            self.owed -= zeros.len() as u64;
        }
        Ok(())
    }
}

impl Write for Holes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.support == Support::None || bytes.is_empty() {
            return self.port.write(bytes);
        }
        let (first, rest) =
            bytes.split_at(bytes.len().min(PAGE - self.port.meter.get() as usize % PAGE));
        let is_hole = is_zeros(first);
        let alike = rest.chunks(PAGE).take_while(|page| is_zeros(page) == is_hole);
        let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        match (is_hole, self.owed) {
            (false, 0) => self.port.write(&bytes[..len]),
            (false, _) => self.write_after_hole(&bytes[..len]),
            (true, _) => {
                self.owed += len as u64;
                self.port.meter.add(len);
                Ok(len)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.port.flush()
    }
}

/// The comparison stops at the first byte that is not, so other data costs next to nothing.
fn is_zeros(page: &[u8]) -> bool {
    *page == ZEROS[..page.len()]
}
