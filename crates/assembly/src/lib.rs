//! Diffusive capture by round or elliptical pores on a plane, a sphere or a periodic plane.
//!
//! [`solve`] gives the rate at which the pores capture particles from outside, [`escape`] the
//! time to leave a sphere through them, and [`lattice`] the trapping rate of a periodic array.
//! Pores are flat and absorbing, unless [`Options`] gives them a reactivity or a depth. Each problem
//! is also followed in time, if it is given [times](Options::times).
//! Results are for unit diffusivity and concentration, in the units and order of the input.
//!
//! ```
//! use poreflux_assembly::{Options, solve};
//! use poreflux_geometry::{Pore, PoreSet};
//!
//! let discs = [-2.0, 2.0].map(|x| Pore::new([x, 0.0, 0.0], 1.0));
//! let pores = PoreSet::plane(discs.to_vec())?;
//! let capture = solve(&pores, &Options::default().tolerance(1e-10))?;
//!
//! // Alone, each disc would capture 4.
//! assert!(capture.diagnostics().converged());
//! assert!((capture.flux() - 6.887_395_475_7).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A solve that cannot reach its tolerance still returns its best result, so look at
//! [`Diagnostics::converged`]. The current rayon pool bounds all threads, OpenBLAS's included.
//! Any number of threads may solve at once: they take turns in OpenBLAS, whichever build it is.

mod accuracy;
mod admission;
mod block_system;
mod calibration;
#[doc(hidden)]
pub mod electrodes;
mod error;
mod field;
mod floors;
mod galerkin;
mod gradient;
mod kept;
mod kinds;
mod linear;
mod memory;
mod monitor;
mod operator;
mod options;
mod paper;
mod pore;
mod problems;
mod results;
mod scene;
mod sets;
mod sites;
mod solution;
mod space;
mod surface;
mod transient;
mod unrolled;

pub use block_system::BlockSystem;
pub use error::{PaperLimit, SolveError};
pub use options::{
    Cancellation, DEFAULT_TIME_TOLERANCE, DEFAULT_TOLERANCE, Method, Options, PerPore, Progress,
};
pub use problems::{escape, lattice, solve};
pub use results::{Capture, Escape, Trapping};
pub use sets::BySet;
pub use solution::{Diagnostics, Shortfall};
pub use transient::{CaptureCurve, Curve, EscapeCurve, TrappingCurve};

/// The most pores on a plane or a sphere.
pub const MAX_PORES: usize = 10_000_000;

/// The most pores in the cell of a periodic plane.
pub const MAX_CELL_PORES: usize = 20_000;

/// The highest degree on any pore.
pub const MAX_DEGREE: usize = 128;

/// The most times in one solve.
pub const MAX_TIMES: usize = 10_000;

/// The earliest time, over the square of the largest pore's radius.
pub const EARLIEST_TIME: f64 = 1e-4;

/// The most [sets](Options::sets).
pub const MAX_SETS: usize = 64;

/// The highest decay rate, times the square of the largest pore's radius.
pub const MAX_DECAY: f64 = 1e7;
