//! The periodic images that are not sites, as one kernel that is smooth across the cell.

use std::f64::consts::TAU;

use num_complex::Complex64;
use poreflux_fmm::{Cloud, Patch};
use poreflux_kernels::Kernel;

use super::Stencil;
use crate::SolveError;
use crate::calibration::sums::{IMAGE_MARGIN, NEAREST_IMAGES};
use crate::monitor::Monitor;
use crate::operator::{Density, ModeWeights};
use crate::sites::{Cell, Sites};
use crate::space::Space;

pub struct FarImages {
    /// Sums their Green's function over the pores of the cell.
    patch: Patch,
    gap: f64,
}

impl FarImages {
    pub fn new(cell: &Cell, kernel: &dyn Kernel) -> Result<Self, SolveError> {
        let ewald = kernel
            .lattice_sum(cell.vectors)
            .ok_or(SolveError::CellTooNarrow)?;
        let gap = cell.gap();
        let far = |x: [f64; 2]| {
            // The nearest lattice point is a near image, or else no nearer than the gap. Leaving
            // its term out of both sums avoids a difference of two large numbers.
            let offset = cell.nearest_image(x);
            let distance = offset[0].hypot(offset[1]);
            let mut distances: Vec<f64> = cell
                .shifts
                .iter()
                .map(|s| (x[0] - s[0]).hypot(x[1] - s[1]))
                .collect();
            distances.sort_by(|a, b| b.total_cmp(a));
            let nearest = if distance < 0.5 * gap {
                distances.pop();
                0.0
            } else {
                kernel.on_surface(distance)
            };
            let near: f64 = distances.iter().map(|&mu| kernel.on_surface(mu)).sum();
            (ewald.regular(offset) + nearest - near) / TAU
        };
        Ok(Self {
            patch: Patch::tiled(cell.corners[0], cell.corners[1], cell.tiles, far),
            gap,
        })
    }

    /// The size of the potential that the nearest of them make, for a charge in each cell.
    pub fn potential(&self, charge: f64) -> f64 {
        NEAREST_IMAGES * charge / (TAU * self.gap)
    }
}

/// The sum over the far images, planned for densities up to a given size.
pub struct ImageSum<'a> {
    sites: &'a Sites,
    images: &'a FarImages,
    stencils: Vec<&'static Stencil>,
    accuracy: f64,
}

impl<'a> ImageSum<'a> {
    pub fn new(
        images: &'a FarImages,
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
        Self {
            sites,
            images,
            stencils: (0..sites.len()).map(stencil).collect(),
            accuracy: (IMAGE_MARGIN * dynamic_range).recip(),
        }
    }

    pub fn add(&self, space: &Space, modes: &[Complex64], tested: &mut [Complex64]) {
        let sites = self.sites;
        let mut cloud = Cloud::default();
        for (pore, stencil) in self.stencils.iter().enumerate() {
            stencil.draw(
                sites.curvature,
                sites.pore(pore),
                &modes[space.range(pore)],
                1.0,
                &mut cloud,
            );
        }
        self.images.patch.sum_to(&mut cloud, self.accuracy);
        let mut values = cloud.values();
        for (pore, stencil) in self.stencils.iter().enumerate() {
            stencil.test(
                sites.pore(pore),
                &mut values,
                &mut tested[space.range(pore)],
            );
        }
    }
}
