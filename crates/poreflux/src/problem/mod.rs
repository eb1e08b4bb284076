//! From pores and settings to results: the checks, the units, and the calls to the solver.

mod capture;
mod commands;
mod comparison;
mod data;
mod electrodes;
mod escape;
mod estimate;
mod field;
mod impedance;
mod lattice;
mod model;
mod posed;
mod redox;
mod regime;
mod rules;
mod schedule;
mod settings;
mod solving;
mod voltammetry;

pub use electrodes::Electrodes;
pub use estimate::Coverage;
pub use rules::Command;
pub use settings::{Problem, Settings};
