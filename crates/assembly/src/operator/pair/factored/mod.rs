//! Close pairs through an addition theorem, with no stored block.
//!
//! The kernel is a mixture of the surface's resolvents, which on the plane are K₀(τμ). Each has
//! Graf's addition theorem, or its like on the sphere, and a mode's moment under each is the one
//! Bessel function i_l(τa). So a pair's potential is three short sums: over the source's degrees,
//! over its orders, and over the wavenumbers τ. `docs/method.md` has the formulas.

mod bessel;
mod fit;
mod flattening;
mod mixture;
mod resolvent;
mod rule;
mod separation;
mod sum;

pub use flattening::{Flattening, Flattenings};
pub use mixture::serves;
pub use rule::Rules;
pub use separation::Separation;
pub use sum::{End, Scratch, Sender, add_potential};
