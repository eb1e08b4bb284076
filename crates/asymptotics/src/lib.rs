//! Closed-form estimates of diffusive capture by circular and elliptical pores. Needs neither GSL nor BLAS.
//!
//! Each formula returns an [`Estimate`]: its value, and a [`Caveat`] when it is outside its
//! range, which ends where its error is expected to pass about 5%. The diffusivity and the far
//! concentration are 1, lengths are in the caller's own unit, and on a sphere a pore's radius is
//! a chord.
//!
//! ```
//! use poreflux_asymptotics::{Coverage, homogenized, sphere_expansion};
//! use poreflux_geometry::layout;
//!
//! // A nucleus: 2,001 pores of 25 nm on a sphere of 4 µm.
//! let flux = homogenized(&Coverage::new(2001, 0.025, 4.0)?);
//! assert!(flux.in_range());
//! println!("{:.2} µm", flux.value());
//!
//! // These pores compete far too strongly for the expansion in their radius.
//! let expansion = sphere_expansion(&layout::fibonacci(2001, 0.00625)?)?;
//! println!("{}", expansion.caveat().expect("it is negative"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Unless they say otherwise, the formulas are from A. J. Bernoff and A. E. Lindsay, "Numerical
//! approximation of diffusive capture rates by planar and spherical surfaces with absorbing
//! pores", SIAM J. Appl. Math. 78 (2018).

mod coverage;
mod ellipse;
mod error;
mod estimate;
mod lattice;
mod leakage;
mod plane;
mod series;
mod shielding;
mod sphere;
mod survey;
mod transient;

pub use coverage::{Coverage, berg_purcell, homogenized, homogenized_as_printed};
pub use ellipse::{
    franks_farquhar, lone_ellipse, parlange_waggoner, recessed_ellipse, slit_conductance,
};
pub use error::FormulaError;
pub use estimate::{Caveat, Estimate, Terms};
pub use lattice::DiluteLattice;
pub use leakage::{Berezhkovskii, shoup_szabo};
pub use plane::{planar_expansion, strieder};
pub use series::{berg_purcell_in_series, recessed_disc, stomatal_conductance, zwanzig_szabo};
pub use sphere::{escape_time, single_cap, sphere_expansion};
pub use survey::{Entry, PairSums, Survey};
pub use transient::{cottrell, mahon_oldham, shoup_szabo_transient};
