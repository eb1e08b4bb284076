//! Expansions for a finite cluster of discs on a plane.

use std::f64::consts::PI;

use poreflux_geometry::{PoreSet, Surface};
use poreflux_kernels::Green;

use crate::error::apart;
use crate::estimate::truncate;
use crate::shielding::Shielding;
use crate::{Estimate, FormulaError, Terms};

/// The flux to small, well separated discs of any radii on a plane:
///
/// Σ 4a_j (1 − t_j + t_j²), where t_j = (2/π) Σ a_k/|x_j − x_k| over k ≠ j.
///
/// An ellipse counts as the disc that captures as much.
///
/// This is the paper's expansion with its triple sum factored, so it costs N², and one term
/// costs N. With n terms the relative error is of order (a/d)ⁿ. It is in range while the next
/// term is small.
pub fn planar_expansion(pores: &PoreSet, terms: Terms) -> Result<Estimate, FormulaError> {
    if !matches!(pores.surface(), Surface::Plane) {
        return Err(FormulaError::WrongSurface { needed: "a plane" });
    }
    let shielding = match terms {
        Terms::One => Shielding::of_sample(pores, Green::Plane),
        _ => Shielding::of_all(pores, Green::Plane),
    };
    Ok(planar_from(&shielding, terms))
}

pub(crate) fn planar_from(shielding: &Shielding, terms: Terms) -> Estimate {
    let [first, second, third] = shielding.moments;
    let (sum, omitted) = truncate([1.0, -first, second, -third - shielding.extent], terms);
    Estimate::new(shielding.isolated_flux * sum).omitting(omitted)
}

/// Strieder's series for the flux to two equal discs on a plane, through (a/d)⁵, in the paper's
/// corrected form.
///
/// Its remainder tends to 12.7 a (a/d)⁶, so it is in range until the discs touch.
pub fn strieder(radius: f64, distance: f64) -> Result<Estimate, FormulaError> {
    apart(radius, distance)?;
    let p = PI * PI;
    let coefficients = [
        1.0,
        -2.0,
        4.0,
        -2.0 * (12.0 + p) / 3.0,
        16.0 * (3.0 + p) / 3.0,
        -4.0 * (120.0 + 70.0 * p + 3.0 * p * p) / 15.0,
    ];
    let x = radius / distance / PI;
    let series = coefficients
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| sum * x + coefficient);
    Ok(Estimate::new(8.0 * radius * series))
}
