//! The ordered pipeline of worker threads.
//!
//! Every worker reads a block, codes it while it is still in that core's cache, and
//! hands it in. Whoever finds the sink free then writes all the blocks that are due.
//! So no thread sits between two others, and the slowest stage never waits for a wake-up.
//!
//! The caller only waits for the outcome, and leaves the workers behind on an error:
//! one of them may be blocked in a read that nothing can interrupt.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Options;
use crate::Error;

/// Jobs beyond one for each thread, so that coding can run ahead of writing.
const SPARE_JOBS: usize = 2;

/// A block's buffers, and the work between reading and writing them.
pub(super) trait Job: Default + Send + 'static {
    type Coder;
    fn coder(options: Options) -> Self::Coder;
    fn work(&mut self, coder: &mut Self::Coder);
}

pub(super) trait Source<J>: Send + 'static {
    /// Reads the next block into `job`, or returns false at the end.
    fn fill(&mut self, job: &mut J) -> Result<bool, Error>;
}

pub(super) trait Sink<J>: Send + 'static {
    fn drain(&mut self, job: &mut J) -> Result<(), Error>;
}

/// Moves all of `source` to `sink`. An error counts only once all the blocks before it
/// have been drained, so the outcome is the same for any number of threads.
pub(super) fn run<J: Job, I: Source<J>, O: Sink<J>>(
    mut source: I,
    mut sink: O,
    options: Options,
) -> Result<O, Error> {
    let (mut job, mut coder) = (J::default(), J::coder(options));
    let mut blocks = 0u64;
    while source.fill(&mut job)? {
        blocks += 1;
        // Threads start with the second block, so a small input pays nothing for them.
        let threads = if blocks == 2 { options.thread_count() } else { 1 };
        if threads > 1 {
            drop(coder);
            return Pipeline::start(source, sink, job, options, threads);
        }
        job.work(&mut coder);
        sink.drain(&mut job)?;
    }
    Ok(sink)
}

/// A filled job, the end of the input, or the error that ends it.
type Item<J> = Result<Option<J>, Error>;

struct Pipeline<J, I, O> {
    options: Options,
    intake: Mutex<Intake<J, I>>,
    outlet: Mutex<Outlet<J, O>>,
    job_freed: Condvar,
    outcome: Sender<thread::Result<Result<O, Error>>>,
}

struct Intake<J, I> {
    /// Gone after its end or its error.
    source: Option<I>,
    /// The job that the caller filled.
    handed_over: Option<J>,
    next_number: u64,
    threads_to_start: usize,
}

struct Outlet<J, O> {
    /// Taken by the worker that is writing.
    sink: Option<O>,
    waiting: BTreeMap<u64, Item<J>>,
    due: u64,
    /// The job freed last is used first, since its buffers may still be in a cache.
    free: Vec<J>,
    has_ended: bool,
}

/// A panic ends the whole pipeline, so a poisoned lock holds nothing that is used again.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<J: Job, I: Source<J>, O: Sink<J>> Pipeline<J, I, O> {
    fn start(source: I, sink: O, filled: J, options: Options, threads: usize) -> Result<O, Error> {
        let (outcome, outcomes) = channel();
        let free = (0..threads + SPARE_JOBS).map(|_| J::default()).collect();
        let pipeline = Arc::new(Self {
            options,
            intake: Mutex::new(Intake {
                source: Some(source),
                handed_over: Some(filled),
                next_number: 0,
                threads_to_start: threads - 1,
            }),
            outlet: Mutex::new(Outlet {
                sink: Some(sink),
                waiting: BTreeMap::new(),
                due: 0,
                free,
                has_ended: false,
            }),
            job_freed: Condvar::new(),
            outcome,
        });
        if !pipeline.spawn() {
            pipeline.work();
        }
        let outcome = outcomes.recv().expect("the pipeline holds a sender");
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Starts a worker, unless the system has no thread to give.
    fn spawn(self: &Arc<Self>) -> bool {
        let pipeline = Arc::clone(self);
        let worker = move || {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| pipeline.work())) {
                pipeline.end(Err(panic));
            }
        };
        thread::Builder::new().spawn(worker).is_ok()
    }

    fn work(self: &Arc<Self>) {
        let mut coder = J::coder(self.options);
        while let Some((number, mut item)) = self.free_job().and_then(|job| self.read(job)) {
            if let Ok(Some(job)) = &mut item {
                job.work(&mut coder);
            }
            self.hand_in(number, item);
        }
    }

    fn free_job(&self) -> Option<J> {
        let is_short = |outlet: &mut Outlet<J, O>| outlet.free.is_empty() && !outlet.has_ended;
        let outlet = self.job_freed.wait_while(lock(&self.outlet), is_short);
        let mut outlet = outlet.unwrap_or_else(PoisonError::into_inner);
        if outlet.has_ended { None } else { outlet.free.pop() }
    }

    fn read(self: &Arc<Self>, mut job: J) -> Option<(u64, Item<J>)> {
        let mut intake = lock(&self.intake);
        // The end may have come during the wait for the lock.
        let mut source = intake.source.take().filter(|_| !lock(&self.outlet).has_ended)?;
        let item = match intake.handed_over.take() {
            Some(filled) => Ok(Some(filled)),
            None => source.fill(&mut job).map(|is_filled| is_filled.then_some(job)),
        };
        if let Ok(Some(_)) = item {
            intake.source = Some(source);
            // One more thread for each block, so that a short input starts few.
            if intake.threads_to_start > 0 {
                intake.threads_to_start -= 1;
                self.spawn();
            }
        }
        intake.next_number += 1;
        Some((intake.next_number - 1, item))
    }

    fn hand_in(&self, number: u64, item: Item<J>) {
        let mut outlet = lock(&self.outlet);
        outlet.waiting.insert(number, item);
        let Some(mut sink) = outlet.sink.take() else { return };
        loop {
            let due = outlet.due;
            let Some(item) = outlet.waiting.remove(&due) else { return outlet.sink = Some(sink) };
            drop(outlet);
            let drained = item
                .and_then(|job| job.map(|mut job| sink.drain(&mut job).map(|()| job)).transpose());
            let Ok(Some(job)) = drained else { return self.end(Ok(drained.map(|_| sink))) };
            outlet = lock(&self.outlet);
            outlet.due += 1;
            outlet.free.push(job);
            self.job_freed.notify_one();
        }
    }

    fn end(&self, outcome: thread::Result<Result<O, Error>>) {
        lock(&self.outlet).has_ended = true;
        self.job_freed.notify_all();
        // Only the first outcome is awaited.
        let _ = self.outcome.send(outcome);
    }
}
