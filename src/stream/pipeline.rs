//! The ordered pipeline of worker threads.
//!
//! Every worker reads a block, codes it while it is still in that core's cache, and
//! hands it in. Whoever finds the sink free then drains all the jobs that are due. So the
//! slowest stage never waits for a thread to wake up.
//!
//! The end of the input, an error and a panic wait for their turn like a job. Only the
//! thread that holds the sink can therefore end a run, and nothing is written after that.

use std::any::Any;
use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::Options;
use crate::Error;

/// Jobs beyond one for each thread, so that coding can run ahead of writing. Each
/// one's first use costs as much in page faults as coding four blocks.
const SPARE_JOBS: usize = 1;

const EAGER_WAIT: Duration = Duration::from_micros(200);

pub(super) trait Source: Send {
    /// A block and its buffers, which are used again.
    type Job: Default + Send;

    /// Puts the next block into `job`, or returns false at the end.
    fn fill(&mut self, job: &mut Self::Job) -> Result<bool, Error>;

    /// Whether another block is known to follow, without reading.
    fn has_more(&self) -> bool {
        false
    }
}

impl<I: Source> Source for &mut I {
    type Job = I::Job;

    fn fill(&mut self, job: &mut Self::Job) -> Result<bool, Error> {
        I::fill(self, job)
    }

    fn has_more(&self) -> bool {
        I::has_more(self)
    }
}

pub(super) trait Sink<J>: Send {
    fn drain(&mut self, job: &mut J) -> Result<(), Error>;
}

impl<J, F: FnMut(&mut J) -> Result<(), Error> + Send> Sink<J> for F {
    fn drain(&mut self, job: &mut J) -> Result<(), Error> {
        self(job)
    }
}

/// Starts a thread that may outlive the call, and so exists only if `'a` is `'static`.
pub(super) type Detach<'a> = fn(Box<dyn FnOnce() + Send + 'a>) -> io::Result<JoinHandle<()>>;

/// The sink, and the exhausted source or the error.
pub(super) type Outcome<I, O> = (O, Result<I, Error>);

