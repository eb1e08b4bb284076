//! Circular pores on a plane, a sphere or a periodic plane, and elliptical ones on the planes.
//!
//! A [`PoreSet`] can only be built from pores that do not overlap, so code that
//! receives one has nothing left to check. [`layout`] generates the usual ones.
//!
//! ```
//! use poreflux_geometry::{GeometryError, Pore, PoreSet, layout};
//!
//! let nucleus = layout::fibonacci(2001, 0.00625)?;
//! assert!((nucleus.area_fraction().unwrap() - 0.0195).abs() < 1e-4);
//!
//! let crossing = vec![Pore::new([0.0; 3], 1.0), Pore::new([1.5, 0.0, 0.0], 1.0)];
//! assert!(matches!(
//!     PoreSet::plane(crossing),
//!     Err(GeometryError::Overlap { first: 0, second: 1, .. })
//! ));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod contact;
mod crossings;
mod ellipse;
mod error;
mod fit;
mod lattice;
pub mod layout;
mod merge;
mod outline;
mod parting;
mod pore;
mod pore_set;
mod repair;
mod surface;
mod tree;

pub use crossings::{Crossing, crossings};
pub use ellipse::{Ellipse, MAX_ASPECT, ellipse_gain};
pub use error::{GeometryError, OverlapKind};
pub use fit::SphereFit;
pub use lattice::Lattice;
pub use merge::{Merged, merge_overlaps};
#[doc(hidden)]
pub use parting::parting_normal;
pub use pore::Pore;
pub use pore_set::PoreSet;
pub use repair::{Play, part_ellipses, part_rims, shrink_ellipses, shrink_overlaps};
pub use surface::{Surface, tangent_frame};

/// The range of lengths accepted. Within it, the cube of a ratio of two lengths is finite.
const SHORTEST: f64 = 1e-50;
const LONGEST: f64 = 1e50;

/// False for NaN too.
fn is_length(value: f64) -> bool {
    (SHORTEST..=LONGEST).contains(&value)
}
