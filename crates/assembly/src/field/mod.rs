//! Potentials at points in the domain, and a point source's potential on the pores.

mod rings;
mod shadows;

use std::f64::consts::TAU;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_complex::Complex64;
use poreflux_fmm::{Body, Cloud, Tree};
use poreflux_kernels::{Kernel, RingRule};
use rayon::prelude::*;

use rings::RingIntegral;
use shadows::ShadowIntegral;

use crate::calibration::share;
use crate::monitor::Monitor;
use crate::operator::far::{Stencil, TreeSum};
use crate::operator::{Discretisation, Operator};
use crate::pore::{Densities, SlitDensities};
use crate::sites::{Site, Target};
use crate::{Shortfall, SolveError, space};

/// Up to this many pores, each point sums them all.
const FEW_FOR_POINTS: usize = 200;
const LEAF_FOR_POINTS: usize = 32;
/// More points than this share a kernel's tables among their heights.
const FEW_POINTS: usize = 40;

pub struct Field<'a> {
    operator: &'a Operator,
    monitor: &'a Monitor,
    tolerance: f64,
    /// The error allowed in each part of a potential.
    error: f64,
    /// For each degree.
    rules: Vec<OnceLock<RingRule>>,
    /// For each pore that a point is close to.
    densities: Vec<Lazy<Densities>>,
    slit_densities: Vec<Lazy<Option<SlitDensities>>>,
}

type Lazy<T> = OnceLock<Box<Result<T, SolveError>>>;

impl<'a> Field<'a> {
    pub fn new(operator: &'a Operator, [tolerance, error]: [f64; 2], monitor: &'a Monitor) -> Self {
        Self {
            operator,
            monitor,
            tolerance,
            error,
            densities: (0..operator.sites().len())
                .map(|_| OnceLock::new())
                .collect(),
            slit_densities: (0..operator.sites().len())
                .map(|_| OnceLock::new())
                .collect(),
            rules: vec![OnceLock::new(); operator.space.max_degree() + 1],
        }
    }

    /// The right-hand side for a source, which must not be on an absorbing pore.
    pub fn source(&self, target: &Target) -> Result<Vec<Complex64>, SolveError> {
        let operator = self.operator;
        let sites = self.operator.sites();
        let ready = operator.kernel.at_height(target.height, false);
        let mut right = operator.space.zeros();
        let kernel = ready.as_deref().unwrap_or(&*operator.kernel);
        operator.space.try_for_each(&mut right, |pore, tested| {
            self.monitor.check()?;
            let site = sites.pore(pore);
            let degree = operator.space.degree(pore);
            if let Some(stencil) = self.stencil(site, target) {
                let mut cloud = Cloud::default();
                let mut values = Vec::new();
                stencil.place(sites.curvature, site, &mut cloud);
                kernels(kernel, &cloud, target, &mut values);
                values.iter_mut().for_each(|value| *value /= TAU);
                stencil.test(site, &mut &values[..], (tested, 1));
                operator.own.test(pore, degree, tested);
                Ok(())
            } else if !site.is_round() {
                self.by_shadows(site, target, tested)
            } else {
                let integral = RingIntegral::new(kernel, site, self.densities(pore)?, target);
                Ok::<_, SolveError>(integral.test(self.rule(degree), self.error, tested)?)
            }
        })?;
        Ok(right)
    }

