//! How the tolerance is shared among the sources of error.

use crate::calibration::own::FEELS_THE_RIM;
use crate::calibration::share;
use crate::calibration::sums::{AVERAGING_PORES, LEAST_SLACK, MOST_SCREENING, SLACK_IN_SERIES};
use crate::operator::ModeWeights;
use crate::pore::OwnTolerance;
use crate::sites::Sites;
use crate::space::largest;

/// The first round only finds the pores' self-potentials and the falloff of their modes. From this many pores
/// on, its steps take enough time for the rougher tolerance to pay.
pub(super) const ROUGH: f64 = 1e-3;
const ROUGHER: f64 = 0.1;
const MANY_PORES: f64 = 1000.0;
/// Its sums are then made for this one, which costs little more, and lets its last step gain a digit.
const FIRST_SUMS: f64 = 1e-4;
/// Nothing is gained by asking for less.
const FINEST: f64 = 1e-14;
/// No sum of potentials is better than this: a few roundings.
pub(super) const FINEST_SUM: f64 = 1e-15;
/// At a fixed degree the sums are made for these tolerances, which are below the error of any degree
/// that so many pores can afford.
const FOR_FEW_AT_FIXED_DEGREE: f64 = 1e-12;
const FOR_MANY_AT_FIXED_DEGREE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    /// The totals may err by so many tolerances.
    pub total_factor: f64,
    /// The tolerance that the sums are made for.
    sums: f64,
    is_degree_fixed: bool,
    /// Sums over few pores are cheap and their errors do not average out, so they are made finer.
    pub(super) slack: f64,
    largest_radius: f64,
    mean_radius: f64,
    /// The largest flux that a pore would have alone.
    largest_capacity: f64,
    /// The sum of those fluxes.
    pub(super) capacity: f64,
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
            total_factor: 1.0,
            sums: tolerance,
            is_degree_fixed,
            slack: (count / AVERAGING_PORES).clamp(LEAST_SLACK, 1.0),
            largest_radius: largest(sites.radii()),
            mean_radius: sites.radii().sum::<f64>() / count,
            largest_capacity: 4.0 * largest(sites.radii()),
            capacity: 4.0 * sites.radii().sum::<f64>(),
            count,
            densest: 1.0 + largest(sites.radii()) * decay_rate.sqrt(),
        }
    }

    pub fn with_total_factor(self, total_factor: f64) -> Self {
        Self {
            total_factor,
            ..self
        }
    }

    /// The same for one of a series, where finer sums than the tolerance needs are paid for many times.
    pub fn in_series(self) -> Self {
        Self {
            slack: self.slack.max(SLACK_IN_SERIES),
            ..self
        }
    }

    /// The same, once the pores' own problems have given the `fluxes` of their first unknowns.
    pub fn knowing(self, fluxes: &[f64]) -> Self {
        Self {
            largest_capacity: largest(fluxes.iter().copied()).powi(2),
            capacity: fluxes.iter().map(|flux| flux * flux).sum(),
            ..self
        }
    }

    /// The budget of the first round, and whether that can be the last. It cannot with further loads,
    /// whose self-potentials are not known before it.
    pub fn first(self, has_more_loads: bool, has_sources: bool) -> (Self, bool) {
        let may_be_last = self.tolerance >= ROUGH && !has_more_loads;
        let is_costly = self.count >= MANY_PORES && !(has_sources || may_be_last);
        let mut first = self.with_tolerance(self.tolerance.max(ROUGH));
        if is_costly {
            first.tolerance = self.tolerance.max(ROUGHER);
            first.sums = self.tolerance.max(FIRST_SUMS);
        }
        (first, may_be_last)
    }

    pub(super) fn with_tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance,
            sums: tolerance,
            ..self
        }
    }

    /// The error asked of summed potentials for the sake of the total. Together, the sums can err by twice this.
    pub(super) fn for_total(self) -> f64 {
        (self.slack * self.sums * share::SUMS * self.total_factor).max(FINEST_SUM)
    }

    /// The same for the sake of the potentials at points.
    pub(super) fn for_points(self) -> f64 {
        (self.slack * self.sums * share::LOCAL_SUMS).max(FINEST_SUM)
    }

    /// The same for the sake of each pore's flux, when the total is about `flux`.
    pub(super) fn for_pores(self, flux: f64) -> f64 {
        let screened = (0.5 * self.largest_radius / self.mean_radius).clamp(1.0, MOST_SCREENING);
        let share = share::LOCAL_SUMS * flux / self.count / (self.largest_capacity * screened);
        (self.slack * self.sums * share).max(FINEST_SUM)
    }

    /// The tolerance, and the error allowed in each part of the potential at a point.
    pub fn field(self) -> [f64; 2] {
        let error = self.slack * self.tolerance / self.densest;
        [self.tolerance, error.max(FINEST)]
    }

    pub fn own_blocks(self, sites: &Sites, weights: &ModeWeights) -> OwnTolerance {
        let accuracy = self.tolerance
            * (share::LOCAL_OWN * self.mean_radius / self.largest_radius)
                .min(share::OWN * self.total_factor);
        let near_a_point =
            (0..sites.len()).filter(|&pore| weights.point_falloff(pore) > FEELS_THE_RIM);
        let felt =
            largest(near_a_point.map(|pore| weights.reaches_points(pore, sites.pore(pore).radius)));
        let at_rim = (felt > 0.0).then(|| share::LOCAL_DEGREES * self.tolerance / felt);
        OwnTolerance {
            accuracy,
            at_rim,
            is_degree_fixed: self.is_degree_fixed,
            known_resolution: 0,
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
