//! The flux to one absorbing disc in time, after a start from concentration 1 everywhere.
//!
//! A time is multiplied by the diffusivity, and so is an area.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::error::positive;
use crate::{Estimate, FormulaError};

/// t/a².
fn scaled(radius: f64, time: f64) -> Result<f64, FormulaError> {
    Ok(positive("time", time)? / positive("pore radius", radius)?.powi(2))
}

/// Cottrell's law for the disc's area, πa²/√(πt). It leaves out the rim, and so is in range only up to t = 8e-4 a².
pub fn cottrell(radius: f64, time: f64) -> Result<Estimate, FormulaError> {
    let sigma = scaled(radius, time)?;
    Ok(Estimate::new(radius * (PI / sigma).sqrt()).omitting((PI * sigma).sqrt()))
}

/// The fit of D. Shoup and A. Szabo, J. Electroanal. Chem. 140 (1982), which errs by up to 0.65%:
///
/// J/4a = 0.7854 + 0.8862/√τ + 0.2146 exp(−0.7823/√τ), with τ = 4t/a².
pub fn shoup_szabo_transient(radius: f64, time: f64) -> Result<Estimate, FormulaError> {
    let x = 0.5 / scaled(radius, time)?.sqrt();
    Ok(Estimate::new(
        4.0 * radius * (FRAC_PI_4 + 0.5 * PI.sqrt() * x + (1.0 - FRAC_PI_4) * (-0.7823 * x).exp()),
    ))
}

/// The two series of P. J. Mahon and K. B. Oldham, Anal. Chem. 77 (2005), which meet at t = 1.281 a²
/// and err by up to 0.03%.
pub fn mahon_oldham(radius: f64, time: f64) -> Result<Estimate, FormulaError> {
    let sigma = scaled(radius, time)?;
    let root = sigma.sqrt();
    let over_pi_a = if sigma <= 1.281 {
        (PI * sigma).sqrt().recip() + 1.0 + (0.25 * sigma / PI).sqrt() - 3.0 * sigma / 25.0
            + 3.0 * sigma * root / 226.0
    } else {
        4.0 / PI + 8.0 / (PI.powf(2.5) * root) + 25.0 / (2792.0 * sigma * root)
            - sigma.powf(-2.5) / 3880.0
            - sigma.powf(-3.5) / 4500.0
    };
    Ok(Estimate::new(PI * radius * over_pi_a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_formulas_are_as_close_as_they_claim_to_a_separate_solver() {
        for (time, flux) in [
            (1e-3, 59.219_141_6),
            (1e-2, 20.950_959_9),
            (0.1, 8.990_948_74),
            (1.0, 5.463_454_72),
            (10.0, 4.455_210_26),
            (1e3, 4.045_433_24),
        ] {
            let error = |estimate: Result<Estimate, _>| {
                (estimate.unwrap().value() / (3.0 * flux) - 1.0).abs()
            };
            assert!(
                error(shoup_szabo_transient(3.0, 9.0 * time)) < 6.5e-3
                    && error(mahon_oldham(3.0, 9.0 * time)) < 3e-4,
                "{time}"
            );
            assert!(
                !cottrell(3.0, 9.0 * time).unwrap().in_range()
                    && error(cottrell(3.0, 9.0 * time)) > 0.05
            );
        }
        let early = [cottrell, mahon_oldham].map(|formula| formula(1.0, 1e-6).unwrap());
        assert!(early[0].in_range() && (early[0].value() / early[1].value() - 1.0).abs() < 2e-3);
        assert!(mahon_oldham(1.0, 0.0).is_err());
    }
}
