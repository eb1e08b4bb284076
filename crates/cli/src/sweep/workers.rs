//! Doing the runs that a folder does not hold yet, on all threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::run::Run;
use super::store::{Identity, Outcome, Store};
use crate::error::{Failure, Status};
use crate::wording::counted;
use crate::{output, process};

/// Only this many failures are told one by one.
const FAILURES_TOLD: usize = 5;

/// The runs still to do, and the tally of all.
struct Queue<'a> {
    pending: Vec<(Run<'a>, Identity)>,
    next: AtomicUsize,
    failed: AtomicUsize,
    short: AtomicUsize,
    short_of_memory: AtomicUsize,
    store: &'a Store,
    bar: ProgressBar,
}

/// Does those of `runs` that have no result in `store`, and says how it went.
pub fn finish(runs: Vec<Run<'_>>, store: &Store) -> Result<Status, Failure> {
    let (total, short) = (runs.len(), AtomicUsize::new(0));
    let look_up = |run| {
        let identity = Run::identity(&run);
        match store.find(&identity) {
            Ok(Some(ref outcome)) if let Some(solved) = outcome.settled() => {
                short.fetch_add(usize::from(!solved.converged), Relaxed);
                None
            }
            Ok(_) => Some(Ok((run, identity))),
            Err(failure) => Some(Err(failure)),
        }
    };
    let pending: Vec<_> = (runs.into_par_iter().filter_map(look_up)).collect::<Result<_, _>>()?;
    let tried = pending.len();
    let queue = Queue {
        pending,
        next: AtomicUsize::new(0),
        failed: AtomicUsize::new(0),
        short,
        short_of_memory: AtomicUsize::new(0),
        store,
        bar: match output::shows_progress() {
            true => ProgressBar::new(tried as u64),
            false => ProgressBar::hidden(),
        },
    };
    let drained = queue.drain();
    queue.bar.finish_and_clear();
    drained?;

    let (failed, short) = (queue.failed.into_inner(), queue.short.into_inner());
    let told = output::print(format!(
        "{}: {} already there, {} solved now, {failed} failed; {short} short of the tolerance\n",
        counted(total, "run"),
        total - tried,
        tried - failed,
    ));
    if let count @ 1.. = queue.short_of_memory.into_inner() {
        output::warn(&format!(
            "{} fell short for lack of memory. The same command tries again: allow it more memory, or give fewer --threads",
            counted(count, "run")
        ));
    }
    if failed > 0 {
        return Err(Failure::Other(format!(
            "{} failed. --runs lists the causes, and the same command tries them again",
            counted(failed, "run")
        )));
    }
    told.map(|()| {
        if short > 0 {
            Status::ShortOfTolerance
        } else {
            Status::Done
        }
    })
}

impl Queue<'_> {
    /// Each worker has a pool of its own. In one shared pool, a thread that waits inside a solve
    /// would start another, and any number could be in memory at once.
    fn drain(&self) -> Result<(), Failure> {
        let threads = rayon::current_num_threads();
        let workers = threads.min(self.pending.len());
        let results = rayon::broadcast(|context| {
            if context.index() >= workers {
                return Ok(());
            }
            let share = (threads + context.index()) / workers;
            let pool = rayon::ThreadPoolBuilder::new().num_threads(share).build();
            let pool = pool.map_err(process::no_threads);
            let result = pool.and_then(|pool| pool.install(|| self.work()));
            if result.is_err() {
                // Results that cannot be kept are not worth computing.
                self.next.store(self.pending.len(), Relaxed);
            }
            result
        });
        results.into_iter().collect()
    }

    fn work(&self) -> Result<(), Failure> {
        while let Some((run, identity)) = self.pending.get(self.next.fetch_add(1, Relaxed)) {
            let outcome = run.execute(identity);
            self.store.save(identity, &outcome)?;
            match outcome {
                Outcome::Solved(solved) => {
                    tracing::info!("{}: {}", run.describe(), solved.value);
                    self.short
                        .fetch_add(usize::from(!solved.converged), Relaxed);
                    self.short_of_memory
                        .fetch_add(usize::from(solved.short_of_memory), Relaxed);
                }
                Outcome::Failed { cause } => {
                    if self.failed.fetch_add(1, Relaxed) < FAILURES_TOLD {
                        let message = format!("{} failed: {cause}", run.describe());
                        self.bar.suspend(|| output::warn(&message));
                    }
                }
            }
            self.bar.inc(1);
        }
        Ok(())
    }
}
