//! Doing the runs that a folder does not hold yet.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poreflux::reader::text::counted;
use rayon::prelude::*;

use super::run::Run;
use super::store::{Outcome, Store};
use crate::error::{Failure, Status};
use crate::{output, workers};

/// Only this many failures are told one by one, and as many runs with warnings.
const TOLD: usize = 5;

/// Does those of `runs` that have no result in `store`, and says how it went.
pub fn finish(runs: Vec<Run<'_>>, store: &Store) -> Result<Status, Failure> {
    let [failed, short, short_of_memory, warned] = [0; 4].map(AtomicUsize::new);
    let total = runs.len();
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
    store.warn_of_misreads();
    workers::map(&pending, |(run, identity), bar| {
        let outcome = run.execute(identity);
        // Results that cannot be kept are not worth computing.
        store.save(identity, &outcome)?;
        match outcome {
            Outcome::Solved(solved) => {
                tracing::info!("{}: {}", run.describe(), solved.value);
                short.fetch_add(usize::from(!solved.converged), Relaxed);
                short_of_memory.fetch_add(usize::from(solved.short_of_memory), Relaxed);
                if solved.converged
                    && !solved.warnings.is_empty()
                    && warned.fetch_add(1, Relaxed) < TOLD
                {
                    let warn = |warning| output::warn(&format!("{}: {warning}", run.describe()));
                    bar.suspend(|| solved.warnings.iter().for_each(warn));
                }
            }
            Outcome::Failed { cause } => {
                if failed.fetch_add(1, Relaxed) < TOLD {
                    bar.suspend(|| output::warn(&format!("{} failed: {cause}", run.describe())));
                }
            }
        }
        Ok(())
    })?;

    let [failed, short, short_of_memory] =
        [failed, short, short_of_memory].map(AtomicUsize::into_inner);
    let told = output::print(format!(
        "{}: {} already there, {} solved now, {failed} failed; {short} short of the tolerance\n",
        counted(total, "run"),
        total - pending.len(),
        pending.len() - failed,
    ));
    if let more @ 1.. = warned.into_inner().saturating_sub(TOLD) {
        output::warn(&format!(
            "{} had warnings too; --runs lists them",
            counted(more, "more run")
        ));
    }
    if short_of_memory > 0 {
        output::warn(&format!(
            "{} fell short for lack of memory. The same command tries again: allow it more memory, or give fewer --threads",
            counted(short_of_memory, "run")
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
