//! Measured values beside a result.

use serde::{Deserialize, Serialize};

/// The rows of [some data](crate::Problem::data) that lie within a result's range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measured {
    /// Their table's name.
    pub table: String,
    /// What was measured, such as `current` or `impedance`.
    pub quantity: String,
    /// `time`, `potential` or `frequency`.
    pub against: String,
    /// The number of rows outside the range.
    pub left_out: usize,
    /// The root of the residuals' mean square, in the quantity's unit.
    pub rms_residual: f64,
    /// Each row's time, potential or frequency.
    pub at: Vec<f64>,
    /// Its value, with the result's convention for the sign; of an impedance, the real part.
    pub measured: Vec<f64>,
    /// That less the computed one.
    pub residual: Vec<f64>,
    /// Of an impedance, the imaginary part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measured_imaginary: Option<Vec<f64>>,
    /// That less the computed one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub residual_imaginary: Option<Vec<f64>>,
}
