//! Blocks by quadrature, for any kernel. They serve the sphere's large caps and distant pairs.

mod block;
mod contact;
mod product;
mod recipe;
mod table;
#[cfg(test)]
pub mod tests;

pub use block::{Block, Parities};
pub use recipe::{Recipe, build};
