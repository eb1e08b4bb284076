//! The potential of one pore on a close one, in frames that face each other.
//!
//! There it depends only on the radii and the distance, and cosines do not couple to sines.

pub mod factored;
pub mod shadows;
pub mod stored;
#[cfg(test)]
mod tests;
