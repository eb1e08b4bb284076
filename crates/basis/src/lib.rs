//! Functions on the unit disc, in which a pore's potential and flux are expanded.
//!
//! ```
//! use poreflux_basis::Zernike;
//!
//! // The defocus polynomial is √(3/π) (2r² − 1).
//! let defocus = Zernike::new(2, 0).expect("the degree and the order have the same parity");
//! assert!((defocus.radial(1.0) - (3.0 / std::f64::consts::PI).sqrt()).abs() < 1e-15);
//! assert_eq!(Zernike::up_to(3).count(), 10);
//! ```

mod aligned;
mod chebyshev;
#[doc(hidden)]
pub mod matrix;
pub mod modes;
mod radial;
pub mod rule;
mod zernike;

#[doc(hidden)]
pub use aligned::Aligned;
pub use chebyshev::Chebyshev;
pub use radial::{Radial, eigenvalue};
pub use zernike::Zernike;
