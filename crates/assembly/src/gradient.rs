//! The load of a concentration that is 1 + g·x far away.

use poreflux_geometry::{PoreSet, Surface};

use crate::accuracy::Measure;
use crate::galerkin::Imposed;
use crate::solution::Response;
use crate::space::largest;
use crate::surface::Vector;
use crate::{Options, SolveError};

/// A reflecting sphere steepens a gradient along its surface by this factor.
const ON_A_SPHERE: f64 = 1.5;

pub struct Gradient {
    /// The concentration that the surface would have without its pores, over `scale`.
    pub load: Imposed,
    pub scale: f64,
}

/// The least and the greatest of g·x on a pore.
fn extremes(pores: &PoreSet, pore: usize, slope: Vector) -> [f64; 2] {
    let centre = Vector::from(pores.pores()[pore].centre);
    let size = slope.norm();
    let Surface::Sphere { radius } = pores.surface() else {
        let reach = size * pores.reach(pore, [slope.x / size, slope.y / size]);
        return [-reach, reach].map(|own| slope.dot(&centre) + own);
    };
    let opening = 2.0 * (0.5 * pores.pores()[pore].radius / radius).asin();
    [opening, -opening].map(|own| {
        size * radius
            * (slope.angle(&centre) + own)
                .clamp(0.0, std::f64::consts::PI)
                .cos()
    })
}

impl Gradient {
    /// `None` where the options have no gradient, or one of zero.
    pub fn new(pores: &PoreSet, options: &Options) -> Result<Option<Self>, SolveError> {
        let Some(gradient) = options
            .gradient
            .map(Vector::from)
            .filter(|own| own.norm() != 0.0)
        else {
            return Ok(None);
        };
        let slope = match pores.surface() {
            _ if !gradient.norm().is_finite() => return Err(SolveError::BadGradient),
            Surface::Sphere { .. } => ON_A_SPHERE * gradient,
            _ if gradient.z != 0.0 => return Err(SolveError::BadGradient),
            _ => gradient,
        };
        let ranges: Vec<_> = (0..pores.len())
            .map(|pore| extremes(pores, pore, slope))
            .collect();
        if let Some(index) = ranges.iter().position(|range| range[0] < -1.0) {
            return Err(SolveError::NegativeConcentration { index });
        }
        let scale = largest(ranges.iter().map(|range| 1.0 + range[1]));
        let levels = pores
            .pores()
            .iter()
            .map(|pore| (1.0 + slope.dot(&Vector::from(pore.centre))) / scale);
        Ok(Some(Self {
            load: Imposed {
                slope: Some(slope / scale),
                ..Imposed::levels(levels.collect(), Measure::Flux)
            },
            scale,
        }))
    }
}

/// The flux under a gradient is the product of two loads, and errs by the root of their energies' errors.
/// This is its relative error over theirs.
pub fn amplification(unit_flux: f64, response: &Response) -> f64 {
    let energy = response.conductances[response.conductances.len() - 1];
    ((unit_flux * energy).sqrt() / response.conductances[0]).max(1.0)
}
