//! Work on threads of our own, while the caller's thread listens for signals.
//!
//! rayon's global pool is never used, since a forked child would inherit it without its threads.
//! Each call has a pool to itself, so that no thread that waits in one solve takes up another.

use std::any::Any;
use std::cell::Cell;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use poreflux::Control;
use poreflux_cli::process::{HugePages, no_threads, threads_that_fit};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

use crate::failures::raised;
use crate::interrupts::follow_main_thread;

/// The time between two looks at the signals.
const TICK: Duration = Duration::from_millis(100);
/// Work that takes longer than this to stop is left to end by itself.
const GRACE: Duration = Duration::from_secs(1);
/// That of a program's main thread, on which the command runs the same work.
const STACK: usize = 8 << 20;

/// The pools that no call is using. It is locked only with the interpreter, and so never during a fork.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

thread_local! {
    /// On a pool's threads, its word that memory has run out.
    static STARVED: Cell<Option<&'static AtomicBool>> = const { Cell::new(None) };
}

/// Rust would abort the interpreter, and an allocator may not unwind. So the thread sleeps for ever.
#[global_allocator]
static ALLOCATOR: HugePages = HugePages(|| {
    while let Some(starved) = STARVED.get() {
        starved.store(true, Relaxed);
        std::thread::sleep(Duration::from_secs(3600));
    }
});

struct Pool {
    process: u32,
    /// The number asked for, or 0 for one to a core.
    asked: usize,
    threads: rayon::ThreadPool,
    starved: &'static AtomicBool,
}

impl Pool {
    fn take(_: Python<'_>, asked: usize) -> PyResult<Self> {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        let process = std::process::id();
        // Dropping a parent's pool would take locks that its threads may have held.
        idle.extract_if(.., |pool| pool.process != process)
            .for_each(std::mem::forget);
        if let Some(place) = idle.iter().rposition(|pool| pool.asked == asked) {
            return Ok(idle.swap_remove(place));
        }
        let starved: &AtomicBool = Box::leak(Box::default());
        let builder = rayon::ThreadPoolBuilder::new()
            .num_threads(threads_that_fit(NonZero::new(asked)))
            .stack_size(STACK);
        let threads = builder
            .start_handler(move |_| STARVED.set(Some(starved)))
            .build();
        let threads = threads.map_err(|error| raised(no_threads(error)))?;
        Ok(Self {
            process,
            asked,
            threads,
            starved,
        })
    }

    fn put_back(self, _: Python<'_>) {
        IDLE.lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(self);
    }
}

/// Does `work` without the interpreter's lock, on one thread: its caller has no say in their number.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    in_pool(py, 1, &Control::new(), || Ok(()), work)
}

/// The same on so many `threads`, with a call of `tick` ten times a second. An error from that or
/// from a signal's handler ends the work through its `control`, and so does Ctrl-C on any thread.
pub fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    control: &Control,
    tick: impl Fn() -> PyResult<()>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    // A pool's queue of solves is emptied, however short each is. Results can still be pickled.
    follow_main_thread(py)?;
    in_pool(py, threads, control, tick, work)
}

fn in_pool<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    control: &Control,
    tick: impl Fn() -> PyResult<()>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let pool = Pool::take(py, threads)?;
    let (sender, mut receiver) = mpsc::channel();
    pool.threads
        .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(TICK) {
            Ok(outcome) => {
                pool.put_back(py);
                return outcome.map_err(defect);
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(defect(Box::new("a worker was lost")));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if pool.starved.load(Relaxed) {
            control.cancel();
            return Err(PyMemoryError::new_err(
                "the memory ran out, and what this call took is not given back. Start Python again with more memory, or with fewer `threads` or a larger `tol`",
            ));
        }
        let signals = py.check_signals().and_then(|()| follow_main_thread(py));
        if let Err(interruption) = signals.and_then(|()| tick()) {
            control.cancel();
            if wait(GRACE).is_ok() {
                pool.put_back(py);
            }
            return Err(interruption);
        }
    }
}

fn defect(panic: Box<dyn Any + Send>) -> PyErr {
    let cause = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!(
        "poreflux has a defect, and gave no result: {}. Please report it, with the input",
        cause.unwrap_or("no cause is known")
    ))
}
