//! Under decay, from what enters the pores' mouths to what their floors take.
//!
//! A channel passes the share T of its mouth's flux. By reciprocity, its floor holds the mouth at the
//! potential T. That load is the least T on all pores, plus a pattern if the channels differ.

use std::f64::consts::PI;

use crate::accuracy::Measure;
use crate::galerkin::{Imposed, Series, Solved, Task};
use crate::monitor::Monitor;
use crate::pore::{Kind, Passage};
use crate::scene::Scene;
use crate::solution::Solution;
use crate::{Options, SolveError};

/// Equal channels under unequal mouths differ in T by rounding, which is below this share.
const ALIKE: f64 = 1e-12;
/// A solve for a small part of the flux is no rougher than this, up to which the estimate is calibrated.
const ROUGHEST_MOUTHS: f64 = 1e-3;
/// With a pattern, the errors of the two loads add up to at most this many tolerances.
const TWO_LOADS: f64 = 2.0;

/// Which of the floors' results are wanted.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// Whether they are fluxes, which include what the channels held. Otherwise they are chances.
    pub are_fluxes: bool,
    pub has_each_pore: bool,
    /// As in a [`Task`].
    pub total_factor: f64,
}

impl Wanted {
    pub const EACH_PORE: Self = Self {
        are_fluxes: true,
        has_each_pore: true,
        total_factor: 1.0,
    };
}

pub struct Floors<'a> {
    scene: &'a Scene<'a>,
    rate: f64,
    /// For each pore, or for none if all are flat or nothing decays.
    passages: Vec<Passage>,
    /// The channel that passes least, and how much more any other does.
    least: Passage,
    spread: f64,
}

/// What the floors take.
pub struct Taken {
    /// The flux when the bulk and the channels are kept at concentration 1, and the chances of
    /// reaching a floor from a source. Its potentials are those chances from the points.
    pub solution: Solution,
    /// 1 less those potentials, with the digits that a difference would lose.
    pub depletions: Vec<f64>,
    /// The same for the uniform wave, where the kernel leaves that out.
    pub wave_depletion: f64,
    /// The flux that comes from the bulk.
    pub from_bulk: f64,
    /// The mouths' density, as a multiple of the unit potential's and of the pattern's.
    pub amounts: [f64; 2],
}

impl<'a> Floors<'a> {
    pub fn new(scene: &'a Scene<'a>, rate: f64) -> Self {
        let each = scene.kinds.iter().zip(scene.pores.pores());
        let passages: Vec<_> = match rate > 0.0 && scene.has_channels() {
            true => each
                .map(|(kind, pore)| kind.passage(pore.radius * rate.sqrt()))
                .collect(),
            false => Vec::new(),
        };
        let least = passages
            .iter()
            .copied()
            .min_by(|a, b| excess(a, b).total_cmp(&0.0));
        let least = least.unwrap_or(Kind::Absorbing.passage(0.0));
        let spread = passages
            .iter()
            .fold(0.0, |most, own| excess(own, &least).max(most));
        Self {
            scene,
            rate,
            passages,
            least,
            spread: match spread > ALIKE * least.passed.min(least.lost) {
                true => spread,
                false => 0.0,
            },
        }
    }

    pub fn passage(&self, pore: usize) -> Passage {
        self.passages.get(pore).copied().unwrap_or(self.least)
    }

    /// What a floor takes from its own channel.
    fn own_flux(&self, pore: usize) -> f64 {
        PI * self.scene.pores.pores()[pore].radius * self.passage(pore).own_flux
    }

    /// The floors' error over the mouths', in the total flux.
    fn dilution(&self, own_flux: f64) -> f64 {
        let z = self.rate.sqrt();
        let pores = self.scene.kinds.iter().zip(self.scene.pores.pores());
        // No mouth takes more than it would if nothing outside resisted.
        let most = pores.zip(&self.passages).map(|((kind, pore), passage)| {
            PI * pore.radius * passage.passed.powi(2) / kind.impedance((pore.radius * z).recip())
        });
        (1.0 + own_flux / most.sum::<f64>()).recip()
    }

