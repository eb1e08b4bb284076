//! The potential of distant pores: through the tree, and from the far periodic images.

use std::f64::consts::TAU;

use poreflux_fmm::{Cloud, Multipoles, Plan, Tree};
use poreflux_kernels::vector::evaluate;
use rayon::prelude::*;

use super::density::Density;
use super::job::Job;
use super::modes::{Pair, Space};
use super::periodic::FarImages;
use super::scene::Site;
use super::stencil::{MOST_RINGS, Stencil};
use crate::Shortfall;

/// The stencil for a pore in a potential that is `fineness` times the error allowed, and that
/// falls by `decay` with each degree.
fn stencil(job: &Job, site: &Site, fineness: f64, decay: f64) -> &'static Stencil {
    let serves = |l: usize| {
        2.0 * fineness * decay.powi(l as i32) * job.texture.weight(&job.scene, site.pore, l) <= 1.0
    };
    Stencil::least(serves).unwrap_or_else(|| {
        job.ledger.fall_short(Shortfall::FarSum);
        Stencil::with(MOST_RINGS)
    })
}

/// The orders that sum a density to `error`. `sites` are in the tree's order.
pub fn plan<'a>(tree: &'a Tree, sites: &[Site], density: &Density, error: f64) -> Plan<'a> {
    let charge = |leaf: usize| {
        sites[tree.bodies(leaf)]
            .iter()
            .map(|site| density.charge(site.pore))
            .sum::<f64>()
    };
    let charges: Vec<f64> = (0..tree.leaves()).into_par_iter().map(charge).collect();
    tree.plan(|leaf| charges[leaf] / TAU, 0.7 * error)
}

/// A fast sum over one tree, planned for one density.
pub struct TreeSum<'a> {
    job: &'a Job<'a>,
    tree: &'a Tree,
    /// In the tree's order.
    sites: &'a [Site],
    density: &'a Density<'a>,
    stencils: Vec<&'static Stencil>,
    pub plan: Plan<'a>,
}

impl<'a> TreeSum<'a> {
    pub fn new(
        job: &'a Job,
        tree: &'a Tree,
        sites: &'a [Site],
        density: &'a Density,
        error: f64,
    ) -> Self {
        let plan = plan(tree, sites, density, error);
        if !plan.reaches_error() {
            job.ledger.fall_short(Shortfall::FarSum);
        }
        let of_leaf = |leaf: usize| {
            let (fineness, gap) = (plan.potential_scale(leaf) / error, tree.gap(leaf));
            sites[tree.bodies(leaf)]
                .iter()
                .map(move |site| stencil(job, site, fineness, site.radius / gap))
        };
        let stencils = (0..tree.leaves())
            .into_par_iter()
            .flat_map_iter(of_leaf)
            .collect();
        Self {
            job,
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
                    self.job.scene.curvature,
                    site,
                    self.density.of(site.pore),
                    1.0 / TAU,
                    cloud,
                );
            }
        })
    }

    /// Adds the far potential to `tested`, and counts the kernel values. The tree is the scene's.
    pub fn add(&self, tested: &mut [Pair]) -> u64 {
        let scene = &self.job.scene;
        let field = self
            .gather()
            .spread(|squares| evaluate(scene.green, 0.0, squares));
        let parts = self.density.space.split(tested, scene.runs()).enumerate();
        let parts = parts.filter(|(leaf, _)| !scene.pores_of(*leaf).is_empty());
        parts.for_each_init(Cloud::default, |cloud, (leaf, mut part)| {
            let pores = || self.drawn(leaf).filter(|(site, _)| !site.is_image);
            cloud.clear();
            pores()
                .for_each(|(site, stencil)| stencil.draw(scene.curvature, site, &[], 0.0, cloud));
            field.evaluate(leaf, cloud);
            let mut values = cloud.values();
            pores().for_each(|(site, stencil)| stencil.test(site, &mut values, part.of(site.pore)));
        });
        field.kernel_evaluations()
    }
}

/// The sum over the far images, planned for densities up to a given size.
pub struct ImageSum<'a> {
    job: &'a Job<'a>,
    images: &'a FarImages,
    stencils: Vec<&'static Stencil>,
}

impl<'a> ImageSum<'a> {
    /// `None` unless the plane is periodic.
    pub fn new(job: &'a Job, density: &Density, error: f64) -> Option<Self> {
        let images = job.scene.far_images.as_ref()?;
        let fineness = images.potential(density.total_charge()) / error;
        let sites = (0..job.scene.len()).map(|pore| job.scene.pore(pore));
        let stencils = sites
            .map(|site| stencil(job, site, fineness, images.decay(site.radius)))
            .collect();
        Some(Self {
            job,
            images,
            stencils,
        })
    }

    pub fn add(&self, space: &Space, modes: &[Pair], tested: &mut [Pair]) {
        let (scene, mut cloud) = (&self.job.scene, Cloud::default());
        for (pore, stencil) in self.stencils.iter().enumerate() {
            stencil.draw(
                0.0,
                scene.pore(pore),
                &modes[space.range(pore)],
                1.0,
                &mut cloud,
            );
        }
        self.images.patch.sum(&mut cloud);
        let mut values = cloud.values();
        for (pore, stencil) in self.stencils.iter().enumerate() {
            stencil.test(
                scene.pore(pore),
                &mut values,
                &mut tested[space.range(pore)],
            );
        }
    }
}
