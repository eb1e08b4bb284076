//! How the tolerance is shared among the sources of error.

use bytemuck::cast_slice;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::calibration::own::FEELS_THE_RIM;
use crate::calibration::share;
use crate::calibration::sums::{AVERAGING_PORES, LEAST_SLACK, MOST_SCREENING};
use crate::linear::conjugate::{Iterate, dot};
use crate::operator::{ModeWeights, Operator};
use crate::pore::OwnTolerance;
use crate::sites::Sites;
use crate::space::{self, largest};

/// The first round only finds the pores' self-potentials and the falloff of their modes. From this many pores
/// on, its steps take enough time for the rougher tolerance to pay.
const ROUGH: f64 = 1e-3;
const ROUGHER: f64 = 0.1;
const MANY_PORES: f64 = 1000.0;
/// New degrees that change the total by more than the first of these are solved for to the second
/// tolerance before any sum is fine. Both gave the least time on the benchmark's families.
const LARGE_CHANGE: f64 = 1e-5;
const LEAD_IN: f64 = 1e-4;
/// Nothing is gained by asking for less.
const FINEST: f64 = 1e-14;
/// No sum of potentials is better than this: a few roundings.
const FINEST_SUM: f64 = 1e-15;
/// At a fixed degree the sums are made for these tolerances, which are below the error of any degree
/// that so many pores can afford.
const FOR_FEW_AT_FIXED_DEGREE: f64 = 1e-12;
const FOR_MANY_AT_FIXED_DEGREE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    is_degree_fixed: bool,
    /// Sums over few pores are cheap and their errors do not average out, so they are made finer.
    slack: f64,
    largest_radius: f64,
    mean_radius: f64,
    /// The largest flux that a pore would have alone.
    largest_capacity: f64,
    count: f64,
    /// How many times denser than on a lone absorbing disc decay can make the flux.
    densest: f64,
}

impl Budget {
    /// With no `tolerance`, the degree is fixed, and the sums are made fine enough not to matter.
    pub fn new(sites: &Sites, decay_rate: f64, tolerance: Option<f64>) -> Self {
        let count = sites.len() as f64;
        let is_degree_fixed = tolerance.is_none();
        let tolerance = match tolerance {
            Some(tolerance) => tolerance.max(FINEST),
            None if count <= MANY_PORES => FOR_FEW_AT_FIXED_DEGREE,
            None => FOR_MANY_AT_FIXED_DEGREE,
        };
        Self {
            tolerance,
            is_degree_fixed,
            slack: (count / AVERAGING_PORES).clamp(LEAST_SLACK, 1.0),
            largest_radius: largest(sites.radii()),
            mean_radius: sites.radii().sum::<f64>() / count,
            largest_capacity: 4.0 * largest(sites.radii()),
            count,
            densest: 1.0 + largest(sites.radii()) * decay_rate.sqrt(),
        }
    }

    /// The same, once the pores' own problems have given the `fluxes` of their first unknowns.
    pub fn knowing(self, fluxes: &[f64]) -> Self {
        Self {
            largest_capacity: largest(fluxes.iter().copied()).powi(2),
            ..self
        }
    }

    /// The budget of the first round, and whether that can be the last. It cannot with further loads,
    /// whose self-potentials are not known before it.
    pub fn first(self, has_more_loads: bool) -> (Self, bool) {
        let may_be_last = self.tolerance >= ROUGH && !has_more_loads;
        let is_costly = self.count >= MANY_PORES && !(has_more_loads || may_be_last);
        let tolerance = self.tolerance.max(if is_costly { ROUGHER } else { ROUGH });
        (Self { tolerance, ..self }, may_be_last)
    }

    /// The budget for the first, large steps from a solution with this relative error, if rough sums pay there.
    pub fn lead_in(self, error: f64) -> Option<Self> {
        (error > LARGE_CHANGE && self.tolerance < 0.01 * LEAD_IN).then_some(Self {
            tolerance: LEAD_IN,
            ..self
        })
    }

    /// The error asked of summed potentials, when the total flux is about `flux`. Together, the sums
    /// can err by twice this.
    pub fn potential(self, flux: f64) -> f64 {
        let screened = (0.5 * self.largest_radius / self.mean_radius).clamp(1.0, MOST_SCREENING);
        let for_pores = share::LOCAL_SUMS * flux / self.count / (self.largest_capacity * screened);
        (self.slack * self.tolerance * for_pores.min(share::SUMS)).max(FINEST_SUM)
    }

    /// The tolerance, and the error allowed in each part of the potential at a point.
    pub fn field(self) -> [f64; 2] {
        let error = self.slack * self.tolerance / self.densest;
        [self.tolerance, error.max(FINEST)]
    }

