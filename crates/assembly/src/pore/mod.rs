//! What one pore does to a potential, when it stands alone.
//!
//! On the pores, A q + Z q = 1. A is the integral operator, and the impedance Z acts on each pore
//! alone. So a pore's kind changes only its own block.

mod blocks;
mod channel;
mod elliptical;
mod families;
mod grid;
mod kind;
mod own;
mod ranges;
mod resolution;
mod rim;
mod screened;
mod table;

pub use blocks::Densities;
pub use elliptical::SlitDensities;
pub use kind::{Kind, LonePore, MAX_SLIT_DEGREE, Tail};
pub use own::{Own, bytes};
pub use resolution::OwnTolerance;
pub use rim::Rim;
