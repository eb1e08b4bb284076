//! Following and ending long work from another thread.

use std::sync::{Arc, Mutex, PoisonError};

use poreflux_assembly::Cancellation;

/// How far some work has come.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// What is being done.
    pub phase: &'static str,
    /// The share of it that is done.
    pub share: f64,
    /// Whether the whole is foreseen to be long.
    pub is_long: bool,
    /// The flag that would shorten it.
    pub shortcut: Option<&'static str>,
}

/// Its clones follow the same work.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    pub(crate) cancellation: Cancellation,
    latest: Arc<Mutex<Option<Standing>>>,
}

impl Watch {
    /// Ends the work, within about a second.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    /// What the work last reported.
    pub fn latest(&self) -> Option<Standing> {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn note(&self, standing: Standing) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(standing);
    }
}
