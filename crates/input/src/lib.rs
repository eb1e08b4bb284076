//! From a table, as a microscope's program or a spreadsheet saved it, to a valid set of pores.
//!
//! [`read`] finds the header, the columns, the units and the surface, and gives an account of what
//! it took. Where a file allows two readings it stops or warns, and names the setting that decides.
//! [`read_groups`] does the same for each image of a table that holds several.
//!
//! ```
//! use poreflux_input::{ErrorKind, Options, Source, read};
//!
//! let table = "Slide 7\nX (µm);Y (µm);Diameter (µm)\n0,5;0;2\n4,5;0;2\n";
//! let input = read(Source::bytes("slide", table), &Options::default())?;
//! assert!(input.frame.si);
//! assert_eq!(input.pores.pores()[1].radius, 1e-6);
//!
//! // An error names settings, which each program spells in its own way.
//! let error = read(Source::bytes("spots", "x,y\n0,0\n"), &Options::default()).unwrap_err();
//! assert_eq!((error.kind(), error.message().lines()), (ErrorKind::Columns, &[1][..]));
//! assert!(error.worded(|setting| format!("--{}", setting.name)).contains("--radius"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod kinds;
mod message;
mod name;
mod options;
mod pores;
#[doc(hidden)]
pub mod record;
mod table;
#[doc(hidden)]
pub mod text;
pub mod units;

pub use error::{ErrorKind, InputError};
pub use kinds::{KindOptions, Kinds};
pub use message::{DoubtKind, Message, Setting};
#[doc(hidden)]
pub use name::{Form, TableName};
pub use options::{AngleUnit, Options, Orientation, Overlaps, PoreShape, Shape};
pub use pores::{Doubt, Frame, Group, Groups, Input, Membership, Points, read, read_groups};
#[doc(hidden)]
pub use pores::{Heading, Stored, headings, refuse_doubts};
pub use table::{Decimal, Role, Source};
