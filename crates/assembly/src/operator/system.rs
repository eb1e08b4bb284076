//! The operator: the sum of the own blocks, the links, the multipoles and the far field.

use std::ops::Deref;

use num_complex::Complex64;
use rayon::prelude::*;

use super::far::{ImageSum, TreeSum};
use super::links::Links;
use super::{Density, Discretisation, LinkPlan, near};
use crate::SolveError;
use crate::calibration::decay::FADED_SHARE;
use crate::calibration::sums::ROUGHEST_IMAGE;
use crate::monitor::Monitor;
use crate::space::{self, largest};

/// The most loads that gain by being summed at once. The moments of more do not stay in the cache.
pub const MOST_LOADS: usize = 8;

/// A load that is 0, or all but, is scaled by no more than this.
const MOST_FACTOR: f64 = 1e100;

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
    pub(super) modes: Vec<Complex64>,
    pub(super) tested: Vec<Complex64>,
    moments: near::Memory,
}

/// One load's part in an application of the operator.
pub struct Product<'a> {
    pub unknowns: &'a [Complex64],
    /// The error allowed in its potentials. It is absolute, so the small corrections of later iterations cost less.
    pub error: f64,
    pub image: &'a mut [Complex64],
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
        let links = || Links::new(plan, self.sites(), &self.kernel, previous, monitor);
        self.links = monitor.phase("pair blocks", links)??;
        Ok(())
    }

    /// Sets each image to the operator times its unknowns. The loads share all that depends on the
    /// pores' places, and the orders that the hardest needs.
    pub fn apply(
        &self,
        products: &mut [Product],
        workspace: &mut Workspace,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let space = &self.space;
        let (density, factors, error) = monitor.phase("near sums", || {
            self.scaled(products, std::mem::take(&mut workspace.modes))
        })?;
        // A block's potentials are summed side by side. One load's need no room of their own.
        let is_block = products.len() > 1;
        let tested = match products {
            [only] => &mut *only.image,
            _ => space.block_in(&mut workspace.tested, factors.len()),
        };
        self.sum((&density, error), tested, &mut workspace.moments, monitor)?;
        workspace.modes = density.modes;
        monitor.phase("own blocks", || {
            for (load, (product, factor)) in products.iter_mut().zip(&factors).enumerate() {
                space.for_each(product.image, |pore, image| {
                    if is_block {
                        let tested =
                            &workspace.tested[space.range_in_block(pore, load, factors.len())];
                        let scale = factor.recip();
                        (image.iter_mut().zip(tested)).for_each(|(to, value)| *to = scale * value);
                    }
                    self.own.test(pore, space.degree(pore), image);
                    space::add_all(image, 1.0, &product.unknowns[space.range(pore)]);
                });
            }
        })
    }

    /// The loads' density, with a factor on each that makes their errors equal, and that error.
    fn scaled(&self, products: &[Product], memory: Vec<Complex64>) -> (Density<'_>, Vec<f64>, f64) {
        let sites = self.sites();
        let space = &self.space;
        let allowed =
            |error: f64, size: f64| error.min(ROUGHEST_IMAGE * size).max(f64::MIN_POSITIVE);
        let errors: Vec<f64> = match products {
            [only] => vec![only.error],
            _ => {
                // Near enough to a self-potential, and known before the modes are.
                let size = |product: &Product, pore: usize| {
                    space::norm(&product.unknowns[space.range(pore)]) * self.first_flux(pore)
                        / (4.0 * sites.pore(pore).radius)
                };
                let error = |own: &Product| {
                    allowed(
                        own.error,
                        largest((0..sites.len()).map(|pore| size(own, pore))),
                    )
                };
                products.par_iter().map(error).collect()
            }
        };
        let error = largest(errors.iter().copied());
        let factors: Vec<f64> = errors
            .iter()
            .map(|own| (error / own).min(MOST_FACTOR))
            .collect();
        let loads = products.iter().zip(&factors);
        let loads: Vec<_> = loads.map(|(own, &factor)| (own.unknowns, factor)).collect();
        let density = Density::new(sites, space, &self.own, &loads, memory);
        let error = allowed(error, density.largest_self_potential());
        (density, factors, error)
    }

    /// Sets `tested` to the density's potential on other pores, to about `error`.
    fn sum(
        &self,
        (density, error): (&Density, f64),
        tested: &mut [Complex64],
        moments: &mut near::Memory,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        let sites = self.sites();
        let kernel = &*self.kernel;
        let near = &self.geometry.near;
        let near_pairs = &self.links.near_pairs;
        let (needs, mut evaluations) = monitor.phase("near sums", || {
            (self.space).for_each(tested, |_, tested| tested.fill(Complex64::ZERO));
            let mut dynamic_range = sites.largest_near(&density.self_potentials());
            dynamic_range.iter_mut().for_each(|own| *own /= error);
            let needs = near.needs((sites, kernel), near_pairs, &dynamic_range);
            let pairs = near.add(
                (kernel, near_pairs, &needs),
                density,
                tested,
                moments,
                monitor,
            );
            (needs, pairs)
        })?;
        monitor.phase("close pairs", || {
            self.links.add(density, (error, &needs), tested, monitor)
        })?;
        monitor.phase("far sums", || {
            if sites.summed_fast {
                let sum = TreeSum::new(
                    &sites.tree,
                    &sites.all,
                    density,
                    &self.weights,
                    [error, kernel.fading()],
                    monitor,
                );
                if kernel.fading() == 0.0 || sum.plan.largest_potential() > FADED_SHARE * error {
                    evaluations += sum.add(kernel, tested);
                }
            }
            if let Some(images) = self.images.as_ref().zip(sites.cell.as_ref()) {
                let sum = ImageSum::new(images, density, &self.weights, error, monitor);
                sum.add(&self.space, density.block(), tested);
            }
        })?;
        monitor.work().kernel_evaluations += evaluations + self.links.count() as u64;
        Ok(())
    }
}
