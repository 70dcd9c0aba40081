//! Coding a batch of blocks on threads that end with the call, so that they can borrow.

use std::sync::Mutex;
use std::thread;

use super::Options;
use crate::block::{BlockEncoder, MAX_BLOCK};
use crate::buffer::Buffer;
use crate::frame::{FrameWriter, Unsealed};

/// Enough work for each thread to outweigh starting it.
const BLOCKS_PER_THREAD: usize = 4;

/// A block encoder or decoder for each thread.
pub(super) struct Crew<C>(Vec<C>);

impl<C: Send> Crew<C> {
    pub fn new(options: Options, coder: fn(Options) -> C) -> Self {
        Self((0..options.thread_count()).map(|_| coder(options)).collect())
    }

    /// How many blocks to gather for [`run`](Self::run).
    pub fn batch_len(&self) -> usize {
        if self.0.len() == 1 { 1 } else { BLOCKS_PER_THREAD * self.0.len() }
    }

    /// Does all the jobs, and returns their results in order.
    pub fn run<J: Send, T: Send>(
        &mut self,
        jobs: Vec<J>,
        work: impl Fn(&mut C, J) -> T + Sync,
    ) -> Vec<T> {
        let (own, others) = self.0.split_first_mut().expect("at least one thread");
        let helpers = others.len().min(jobs.len().saturating_sub(1));
        let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
        let queue = Mutex::new(jobs.into_iter().zip(&mut results));
        let next = || queue.lock().expect("taking a job cannot panic").next();
        let drain = |coder: &mut C| {
            while let Some((job, result)) = next() {
                *result = Some(work(coder, job));
            }
        };
        thread::scope(|scope| {
            for coder in &mut others[..helpers] {
                // A thread that cannot be started leaves its share to the rest.
                let _ = thread::Builder::new().spawn_scoped(scope, || drain(coder));
            }
            drain(own);
        });
        drop(queue);
        results.into_iter().flatten().collect()
    }
}

/// Makes one frame from slices.
pub(super) struct BatchEncoder {
    pub frame: FrameWriter,
    crew: Crew<BlockEncoder>,
    /// For each block of a batch but the first, which goes straight to the output.
    spares: Vec<Buffer>,
}

impl BatchEncoder {
    pub fn new(options: Options) -> Self {
        let crew = Crew::new(options, Options::block_encoder);
        let spares = (1..crew.batch_len()).map(|_| Buffer::default()).collect();
        Self { frame: FrameWriter::new(), crew, spares }
    }

    pub fn batch_bytes(&self) -> usize {
        self.crew.batch_len() * MAX_BLOCK
    }

    /// Appends the frame header if it is due, and the blocks for `data`, to `out`.
    pub fn encode(&mut self, data: &[u8], out: &mut Buffer) {
        out.extend(self.frame.take_header());
        for batch in data.chunks(self.batch_bytes()) {
            let offsets = (self.frame.len()..).step_by(MAX_BLOCK);
            let buffers = std::iter::once(&mut *out).chain(&mut self.spares);
            let jobs = batch.chunks(MAX_BLOCK).zip(offsets).zip(buffers).collect();
            let encoded = self.crew.run(jobs, |encoder, ((block, offset), buffer)| {
                (Unsealed::encode(encoder, block, offset, buffer), buffer)
            });
            for (block, buffer) in encoded {
                self.frame.seal(block, buffer);
            }
            for spare in &mut self.spares {
                out.extend(spare.bytes());
                spare.clear();
            }
        }
    }
}
