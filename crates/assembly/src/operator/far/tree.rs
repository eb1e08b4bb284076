//! The sum over distant pores, through the tree.

use std::f64::consts::TAU;

use num_complex::Complex64;
use poreflux_fmm::{Cloud, Multipoles, Plan, Scratch, Tree};
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::Stencil;
use crate::Shortfall;
use crate::calibration::sums::INTERPOLATION;
use crate::monitor::Monitor;
use crate::operator::{Density, ModeWeights};
use crate::sites::Site;

/// The orders that sum a density to `error`, under a kernel of this `fading`. `sites` are in the tree's order.
pub fn plan<'a>(
    tree: &'a Tree,
    sites: &[Site],
    density: &Density,
    [error, fading]: [f64; 2],
) -> Plan<'a> {
    let charge = |leaf: usize| {
        sites[tree.bodies(leaf)]
            .iter()
            .map(|site| density.charge(site.pore))
            .sum::<f64>()
    };
    let charges: Vec<f64> = (0..tree.leaves()).into_par_iter().map(charge).collect();
    tree.plan_fading(|leaf| charges[leaf] / TAU, INTERPOLATION * error, fading)
}

/// A fast sum over one tree, planned for one density.
pub struct TreeSum<'a> {
    monitor: &'a Monitor,
    tree: &'a Tree,
    /// In the tree's order.
    sites: &'a [Site],
    density: &'a Density<'a>,
    stencils: Vec<&'static Stencil>,
    pub plan: Plan<'a>,
}

impl<'a> TreeSum<'a> {
    pub fn new(
        tree: &'a Tree,
        sites: &'a [Site],
        density: &'a Density,
        weights: &ModeWeights,
        [error, fading]: [f64; 2],
        monitor: &'a Monitor,
    ) -> Self {
        let plan = plan(tree, sites, density, [error, fading]);
        let plan = plan.for_loads(density.loads).abandon_on(monitor.flag());
        if !plan.reaches_error() {
            monitor.fall_short(Shortfall::FarSum);
        }
        let of_leaf = |leaf: usize| {
            let dynamic_range = plan.potential_scale(leaf) / error;
            let gap = tree.gap(leaf);
            sites[tree.bodies(leaf)].iter().map(move |site| {
                Stencil::in_potential(site, weights, dynamic_range, site.radius / gap, monitor)
            })
        };
        let stencils = (0..tree.leaves())
            .into_par_iter()
            .flat_map_iter(of_leaf)
            .collect();
        Self {
            monitor,
            tree,
            sites,
            density,
            stencils,
            plan,
        }
    }

    fn drawn(&self, leaf: usize) -> impl Iterator<Item = (&Site, &&Stencil)> {
        let bodies = self.tree.bodies(leaf);
        self.sites[bodies.clone()]
            .iter()
            .zip(&self.stencils[bodies])
    }

    /// The charges, scaled for a kernel that gives 2πG.
    pub fn gather(&self) -> Multipoles<'_> {
        self.plan.gather(|leaf, cloud| {
            for (site, stencil) in self.drawn(leaf) {
                stencil.draw(
                    (self.density.sites.curvature, site),
                    (self.density.of(site.pore), self.density.loads),
                    1.0 / TAU,
                    cloud,
                );
            }
        })
    }

    /// Adds the far potential to `tested`, and counts the kernel values. The tree is the sites's.
    pub fn add(&self, kernel: &dyn Kernel, tested: &mut [Complex64]) -> u64 {
        let sites = self.density.sites;
        let field = self.gather().spread_mixed(
            |squares| kernel.evaluate(0.0, squares),
            |squares| kernel.evaluate_single(squares),
        );
        let parts = self.density.space.split(tested, sites.runs()).enumerate();
        let parts =
            parts.filter(|(leaf, _)| !sites.pores_of(*leaf).is_empty() && self.monitor.goes_on());
        parts.for_each_init(
            <(Cloud, Scratch)>::default,
            |(cloud, scratch), (leaf, mut part)| {
                let pores = || self.drawn(leaf).filter(|(site, _)| !site.is_image);
                cloud.clear();
                pores().for_each(|(site, stencil)| stencil.place(sites.curvature, site, cloud));
                field.evaluate_with(leaf, cloud, scratch);
                let mut values = cloud.values();
                for (site, stencil) in pores() {
                    stencil.test(site, &mut values, (part.of(site.pore), self.density.loads));
                }
            },
        );
        field.kernel_evaluations()
    }
}
