//! What one pore does to a potential, when it stands alone.
//!
//! On the pores, A q + Z q = 1. A is the integral operator, and the impedance Z acts on each pore
//! alone. So a pore's kind changes only its own block.

mod blocks;
mod elliptical;
mod families;
mod grid;
mod half_space;
mod kind;
mod own;
mod ranges;
mod resolution;
mod rim;
mod screened;
mod section;
mod table;
mod triangle;

pub use blocks::Densities;
pub use elliptical::SlitDensities;
pub use families::Families;
pub use half_space::Wavenumbers;
pub use kind::{Kind, LonePore, MAX_SLIT_DEGREE, Passage, Tail};
pub use own::{Own, bytes};
pub use resolution::OwnTolerance;
pub use rim::Rim;
pub use section::{CrossSection, MASS, Wall, screened};
