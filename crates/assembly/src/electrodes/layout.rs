//! Flux densities in full: the cubic families of all pores as one vector, whose norm is the density's.

use std::ops::Range;

use crate::calibration::electrodes::{RIM_FUNCTIONS, SPARE_FUNCTIONS};
use crate::pore::{Families, MASS};
use crate::space::{Space, starts};

/// A uniform density of unit norm in the first two functions of order 0, which span it.
pub const UNIFORM: [f64; 2] = [0.866_025_403_784_438_6, 0.5];

/// For each pore, its orders in turn, and for each of those the cosines and then any sines.
pub struct Layout {
    /// The degree up to which other pores see each one.
    pub space: Space,
    /// The families of the highest degree. A lower one has their first functions.
    pub families: Families,
    rim_functions: usize,
    starts: Vec<usize>,
}

/// One order's cosines, or its sines, on one pore.
pub struct Harmonic {
    pub order: usize,
    pub is_sine: bool,
    pub places: Range<usize>,
}

fn count(rim_functions: usize, degree: usize, order: usize) -> usize {
    3 * (degree - order) / 2
        + if order == 0 {
            rim_functions
        } else {
            SPARE_FUNCTIONS
        }
}

impl Layout {
    pub fn new(space: Space, tolerance: f64) -> Self {
        let rim_functions = (RIM_FUNCTIONS * tolerance.powf(-1.0 / 6.0)).ceil() as usize;
        let counts =
            |degree: usize| (0..=degree).map(move |order| count(rim_functions, degree, order));
        let length = |pore: usize| {
            let degree = space.degree(pore);
            2 * counts(degree).sum::<usize>() - count(rim_functions, degree, 0)
        };
        Self {
            families: Families::cubic(space.max_degree(), counts(space.max_degree())),
            starts: starts((0..space.pores()).map(length)),
            rim_functions,
            space,
        }
    }

    pub fn len(&self) -> usize {
        self.starts[self.space.pores()]
    }

    pub fn range(&self, pore: usize) -> Range<usize> {
        self.starts[pore]..self.starts[pore + 1]
    }

    pub fn harmonics(&self, pore: usize) -> impl Iterator<Item = Harmonic> {
        let degree = self.space.degree(pore);
        let mut end = self.starts[pore];
        (1..2 * degree + 2).map(move |index| {
            let start = end;
            end += count(self.rim_functions, degree, index / 2);
            Harmonic {
                order: index / 2,
                is_sine: index > 1 && index % 2 == 1,
                places: start..end,
            }
        })
    }
}

/// The norm of one function of a cubic family on a pore, which a coefficient is multiplied by here.
pub fn norm(order: usize, radius: f64) -> f64 {
    (MASS * poreflux_basis::modes::angular_norm(order) / radius).sqrt()
}

/// The uniform part of a pore's density, as a multiple of [`UNIFORM`].
pub fn uniform_part(density: &[f64]) -> f64 {
    UNIFORM[0] * density[0] + UNIFORM[1] * density[1]
}

pub fn add_uniform(density: &mut [f64], amount: f64) {
    density[0] += amount * UNIFORM[0];
    density[1] += amount * UNIFORM[1];
}
