//! From pores and settings to results: the checks, the units, and the calls to the solver.

mod capture;
mod chance;
mod commands;
mod comparison;
mod data;
mod draws;
mod electrodes;
mod ensemble;
mod envelope;
mod escape;
mod estimate;
mod field;
mod impedance;
mod kept;
mod lattice;
mod model;
mod posed;
mod redox;
mod regime;
mod rules;
mod schedule;
mod sets;
mod settings;
mod shuffles;
mod solving;
mod voltammetry;

pub use electrodes::Electrodes;
pub use estimate::Coverage;
pub use rules::Command;
pub use settings::{Problem, Settings};
