//! A solve's line to its caller: progress, cancellation, and the account of its work.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::options::Listener;
use crate::{Cancellation, Options, Shortfall, SolveError};

/// A wait from which a person would like to know of a shorter way.
const LONG_SECONDS: f64 = 10.0;

#[derive(Default)]
pub struct Monitor {
    listener: Option<Listener>,
    cancellation: Cancellation,
    work: Mutex<Work>,
    is_long: AtomicBool,
}

#[derive(Default)]
pub struct Work {
    pub phases: Vec<(&'static str, Duration)>,
    pub iterations: usize,
    pub kernel_evaluations: u64,
    /// Why a fast sum or a quadrature first missed the accuracy asked of it.
    pub inexact: Option<Shortfall>,
}

impl Monitor {
    pub fn new(options: &Options) -> Self {
        Self {
            listener: options.listener.clone(),
            cancellation: options.cancellation.clone(),
            ..Self::default()
        }
    }

    /// One for a part of the work, which can be cancelled but reports nothing.
    pub fn silent(&self) -> Self {
        Self {
            cancellation: self.cancellation.clone(),
            ..Self::default()
        }
    }

    pub fn report(&self, phase: &'static str, fraction: f64) {
        if let Some(listener) = &self.listener {
            listener.tell(phase, fraction, self.is_long.load(Relaxed));
        }
    }

    /// Takes note of about how many seconds of one core lie ahead.
    pub fn foresee(&self, seconds: f64) {
        self.is_long.fetch_or(seconds > LONG_SECONDS, Relaxed);
    }

    /// Long loops skip their work once this is false. The phase around them then fails.
    pub fn goes_on(&self) -> bool {
        !self.cancellation.is_cancelled()
    }

    pub fn flag(&self) -> &AtomicBool {
        &self.cancellation.0
    }

    pub fn check(&self) -> Result<(), SolveError> {
        self.goes_on().then_some(()).ok_or(SolveError::Cancelled)
    }

    /// Does `work` in a span, and adds its time to a phase's. Nothing comes out of a phase that was cancelled.
    pub fn phase<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> Result<T, SolveError> {
        self.check()?;
        let start = Instant::now();
        let result = tracing::debug_span!("phase", name).in_scope(work);
        let phases = &mut self.work().phases;
        match phases.iter_mut().find(|phase| phase.0 == name) {
            Some(phase) => phase.1 += start.elapsed(),
            None => phases.push((name, start.elapsed())),
        }
        self.check().map(|()| result)
    }

    pub fn fall_short(&self, cause: Shortfall) {
        self.work().inexact.get_or_insert(cause);
    }

    pub fn work(&self) -> MutexGuard<'_, Work> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
