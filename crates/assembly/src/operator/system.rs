//! The operator: the sum of the own blocks, the links, the multipoles and the far field.

use std::ops::Deref;

use num_complex::Complex64;

use super::far::{ImageSum, TreeSum};
use super::links::Links;
use super::{Density, Discretisation, LinkPlan, near};
use crate::SolveError;
use crate::calibration::decay::FADED_SHARE;
use crate::calibration::sums::ROUGHEST_IMAGE;
use crate::monitor::Monitor;
use crate::space::{self, largest};

/// A discretisation whose close pairs are linked, at its degrees.
pub struct Operator {
    pores: Discretisation,
    pub links: Links,
}

impl Deref for Operator {
    type Target = Discretisation;

    fn deref(&self) -> &Discretisation {
        &self.pores
    }
}

/// Memory that serves one application after another. Fresh pages would take a tenth of their time.
#[derive(Default)]
pub struct Workspace {
    modes: Vec<Complex64>,
    moments: near::Memory,
}

impl Operator {
    pub fn new(
        pores: Discretisation,
        plan: LinkPlan,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let mut operator = Self {
            pores,
            links: Links::default(),
        };
        operator.refine(plan, monitor)?;
        Ok(operator)
    }

    /// Takes on a plan's degrees and links. Blocks that serve again are kept.
    pub fn refine(&mut self, plan: LinkPlan, monitor: &Monitor) -> Result<(), SolveError> {
        self.pores.refine(&plan.space, monitor)?;
        let previous = std::mem::take(&mut self.links);
        let links = || Links::new(plan, self.sites(), &*self.kernel, previous, monitor);
        self.links = monitor.phase("pair blocks", links)??;
        Ok(())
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
        let sites = self.sites();
        let space = &self.space;
        let kernel = &*self.kernel;
        let (density, needs, error, mut evaluations) = monitor.phase("near sums", || {
            space.for_each(tested, |_, tested| tested.fill(Complex64::ZERO));
            let density = Density::new(
                sites,
                space,
                &self.own,
                unknowns,
                std::mem::take(&mut workspace.modes),
            );
            let mut dynamic_range = sites.largest_near(&density.self_potentials());
            let error = error
                .min(ROUGHEST_IMAGE * largest(dynamic_range.iter().copied()))
                .max(f64::MIN_POSITIVE);
            dynamic_range
                .iter_mut()
                .for_each(|self_potential| *self_potential /= error);
            let needs =
                self.geometry
                    .near
                    .needs((sites, kernel), &self.links.near_pairs, &dynamic_range);
            let pairs = self.geometry.near.add(
                (kernel, &self.links.near_pairs, &needs),
                &density,
                (&dynamic_range, error),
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
                if kernel.fading() == 0.0 || sum.plan.largest_potential() > FADED_SHARE * error {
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
