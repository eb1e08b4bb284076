//! From pores and settings to results: the checks, the units, and the calls to the solver.

mod capture;
mod commands;
mod comparison;
mod escape;
mod estimate;
mod field;
mod lattice;
mod posed;
mod rules;
mod settings;
mod solving;

pub use estimate::Coverage;
pub use rules::Command;
pub use settings::{Problem, Settings};
