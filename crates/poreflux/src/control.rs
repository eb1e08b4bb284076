//! Threads, progress and cancellation.

use std::fmt;
use std::num::NonZero;
use std::sync::Arc;

use poreflux_assembly::Cancellation;

use crate::error::Error;
use crate::settings::{Sentence, Spelling};
use crate::warning::Warning;

type Listener<T> = Arc<dyn Fn(&T) + Send + Sync>;

/// A hold on long work. Its clones cancel the same work.
///
/// ```
/// use poreflux::{Control, Error, Layout, LayoutKind, Problem};
///
/// let pores = Layout::new().kind(LayoutKind::Fibonacci).count(500).area_fraction(0.02).pores()?;
/// let control = Control::new().on_progress(|now| eprintln!("{}: {:.0}%", now.phase, 100.0 * now.fraction));
/// control.cancel();
/// assert_eq!(Problem::new(&pores).control(&control).solve().err(), Some(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Control {
    threads: Option<NonZero<usize>>,
    progress: Option<Listener<Progress>>,
    warnings: Option<Listener<Warning>>,
    pub(crate) cancellation: Cancellation,
}

/// How far some work has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The work in hand, in words for people. The wording may change.
    pub phase: &'static str,
    /// How much is done, from 0 to 1. It may start again with a new phase.
    pub fraction: f64,
    /// Whether the work that is planned would take one core more than about ten seconds.
    pub is_long: bool,
    pub(crate) shortcut: Option<Arc<Sentence>>,
}

impl Progress {
    /// The setting that would shorten the work, and what it would cost, if any would.
    pub fn shortcut(&self, spelling: &dyn Spelling) -> Option<String> {
        Some(self.shortcut.as_ref()?.worded(spelling))
    }
}

impl Control {
    /// No listeners, and the threads of the current rayon pool: by default, one for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Works on so many threads of its own. Their number changes a result only by rounding.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Calls `listener`, from any thread, as the work advances.
    pub fn on_progress(self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Calls `listener` with each of a report's warnings as it arises, which for most is before the solve.
    pub fn on_warning(self, listener: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        Self {
            warnings: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Ends the work within about a second, and any later work at once, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    pub(crate) fn advance(&self, progress: &Progress) {
        self.progress.iter().for_each(|tell| tell(progress));
    }

    pub(crate) fn warn(&self, warning: &Warning) {
        self.warnings.iter().for_each(|tell| tell(warning));
    }

    /// Does `work` on its threads.
    pub(crate) fn install<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.cancellation.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let Some(threads) = self.threads else {
            return work();
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get());
        let pool = pool
            .build()
            .map_err(|error| Error::Threads(error.to_string()))?;
        pool.install(work)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Control");
        fields.field("threads", &self.threads);
        fields.field("cancellation", &self.cancellation);
        fields.finish_non_exhaustive()
    }
}
