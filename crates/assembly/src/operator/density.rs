//! A flux density as other pores see it, with its size on each pore.

use num_complex::Complex64;
use rayon::prelude::*;

use crate::calibration::sums::{HIGHER_MODES_FAR, HIGHER_MODES_NEAR};
use crate::pore::Own;
use crate::sites::Sites;
use crate::space::{self, Space};

pub struct Density<'a> {
    pub sites: &'a Sites,
    pub space: &'a Space,
    pub modes: Vec<Complex64>,
    /// Each pore's self-potential and charge.
    sizes: Vec<[f64; 2]>,
}

impl<'a> Density<'a> {
    /// From the coefficients of the ideal densities. `values` is any memory for the modes.
    pub fn new(
        sites: &'a Sites,
        space: &'a Space,
        own: &Own,
        unknowns: &[Complex64],
        mut values: Vec<Complex64>,
    ) -> Self {
        if values.len() != space.len() {
            values = space.zeros();
        }
        space.for_each(&mut values, |pore, modes| {
            modes.copy_from_slice(&unknowns[space.range(pore)]);
            own.expand(pore, space.degree(pore), modes);
        });
        let size = |pore: usize| {
            let modes = &values[space.range(pore)];
            let first = modes[0].re.abs();
            let rest = space::norm(&modes[1..]);
            let root = 2.0 * sites.pore(pore).radius.sqrt();
            [
                (first + HIGHER_MODES_NEAR * rest) / root,
                root * (first + HIGHER_MODES_FAR * rest),
            ]
        };
        let sizes = (0..sites.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(size)
            .collect();
        Self {
            sites,
            space,
            modes: values,
            sizes,
        }
    }

    pub fn of(&self, pore: usize) -> &[Complex64] {
        &self.modes[self.space.range(pore)]
    }

    /// A pore's *self-potential*: the size of its potential on itself, which is 1 for a lone pore. Higher
    /// modes count more, as they weigh more in a truncated expansion's error.
    #[inline]
    pub fn self_potential(&self, pore: usize) -> f64 {
        self.sizes[pore][0]
    }

    pub fn self_potentials(&self) -> Vec<f64> {
        self.sizes.iter().map(|size| size[0]).collect()
    }

    /// The charge that would act as strongly as a pore, at several radii from it.
    pub fn charge(&self, pore: usize) -> f64 {
        self.sizes[pore][1]
    }

    pub fn total_charge(&self) -> f64 {
        (0..self.sites.len()).map(|pore| self.charge(pore)).sum()
    }
}
