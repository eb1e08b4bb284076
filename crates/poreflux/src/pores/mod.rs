//! Pores and points: from tables, layouts and lattices.

mod layout;
mod points;
mod reading;
mod regular;
mod set;
mod table;

pub use layout::Layout;
pub(crate) use layout::{frame_of, length_in};
pub use points::Points;
pub use reading::{Group, Groups, Reading};
pub use regular::RegularLattice;
pub use set::Pores;
pub use table::{Entry, Table};
