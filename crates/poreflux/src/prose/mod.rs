//! Results as labelled lines for people. Nothing is computed here but digits and units.

mod accuracy;
mod conditions;
mod electrodes;
mod estimates;
mod page;
mod steady;
mod transient;

pub use electrodes::{spectrum, voltammogram};
pub use estimates::estimates;
pub use page::Page;
pub use steady::{capture, escape, field, trapping};
