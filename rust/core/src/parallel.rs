//! Work shared among scoped threads. No pool outlives a call, so a forked child is safe.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use crate::Error;

/// A cap on the threads that a call may use. Results never depend on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Threads(usize);

impl Threads {
    /// As many threads as the process has cores.
    pub fn all() -> Self {
        Self(usize::MAX)
    }

    /// At most `count` threads, and at least one.
    pub fn at_most(count: usize) -> Self {
        Self(count.max(1))
    }

    /// The threads worth starting for `jobs` jobs.
    pub(crate) fn for_jobs(self, jobs: usize) -> usize {
        // Asking the system reads several files, which costs as much as a small sweep.
        static CORES: AtomicUsize = AtomicUsize::new(0);
        if jobs.min(self.0) <= 1 {
            return 1;
        }
        if CORES.load(Relaxed) == 0 {
            CORES.store(thread::available_parallelism().map_or(1, usize::from), Relaxed);
        }
        CORES.load(Relaxed).min(self.0).min(jobs)
    }

    /// Runs `work(index, job)` on every job, and returns the error of the earliest that fails.
    ///
    /// A job should take some 50 µs or more: a thread is started for every four.
    pub(crate) fn run<J: Send>(
        self,
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(usize, J) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let workers = self.for_jobs(jobs.len() / 4);
        let queue = Mutex::new(Some(jobs.enumerate()));
        let lock = || queue.lock().expect("the queue is held only to take a job");
        let drain = || loop {
            let (index, job) = lock().as_mut()?.next()?;
            if let Err(error) = work(index, job) {
                *lock() = None;
                return Some((index, error));
            }
        };
        let failure = thread::scope(|scope| {
            // Where the system refuses a thread, the others do its share.
            let helpers: Vec<_> =
                (1..workers).filter_map(|_| thread::Builder::new().spawn_scoped(scope, drain).ok()).collect();
            let own = drain();
            let others =
                helpers.into_iter().filter_map(|helper| helper.join().expect("workers do not panic"));
            others.chain(own).min_by_key(|(index, _)| *index)
        });
        failure.map_or(Ok(()), |(_, error)| Err(error))
    }

    /// `value(i)` for every `i` below `count`, in jobs of `per_job` values.
    pub(crate) fn map(
        self,
        count: usize,
        per_job: usize,
        value: impl Fn(usize) -> Result<f64, Error> + Sync,
    ) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; count];
        self.run(values.chunks_mut(per_job), |job, slots| {
            for (offset, slot) in slots.iter_mut().enumerate() {
                *slot = value(job * per_job + offset)?;
            }
            Ok(())
        })?;
        Ok(values)
    }
}
