//! Formulas for a sphere that need only the number and size of its pores.

use std::f64::consts::PI;

use poreflux_geometry::{PoreSet, Surface};

use crate::error::positive;
use crate::shielding::own_term;
use crate::{Caveat, Estimate, FormulaError};

const HOMOGENIZED_MIN_COUNT: usize = 12;
const HOMOGENIZED_MAX_FRACTION: f64 = 0.3;

/// A sphere with a known number of pores of a known size, in unknown places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coverage {
    pub(crate) count: usize,
    /// The mean pore radius, in units of the sphere's.
    pub(crate) epsilon: f64,
    pub(crate) sphere_radius: f64,
}

impl Coverage {
    /// `count` pores, each with the chord `radius`, on a sphere.
    pub fn new(count: usize, radius: f64, sphere_radius: f64) -> Result<Self, FormulaError> {
        positive("number of pores", count as f64)?;
        let ratio = positive("pore radius", radius)? / positive("sphere radius", sphere_radius)?;
        let epsilon = positive("ratio of the pore radius to the sphere radius", ratio)?;
        let coverage = Self {
            count,
            epsilon,
            sphere_radius,
        };
        match coverage.area_fraction() {
            _ if epsilon >= 2.0 => Err(FormulaError::ChordTooLong {
                chord: radius,
                sphere_radius,
            }),
            area_fraction if area_fraction > 1.0 + 1e-12 => {
                Err(FormulaError::Overfull { area_fraction })
            }
            _ => Ok(coverage),
        }
    }

    /// The count and mean radius of pores on a sphere.
    pub fn of(pores: &PoreSet) -> Result<Self, FormulaError> {
        let Surface::Sphere {
            radius: sphere_radius,
        } = pores.surface()
        else {
            return Err(FormulaError::WrongSurface { needed: "a sphere" });
        };
        let total: f64 = pores
            .pores()
            .iter()
            .map(|pore| pore.radius / sphere_radius)
            .sum();
        Ok(Self {
            count: pores.len(),
            epsilon: total / pores.len() as f64,
            sphere_radius,
        })
    }

    /// The share σ of the sphere that the pores cover, were they all of the mean radius.
    pub fn area_fraction(&self) -> f64 {
        0.25 * self.count as f64 * self.epsilon * self.epsilon
    }

    /// The flux through the pores' resistance, `factor`/(4Na), in series with the 1/(4πR) of the
    /// space around the sphere.
    pub(crate) fn flux(&self, factor: f64) -> Estimate {
        let perimeter = self.count as f64 * self.epsilon;
        let flux = 4.0 * PI * self.sphere_radius * perimeter / (perimeter + PI * factor);
        Estimate::on_sphere(flux, self.sphere_radius)
    }

    /// The share of the pores' resistance that Berg and Purcell leave out.
    pub(crate) fn neglected(&self) -> f64 {
        4.0 / PI * self.area_fraction().sqrt() + own_term(self.epsilon).abs()
    }

    /// The homogenized flux, with `log_factor`/π before the logarithm.
    fn homogenized(&self, log_factor: f64) -> Estimate {
        let root_count = (self.count as f64).sqrt();
        let root_sigma = 0.5 * root_count * self.epsilon;
        // The last term is ε²/(2π√σ), in a form that cannot underflow to 0/0.
        let factor = 1.0 - 4.0 / PI * root_sigma
            + log_factor / PI * ((4.0 * root_sigma).ln() - 1.0)
            + self.epsilon / (PI * root_count);
        self.uniform_cover(self.flux(factor)).require(
            self.area_fraction() <= HOMOGENIZED_MAX_FRACTION,
            Caveat::Crowded {
                limit: HOMOGENIZED_MAX_FRACTION,
            },
        )
    }

    /// Judges a formula that treats the pores as a uniform cover.
    pub(crate) fn uniform_cover(&self, estimate: Estimate) -> Estimate {
        let limit = HOMOGENIZED_MIN_COUNT;
        estimate.require(self.count >= limit, Caveat::FewPores { limit })
    }
}

/// Berg and Purcell's flux, 4πR · Na/(Na + πR).
///
/// It leaves out the sphere's curvature and the room that evenly spread pores give each other.
/// It is in range while those are small beside the whole resistance.
pub fn berg_purcell(coverage: &Coverage) -> Estimate {
    let pores_share = PI / (PI + coverage.count as f64 * coverage.epsilon);
    coverage
        .flux(1.0)
        .omitting(coverage.neglected() * pores_share)
}

/// The homogenized flux to evenly spread equal pores, with ε = a/R:
///
/// 4πR / [1 + (πε/4σ)(1 − (4/π)√σ + (ε/π) log(4√σ/e) + ε²/(2π√σ))]
///
/// In range for at least 12 pores that cover at most 30% of the sphere.
pub fn homogenized(coverage: &Coverage) -> Estimate {
    coverage.homogenized(coverage.epsilon)
}

/// [`homogenized`] as the paper misprints it, with σ/π before the logarithm. For comparison only.
pub fn homogenized_as_printed(coverage: &Coverage) -> Estimate {
    coverage.homogenized(coverage.area_fraction())
}
