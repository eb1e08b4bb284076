//! Diffusivity and concentration: from the solver's unit problem to the user's.

use crate::readable::Units;

/// In coulombs.
pub const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;

/// In J/K.
pub const BOLTZMANN: f64 = 1.380_649e-23;

/// What diffuses, in the same system of units as the lengths.
#[derive(Clone, Copy, Debug)]
pub struct Physics {
    pub si: bool,
    /// Unknown only if lengths have units and none was given.
    pub diffusivity: Option<f64>,
    pub concentration: Option<f64>,
    /// Passed for each molecule that is captured.
    pub electrons: Option<u32>,
}

impl Physics {
    /// A flux or a trapping rate, from its value at unit diffusivity.
    pub fn flux(&self, unit_flux: f64) -> Option<f64> {
        Some(unit_flux * self.diffusivity?)
    }

    /// The same for several.
    pub fn fluxes(&self, unit_fluxes: &[f64]) -> Option<Vec<f64>> {
        Some(scaled(unit_fluxes, self.diffusivity?))
    }

    /// Particles per unit time, from the flux at unit diffusivity.
    pub fn rate(&self, unit_flux: f64) -> Option<f64> {
        Some(self.flux(unit_flux)? * self.concentration?)
    }

    /// The current of a flux that is 1 at unit diffusivity.
    pub fn unit_current(&self) -> Option<f64> {
        self.rate(f64::from(self.electrons?) * ELEMENTARY_CHARGE)
    }

    /// A time, from its value at unit diffusivity.
    pub fn time(&self, unit_time: f64) -> Option<f64> {
        Some(unit_time / self.diffusivity?)
    }

    /// These units, if results have any.
    pub fn units(&self, units: Units) -> Option<Units> {
        self.si.then_some(units)
    }
}

pub fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| value * factor).collect()
}

/// Each value as a share of their sum.
pub fn shares(values: &[f64]) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter().map(|value| value / total).collect()
}
