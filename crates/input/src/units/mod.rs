//! Quantities as people type them, such as `25nm` or `10um2/s`.

#[doc(hidden)]
pub mod electric;
mod quantity;
#[cfg(test)]
mod tests;
mod times;
mod unit;

pub(crate) use quantity::time_unit;
pub use quantity::{
    MOLAR, Quantity, QuantityError, Scale, angle, concentration, coordinates, decay_rate, depth,
    diffusivity, intrinsic_rate, length, reactivity, scale,
};
#[doc(hidden)]
pub use quantity::{bulk_concentration, per_length};
pub use times::{Times, times};
#[doc(hidden)]
pub use times::{frequencies, samples};
#[doc(hidden)]
pub use unit::is_case_slip;
pub(crate) use unit::{Unit, scaled, tidy};