    /// The potential at each of the points, of the solution that holds each pore at its `level`.
    pub fn potentials(
        &self,
        points: &[Target],
        unknowns: &[Complex64],
        level: &(dyn Fn(usize) -> f64 + Sync),
    ) -> Result<Vec<f64>, SolveError> {
        let sites = self.operator.sites();
        let bodies: Vec<_> = (0..sites.len())
            .map(|pore| sites.pore(pore))
            .map(|site| Body::new(site.centre.into(), site.radius))
            .collect();
        let tree = Tree::new(
            sites.domain(),
            &bodies,
            if sites.len() > FEW_FOR_POINTS {
                LEAF_FOR_POINTS
            } else {
                usize::MAX
            },
        );
        let sorted: Vec<Site> = tree
            .order()
            .iter()
            .map(|&pore| *sites.pore(pore as usize))
            .collect();
        let density = self.operator.density(unknowns);
        let sum = TreeSum::new(
            &tree,
            &sorted,
            &density,
            &self.operator.weights,
            [self.error.max(1e-13), 0.0],
            self.monitor,
        );
        let multipoles = sum.gather();
        let done = AtomicUsize::new(0);

        let at = |(cloud, values): &mut (Cloud, Vec<f64>), target: &Target| {
            self.monitor.check()?;
            let done = done.fetch_add(1, Relaxed);
            if done.is_multiple_of(points.len() / 200 + 1) {
                self.monitor
                    .report("points", done as f64 / points.len() as f64);
            }
            let ready = self
                .operator
                .kernel
                .at_height(target.height, points.len() > FEW_POINTS);
            let kernel = ready.as_deref().unwrap_or(&*self.operator.kernel);
            let mut potential = 0.0;
            let mut add = |cloud: &Cloud| {
                kernels(kernel, cloud, target, values);
                potential += cloud
                    .values()
                    .iter()
                    .zip(&*values)
                    .map(|(q, g)| q * g)
                    .sum::<f64>();
            };
            let leaves = multipoles.seen_from(target.place.into(), &mut add);
            let near = || leaves.iter().flat_map(|&leaf| &sorted[tree.bodies(leaf)]);
            if let Some(site) = near().find(|site| {
                target.is_on(site) && self.operator.lone_pores[site.pore].kind.is_certain()
            }) {
                return Ok(level(site.pore));
            }
            let mut close = 0.0;
            for site in near() {
                if let Some(stencil) = self.stencil(site, target) {
                    cloud.clear();
                    stencil.draw(
                        (sites.curvature, site),
                        (density.of(site.pore), 1),
                        1.0 / TAU,
                        cloud,
                    );
                    add(cloud);
                    continue;
                }
                let unknowns = &unknowns[self.operator.space.range(site.pore)];
                close += if site.is_round() {
                    self.by_rings(kernel, site, target, unknowns)?
                } else {
                    let mut tested = vec![Complex64::ZERO; unknowns.len()];
                    self.by_shadows(site, target, &mut tested)?;
                    space::dot(&tested, unknowns)
                };
            }
            Ok(potential + close)
        };
        points
            .par_iter()
            .with_max_len(64)
            .map_init(Default::default, at)
            .collect()
    }

    fn by_rings(
        &self,
        kernel: &dyn Kernel,
        site: &Site,
        target: &Target,
        unknowns: &[Complex64],
    ) -> Result<f64, SolveError> {
        let degree = self.operator.space.degree(site.pore);
        let allowed = self.error * (site.radius / target.distance(site)).min(1.0);
        let (potential, error) =
            RingIntegral::new(kernel, site, self.densities(site.pore)?, target).potential(
                unknowns,
                self.rule(degree),
                allowed,
            )?;
        if error > share::QUADRATURE * self.tolerance {
            let pore = self.operator.sites().input_index(site.pore);
            self.monitor.fall_short(Shortfall::Quadrature { pore });
        }
        Ok(potential)
    }

    /// Sets `tested` to the potential of each of an ellipse's ideal densities.
    fn by_shadows(
        &self,
        site: &Site,
        target: &Target,
        tested: &mut [Complex64],
    ) -> Result<(), SolveError> {
        let Discretisation {
            own,
            lone_pores,
            space,
            ..
        } = &**self.operator;
        let pore = site.pore;
        let degree = space.degree(pore);
        let integral = ShadowIntegral::new(site, target, self.error);
        let densities = self.slit_densities[pore]
            .get_or_init(|| Box::new(own.slit_densities(pore, lone_pores[pore], degree)));
        match (**densities).as_ref().map_err(Clone::clone)? {
            Some(densities) => integral.of_densities(densities, degree, tested),
            None => {
                integral.of_modes(degree, tested);
                own.test(pore, degree, tested);
            }
        }
        Ok(())
    }

    /// The point charges that stand in for a pore, if any do.
    fn stencil(&self, site: &Site, target: &Target) -> Option<&'static Stencil> {
        let degree = self.operator.space.degree(site.pore);
        let falloff = target.taylor_falloff(site);
        let tail = |l: usize| self.operator.weights.tail(site.pore).from(l);
        if falloff >= 1.0
            || (1.0 + self.operator.screening(site.pore))
                * tail(degree + 1)
                * falloff.powi(degree as i32 + 2)
                > share::STENCIL * self.tolerance
        {
            return None;
        }
        let slowest = self.operator.weights.falloff(site.pore).max(falloff);
        Stencil::least(|l| {
            falloff.powi(l as i32) * (slowest.powi(l as i32) + tail(l)) <= self.error
        })
    }

    fn densities(&self, pore: usize) -> Result<&Densities, SolveError> {
        let Discretisation {
            own,
            lone_pores,
            space,
            ..
        } = &**self.operator;
        let densities = self.densities[pore]
            .get_or_init(|| Box::new(own.densities(pore, lone_pores[pore], space.degree(pore))));
        (**densities).as_ref().map_err(Clone::clone)
    }

    fn rule(&self, degree: usize) -> &RingRule {
        self.rules[degree].get_or_init(|| RingRule::new(degree))
    }
}

/// Sets `values` to 2πG between the target and each point of the cloud.
fn kernels(kernel: &dyn Kernel, cloud: &Cloud, target: &Target, values: &mut Vec<f64>) {
    values.clear();
    cloud.squared_distances(target.place.into(), values);
    kernel.evaluate(target.height, values);
}
