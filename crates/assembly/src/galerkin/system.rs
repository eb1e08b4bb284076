//! The Galerkin system at one choice of degrees, as an operator.

use super::density::{Density, largest_near};
use super::far::{ImageSum, TreeSum};
use super::job::Job;
use super::links::Links;
use super::modes::{self, Pair, Space};
use super::near::Survey;
use super::own::Own;
use super::scene::largest;

/// However small a vector is, the operator keeps this accuracy relative to its highest level.
const ROUGHEST: f64 = 3e-3;

pub struct System<'a> {
    pub job: &'a Job<'a>,
    pub space: Space,
    pub own: Own,
    pub survey: Survey,
    pub links: Links,
}

impl System<'_> {
    pub fn density(&self, unknowns: &[Pair]) -> Density<'_> {
        Density::new(&self.job.scene, &self.space, &self.own, unknowns)
    }

    /// The flux of a pore's first unknown.
    pub fn first_flux(&self, pore: usize) -> f64 {
        self.own.fluxes[pore]
    }

    pub fn pore_flux(&self, pore: usize, unknowns: &[Pair]) -> f64 {
        self.first_flux(pore) * unknowns[self.space.range(pore).start][0]
    }

    /// The right-hand side for the potential 1.
    pub fn unit_potential(&self) -> Vec<Pair> {
        let mut right = self.space.zeros();
        self.space.for_each(&mut right, |pore, modes| {
            modes[0][0] = self.first_flux(pore)
        });
        right
    }

    /// The operator times `unknowns`, with potentials good to about `error`.
    ///
    /// The error is absolute, so the small corrections of later iterations cost less.
    pub fn apply(&self, unknowns: &[Pair], error: f64) -> Vec<Pair> {
        let (job, space) = (self.job, &self.space);
        let (scene, ledger) = (&job.scene, &job.ledger);
        let mut tested = space.zeros();
        let (density, fineness, error, mut evaluations) = ledger.phase("near sums", || {
            let density = self.density(unknowns);
            let mut fineness = largest_near(scene, &density.levels());
            let error = error
                .min(ROUGHEST * largest(fineness.iter().copied()))
                .max(f64::MIN_POSITIVE);
            fineness.iter_mut().for_each(|level| *level /= error);
            let pairs = job.near.add(
                scene,
                &self.survey,
                space,
                &fineness,
                &density.modes,
                &mut tested,
            );
            (density, fineness, error, pairs)
        });
        ledger.phase("close pairs", || {
            self.links.add(scene, &density, &fineness, &mut tested)
        });
        ledger.phase("far sums", || {
            if scene.summed_fast {
                let sum = TreeSum::new(job, &scene.tree, &scene.sites, &density, error);
                evaluations += sum.add(&mut tested);
            }
            if let Some(images) = ImageSum::new(job, &density, error) {
                images.add(space, &density.modes, &mut tested);
            }
        });
        ledger.work().kernel_evaluations += evaluations + self.links.count() as u64;
        ledger.phase("own blocks", || {
            space.for_each(&mut tested, |pore, tested| {
                self.own.test(pore, space.degree(pore), tested);
                modes::add_all(tested, 1.0, &unknowns[space.range(pore)]);
            });
        });
        tested
    }
}
