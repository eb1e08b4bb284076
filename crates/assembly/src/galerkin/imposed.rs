//! A potential that is imposed on the pores besides the unit one: a level on each, and perhaps a slope.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use poreflux_basis::modes::{self, slot};
use poreflux_basis::rule;

use crate::accuracy::Measure;
use crate::operator::Discretisation;
use crate::surface::Vector;

/// A cap's tangential coordinate is no polynomial. These rings beyond its degree integrate it to
/// rounding up to a chord of 1.9, and past that its degree is high anyway.
const SPARE_RINGS: usize = 24;

/// Nowhere on the pores is it much above 1 in size.
pub struct Imposed {
    /// Its value at each centre, in the input's order.
    pub levels: Vec<f64>,
    /// Its gradient in space, per unit of the input's length.
    pub slope: Option<Vector>,
    /// Whether each pore's flux is wanted, or only the conductances.
    pub measure: Measure,
    /// Errors are relative to its energy, or to this flux if that is more.
    pub least_energy: f64,
}

impl Imposed {
    /// One that is constant on each pore.
    pub fn levels(levels: Vec<f64>, measure: Measure) -> Self {
        Self {
            levels,
            slope: None,
            measure,
            least_energy: 0.0,
        }
    }

    /// Tested with the ideal densities.
    pub(super) fn tested(&self, pores: &Discretisation) -> Vec<Complex64> {
        let sites = pores.sites();
        let mut right = pores.space.zeros();
        pores.space.for_each(&mut right, |pore, tested| {
            if let Some(slope) = self.slope {
                test_slope(pores, pore, slope * sites.unit, tested);
            }
            tested[0].re += self.levels[sites.input_index(pore)] * pores.first_flux(pore);
        });
        right
    }
}

/// Sets `tested` to a linear potential that is 0 at the pore's centre.
fn test_slope(pores: &Discretisation, pore: usize, slope: Vector, tested: &mut [Complex64]) {
    let curvature = pores.sites().curvature;
    let site = pores.sites().pore(pore);
    let degree = pores.space.degree(pore);
    let spare = if curvature.is_round() { SPARE_RINGS } else { 1 };
    let rings = rule::rings(degree + spare);
    let heights: Vec<_> = rings.iter().map(|ring| modes::at_height(ring.0)).collect();
    let amounts = [
        Complex64::from(-TAU * slope.dot(&site.centre)),
        PI * site.axes().shadow(site.tangential(slope)) / site.radius,
    ];
    for (order, amount) in amounts.into_iter().enumerate().take(degree + 1) {
        let profile = |(&(_, weight), &[_, r]): (&(f64, f64), &[f64; 2])| {
            let (along, depth) = curvature.embed((site.radius * r).into());
            weight * [depth, along.re][order]
        };
        let profile: Vec<f64> = rings.iter().zip(&heights).map(profile).collect();
        let table = modes::tabulate(degree, order, &heights);
        for (radial, row) in table.chunks(rings.len()).enumerate() {
            let integral: f64 = row.iter().zip(&profile).map(|(a, b)| a * b).sum();
            tested[slot(order, radial)] = site.radius.sqrt() * integral * amount;
        }
    }
    pores.own.test(pore, degree, tested);
}
