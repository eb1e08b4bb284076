//! A reduced model, as a problem keeps it from one call to the next.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use poreflux_assembly::Shortfall;
use poreflux_assembly::electrodes::ReducedModel;

/// A model, with the depths that it is for.
#[derive(Debug)]
pub struct Model {
    pub reduced: ReducedModel,
    pub depths: Vec<f64>,
    /// The tolerance that it was made to meet.
    pub tolerance: f64,
    /// The steady flux at unit diffusivity, which a lattice lacks.
    pub steady_flux: Option<f64>,
    pub steady_shortfall: Option<Shortfall>,
}

/// The latest model of some pores.
#[derive(Clone, Debug, Default)]
pub struct Shared(Arc<Mutex<Option<Arc<Model>>>>);

impl Shared {
    /// It is never held during work, which a fork or a stolen task could then wait on for ever.
    pub fn latest(&self) -> MutexGuard<'_, Option<Arc<Model>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
