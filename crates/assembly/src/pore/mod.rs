//! What one pore does to a potential, when it stands alone.

mod block;
mod kind;
mod own;
mod table;

pub use block::point;
pub use kind::{Kind, Tail};
pub use own::{Densities, Own, bytes};
pub use table::{Demand, least_rim_error};
