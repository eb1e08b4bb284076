//! Expansions for small caps in known places on a sphere, from outside and from inside.

use std::f64::consts::PI;

use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;

use crate::estimate::truncate;
use crate::shielding::{Shielding, own_term};
use crate::{Coverage, Estimate, FormulaError, Terms};

/// Whether all radii agree to nine digits.
pub(crate) fn equal_radii(pores: &PoreSet) -> bool {
    let first = pores.pores()[0].radius;
    pores
        .pores()
        .iter()
        .all(|pore| (pore.radius / first - 1.0).abs() <= 1e-9)
}

/// The flux to N small equal caps, with ε = a/R and distances in units of R:
///
/// 4aN [1 − (ε/π) log 2ε + (ε/π)(3/2 − (2/N) Σ g(|x_j − x_k|))]
///
/// The sum runs over ordered pairs, so it costs N², and g(μ) = 1/μ + ½ log(μ/(2 + μ)). The
/// relative error is of order ε² log² ε. It is in range while the square of the correction is
/// small, which needs Nε well below 1.
pub fn sphere_expansion(pores: &PoreSet) -> Result<Estimate, FormulaError> {
    let coverage = Coverage::of(pores)?;
    if !equal_radii(pores) {
        return Err(FormulaError::UnequalRadii);
    }
    Ok(sphere_from(
        &Shielding::of_all(pores, Green::Exterior),
        &coverage,
    ))
}

pub(crate) fn sphere_from(shielding: &Shielding, coverage: &Coverage) -> Estimate {
    let [first, second, _] = shielding.moments;
    let (sum, omitted) = truncate(
        [1.0, -first, second + shielding.extent.abs(), 0.0],
        Terms::Two,
    );
    Estimate::on_sphere(shielding.isolated_flux * sum, coverage.sphere_radius).omitting(omitted)
}

/// The flux to one cap of chord `radius`, with ε its angular radius, 2 arcsin(a/2R):
///
/// 4Rε / [1 + (ε/π)(log 2ε − 3/2) − (ε/π)²(π² + 21)/36]
///
/// With n terms of the bracket the relative error is of order εⁿ, times log ε for n = 1. Two
/// terms are in range up to ε = 0.63, and three up to 1.06.
pub fn single_cap(radius: f64, sphere_radius: f64, terms: Terms) -> Result<Estimate, FormulaError> {
    Ok(single_cap_from(
        &Coverage::new(1, radius, sphere_radius)?,
        terms,
    ))
}

pub(crate) fn single_cap_from(coverage: &Coverage, terms: Terms) -> Estimate {
    let arc = 2.0 * (0.5 * coverage.epsilon).asin();
    let second_order = -(arc / PI).powi(2) * (PI * PI + 21.0) / 36.0;
    // The fourth term is not known in closed form; its size is taken from the solver.
    let (bracket, omitted) = truncate(
        [1.0, own_term(arc), second_order, 0.027 * arc.powi(3)],
        terms,
    );
    let flux = 4.0 * coverage.sphere_radius * arc / bracket;
    Estimate::on_sphere(flux, coverage.sphere_radius).omitting(omitted)
}

/// The mean time to leave a sphere through N small caps of any radii, from a uniformly random
/// start. With ε_j = a_j/R and distances in units of R:
///
/// (πR³/3Σa) [1 + Σ ε_j t_j/Σ ε_j], where
/// t_j = −(ε_j/π)(log 2ε_j + 3/10) + (2/π) Σ ε_k g(|x_j − x_k|) over k ≠ j,
///
/// and g(μ) = 1/μ − ½ log(μ(2 + μ)/4) − 9/10. It costs N². This is not in the paper: it is the
/// energy of the flux that each pore would have alone. The relative error is of order ε² log² ε
/// at most. It is in range while the t_j differ little and neighbours are well apart, which holds
/// for any number of evenly spread pores.
pub fn escape_time(pores: &PoreSet) -> Result<Estimate, FormulaError> {
    let radius = Coverage::of(pores)?.sphere_radius;
    let shielding = Shielding::of_all(pores, Green::Interior);
    let [mean, mean_square, _] = shielding.moments;
    let time = 4.0 / 3.0 * PI * radius * radius * (radius / shielding.isolated_flux) * (1.0 + mean);
    let omitted = mean_square - mean * mean + shielding.extent.abs();
    Ok(Estimate::new(time).omitting(omitted / (1.0 + mean)))
}