    pub fn own_blocks(self, sites: &Sites, weights: &ModeWeights) -> OwnTolerance {
        let accuracy = self.tolerance
            * (share::LOCAL_OWN * self.mean_radius / self.largest_radius).min(share::OWN);
        let near_a_point =
            (0..sites.len()).filter(|&pore| weights.point_falloff(pore) > FEELS_THE_RIM);
        let felt =
            largest(near_a_point.map(|pore| weights.reaches_points(pore, sites.pore(pore).radius)));
        let at_rim = (felt > 0.0).then(|| share::LOCAL_DEGREES * self.tolerance / felt);
        OwnTolerance {
            accuracy,
            at_rim,
            is_degree_fixed: self.is_degree_fixed,
        }
    }

    /// Whether no pore's flux has moved by more than a third of what the degrees may leave.
    pub fn has_settled(self, before: &[f64], now: &[f64], flux: f64) -> bool {
        let allowed = share::SETTLED_FLUX * self.tolerance * flux / self.count;
        before
            .iter()
            .zip(now)
            .all(|(before, now)| (now - before).abs() <= allowed)
    }
}

/// What a load's results are, which decides the errors that it is allowed.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// The total flux to the tolerance, and each pore's relative to the mean.
    Flux,
    /// Its products with other loads, to the tolerance of the largest.
    Conductance,
    /// The chance of ending in each pore, relative to 1.
    Probability,
}

/// The errors that one load is allowed in a round.
#[derive(Clone, Copy)]
pub struct LoadBudget {
    pub whole: Budget,
    pub measure: Measure,
    /// The flux that its errors are relative to. For a source, it is about the unit potential's.
    pub flux: f64,
    /// An iteration's errors are relative to its present energy, or to this if that is more.
    pub least_energy: f64,
}

impl LoadBudget {
    pub fn new(whole: Budget, measure: Measure, flux: f64) -> Self {
        Self {
            whole,
            measure,
            flux,
            least_energy: 0.0,
        }
    }

    /// The error asked of the summed potentials of its density.
    pub fn sums(self) -> f64 {
        let Budget {
            slack, tolerance, ..
        } = self.whole;
        match self.measure {
            Measure::Flux => self.whole.potential(self.flux),
            Measure::Conductance => (share::SUMS * slack * tolerance).max(FINEST_SUM),
            Measure::Probability => (share::SOURCE * slack * tolerance).max(FINEST_SUM) / self.flux,
        }
    }

    /// Its iteration's error over what is allowed.
    pub fn error_ratio(self, operator: &Operator, right: &[f64], at: &Iterate) -> f64 {
        let tolerance = self.whole.tolerance;
        match self.measure {
            Measure::Flux | Measure::Conductance => self.in_fluxes(operator, right, at) / tolerance,
            // An error of energy E moves the sum of the hits by at most √(E·flux). A looser tolerance
            // than the first round's would allow any probability, even the first guess of 0.
            Measure::Probability => {
                (at.energy.abs() * self.flux).sqrt() / (share::SOURCE * tolerance.min(ROUGH))
            }
        }
    }

    /// The least tolerance whose share the iteration's errors in the total and the pores' fluxes are within.
    fn in_fluxes(self, operator: &Operator, right: &[f64], at: &Iterate) -> f64 {
        let sites = operator.sites();
        let flux = self.least_energy.max(dot(right, at.unknowns).abs());
        // The pores' fluxes are scaled in the end, to add up to the corrected total.
        let shift = dot(at.unknowns, at.residual).abs() / flux;
        let [unknowns, residual, preconditioned]: [&[Complex64]; 3] =
            [at.unknowns, at.residual, at.preconditioned].map(cast_slice);
        let on_pore = |pore: usize| {
            let range = operator.space.range(pore);
            let error = space::norm(&preconditioned[range.clone()])
                + shift * unknowns[range.start].re.abs();
            let in_flux = match self.measure {
                Measure::Flux => {
                    operator.first_flux(pore) * error
                        / (share::LOCAL_ITERATION * flux / sites.len() as f64)
                }
                Measure::Conductance | Measure::Probability => 0.0,
            };
            match operator.weights.has_points() {
                true => in_flux.max(
                    space::norm(&residual[range])
                        / (share::LOCAL_ITERATION * sites.pore(pore).radius.sqrt()),
                ),
                false => in_flux,
            }
        };
        let worst = (0..sites.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(on_pore)
            .reduce(|| 0.0, f64::max);
        let in_total = at.energy.abs() / (share::ITERATION * flux);
        // A NaN shows in the energy, and must not be lost.
        if worst > in_total { worst } else { in_total }
    }
}
