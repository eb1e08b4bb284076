//! Pores that react at a finite rate or have depth, as resistances in series.
//!
//! A reactivity is K/D, an inverse length, and may be infinite.

use std::f64::consts::PI;

use crate::error::positive;
use crate::{Coverage, Estimate, FormulaError};

/// A pore's own resistance, beyond that of the approach to it.
pub(crate) fn own_resistance(
    radius: f64,
    [reactivity, depth]: [f64; 2],
) -> Result<f64, FormulaError> {
    positive("pore radius", radius)?;
    if reactivity != f64::INFINITY {
        positive("reactivity", reactivity)?;
    }
    if depth != 0.0 {
        positive("depth", depth)?;
    }
    Ok((depth + reactivity.recip()) / (PI * radius * radius))
}

/// Zwanzig and Szabo's flux to one reactive disc: 1/J = 1/4a + 1/(πa²K). It is up to 4% high.
pub fn zwanzig_szabo(radius: f64, reactivity: f64) -> Result<Estimate, FormulaError> {
    recessed_disc(radius, reactivity, 0.0)
}

/// The flux to one disc at the floor of a channel: 1/J = 1/4a + (L + 1/K)/πa².
///
/// With an absorbing floor this is Bond's formula, which is up to 3% high. Otherwise it is up to 4% high.
pub fn recessed_disc(radius: f64, reactivity: f64, depth: f64) -> Result<Estimate, FormulaError> {
    Ok(Estimate::new(
        (0.25 / radius + own_resistance(radius, [reactivity, depth])?).recip(),
    ))
}

/// The flux through one channel in a membrane, with an end correction on each side: πa²/(T + πa/2).
/// Times the pores per area, it is the stomatal conductance. It is up to 3% high for a lone pore.
pub fn stomatal_conductance(radius: f64, thickness: f64) -> Result<Estimate, FormulaError> {
    Ok(Estimate::new(
        0.5 * recessed_disc(radius, f64::INFINITY, 0.5 * thickness)?.value(),
    ))
}

/// [`berg_purcell`](crate::berg_purcell) with each pore's flux from [`recessed_disc`]:
/// 1/J = 1/4πR + 1/(N J₁).
pub fn berg_purcell_in_series(
    coverage: &Coverage,
    reactivity: f64,
    depth: f64,
) -> Result<Estimate, FormulaError> {
    let radius = coverage.epsilon * coverage.sphere_radius;
    Ok(coverage.in_series(
        1.0,
        4.0 * radius * own_resistance(radius, [reactivity, depth])?,
    ))
}

impl Coverage {
    /// The flux when the pores' resistance is `approach` + `own` times 1/(4Na).
    pub(crate) fn in_series(&self, approach: f64, own: f64) -> Estimate {
        let share = PI / (PI * (approach + own) + self.count as f64 * self.epsilon);
        // Zwanzig's factor stands for a part of the room that evenly spread pores give each other.
        let omitted = (self.neglected() - (1.0 - approach)) * share;
        self.flux(approach + own).omitting_in_series(omitted)
    }
}
