//! Bare calls of the library, with no process started and nothing read or stored.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::Result;
use poreflux_assembly::{Options, solve};
use poreflux_geometry::{Pore, PoreSet};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::family::Family;

pub const FAMILY: Family = Family::RandomPlane;
pub const PORES: usize = 50;

fn one_thread() -> Result<ThreadPool> {
    Ok(ThreadPoolBuilder::new().num_threads(1).build()?)
}

/// The median seconds to solve two unit discs 4 apart, on one thread.
pub fn two_discs(tolerance: f64) -> Result<f64> {
    let discs = [0.0, 4.0].map(|x| Pore::new([x, 0.0, 0.0], 1.0));
    let once = |_| {
        let start = Instant::now();
        solve(
            &PoreSet::plane(discs.to_vec())?,
            &Options::default().tolerance(tolerance),
        )?;
        Ok(start.elapsed().as_secs_f64())
    };
    let mut times: Vec<f64> = one_thread()?.install(|| (0..9).map(once).collect::<Result<_>>())?;
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}

/// Solves the layouts of seeds 1 to `seeds`, two at a time on a thread each.
pub fn solve_all(seeds: u64) -> Result<()> {
    let next_seed = AtomicU64::new(1);
    let work = || {
        one_thread()?.install(|| {
            loop {
                let seed = next_seed.fetch_add(1, Ordering::Relaxed);
                if seed > seeds {
                    return Ok(());
                }
                solve(
                    &FAMILY.layout(PORES).seed(seed).generate()?,
                    &Options::default(),
                )?;
            }
        })
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(work);
        let done: Result<()> = work();
        done.and(
            other
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    })
}
