//! Green's functions for diffusion to a reflecting plane or unit sphere.
//!
//! A flux density q on the surface makes the potential (1/2π) ∫ g(|x − y|) q(y) dS(y) there.
//! [`Green`] gives g, and its continuation off the surface. As a [`Kernel`] it takes many
//! distances at once, in vector instructions that are chosen at run time. [`DecayingPlane`] and
//! [`DecayingSphere`] are the kernels for particles that are also lost in the bulk.
//!
//! ```
//! use poreflux_kernels::Green;
//!
//! // Between the poles of the unit sphere, g = 1/2 + log(1/2)/2.
//! let g = Green::Exterior.on_surface(2.0);
//! assert!((g - 0.5 * (1.0 - 2f64.ln())).abs() < 1e-15);
//! ```
//!
//! The default feature `gsl` adds the ring kernels (`Ring`, `RingRule`) and adaptive
//! `quadrature`. Their first use turns off GSL's error handler for the whole process, because
//! that handler aborts.

mod capabilities;
mod decaying;
mod ewald;
mod green;
#[cfg(feature = "gsl")]
mod gsl;
#[cfg(feature = "gsl")]
mod integral;
mod kernel;
mod lanes;
mod laplace;
mod precision;
#[cfg(feature = "gsl")]
pub mod quadrature;
#[cfg(feature = "gsl")]
mod ring;
#[cfg(feature = "gsl")]
mod ring_rule;
mod two_sided;
mod wide;

#[doc(hidden)]
pub use capabilities::{Mixture, OwnBlock};
pub use decaying::{DecayingPlane, DecayingSphere};
pub use ewald::Ewald;
pub use green::Green;
#[cfg(feature = "gsl")]
#[doc(hidden)]
pub use gsl::bessel_k_ratio;
#[doc(hidden)]
pub use kernel::Sealed;
pub use kernel::{Kernel, MOST_DERIVATIVES, Side};
#[doc(hidden)]
pub use precision::Precision;
pub use two_sided::TwoSidedSphere;
#[doc(hidden)]
pub use wide::Wide;
#[cfg(feature = "gsl")]
pub use {
    ring::{Ring, RingError},
    ring_rule::RingRule,
};
