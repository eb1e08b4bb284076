//! Potentials at points in the domain, and a point source's potential on the pores.

mod rings;
mod spot;

use std::f64::consts::TAU;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poreflux_fmm::{Body, Cloud, Tree};
use poreflux_kernels::RingRule;
use poreflux_kernels::vector::evaluate;
use rayon::prelude::*;

use rings::Sight;
pub use spot::Spot;

use super::budget::Budget;
use super::far::TreeSum;
use super::modes::Pair;
use super::own;
use super::scene::Site;
use super::stencil::Stencil;
use super::system::System;
use crate::{Shortfall, SolveError};

/// Up to this many pores, each point sums them all.
const FEW: usize = 200;
const CAPACITY: usize = 32;

pub struct Field<'a> {
    system: &'a System<'a>,
    budget: Budget,
    /// For each degree.
    rules: Vec<OnceLock<RingRule>>,
}

impl<'a> Field<'a> {
    pub fn new(system: &'a System, budget: Budget) -> Self {
        Self {
            system,
            budget,
            rules: vec![OnceLock::new(); system.space.max_degree() + 1],
        }
    }

    /// The right-hand side for a source, which must not be on a pore.
    pub fn source(&self, spot: &Spot) -> Result<Vec<Pair>, SolveError> {
        let (system, scene) = (self.system, &self.system.job.scene);
        let mut right = system.space.zeros();
        system.space.try_for_each(&mut right, |pore, tested| {
            let (site, degree) = (scene.pore(pore), system.space.degree(pore));
            if let Some(stencil) = self.stencil(site, spot) {
                let (mut cloud, mut values) = (Cloud::default(), Vec::new());
                stencil.draw(scene.curvature, site, &[], 0.0, &mut cloud);
                self.kernels(&cloud, spot, &mut values);
                values.iter_mut().for_each(|value| *value /= TAU);
                stencil.test(site, &mut &values[..], tested);
                system.own.test(pore, degree, tested);
                Ok(())
            } else {
                let (densities, resolution) = system.own.densities(degree, site.radius);
                Sight::new(scene, site, spot).test(
                    &densities,
                    resolution,
                    self.rule(degree),
                    self.budget.field(),
                    tested,
                )
            }
        })?;
        Ok(right)
    }

    /// The potential at each of the job's points, of the solution that is 1 on the pores.
    pub fn potentials(&self, unknowns: &[Pair]) -> Result<Vec<f64>, SolveError> {
        let (job, scene) = (self.system.job, &self.system.job.scene);
        let bodies: Vec<_> = (0..scene.len())
            .map(|pore| scene.pore(pore))
            .map(|site| Body::new(site.centre, site.radius))
            .collect();
        let tree = Tree::new(
            scene.domain(),
            &bodies,
            if scene.len() > FEW {
                CAPACITY
            } else {
                usize::MAX
            },
        );
        let sites: Vec<Site> = tree
            .order()
            .iter()
            .map(|&pore| *scene.pore(pore as usize))
            .collect();
        let density = self.system.density(unknowns);
        let sum = TreeSum::new(job, &tree, &sites, &density, self.budget.field().max(1e-13));
        let (multipoles, done) = (sum.gather(), AtomicUsize::new(0));

        let at = |(cloud, values): &mut (Cloud, Vec<f64>), spot: &Spot| {
            let done = done.fetch_add(1, Relaxed);
            if done.is_multiple_of(job.points.len() / 200 + 1) {
                job.options
                    .report("points", done as f64 / job.points.len() as f64);
            }
            let mut potential = 0.0;
            let mut add = |cloud: &Cloud| {
                self.kernels(cloud, spot, values);
                potential += cloud
                    .values()
                    .iter()
                    .zip(&*values)
                    .map(|(q, g)| q * g)
                    .sum::<f64>();
            };
            let leaves = multipoles.seen_from(spot.place, &mut add);
            let near = || leaves.iter().flat_map(|&leaf| &sites[tree.bodies(leaf)]);
            if near().any(|site| spot.is_on(site)) {
                return Ok(1.0);
            }
            let mut close = 0.0;
            for site in near() {
                if let Some(stencil) = self.stencil(site, spot) {
                    cloud.clear();
                    stencil.draw(
                        scene.curvature,
                        site,
                        density.of(site.pore),
                        1.0 / TAU,
                        cloud,
                    );
                    add(cloud);
                } else {
                    close +=
                        self.by_rings(site, spot, &unknowns[self.system.space.range(site.pore)])?;
                }
            }
            Ok(potential + close)
        };
        job.points
            .par_iter()
            .with_max_len(64)
            .map_init(Default::default, at)
            .collect()
    }

    fn by_rings(&self, site: &Site, spot: &Spot, unknowns: &[Pair]) -> Result<f64, SolveError> {
        let (job, degree) = (self.system.job, self.system.space.degree(site.pore));
        let (densities, _) = self.system.own.densities(degree, site.radius);
        let allowed = self.budget.field() * (site.radius / spot.distance(site)).min(1.0);
        let (potential, error) = Sight::new(&job.scene, site, spot).potential(
            &densities,
            unknowns,
            self.rule(degree),
            allowed,
        )?;
        if error > 30.0 * self.budget.tolerance {
            let pore = job.scene.input_index(site.pore);
            job.ledger.fall_short(Shortfall::Quadrature { pore });
        }
        Ok(potential)
    }

    /// The point charges that stand in for a pore, if any do.
    fn stencil(&self, site: &Site, spot: &Spot) -> Option<&'static Stencil> {
        let (job, degree) = (self.system.job, self.system.space.degree(site.pore));
        let decay = spot.decay(&job.scene, site);
        let tail = |l: usize| own::tail(job.scene.curvature, site.radius, l);
        if decay >= 1.0
            || tail(degree + 1) * decay.powi(degree as i32 + 2) > 3.0 * self.budget.tolerance
        {
            return None;
        }
        let slowest = job.texture.decay(site.pore).max(decay);
        Stencil::least(|l| {
            decay.powi(l as i32) * (slowest.powi(l as i32) + tail(l)) <= self.budget.field()
        })
    }

    /// Sets `values` to 2πG between the spot and each point of the cloud.
    fn kernels(&self, cloud: &Cloud, spot: &Spot, values: &mut Vec<f64>) {
        values.clear();
        cloud.squared_distances(spot.place, values);
        evaluate(self.system.job.scene.green, spot.height, values);
    }

    fn rule(&self, degree: usize) -> &RingRule {
        self.rules[degree].get_or_init(|| RingRule::new(degree))
    }
}
