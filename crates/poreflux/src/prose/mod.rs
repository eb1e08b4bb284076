//! Results as labelled lines for people. Nothing is computed here but digits and units.

mod accuracy;
mod chance;
mod conditions;
mod electrodes;
mod estimates;
mod page;
mod sets;
mod steady;
mod transient;

pub use electrodes::{spectrum, voltammogram};
pub use estimates::estimates;
pub use page::Page;
pub use steady::{capture, escape, field, trapping};
