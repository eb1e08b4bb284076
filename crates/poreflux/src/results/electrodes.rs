//! Results at electrodes. All are in SI, and oxidation is positive.

use serde::{Deserialize, Serialize};

use super::common::Conditions;
use super::measured::Measured;

/// How the electrodes' diffusion layers lie, on some scale of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Regime {
    /// They are thin against a disc, or still inside its recess.
    PlanarAtEachDisc,
    /// Each disc has its own, about a hemisphere.
    Radial,
    /// Those of neighbours overlap.
    Overlapping,
    /// They have merged into one, which is thin against the array.
    PlanarOverTheArray,
    /// That one is wider than the array, which acts as one larger disc.
    RadialOverTheArray,
}

/// Where a sweep's current has its extreme.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peak {
    /// In volts.
    pub potential: f64,
    /// In amperes, or on a lattice in A/m². No baseline is subtracted.
    pub current: f64,
}

/// What [`voltammetry`](crate::Problem::voltammetry) gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Voltammogram {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// Each row's time. The start has no row.
    pub time: Vec<f64>,
    /// Its potential.
    pub potential: Vec<f64>,
    /// Its current, at a finite array. At a jump it is that just before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<Vec<f64>>,
    /// The same per area of a lattice's plane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current_density: Option<Vec<f64>>,
    /// For each sweep that has one.
    pub peaks: Vec<Peak>,
    /// The steady current far beyond the wave, of the form that the waveform first consumes. A lattice has none.
    pub limiting_current: Option<f64>,
    /// On the scale of time in which the potential moves by RT/nF.
    pub regime: Regime,
    /// Measured values, if any were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Measured>,
    /// The error allowed, relative to the largest current.
    pub tol: f64,
    /// The largest estimated error, in the same sense.
    pub error_estimate: f64,
    /// Whether the tolerance was met.
    pub converged: bool,
    /// The thickness of the diffusion layer that the regime is of.
    #[serde(skip)]
    pub(crate) layer: f64,
    /// The potential at the start.
    #[serde(skip)]
    pub(crate) start: f64,
}

/// What [`impedance`](crate::Problem::impedance) gives: the faradaic part alone, in Ω, or on a lattice in Ω·m².
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The frequencies, rising.
    pub frequency: Vec<f64>,
    /// The impedance's real part at each.
    pub real: Vec<f64>,
    /// Its imaginary part, which is negative.
    pub imaginary: Vec<f64>,
    /// Its limit at high frequencies: 0 for a reversible couple.
    pub charge_transfer_resistance: f64,
    /// The bulk's equilibrium, about which it is.
    pub equilibrium_potential: f64,
    /// Measured values, if any were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Measured>,
    /// The error allowed, relative to each impedance's modulus.
    pub tol: f64,
    /// The largest estimated error, in the same sense.
    pub error_estimate: f64,
    /// Whether the tolerance was met.
    pub converged: bool,
    /// At the lowest frequency and at the highest.
    #[serde(skip)]
    pub(crate) regimes: Vec<Regime>,
}

impl Voltammogram {
    /// The current or its density, by its name.
    pub(crate) fn signal(&self) -> (&'static str, &[f64]) {
        match &self.current_density {
            Some(densities) => ("current_density", densities),
            None => ("current", self.current.as_deref().unwrap_or_default()),
        }
    }
}
