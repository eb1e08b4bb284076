//! Trapping rates κ of a patterned plane, defined by ∂c/∂z = κc, from its area fraction alone.

use std::f64::consts::PI;

use crate::error::positive;
use crate::{Caveat, Coverage, Estimate, FormulaError};

/// Shoup and Szabo's leakage parameter κ = 4σ/(πa), for pores that do not interact.
///
/// A regular array traps faster by about 1.4√σ, so this is in range only up to σ = 0.13%.
pub fn shoup_szabo(area_fraction: f64, radius: f64) -> Result<Estimate, FormulaError> {
    if positive("area fraction", area_fraction)? > 1.0 {
        return Err(FormulaError::Overfull { area_fraction });
    }
    let kappa = 4.0 * area_fraction / (PI * positive("pore radius", radius)?);
    Ok(Estimate::new(kappa).omitting(1.4 * area_fraction.sqrt()))
}

/// Berezhkovskii's form for the trapping rate of a regular array:
///
/// κ = (4σ/πa) f(σ), with f(σ) = (1 + α√σ − βσ²)/(1 − σ)².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Berezhkovskii {
    alpha: f64,
    beta: f64,
    max_fraction: f64,
}

impl Berezhkovskii {
    /// The square lattice, within 1% up to σ = 0.6. `cargo xtask reproduce lattice` fits the
    /// constants to the solver.
    pub const SQUARE: Self = Self::new(1.4219, 1.1407, 0.6);

    /// The hexagonal lattice, within 0.3% up to σ = 0.6, fitted likewise.
    pub const HEXAGONAL: Self = Self::new(1.3820, 0.5429, 0.6);

    /// The form with the constants α and β, in range up to the area fraction `max_fraction` to
    /// which they were fitted.
    pub const fn new(alpha: f64, beta: f64, max_fraction: f64) -> Self {
        Self {
            alpha,
            beta,
            max_fraction,
        }
    }

    /// The constant α.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The constant β.
    pub fn beta(&self) -> f64 {
        self.beta
    }

    /// The trapping rate of pores of the given radius that cover `area_fraction` of the plane.
    pub fn kappa(&self, area_fraction: f64, radius: f64) -> Result<Estimate, FormulaError> {
        let kappa = shoup_szabo(area_fraction, radius)?.value() * self.enhancement(area_fraction);
        Ok(self.within_fit(Estimate::new(kappa), area_fraction))
    }

    /// The flux 4πR · κR/(1 + κR) to a sphere whose evenly spread pores trap like this array.
    ///
    /// It leaves out the sphere's curvature, so it needs at least 12 pores.
    pub fn flux(&self, coverage: &Coverage) -> Estimate {
        let sigma = coverage.area_fraction();
        let flux = coverage.flux(self.enhancement(sigma).recip());
        self.within_fit(coverage.uniform_cover(flux), sigma)
    }

    fn enhancement(&self, sigma: f64) -> f64 {
        (1.0 + self.alpha * sigma.sqrt() - self.beta * sigma * sigma) / (1.0 - sigma).powi(2)
    }

    fn within_fit(&self, estimate: Estimate, sigma: f64) -> Estimate {
        let limit = self.max_fraction;
        estimate.require(sigma <= limit, Caveat::Crowded { limit })
    }
}
