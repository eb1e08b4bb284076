//! Close pairs with an ellipse, by their shadows.
//!
//! On the plane 1/|x| is the integral of δ(x·e) over half a turn of the unit vector e. So an entry is
//! the integral over e of the product of two modes' shadows on the line along it. A mode's shadow is one
//! Legendre polynomial, so that product is integrated exactly. Nothing is stored but the panels in e.

mod panels;
mod sum;
#[cfg(test)]
mod tests;

pub use panels::Shadows;
pub use sum::{Scratch, Sender, add_potential};
