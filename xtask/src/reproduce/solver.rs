//! The two routes to a flux that the studies compare.

use anyhow::{Result, bail};
use poreflux_assembly::{Diagnostics, Method, Options, solve};
use poreflux_geometry::{Pore, PoreSet};

/// The accuracy of the values against which errors are measured.
const EXACT: f64 = 1e-12;

/// Refuses a result that missed its tolerance.
pub fn require_converged(diagnostics: &Diagnostics) -> Result<()> {
    match diagnostics.shortfall() {
        Some(shortfall) => bail!("a solve missed its tolerance: {shortfall}"),
        None => Ok(()),
    }
}

pub fn flux(pores: &PoreSet, options: &Options) -> Result<f64> {
    let capture = solve(pores, options)?;
    require_converged(capture.diagnostics())?;
    Ok(capture.flux())
}

/// The default method, converged.
pub fn exact_flux(pores: &PoreSet) -> Result<f64> {
    flux(pores, &Options::default().tolerance(EXACT))
}

/// The paper's own scheme.
pub fn paper_flux(pores: &PoreSet, degree: usize) -> Result<f64> {
    flux(
        pores,
        &Options::default().method(Method::Paper).degree(degree),
    )
}

/// The paper's measure of error, relative to the computed flux.
pub fn error(value: f64, computed: f64) -> f64 {
    (value / computed - 1.0).abs()
}

/// Two unit discs.
pub fn pair(distance: f64) -> Result<PoreSet> {
    let discs = [-0.5, 0.5].map(|side| Pore::new([side * distance, 0.0, 0.0], 1.0));
    Ok(PoreSet::plane(discs.to_vec())?)
}

/// Caps on the unit sphere's axis, at these heights and with this angular radius.
pub fn polar_caps(poles: &[f64], arc: f64) -> Result<PoreSet> {
    let cap = |&z: &f64| Pore::new([0.0, 0.0, z], chord(arc));
    Ok(PoreSet::sphere(1.0, poles.iter().map(cap).collect())?)
}

pub fn chord(arc: f64) -> f64 {
    2.0 * (0.5 * arc).sin()
}
