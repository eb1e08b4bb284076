//! Many solves at once, each on its share of the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indicatif::ProgressBar;

use crate::error::Failure;
use crate::{output, process};

/// Does `work` for each of `tasks`, with a progress bar, and stops at the first failure.
///
/// Each worker has a pool of its own. In one shared pool, a thread that waits inside a solve
/// would start another, and any number could be in memory at once.
pub fn map<T: Sync, R: Send>(
    tasks: &[T],
    work: impl Fn(&T, &ProgressBar) -> Result<R, Failure> + Sync,
) -> Result<Vec<R>, Failure> {
    let bar = match output::shows_progress() {
        true => ProgressBar::new(tasks.len() as u64),
        false => ProgressBar::hidden(),
    };
    let threads = rayon::current_num_threads();
    let next = AtomicUsize::new(0);
    let workers = threads.min(tasks.len());
    let take_turns = || {
        let mut done = Vec::new();
        while let index = next.fetch_add(1, Relaxed)
            && let Some(task) = tasks.get(index)
        {
            done.push((index, work(task, &bar)?));
            bar.inc(1);
        }
        Ok(done)
    };
    let shares = rayon::broadcast(|context| {
        if context.index() >= workers {
            return Ok(Vec::new());
        }
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads((threads + context.index()) / workers);
        let done = pool
            .build()
            .map_err(|error| Failure::from(process::no_threads(error)))
            .and_then(|pool| pool.install(take_turns));
        done.inspect_err(|_| next.store(tasks.len(), Relaxed))
    });
    bar.finish_and_clear();
    let shares: Vec<_> = shares.into_iter().collect::<Result<_, _>>()?;
    let mut done: Vec<_> = shares.into_iter().flatten().collect();
    done.sort_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
