//! Results as pictures.

mod axes;
mod curves;
mod early;
mod electrodes;
mod histogram;
mod maps;
mod measured;
mod picture;
mod shielding;

pub(crate) use curves::{capture_curves, escape_curves, trapping_curves};
pub(crate) use electrodes::{spectrum, voltammogram};
pub(crate) use maps::{capture_map, escape_map, slice_map, trapping_map};
pub use picture::{Colouring, Panels, Picture};
