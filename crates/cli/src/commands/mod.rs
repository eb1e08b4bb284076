//! The subcommands that make or take pores.

mod arguments;
mod groups;
pub mod layout;
mod problem;

pub use arguments::subcommands;
pub use problem::run;
