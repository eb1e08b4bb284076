//! How the tolerance is shared among the sources of error.
//!
//! Of the total's tolerance, the degrees may take half, the sums a quarter, and the iteration and
//! the own blocks a few hundredths. Of the hundredfold tolerance of each pore and point, the degrees
//! may take half, the sums a fifth, and the iteration a fifth.

use rayon::prelude::*;

use super::conjugate::{Iterate, dot};
use super::job::Job;
use super::modes::{self, Pair};
use super::own::Demand;
use super::scene::largest;
use super::system::System;

/// The first round only finds the pores' levels and the decay of their modes.
pub const ROUGH: f64 = 1e-3;
/// Nothing is gained by asking for less.
const FINEST: f64 = 1e-14;

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    /// Sums over few pores are cheap and their errors do not average out, so they are made finer.
    slack: f64,
    largest_radius: f64,
    mean_radius: f64,
    count: f64,
}

impl Budget {
    pub fn new(job: &Job) -> Self {
        let count = job.scene.len() as f64;
        let tolerance = match job.options.degree {
            None => job.options.tolerance.max(FINEST),
            Some(_) if count <= 1000.0 => 1e-12,
            Some(_) => 1e-9,
        };
        Self {
            tolerance,
            slack: (count / 2e4).clamp(1e-2, 1.0),
            largest_radius: largest(job.scene.radii()),
            mean_radius: job.scene.radii().sum::<f64>() / count,
            count,
        }
    }

    pub fn rough(self) -> Self {
        Self {
            tolerance: self.tolerance.max(ROUGH),
            ..self
        }
    }

    /// The error asked of summed potentials, when the total flux is about `flux`. Together, the sums
    /// can err by twice this.
    pub fn potential(self, flux: f64) -> f64 {
        // A large pore also feels the errors on all the small ones that screen it.
        let screened = (0.5 * self.largest_radius / self.mean_radius).clamp(1.0, 10.0);
        let for_pores = 15.0 * flux / self.count / (4.0 * self.largest_radius * screened);
        (self.slack * self.tolerance * for_pores.min(0.125)).max(1e-15)
    }

    /// The same for the density that a source induces.
    pub fn source_potential(self, flux: f64) -> f64 {
        (10.0 * self.slack * self.tolerance).max(1e-15) / flux
    }

    /// The error allowed in each part of the potential at a point.
    pub fn field(self) -> f64 {
        (self.slack * self.tolerance).max(FINEST)
    }

    pub fn own_blocks(self, job: &Job) -> Demand {
        let scene = &job.scene;
        let accuracy = self.tolerance * (10.0 * self.mean_radius / self.largest_radius).min(0.01);
        let near_a_rim = (0..scene.len()).any(|pore| job.texture.point_decay(pore) > 0.5);
        match job.options.degree {
            Some(_) => Demand::Plain(accuracy),
            None => Demand::Rich(accuracy, near_a_rim.then_some(50.0 * self.tolerance)),
        }
    }

    /// Whether no pore's flux has moved by more than a third of what the degrees may leave.
    pub fn has_settled(self, before: &[f64], now: &[f64], flux: f64) -> bool {
        let allowed = 17.0 * self.tolerance * flux / self.count;
        before
            .iter()
            .zip(now)
            .all(|(before, now)| (now - before).abs() <= allowed)
    }

    /// The iteration's error over what it is allowed, for the potential 1 on the right.
    pub fn excess(self, system: &System, right: &[Pair], at: &Iterate) -> f64 {
        let (scene, flux) = (&system.job.scene, dot(right, at.unknowns).abs());
        // The pores' fluxes are scaled in the end, to add up to the corrected total.
        let shift = dot(at.unknowns, at.residual).abs() / flux;
        let on_pore = |pore: usize| {
            let range = system.space.range(pore);
            let lack =
                modes::size(&at.lack[range.clone()]) + shift * at.unknowns[range.start][0].abs();
            let in_flux = system.first_flux(pore) * lack / (20.0 * flux / self.count);
            match system.job.has_points() {
                true => in_flux.max(
                    modes::size(&at.residual[range]) / (20.0 * scene.pore(pore).radius.sqrt()),
                ),
                false => in_flux,
            }
        };
        let worst = (0..scene.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(on_pore)
            .reduce(|| 0.0, f64::max);
        let in_total = at.energy.abs() / (0.02 * flux);
        // A NaN shows in the energy, and must not be lost.
        (if worst > in_total { worst } else { in_total }) / self.tolerance
    }

    /// The same for a source. An error of energy E moves the sum of the hits by at most √(E·flux).
    pub fn source_excess(self, flux: f64, at: &Iterate) -> f64 {
        (at.energy.abs() * flux).sqrt() / (10.0 * self.tolerance)
    }
}
