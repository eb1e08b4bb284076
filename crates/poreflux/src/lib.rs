//! Diffusive capture by pores on a reflecting plane or sphere, from a table to a rate with units.
//!
//! [`Pores`] come from a table, a [`Layout`] or a [`RegularLattice`]. A [`Problem`] adds the settings,
//! and gives a [`Report`]: the result, its [`Warning`]s, and a [`Verdict`] on how many digits hold.
//! The `poreflux` command and the Python package are front ends to this crate.
//!
//! ```
//! use poreflux::{Pores, Problem, Reading, Table};
//!
//! // A path serves as a table too.
//! let table = Table::bytes("electrodes.csv", "X (px),Y (px)\n0,0\n40,0\n");
//! let reading = Reading::new().scale("0.5um".parse()?).radius("5um".parse()?);
//! let pores = Pores::read(table, &reading)?;
//!
//! let report = Problem::new(&pores).diffusivity("1e-5cm2/s".parse()?).solve()?;
//! println!("{report}");
//! assert!(report.warnings().is_empty() && report.verdict().digits >= 8);
//!
//! // In m³/s. Alone, each disc would capture 4Da = 2e-14.
//! let flux = report.total.flux.expect("a diffusivity was given");
//! assert!((flux / 3.443_697_74e-14 - 1.0).abs() < 1e-8);
//! # Ok::<(), poreflux::Error>(())
//! ```
//!
//! Once lengths have a unit, every quantity needs one, and results are in SI. Otherwise all are bare
//! numbers. A solve that misses its tolerance still gives its best result, and says so in its verdict.
//! Nothing here prints or writes a file.

mod context;
mod control;
#[doc(hidden)]
pub mod csv;
mod error;
mod grid;
mod outcome;
mod physics;
mod pictures;
mod place;
mod pores;
mod problem;
mod prose;
mod readable;
mod record;
mod report;
mod results;
mod settable;
mod settings;
mod verdict;
mod warning;

pub use control::{Control, Progress};
pub use error::Error;
pub use outcome::Outcome;
pub use pictures::Picture;
#[doc(hidden)]
pub use pictures::{Colouring, Panels};
pub use place::Place;
pub use pores::{Entry, Group, Groups, Layout, Points, Pores, Reading, RegularLattice, Table};
pub use problem::{Command, Coverage, Electrodes, Problem, Settings};
pub use record::{Record, Waveform};
pub use report::Report;
pub use results::{
    Answer, ByFormula, Capture, Chances, Conditions, Convergence, Escape, Estimates, Field,
    Geometry, Interval, Measured, Optional, Peak, Property, Regime, Sets, Shuffled, Spectrum,
    Total, Transient, Trapping, Uncertainty, Voltammogram,
};
pub use settable::Settable;
pub use settings::{
    Angle, BulkConcentration, Cell, Columns, Concentration, DecayRate, Depth, Diffusivity,
    Distance, Filter, Flags, Frequencies, Gradient, IntrinsicRate, Length, Methods, Pattern, Point,
    Potential, Potentials, Reactivity, Scale, ScanRate, Sentence, Setting, Slice, Spelling,
    StandardRate, Temperature, Thickness, Times, Uncertainties, Value, ValueError, Window,
};
pub use verdict::{Limit, Verdict};
pub use warning::Warning;

pub use poreflux_assembly::{
    DEFAULT_TIME_TOLERANCE, DEFAULT_TOLERANCE, Method, PaperLimit, Shortfall, SolveError,
};
pub use poreflux_asymptotics::{Caveat, FormulaError};
pub use poreflux_geometry::layout::{
    Kind as LayoutKind, LayoutError, SurfaceKind as LayoutSurface,
};
pub use poreflux_geometry::{Ellipse, GeometryError, Lattice, OverlapKind, Pore, PoreSet, Surface};
pub use poreflux_input::{
    AngleUnit, Decimal, Doubt, DoubtKind, ErrorKind as InputErrorKind, InputError, Membership,
    Message, Orientation, Overlaps, PoreShape, Role, Shape as TableSurface,
};
pub use poreflux_plot::{Format, PlotError};

/// What the front ends share with the reader.
#[doc(hidden)]
pub mod reader {
    pub use poreflux_input::{Form, Heading, headings, text, units};
}

/// The README's example runs, on the tables that a link leads to.
#[cfg(doctest)]
#[doc = include_str!("../tests/repository/README.md")]
struct Readme;
