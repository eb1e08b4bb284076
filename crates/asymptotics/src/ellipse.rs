//! One elliptical pore: exactly, with its own resistance in series, and as plant scientists have it.
//!
//! Each takes the two semi-axes, a ≥ b, in either order. The errors are against the solver, for a lone
//! pore of any depth and of an aspect up to 50.

use std::f64::consts::PI;

use poreflux_geometry::Ellipse;

use crate::error::positive;
use crate::series::own_resistance;
use crate::{Estimate, FormulaError, stomatal_conductance};

fn shape([first, second]: [f64; 2]) -> Result<Ellipse, FormulaError> {
    let name = if first == second {
        "pore radius"
    } else {
        "semi-axis"
    };
    Ok(Ellipse::new(
        [0.0; 2],
        [positive(name, first)?, positive(name, second)?],
        0.0,
    ))
}

/// The exact flux to one flat, absorbing ellipse on a plane: 2πa/K(1 − b²/a²).
///
/// ```
/// let slit = poreflux_asymptotics::lone_ellipse([2.0, 1.0])?;
/// assert!((slit.value() - 5.827_164_124).abs() < 1e-9);
/// # Ok::<(), poreflux_asymptotics::FormulaError>(())
/// ```
pub fn lone_ellipse(semi_axes: [f64; 2]) -> Result<Estimate, FormulaError> {
    Ok(Estimate::new(4.0 * shape(semi_axes)?.capture_radius()))
}

/// [`recessed_disc`](crate::recessed_disc) for an ellipse: 1/J = 1/J₀ + (L + 1/K)/πab, with J₀ from
/// [`lone_ellipse`]. It is up to 4% high.
pub fn recessed_ellipse(
    semi_axes: [f64; 2],
    reactivity: f64,
    depth: f64,
) -> Result<Estimate, FormulaError> {
    let ellipse = shape(semi_axes)?;
    let own = own_resistance(ellipse.disc().radius, [reactivity, depth])?;
    Ok(Estimate::new(
        (0.25 / ellipse.capture_radius() + own).recip(),
    ))
}

/// [`stomatal_conductance`] for an ellipse, with its exact correction at each end: 1/J = T/πab + 2/J₀.
/// It is up to 3% high.
pub fn slit_conductance(semi_axes: [f64; 2], thickness: f64) -> Result<Estimate, FormulaError> {
    Ok(recessed_ellipse(semi_axes, f64::INFINITY, 0.5 * thickness)?.halved())
}

/// Parlange and Waggoner's flux through one stoma: 1/J = T/πab + log(4a/b)/πa.
///
/// Their end correction is the exact one's limit for a slender slit. It is up to 15% high for a round
/// pore, and up to 4% from an aspect of 5.
pub fn parlange_waggoner(semi_axes: [f64; 2], thickness: f64) -> Result<Estimate, FormulaError> {
    let with_exact_ends = slit_conductance(semi_axes, thickness)?;
    let ellipse = shape(semi_axes)?;
    let resistance = thickness / ellipse.semi_minor + (4.0 * ellipse.aspect()).ln();
    Ok(with_exact_ends.approximated_by(PI * ellipse.semi_major / resistance))
}

/// Franks and Farquhar's g_max for one stoma of the area A = πab: J = A/(T + (π/2)√(A/π)).
///
/// It takes the stoma for the disc of its area, and so is low for a slit in a thin membrane: by up to
/// 14% at an aspect of 5, and 38% at 20.
pub fn franks_farquhar(semi_axes: [f64; 2], thickness: f64) -> Result<Estimate, FormulaError> {
    let with_exact_ends = slit_conductance(semi_axes, thickness)?;
    let flux = stomatal_conductance(shape(semi_axes)?.disc().radius, thickness)?.value();
    Ok(with_exact_ends.approximated_by(flux))
}
