//! Voltammetry and impedance at round electrodes on a plane or a lattice.
//!
//! A(s) takes the flux density on the electrodes, or on their channels' floors, to the depletion there.
//! Rate constants that change in time allow no Laplace transform, so A is reduced to a few densities,
//! and fitted with poles that can be stepped. `docs/method.md` has the mathematics.

mod basis;
mod couple;
mod layout;
mod model;
mod mutual;
mod own;
mod peaks;
mod poles;
mod reduction;
mod snapshots;
mod stepping;
mod waveform;

pub use couple::Couple;
pub use model::{ReducedModel, Spectrum, Voltammogram};
pub use peaks::Peak;
pub use waveform::Waveform;
