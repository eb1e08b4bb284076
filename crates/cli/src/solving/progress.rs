//! A solve's progress, and the advice on a long one.

use poreflux_assembly::Options;

use super::bar::followed;
use super::watch::Standing;
use super::{MethodName, SolverArgs};
use crate::output::Report;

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
        let options = match &self.watch {
            Some(watch) => options.cancellation(&watch.cancellation),
            None => options,
        };
        followed(self.watch.as_ref(), report, |tell| {
            solve(&options.progress(move |progress| {
                tell(Standing {
                    phase: progress.phase(),
                    share: progress.fraction(),
                    is_long: progress.is_long(),
                    shortcut,
                })
            }))
        })
    }
}