/// Moves all of `source` to `sink`, through a worker for each thread. An error counts only
/// once all the blocks before it have been drained, so the outcome is the same for any
/// number of threads.
///
/// All threads have ended on return, except that with `detach` a failure leaves them
/// behind: one may be blocked in a read that nothing can interrupt.
pub(super) fn run<'a, I: Source + 'a, O: Sink<I::Job> + 'a, W: FnMut(&mut I::Job)>(
    mut source: I,
    mut sink: O,
    new_worker: impl Fn() -> W + Send + Sync + 'a,
    options: Options,
    detach: Option<Detach<'a>>,
) -> Outcome<I, O> {
    let (mut work, mut job) = (new_worker(), I::Job::default());
    let (mut threads, mut is_first) = (None, true);
    loop {
        match source.fill(&mut job) {
            Ok(true) => {}
            end => return (sink, end.map(|_| source)),
        }
        // Threads start only if there is a second block, so a small input pays nothing for them.
        if (!is_first || source.has_more())
            && *threads.get_or_insert_with(|| options.thread_count()) > 1
        {
            break;
        }
        is_first = false;
        work(&mut job);
        if let Err(error) = sink.drain(&mut job) {
            return (sink, Err(error));
        }
    }
    drop(work);
    let threads = threads.unwrap_or(1);
    let pipeline = Pipeline::new(source, job, sink, new_worker, threads);
    let outcome = match detach {
        Some(detach) => Arc::new(pipeline).run_detached(threads, detach),
        None => pipeline.run_scoped(threads),
    };
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

enum Item<I: Source> {
    Job(I::Job),
    End(Result<I, Error>),
    Panic(Box<dyn Any + Send>),
}

struct Pipeline<I: Source, O, F> {
    new_worker: F,
    intake: Mutex<Intake<I>>,
    outlet: Mutex<Outlet<I, O>>,
    job_freed: Condvar,
    ended: Condvar,
}

struct Intake<I: Source> {
    /// Gone after its end or its error.
    source: Option<I>,
    /// The job that the caller filled.
    first: Option<I::Job>,
    next_number: u64,
}

struct Outlet<I: Source, O> {
    /// Taken by the thread that is draining.
    sink: Option<O>,
    waiting: BTreeMap<u64, Item<I>>,
    due: u64,
    /// A stack, so that the spare is touched only if it is needed.
    free: Vec<I::Job>,
    has_ended: bool,
    outcome: Option<thread::Result<Outcome<I, O>>>,
}

/// Code that may panic runs under `catch_unwind`, so no lock is ever poisoned.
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

impl<I: Source, O: Sink<I::Job>, W: FnMut(&mut I::Job), F: Fn() -> W + Send + Sync>
    Pipeline<I, O, F>
{
    fn new(source: I, first: I::Job, sink: O, new_worker: F, threads: usize) -> Self {
        let intake = Intake { source: Some(source), first: Some(first), next_number: 0 };
        let outlet = Outlet {
            sink: Some(sink),
            waiting: BTreeMap::new(),
            due: 0,
            free: (0..threads + SPARE_JOBS).map(|_| Default::default()).collect(),
            has_ended: false,
            outcome: None,
        };
        let (intake, outlet) = (Mutex::new(intake), Mutex::new(outlet));
        Self { new_worker, intake, outlet, job_freed: Condvar::new(), ended: Condvar::new() }
    }

    fn run_scoped(&self, threads: usize) -> thread::Result<Outcome<I, O>> {
        thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the rest.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, || self.work()).ok();
            let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
            self.work();
            helpers.into_iter().try_for_each(|helper| helper.join())
        })?;
        self.outcome()
    }

    fn run_detached<'a>(
        self: Arc<Self>,
        threads: usize,
        detach: Detach<'a>,
    ) -> thread::Result<Outcome<I, O>>
    where
        Self: 'a,
    {
        let spawn = |_| {
            let pipeline = Arc::clone(&self);
            detach(Box::new(move || pipeline.work())).ok()
        };
        let helpers: Vec<_> = (0..threads).map_while(spawn).collect();
        if helpers.is_empty() {
            self.work();
        }
        let outcome = self.outcome()?;
        if outcome.1.is_ok() {
            helpers.into_iter().try_for_each(JoinHandle::join)?;
        }
        Ok(outcome)
    }

    fn outcome(&self) -> thread::Result<Outcome<I, O>> {
        let outlet = self.ended.wait_while(lock(&self.outlet), |outlet| !outlet.has_ended);
        outlet.unwrap_or_else(PoisonError::into_inner).outcome.take().expect("one caller waits")
    }

    fn work(&self) {
        let mut work = (self.new_worker)();
        // The job is taken first, or later blocks could use up all while one is due.
        while let Some((number, mut item)) = self.free_job().and_then(|job| self.read(job)) {
            if let Item::Job(job) = &mut item
                && let Err(panic) = catch_unwind(AssertUnwindSafe(|| work(job)))
            {
                item = Item::Panic(panic);
            }
            self.hand_in(number, item);
        }
    }

    fn free_job(&self) -> Option<I::Job> {
        let outlet = self
            .job_freed
            .wait_while(lock(&self.outlet), |outlet| outlet.free.is_empty() && !outlet.has_ended);
        outlet.unwrap_or_else(PoisonError::into_inner).free.pop()
    }

    /// The next item and its number. None once there is no more to do.
    fn read(&self, mut job: I::Job) -> Option<(u64, Item<I>)> {
        let mut intake = lock_soon(&self.intake);
        if lock(&self.outlet).has_ended {
            return None;
        }
        let item = if let Some(first) = intake.first.take() {
            Item::Job(first)
        } else {
            let mut source = intake.source.take()?;
            match catch_unwind(AssertUnwindSafe(|| source.fill(&mut job))) {
                Ok(Ok(true)) => {
                    intake.source = Some(source);
                    Item::Job(job)
                }
                Ok(end) => Item::End(end.map(|_| source)),
                Err(panic) => Item::Panic(panic),
            }
        };
        intake.next_number += 1;
        Some((intake.next_number - 1, item))
    }

    fn hand_in(&self, number: u64, item: Item<I>) {
        let mut outlet = lock(&self.outlet);
        outlet.waiting.insert(number, item);
        let Some(sink) = outlet.sink.take() else { return };
        drop(outlet);
        // A panic drops the sink on its way, as it would on the caller's own thread.
        if let Some(outcome) = catch_unwind(AssertUnwindSafe(|| self.drain(sink))).transpose() {
            let mut outlet = lock(&self.outlet);
            (outlet.has_ended, outlet.outcome) = (true, Some(outcome));
            self.job_freed.notify_all();
            self.ended.notify_one();
        }
    }

    /// Drains the items that are due and puts the sink back, unless one ends the run.
    fn drain(&self, mut sink: O) -> Option<Outcome<I, O>> {
        let mut outlet = lock(&self.outlet);
        loop {
            let due = outlet.due;
            let Some(item) = outlet.waiting.remove(&due) else { break };
            drop(outlet);
            let mut job = match item {
                Item::Job(job) => job,
                Item::End(end) => return Some((sink, end)),
                Item::Panic(panic) => resume_unwind(panic),
            };
            if let Err(error) = sink.drain(&mut job) {
                return Some((sink, Err(error)));
            }
            outlet = lock(&self.outlet);
            outlet.due += 1;
            outlet.free.push(job);
            self.job_freed.notify_one();
        }
        outlet.sink = Some(sink);
        None
    }
}
