//! The modes of the Laplacian on a round pore's cross-section.
//!
//! With no slope at the wall, a channel's impedance is diagonal on them. With no value there, they give
//! the half-space's block under decay. A sum over the Bessel functions converges slowly, so the modes are
//! found within a larger radial family instead, by the Rayleigh–Ritz method for the inverse of the
//! Laplacian. Either operator is a concave function of that inverse, so this only overstates it.

use std::sync::Arc;

use ndarray::{Array1, Array2, Axis, s};
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::{Radial, rule};

use super::Rim;
use crate::SolveError;
use crate::kept::Kept;
use crate::linear::singular_values;

/// The uniform mode has no wavenumber. It stands here with the scale of the next, about 1/3.83,
/// which keeps the block well conditioned. The rest of its impedance is a resistance in series.
pub const UNIFORM_SCALE: f64 = 0.25;

/// ∫ q² r dr, for each function of a cubic family.
pub const MASS: f64 = 1.5;

/// Gauss points between two neighbouring nodes, where a function turns by less than π.
const BETWEEN_NODES: usize = 10;

/// Sizes are rounded up to one of this many in each octave, so that more problems share their modes.
const SIZES_PER_OCTAVE: usize = 8;

/// The inverse of √(k² + z²), for a mode of the wavenumber k = 1/`scale` under decay.
pub fn screened(scale: f64, az: f64) -> f64 {
    match az > 0.0 {
        true => (scale.powi(-2) + az * az).sqrt().recip(),
        false => scale,
    }
}

/// What the modes do at the wall.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wall {
    Reflecting,
    Absorbing,
}

pub struct CrossSection {
    /// The inverse wavenumbers, and a row of coefficients for each.
    pub scales: Vec<f64>,
    pub modes: Array2<f64>,
    /// The coefficients of rʲ in the modes.
    pub harmonic: Array1<f64>,
}

impl CrossSection {
    /// The modes of one order among at least `size` functions.
    pub fn shared(wall: Wall, order: usize, size: usize) -> Result<Arc<Self>, SolveError> {
        static KEPT: Kept<(Wall, usize, usize), CrossSection> = Kept::new();
        let size =
            size.next_multiple_of((size.next_power_of_two() / (2 * SIZES_PER_OCTAVE)).max(1));
        KEPT.get((wall, order, size), || {
            let section = Self::new(wall, order, size)?;
            let numbers = section.modes.len();
            Ok((section, numbers))
        })
    }

    /// With G(r) = ∫ q (ρ/r)^j ρ dρ/r from 0 to r, the energy of q under the inverse Laplacian is
    /// ∫ G² r dr, and G(1)²/j more if the wall reflects. The scales are the singular values of that sum of squares.
    fn new(wall: Wall, order: usize, size: usize) -> Result<Self, SolveError> {
        let family = Radial::cubic(order, size);
        let nodes = rule::gauss(family.count() + 3 * order / 2 + 16);
        let panel = rule::gauss(BETWEEN_NODES);
        let mut inner = [1.0, 0.0];
        let mut roots = Array2::zeros((family.count(), nodes.len() + 1));
        let mut flux = Array1::<f64>::zeros(family.count());
        let outward = || {
            nodes
                .iter()
                .rev()
                .map(|&(t, weight)| (Rim::Cubic.at(t), weight))
        };
        for (index, (([t, r], _), _)) in outward().chain([(Rim::Cubic.at(0.0), 0.0)]).enumerate() {
            let width = inner[0] - t;
            let (points, areas): (Vec<_>, Vec<_>) = panel
                .iter()
                .map(|(x, _)| Rim::Cubic.at(t + width * x))
                .unzip();
            flux *= (inner[1] / r).powi(order as i32);
            let values = from_rows(family.tabulate(&points), points.len());
            for (node, column) in values.axis_iter(Axis(1)).enumerate() {
                let weight = width * panel[node].1 * areas[node];
                flux.scaled_add(weight * (points[node][1] / r).powi(order as i32), &column);
            }
            roots.column_mut(index).assign(&(&flux / r));
            inner = [t, r];
        }
        for (index, (([t, r], area), weight)) in outward().enumerate() {
            let mut column = roots.column_mut(index);
            if order == 0 && wall == Wall::Reflecting {
                column.scaled_add(-r, &flux);
            }
            column *= (weight * area * t).sqrt();
        }
        let mut rim = roots.slice_mut(s![.., -1]);
        rim *= match (wall, order) {
            (Wall::Absorbing, _) => 0.0,
            (Wall::Reflecting, 0) => UNIFORM_SCALE * 2_f64.sqrt(),
            (Wall::Reflecting, _) => (order as f64).sqrt().recip(),
        };
        let (scales, modes) =
            singular_values(&(roots / MASS.sqrt())).ok_or(SolveError::Breakdown)?;
        Ok(Self {
            scales,
            harmonic: modes.times_vector(&flux) / MASS.sqrt(),
            modes,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wavenumbers_are_the_zeros_of_the_bessel_functions_slopes() {
        // Abramowitz and Stegun, table 9.5.
        for (order, zeros) in [
            (0, [3.831_705_970_2, 4.0, 7.015_586_669_8]),
            (1, [1.841_183_781_3, 5.331_442_773_5, 8.536_316_366_3]),
        ] {
            let mut scales = CrossSection::new(Wall::Reflecting, order, 30)
                .unwrap()
                .scales;
            scales.sort_by(|a, b| b.total_cmp(a));
            assert!(
                scales
                    .iter()
                    .zip(zeros)
                    .all(|(scale, zero)| (scale * zero - 1.0).abs() < 1e-10),
                "{scales:?}"
            );
        }
    }
}
