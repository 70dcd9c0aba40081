//! The ordered pipeline of worker threads.
//!
//! Every worker reads a block, codes it while it is still in that core's cache, and
//! hands the product in. Whoever finds the sink free then writes all the products that
//! are due. So the slowest stage never waits for a thread to wake up.
//!
//! The caller only waits for the outcome, and leaves the workers behind on an error:
//! one of them may be blocked in a read that nothing can interrupt.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Options;
use crate::Error;

/// Products beyond one for each thread, so that coding can run ahead of writing. Each
/// one's first use costs as much in page faults as coding four blocks.
const SPARE_PRODUCTS: usize = 1;

const EAGER_WAIT: Duration = Duration::from_micros(200);

/// A thread's coder, and the block that it has read.
pub(super) trait Worker: Send + 'static {
    /// A reusable buffer for what a block is turned into.
    type Product: Default + Send;
    fn new(options: Options) -> Self;
    fn work(&mut self, product: &mut Self::Product);
}

pub(super) trait Source: Send + 'static {
    type Worker: Worker;
    /// Reads the next block into `worker`, or returns false at the end.
    fn fill(&mut self, worker: &mut Self::Worker) -> Result<bool, Error>;
}

pub(super) trait Sink<P>: Send + 'static {
    fn drain(&mut self, product: &mut P) -> Result<(), Error>;
}

type Product<I> = <<I as Source>::Worker as Worker>::Product;

/// Moves all of `source` to `sink`. An error counts only once all the blocks before it
/// have been drained, so the outcome is the same for any number of threads.
pub(super) fn run<I: Source, O: Sink<Product<I>>>(
    mut source: I,
    mut sink: O,
    options: Options,
) -> Result<O, Error> {
    let (mut worker, mut product) = (I::Worker::new(options), Product::<I>::default());
    let mut blocks = 0u64;
    while source.fill(&mut worker)? {
        blocks += 1;
        // Threads start with the second block, so a small input pays nothing for them.
        let threads = if blocks == 2 { options.thread_count() } else { 1 };
        if threads > 1 {
            let intake = Intake {
                source: Some(source),
                filled: Some(worker),
                next_number: 0,
                threads_to_start: threads - 1,
            };
            return Pipeline::start(intake, sink, product, options);
        }
        worker.work(&mut product);
        sink.drain(&mut product)?;
    }
    Ok(sink)
}

/// A product, the end of the input, or the error that ends it.
type Item<P> = Result<Option<P>, Error>;

struct Pipeline<I: Source, O> {
    options: Options,
    intake: Mutex<Intake<I>>,
    outlet: Mutex<Outlet<Product<I>, O>>,
    product_freed: Condvar,
    outcome: Sender<thread::Result<Result<O, Error>>>,
}

struct Intake<I: Source> {
    /// Gone after its end or its error.
    source: Option<I>,
    /// The caller's worker, which the first thread takes over with the block in it.
    filled: Option<I::Worker>,
    next_number: u64,
    threads_to_start: usize,
}

struct Outlet<P, O> {
    /// Taken by the thread that is writing.
    sink: Option<O>,
    waiting: BTreeMap<u64, Item<P>>,
    due: u64,
    /// A stack, so that the spare is touched only if it is needed.
    free: Vec<P>,
    has_ended: bool,
}

/// A panic ends the whole pipeline, so a poisoned lock holds nothing that is used again.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps trying for a while before it sleeps. A read from the page cache ends in about
/// the time that waking a thread takes, and all that time nobody would be reading.
fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let start = Instant::now();
    while start.elapsed() < EAGER_WAIT {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => thread::yield_now(),
        }
    }
    lock(mutex)
}

impl<I: Source, O: Sink<Product<I>>> Pipeline<I, O> {
    fn start(
        intake: Intake<I>,
        sink: O,
        product: Product<I>,
        options: Options,
    ) -> Result<O, Error> {
        let (outcome, outcomes) = channel();
        let fresh = (0..intake.threads_to_start + SPARE_PRODUCTS).map(|_| Default::default());
        let outlet = Outlet {
            sink: Some(sink),
            waiting: BTreeMap::new(),
            due: 0,
            free: fresh.chain([product]).collect(),
            has_ended: false,
        };
        let (intake, outlet) = (Mutex::new(intake), Mutex::new(outlet));
        let pipeline =
            Arc::new(Self { options, intake, outlet, product_freed: Condvar::new(), outcome });
        if !pipeline.spawn() {
            pipeline.work();
        }
        let outcome = outcomes.recv().expect("the pipeline holds a sender");
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Starts a thread, unless the system has none to give.
    fn spawn(self: &Arc<Self>) -> bool {
        let pipeline = Arc::clone(self);
        let work = move || {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| pipeline.work())) {
                pipeline.end(Err(panic));
            }
        };
        thread::Builder::new().spawn(work).is_ok()
    }

    fn work(self: &Arc<Self>) {
        let mut worker = I::Worker::new(self.options);
        // The product is taken first, or later blocks could use up all while one is due.
        while let Some(mut product) = self.free_product() {
            let Some((number, filled)) = self.read(&mut worker) else { return };
            if let Ok(true) = filled {
                worker.work(&mut product);
            }
            self.hand_in(number, filled.map(|is_filled| is_filled.then_some(product)));
        }
    }

    fn free_product(&self) -> Option<Product<I>> {
        let outlet = self
            .product_freed
            .wait_while(lock(&self.outlet), |outlet| outlet.free.is_empty() && !outlet.has_ended);
        outlet.unwrap_or_else(PoisonError::into_inner).free.pop()
    }

    /// The next block's number, and whether there was one. None once there is no more to do.
    fn read(self: &Arc<Self>, worker: &mut I::Worker) -> Option<(u64, Result<bool, Error>)> {
        let mut intake = lock_soon(&self.intake);
        let mut source = intake.source.take().filter(|_| !lock(&self.outlet).has_ended)?;
        let filled = match intake.filled.take() {
            Some(filled) => {
                *worker = filled;
                Ok(true)
            }
            None => source.fill(worker),
        };
        if let Ok(true) = filled {
            intake.source = Some(source);
            // One more thread for each block, so that a short input starts few.
            if intake.threads_to_start > 0 {
                intake.threads_to_start -= 1;
                self.spawn();
            }
        }
        intake.next_number += 1;
        Some((intake.next_number - 1, filled))
    }

    fn hand_in(&self, number: u64, item: Item<Product<I>>) {
        let mut outlet = lock(&self.outlet);
        outlet.waiting.insert(number, item);
        let Some(mut sink) = outlet.sink.take() else { return };
        loop {
            let due = outlet.due;
            let Some(item) = outlet.waiting.remove(&due) else { break };
            drop(outlet);
            let mut product = match item {
                Ok(Some(product)) => product,
                ending => return self.end(Ok(ending.map(|_| sink))),
            };
            if let Err(error) = sink.drain(&mut product) {
                return self.end(Ok(Err(error)));
            }
            outlet = lock(&self.outlet);
            outlet.due += 1;
            outlet.free.push(product);
            self.product_freed.notify_one();
        }
        outlet.sink = Some(sink);
    }

    fn end(&self, outcome: thread::Result<Result<O, Error>>) {
        lock(&self.outlet).has_ended = true;
        self.product_freed.notify_all();
        // Only the first outcome is awaited.
        let _ = self.outcome.send(outcome);
    }
}
