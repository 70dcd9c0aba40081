//! Compressing a live stream, where no byte may wait long for its block to fill.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use huff::{Encoder, Error, Options, Totals};

use crate::files::{Base, Port};

const READ_BYTES: usize = 256 << 10;

pub(super) fn compress(
    input: Port,
    output: Port,
    options: Options,
    base: Option<&Base>,
    delay: Duration,
) -> Result<(Port, Totals), Error> {
    // The rest of the delay is for coding and writing.
    let patience = delay * 3 / 4;
    let (pieces, reader) = read_in_background(input).map_err(Error::Read)?;
    // Each thread would hold back 4 MiB.
    let mut encoder = Encoder::with_options(output, options.threads(1));
    if let Some(base) = base {
        encoder = encoder.base(base.port());
    }
    let mut deadline: Option<Instant> = None;
    loop {
        let piece = match deadline {
            Some(deadline) => {
                pieces.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            }
            None => pieces.recv().map_err(RecvTimeoutError::from),
        };
        match piece {
            Ok(Ok(bytes)) if bytes.is_empty() => break,
            Ok(Ok(bytes)) => {
                deadline.get_or_insert_with(|| Instant::now() + patience);
                encoder.write_all(&bytes).map_err(cause)?;
            }
            Ok(Err(error)) => {
                // What came before the error may be the only copy. The error is reported anyway.
                let _ = encoder.flush();
                return Err(Error::Read(error));
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Read(io::Error::other("the reading thread stopped")));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if deadline.take_if(|deadline| Instant::now() >= *deadline).is_some() {
            encoder.flush().map_err(cause)?;
        }
    }
    // A signal that the reader took must end the process before the stream looks whole.
    let _ = reader.join();
    encoder.finish_with_totals().map_err(cause)
}

/// An encoder's error is the writer's, unless it wraps one about the base.
fn cause(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Write)
}

type Pieces = Receiver<io::Result<Vec<u8>>>;

/// A read cannot time out, so another thread waits in it. An empty piece is the end.
fn read_in_background(mut input: Port) -> io::Result<(Pieces, JoinHandle<()>)> {
    let (sender, pieces) = sync_channel(1);
    let reader = thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; READ_BYTES];
        loop {
            let piece = input.read(&mut buffer).map(|count| buffer[..count].to_vec());
            let is_last = !piece.as_ref().is_ok_and(|bytes| !bytes.is_empty());
            if sender.send(piece).is_err() || is_last {
                return;
            }
        }
    })?;
    Ok((pieces, reader))
}
