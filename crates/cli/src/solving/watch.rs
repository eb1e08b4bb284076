//! Following and ending a solve from another thread.

use std::sync::{Arc, Mutex, PoisonError};

use poreflux_assembly::{Cancellation, Options, Progress};

/// How far a solve has come, and the flag that would shorten it.
pub type Standing = (Progress, Option<&'static str>);

/// Its clones follow the same solve.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    cancellation: Cancellation,
    latest: Arc<Mutex<Option<Standing>>>,
}

impl Watch {
    /// Ends the solve, within about a second.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    /// What the solve last reported.
    pub fn latest(&self) -> Option<Standing> {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn follow(&self, options: Options, shortcut: Option<&'static str>) -> Options {
        let latest = self.latest.clone();
        options
            .cancellation(&self.cancellation)
            .progress(move |progress| {
                *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some((progress, shortcut));
            })
    }
}
