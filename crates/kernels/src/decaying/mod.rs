//! Green's functions for particles that are also lost in the bulk at a rate s, so that ΔG = sG.

mod debye;
mod layer;
mod multipliers;
mod plane;
mod sphere;
mod taylor;
#[cfg(test)]
mod tests;

pub use plane::DecayingPlane;
pub use sphere::DecayingSphere;

/// Beyond this zμ, where z = √s, a kernel and its derivatives are below rounding and taken as 0.
const FADED: f64 = 45.0;
