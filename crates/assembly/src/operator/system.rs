//! The operator: the sum of the own blocks, the links, the multipoles and the far field.

use std::sync::Arc;

use num_complex::Complex64;
use poreflux_kernels::Kernel;

use super::far::{FarImages, ImageSum, TreeSum};
use super::links::Links;
use super::{Density, Geometry, LinkPlan, ModeWeights, Survey, near};
use crate::SolveError;
use crate::calibration::decay::FADED;
use crate::calibration::sums::ROUGHEST;
use crate::monitor::Monitor;
use crate::pore::{Demand, Own, Shape};
use crate::sites::Sites;
use crate::space::{self, Space, largest};

pub struct Operator {
    pub geometry: Arc<Geometry>,
    pub kernel: Arc<dyn Kernel>,
    pub shapes: Vec<Shape>,
    pub demand: Demand,
    pub weights: ModeWeights,
    pub images: Option<FarImages>,
    pub space: Space,
    pub own: Own,
    pub survey: Survey,
    pub links: Links,
}

/// Memory that serves one application after another. Fresh pages would take a tenth of their time.
#[derive(Default)]
pub struct Workspace {
    modes: Vec<Complex64>,
    moments: near::Memory,
}

impl Operator {
    /// An operator with no degrees yet. It needs [`set_space`](Self::set_space) and [`link`](Self::link).
    pub fn new(
        geometry: Arc<Geometry>,
        kernel: Arc<dyn Kernel>,
        shapes: Vec<Shape>,
        weights: ModeWeights,
        demand: Demand,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let sites = &geometry.sites;
        let images = monitor.phase("tree", || {
            sites
                .cell
                .as_ref()
                .map(|cell| FarImages::new(cell, &*kernel))
                .transpose()
        })??;
        monitor.report("own blocks", 0.0);
        let own = monitor.phase("own blocks", || {
            Own::new(&*kernel, &shapes, demand, monitor)
        })??;
        Ok(Self {
            geometry,
            kernel,
            shapes,
            demand,
            weights,
            images,
            space: Space::new(Vec::new()),
            own,
            survey: Survey::default(),
            links: Links::default(),
        })
    }

    pub fn sites(&self) -> &Sites {
        &self.geometry.sites
    }

    /// Changes the degrees, and solves the pores' own problems for them.
    pub fn set_space(&mut self, space: Space, monitor: &Monitor) -> Result<(), SolveError> {
        if space != self.space {
            monitor.report("own blocks", 0.0);
            monitor.phase("own blocks", || {
                self.own
                    .solve(&*self.kernel, &self.shapes, &space, self.demand, monitor)
            })??;
            self.space = space;
        }
        Ok(())
    }

    /// Links the pairs that `survey` sets aside.
    pub fn link(
        &mut self,
        survey: Survey,
        plan: LinkPlan,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let previous = std::mem::take(&mut self.links);
        let links = || {
            Links::new(
                plan,
                (self.sites(), &*self.kernel),
                (&survey, &self.space),
                previous,
                monitor,
            )
        };
        self.links = monitor.phase("pair blocks", links)??;
        self.survey = survey;
        Ok(())
    }

    pub fn density(&self, unknowns: &[Complex64]) -> Density<'_> {
        Density::new(self.sites(), &self.space, &self.own, unknowns, Vec::new())
    }

    /// A pore's radius over the length 1/z in which particles decay.
    pub fn screening(&self, pore: usize) -> f64 {
        self.shapes[pore].radius * self.kernel.decay_rate().sqrt()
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

    /// Sets `tested` to the operator times `unknowns`, with potentials good to about `error`.
    ///
    /// The error is absolute, so the small corrections of later iterations cost less.
    pub fn apply(
        &self,
        unknowns: &[Complex64],
        error: f64,
        tested: &mut [Complex64],
        workspace: &mut Workspace,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let (sites, space, kernel) = (self.sites(), &self.space, &*self.kernel);
        let (density, needs, error, mut evaluations) = monitor.phase("near sums", || {
            space.for_each(tested, |_, tested| tested.fill(Complex64::ZERO));
            let density = Density::new(
                sites,
                space,
                &self.own,
                unknowns,
                std::mem::take(&mut workspace.modes),
            );
            let mut precision = sites.largest_near(&density.levels());
            let error = error
                .min(ROUGHEST * largest(precision.iter().copied()))
                .max(f64::MIN_POSITIVE);
            precision.iter_mut().for_each(|level| *level /= error);
            let needs = self
                .geometry
                .near
                .needs((sites, kernel), &self.survey, &precision);
            let pairs = self.geometry.near.add(
                (kernel, &self.survey, &needs),
                &density,
                (&precision, error),
                tested,
                &mut workspace.moments,
                monitor,
            );
            (density, needs, error, pairs)
        })?;
        monitor.phase("close pairs", || {
            self.links.add(&density, (error, &needs), tested, monitor)
        })?;
        monitor.phase("far sums", || {
            if sites.summed_fast {
                let sum = TreeSum::new(
                    &sites.tree,
                    &sites.all,
                    &density,
                    &self.weights,
                    [error, kernel.fading()],
                    monitor,
                );
                if kernel.fading() == 0.0 || sum.plan.largest_potential() > FADED * error {
                    evaluations += sum.add(kernel, tested);
                }
            }
            if let Some(images) = &self.images {
                ImageSum::new(images, &density, &self.weights, error, monitor).add(
                    space,
                    &density.modes,
                    tested,
                );
            }
        })?;
        monitor.work().kernel_evaluations += evaluations + self.links.count() as u64;
        monitor.phase("own blocks", || {
            space.for_each(tested, |pore, tested| {
                self.own.test(pore, space.degree(pore), tested);
                space::add_all(tested, 1.0, &unknowns[space.range(pore)]);
            });
        })?;
        workspace.modes = density.modes;
        Ok(())
    }
}
