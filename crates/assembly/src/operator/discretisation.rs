//! The pores at one choice of degrees, each with its own problem solved, and not yet linked.

use std::sync::Arc;

use num_complex::Complex64;
use poreflux_kernels::Kernel;

use super::far::FarImages;
use super::{Density, Geometry, ModeWeights};
use crate::SolveError;
use crate::monitor::Monitor;
use crate::pore::{LonePore, Own, OwnTolerance};
use crate::sites::{Probes, Sites};
use crate::space::Space;

pub struct Discretisation {
    pub geometry: Arc<Geometry>,
    pub kernel: Arc<dyn Kernel>,
    pub lone_pores: Vec<LonePore>,
    pub own_tolerance: OwnTolerance,
    pub weights: ModeWeights,
    pub images: Option<FarImages>,
    pub space: Space,
    pub own: Own,
}

impl Discretisation {
    pub fn new(
        geometry: Arc<Geometry>,
        kernel: Arc<dyn Kernel>,
        lone_pores: Vec<LonePore>,
        weights: ModeWeights,
        own_tolerance: OwnTolerance,
        space: Space,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let cell = geometry.sites.cell.as_ref();
        let images = monitor.phase("tree", || {
            cell.map(|cell| FarImages::new(cell, kernel.clone()))
                .transpose()
        })??;
        monitor.report("own blocks", 0.0);
        let own = monitor.phase("own blocks", || {
            Own::new(&*kernel, &lone_pores, &space, own_tolerance, monitor)
        })??;
        Ok(Self {
            geometry,
            kernel,
            lone_pores,
            own_tolerance,
            weights,
            images,
            space,
            own,
        })
    }

    /// With no own problem: the unknowns are the modes, and each own block counts as the identity.
    /// The pores' kinds only say how large their higher modes are.
    pub fn of_modes(
        geometry: Arc<Geometry>,
        kernel: Arc<dyn Kernel>,
        lone_pores: Vec<LonePore>,
        space: Space,
    ) -> Result<Self, SolveError> {
        let cell = geometry.sites.cell.as_ref();
        Ok(Self {
            images: cell
                .map(|cell| FarImages::new(cell, kernel.clone()))
                .transpose()?,
            weights: ModeWeights::new(&geometry, &*kernel, &lone_pores, &Probes::default(), 0.0),
            own_tolerance: OwnTolerance {
                accuracy: 1.0,
                at_rim: None,
                is_degree_fixed: true,
                known_resolution: 0,
            },
            own: Own::of_modes(&lone_pores),
            geometry,
            kernel,
            lone_pores,
            space,
        })
    }

    /// Changes the degrees, and solves the pores' own problems for them.
    pub(super) fn refine(&mut self, space: &Space, monitor: &Monitor) -> Result<(), SolveError> {
        if *space != self.space {
            monitor.report("own blocks", 0.0);
            monitor.phase("own blocks", || {
                self.own.refine(
                    &*self.kernel,
                    &self.lone_pores,
                    space,
                    self.own_tolerance,
                    monitor,
                )
            })??;
            self.space = space.clone();
        }
        Ok(())
    }

    pub fn sites(&self) -> &Sites {
        &self.geometry.sites
    }

    pub fn density(&self, unknowns: &[Complex64]) -> Density<'_> {
        Density::new(
            self.sites(),
            &self.space,
            &self.own,
            &[(unknowns, 1.0)],
            Vec::new(),
        )
    }

    /// A pore's radius over the length 1/z in which particles decay.
    pub fn screening(&self, pore: usize) -> f64 {
        self.lone_pores[pore].radius * self.kernel.decay_rate().sqrt()
    }

    /// The flux of a pore's first unknown.
    pub fn first_flux(&self, pore: usize) -> f64 {
        self.own.fluxes[pore]
    }

    pub fn pore_flux(&self, pore: usize, unknowns: &[Complex64]) -> f64 {
        self.first_flux(pore) * unknowns[self.space.range(pore).start].re
    }

    /// The right-hand side for the potential 1.
    pub fn unit_potential(&self) -> Vec<Complex64> {
        let mut right = self.space.zeros();
        self.space.for_each(&mut right, |pore, modes| {
            modes[0].re = self.first_flux(pore)
        });
        right
    }
}
