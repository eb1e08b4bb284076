//! The progress bar, and the advice on a long run.

use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use poreflux_assembly::Options;

use super::{MethodName, SolverArgs};
use crate::output::{self, Report, Voice};

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The time between two drawings of the bar.
const TICK: Duration = Duration::from_millis(100);

/// A run that has taken this long is long, whatever was foreseen.
const LONG: Duration = Duration::from_secs(10);

/// Below this tolerance, a larger one saves much time.
const QUICK_TOLERANCE: f64 = 1e-4;
const QUICK_IN_TIME: f64 = 1e-3;

impl SolverArgs {
    /// The flag that would shorten a long run, if any would.
    fn shortcut(&self, time_tolerance: Option<f64>) -> Option<&'static str> {
        match self.tolerance() {
            _ if self.method == MethodName::Dense => Some("--method iterative"),
            _ if let Some(tol) = time_tolerance => {
                (tol < QUICK_IN_TIME).then_some("--time-tol 1e-3, for three digits")
            }
            _ if self.method == MethodName::Paper => {
                Some("--tol 1e-4 in place of --method paper, for four digits")
            }
            None => Some("--tol 1e-4 in place of --degree, for four digits"),
            Some(tol) => (tol < QUICK_TOLERANCE).then_some("--tol 1e-4, for four digits"),
        }
    }

    /// Runs a solve, with a progress bar on a terminal once it has taken a while. A curve has a `time_tolerance`.
    pub fn with_progress<T>(
        &self,
        report: &Report,
        (options, time_tolerance): (Options, Option<f64>),
        solve: impl FnOnce(&Options) -> T,
    ) -> T {
        let shortcut = self.shortcut(time_tolerance);
        if let Some(watch) = &self.watch {
            return solve(&watch.follow(options, shortcut));
        }
        if report.voice() == Voice::Held {
            return solve(&options);
        }
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        if let Ok(style) =
            ProgressStyle::with_template("{elapsed:>4} {bar:20} {percent:>3}% {msg}{prefix}")
        {
            bar.set_style(style);
        }
        let (advancing, advised) = (bar.clone(), Once::new());
        let options = options.progress(move |progress| {
            if let Some(flag) =
                shortcut.filter(|_| progress.is_long() || advancing.elapsed() > LONG)
            {
                advised.call_once(|| {
                    advancing.suspend(|| {
                        tracing::info!("this will be a long run. It would be shorter with {flag}")
                    });
                    advancing.set_prefix(format!("; shorter with {flag}"));
                });
            }
            advancing.set_message(progress.phase());
            advancing.set_position((1000.0 * progress.fraction()) as u64);
        });
        if !output::shows_progress() {
            return solve(&options);
        }
        // A thread of its own keeps the clock running through phases that report nothing.
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
                if outlasts(PATIENCE) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while outlasts(TICK) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            solve(&options)
        })
    }
}
