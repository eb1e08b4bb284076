//! The potential of distant pores: through the tree, and from the far periodic images.

mod images;
mod stencil;
mod tree;

pub use images::{FarImages, ImageSum};
pub use stencil::Stencil;
pub use tree::{TreeSum, plan};
