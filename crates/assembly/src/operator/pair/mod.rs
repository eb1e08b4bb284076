//! The block between two pores, in frames that face each other.
//!
//! There it depends only on the radii and the distance, and cosines do not couple to sines.

mod block;
mod contact;
mod product;
mod recipe;
#[cfg(test)]
mod tests;

pub use block::{Block, Parities};
pub use recipe::{Recipe, build};
