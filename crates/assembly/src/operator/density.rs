//! The flux densities of a block of loads as other pores see them, with their size on each pore.

use num_complex::Complex64;

use crate::calibration::sums::{HIGHER_MODES_FAR, HIGHER_MODES_NEAR};
use crate::pore::Own;
use crate::sites::Sites;
use crate::space::{self, Space, largest};

pub struct Density<'a> {
    pub sites: &'a Sites,
    pub space: &'a Space,
    pub loads: usize,
    /// For each pore, one load's modes after another. The memory may go on past the last.
    pub modes: Vec<Complex64>,
    /// Each pore's self-potential and charge, in the load where that is most.
    sizes: Vec<[f64; 2]>,
}

impl<'a> Density<'a> {
    /// From each load's coefficients of the ideal densities, and a factor on them. `modes` is any memory.
    pub fn new(
        sites: &'a Sites,
        space: &'a Space,
        own: &Own,
        loads: &[(&[Complex64], f64)],
        mut modes: Vec<Complex64>,
    ) -> Self {
        let sizes = space.map(space.block_in(&mut modes, loads.len()), |pore, all| {
            let range = space.range(pore);
            let mut sizes = [0.0_f64; 2];
            for (modes, (unknowns, factor)) in all.chunks_exact_mut(range.len()).zip(loads) {
                let each = modes.iter_mut().zip(&unknowns[range.clone()]);
                each.for_each(|(mode, unknown)| *mode = factor * unknown);
                own.expand(pore, space.degree(pore), modes);
                let own = sizes_of(modes, sites.pore(pore).radius);
                // A NaN must not be lost.
                sizes = [0, 1].map(|i| if sizes[i] > own[i] { sizes[i] } else { own[i] });
            }
            sizes
        });
        Self {
            sites,
            space,
            loads: loads.len(),
            modes,
            sizes,
        }
    }

    pub fn block(&self) -> &[Complex64] {
        &self.modes[..self.loads * self.space.len()]
    }

    /// One load's modes after another.
    #[inline]
    pub fn of(&self, pore: usize) -> &[Complex64] {
        let range = self.space.range(pore);
        &self.modes[self.loads * range.start..self.loads * range.end]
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

    pub fn largest_self_potential(&self) -> f64 {
        largest(self.sizes.iter().map(|size| size[0]))
    }

    /// The charge that would act as strongly as a pore, at several radii from it.
    pub fn charge(&self, pore: usize) -> f64 {
        self.sizes[pore][1]
    }

    pub fn total_charge(&self) -> f64 {
        (0..self.sites.len()).map(|pore| self.charge(pore)).sum()
    }
}

fn sizes_of(modes: &[Complex64], radius: f64) -> [f64; 2] {
    let first = modes[0].re.abs();
    let rest = space::norm(&modes[1..]);
    let root = 2.0 * radius.sqrt();
    [
        (first + HIGHER_MODES_NEAR * rest) / root,
        root * (first + HIGHER_MODES_FAR * rest),
    ]
}
