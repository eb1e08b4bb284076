//! The `poreflux` binary, run as a user runs it.

mod bad_input;
mod chance;
mod claims;
mod docs;
mod doubts;
mod electrodes;
mod ellipses;
mod field;
mod forms;
mod groups;
mod json;
mod limits;
#[cfg(target_os = "linux")]
mod machines;
mod misreads;
mod outputs;
mod real_pores;
mod records;
mod reference;
mod sets;
#[cfg(target_os = "linux")]
mod signals;
mod snapshots;
mod statuses;
#[cfg(target_os = "linux")]
mod streams;
mod support;
mod surfaces;
mod sweep;
mod time;
mod units;
mod workbook;
