//! The `poreflux` binary, run as a user runs it.

mod bad_input;
mod docs;
mod field;
mod forms;
mod json;
mod limits;
mod outputs;
mod reference;
mod statuses;
mod support;
mod surfaces;
mod sweep;
mod units;
mod workbook;
