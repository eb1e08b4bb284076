//! The commands for a program that hosts them, as the Python package does. Nothing here prints, and
//! none of it is promised to other programs.
//!
//! Settings are the command line's own flags, so that both read them alike.

mod calls;
mod flags;
mod huge_pages;
mod tables;

pub use calls::{Call, Outcome};
pub use huge_pages::HugePages;
pub use tables::{layout, read, read_groups, repeated, table};

pub use crate::error::Failure;
pub use crate::output::Report;
pub use crate::output::Voice;
pub use crate::output::extras::{Colouring, pore_picture};
pub use crate::process::threads_that_fit;
pub use crate::slips::slip;
pub use crate::solving::{Standing, Watch};
