//! The periodic images that are not sites, as one kernel that is smooth across the cell.

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use num_complex::Complex64;
use poreflux_fmm::{Cloud, Patch};
use poreflux_kernels::{Ewald, Kernel};

use super::Stencil;
use crate::SolveError;
use crate::calibration::sums::{IMAGE_MARGIN, NEAREST_IMAGES};
use crate::monitor::Monitor;
use crate::operator::{Density, ModeWeights};
use crate::sites::{Cell, Sites};
use crate::space::Space;

/// The accuracies that patches are made for, as ln(1/accuracy). Each costs about twice the one before.
const GRADES: [f64; 5] = [13.0, 20.0, 26.0, 31.0, f64::INFINITY];

pub struct FarImages {
    kernel: Arc<dyn Kernel>,
    ewald: Ewald,
    gap: f64,
    /// For each grade, what sums their Green's function over the pores of the cell.
    patches: [OnceLock<Patch>; GRADES.len()],
}

impl FarImages {
    pub fn new(cell: &Cell, kernel: Arc<dyn Kernel>) -> Result<Self, SolveError> {
        Ok(Self {
            ewald: kernel
                .lattice_sum(cell.vectors)
                .ok_or(SolveError::CellTooNarrow)?,
            kernel,
            gap: cell.gap(),
            patches: Default::default(),
        })
    }

    /// One that has this accuracy.
    fn patch(&self, cell: &Cell, accuracy: f64) -> &Patch {
        let grade = GRADES[..GRADES.len() - 1].partition_point(|grade| *grade < -accuracy.ln());
        if let Some(patch) = self.patches[grade..].iter().find_map(OnceLock::get) {
            return patch;
        }
        // Threads that wait for it could be asked to help with it, so each makes its own.
        let room = [self.gap / cell.tile_length(), (-GRADES[grade]).exp()];
        let patch = Patch::even(cell.corners, cell.tiles, room, |x| self.green(cell, x));
        self.patches[grade].get_or_init(|| patch)
    }

    fn green(&self, cell: &Cell, x: [f64; 2]) -> f64 {
        // The nearest lattice point is a near image, or else no nearer than the gap. Leaving
        // its term out of both sums avoids a difference of two large numbers.
        let offset = cell.nearest_image(x);
        let distance = offset[0].hypot(offset[1]);
        let distances = cell.shifts.iter().map(|s| (x[0] - s[0]).hypot(x[1] - s[1]));
        let mut distances: Vec<f64> = distances.collect();
        distances.sort_by(|a, b| b.total_cmp(a));
        let nearest = if distance < 0.5 * self.gap {
            distances.pop();
            0.0
        } else {
            self.kernel.on_surface(distance)
        };
        let near: f64 = distances.iter().map(|&mu| self.kernel.on_surface(mu)).sum();
        (self.ewald.regular(offset) + nearest - near) / TAU
    }

    /// The size of the potential that the nearest of them make, for a charge in each cell.
    pub fn potential(&self, charge: f64) -> f64 {
        NEAREST_IMAGES * charge / (TAU * self.gap)
    }
}

/// The sum over the far images, planned for densities up to a given size.
pub struct ImageSum<'a> {
    sites: &'a Sites,
    patch: &'a Patch,
    stencils: Vec<&'static Stencil>,
    accuracy: f64,
}

impl<'a> ImageSum<'a> {
    pub fn new(
        (images, cell): (&'a FarImages, &Cell),
        density: &Density<'a>,
        weights: &ModeWeights,
        error: f64,
        monitor: &Monitor,
    ) -> Self {
        let sites = density.sites;
        let dynamic_range = images.potential(density.total_charge()) / error;
        let stencil = |pore: usize| {
            let site = sites.pore(pore);
            Stencil::in_potential(
                site,
                weights,
                dynamic_range,
                sites.image_falloff(site.radius),
                monitor,
            )
        };
        let accuracy = (IMAGE_MARGIN * dynamic_range).recip();
        Self {
            sites,
            patch: images.patch(cell, accuracy),
            stencils: (0..sites.len()).map(stencil).collect(),
            accuracy,
        }
    }

    /// `modes` and `tested` may be blocks of loads.
    pub fn add(&self, space: &Space, modes: &[Complex64], tested: &mut [Complex64]) {
        let sites = self.sites;
        let loads = modes.len() / space.len();
        let mut cloud = Cloud::default();
        for load in 0..loads {
            cloud.clear();
            for (pore, stencil) in self.stencils.iter().enumerate() {
                let modes = &modes[space.range_in_block(pore, load, loads)];
                stencil.draw(
                    (sites.curvature, sites.pore(pore)),
                    (modes, 1),
                    1.0,
                    &mut cloud,
                );
            }
            self.patch.sum_to(&mut cloud, self.accuracy);
            let mut values = cloud.values();
            for (pore, stencil) in self.stencils.iter().enumerate() {
                let tested = &mut tested[space.range_in_block(pore, load, loads)];
                stencil.test(sites.pore(pore), &mut values, (tested, 1));
            }
        }
    }
}