    /// Solves on the mouths, so that the floors' results meet the tolerance.
    pub fn solve(
        &self,
        wanted: Wanted,
        mut series: Option<Series>,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Solved, SolveError> {
        let measure = match wanted.has_each_pore {
            true => Measure::Flux,
            false => Measure::Conductance,
        };
        if self.passages.is_empty() {
            let task = Task {
                measure,
                imposed: &[],
                total_factor: wanted.total_factor,
                series,
            };
            return self.scene.solve(self.rate, task, options, monitor);
        }
        let own_flux: f64 = (0..self.passages.len())
            .map(|pore| self.own_flux(pore))
            .sum();
        let is_for_fluxes = wanted.are_fluxes;
        let pattern = (self.spread > 0.0).then(|| {
            let level = |own: &Passage| excess(own, &self.least) / self.spread;
            Imposed {
                least_energy: f64::from(is_for_fluxes) * own_flux / self.spread.max(f64::EPSILON),
                ..Imposed::levels(self.passages.iter().map(level).collect(), measure)
            }
        });
        let has_chances =
            !(is_for_fluxes && options.sources.is_empty() && options.points.is_empty());
        let factor = match (&pattern, has_chances) {
            (Some(_), _) => TWO_LOADS,
            (None, true) => 1.0,
            (None, false) => self
                .dilution(own_flux)
                .max((options.tolerance / ROUGHEST_MOUTHS).min(1.0)),
        };
        let mut options = options.clone();
        options.tolerance /= factor;
        series
            .iter_mut()
            .for_each(|series| series.next_tolerance /= factor);
        let task = Task {
            measure,
            imposed: pattern.as_slice(),
            total_factor: wanted.total_factor,
            series,
        };
        let mut solved = self.scene.solve(self.rate, task, &options, monitor)?;
        let estimate = &mut solved.solution.diagnostics.error_estimate;
        *estimate = estimate.map(|error| factor * error);
        Ok(solved)
    }

    /// From the solution on the mouths.
    pub fn take(&self, mouths: &Solution) -> Taken {
        let pattern = mouths.responses.first();
        let [mixed, own] = pattern.map_or([0.0; 2], |own| [0, 1].map(|k| own.conductances[k]));
        // The pattern's mean, as the unit potential's density weighs it.
        let mean = self.spread * mixed / mouths.flux;
        let share = (1.0 + self.scene.resistance(self.rate) * mouths.flux).recip();
        let passed = self.least.passed + mean;
        let amounts = [
            share * self.least.passed - (1.0 - share) * mean,
            self.spread,
        ];
        let wave_depletion = share + (1.0 - share) * (self.least.lost - mean);
        let varied = self.spread * (self.spread * own - mean * mixed);

        let pore_flux = mouths.pore_flux.iter().enumerate().map(|(pore, flux)| {
            let mouth =
                amounts[0] * flux + pattern.map_or(0.0, |own| amounts[1] * own.pore_flux[pore]);
            self.passage(pore).passed * mouth + self.own_flux(pore)
        });
        let own_flux: f64 = (0..self.passages.len())
            .map(|pore| self.own_flux(pore))
            .sum();
        let hits = |hits: &Vec<f64>| {
            let each = hits.iter().enumerate();
            each.map(|(pore, hit)| self.passage(pore).passed * hit)
                .collect()
        };
        let of_pattern =
            |point: usize| pattern.map_or(0.0, |own| self.spread * own.potentials[point]);
        let points = || mouths.potentials.iter().enumerate();
        let potentials =
            points().map(|(point, u)| amounts[0] * u + of_pattern(point) + (1.0 - wave_depletion));
        let depletions = points()
            .map(|(point, u)| wave_depletion * (1.0 - u) + self.least.lost * u - of_pattern(point));
        Taken {
            solution: Solution {
                flux: share * passed * passed * mouths.flux + varied + own_flux,
                pore_flux: pore_flux.collect(),
                hits: mouths.hits.iter().map(hits).collect(),
                potentials: potentials.collect(),
                responses: Vec::new(),
                local_error_ratio: mouths.local_error_ratio,
                diagnostics: mouths.diagnostics.clone(),
            },
            depletions: depletions.collect(),
            wave_depletion,
            from_bulk: share * passed * mouths.flux,
            amounts,
        }
    }
}

/// How much more one channel passes than another.
fn excess(own: &Passage, other: &Passage) -> f64 {
    match own.passed.min(other.passed) > 0.5 {
        true => other.lost - own.lost,
        false => own.passed - other.passed,
    }
}
