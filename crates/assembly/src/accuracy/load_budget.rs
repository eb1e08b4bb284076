//! The errors that one load is allowed, in its sums and in its iteration.

use bytemuck::cast_slice;
use num_complex::Complex64;
use rayon::prelude::*;

use super::budget::{Budget, FINEST_SUM, ROUGH};
use crate::calibration::iteration::STEPS_MARGIN;
use crate::calibration::share;
use crate::linear::conjugate::Iterate;
use crate::operator::Operator;
use crate::space;

/// New degrees that change the total by more than the first of these are solved for to the second
/// tolerance before any sum is fine. Both gave the least time on the benchmark's families.
const LARGE_CHANGE: f64 = 3e-7;
const LEAD_IN: f64 = 1e-4;
/// Sums whose error, if all pores had it, would have this many tolerances as its energy leave an
/// iteration nothing to mend. The exact sums after them decide, so this affects only the time.
const CHEAP_SUMS: f64 = 0.1;
/// Pores whose errors are summed at a time, whatever the number of threads.
const PORES_PER_SUM: usize = 1024;

/// What a load's results are, which decides the errors that it is allowed.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// The total flux to the tolerance, and each pore's relative to the mean.
    Flux,
    /// Its products with itself and other loads, to the tolerance of the largest.
    Conductance,
    /// The chance of ending in each pore, relative to 1.
    Probability,
}

#[derive(Clone, Copy)]
pub struct LoadBudget {
    pub whole: Budget,
    pub measure: Measure,
    /// The flux that its errors are relative to. For a source, it is about the unit potential's.
    pub flux: f64,
    /// An iteration's errors are relative to its present energy, or to this if that is more.
    pub least_energy: f64,
    /// Whether it is the unit potential, whose residual enters no other load's result.
    pub is_unit: bool,
    /// Whether potentials at points are among its results.
    pub has_points: bool,
    /// Whether its sums only have to bring the iteration near its end.
    is_cheap: bool,
}

/// An iteration's errors, over what is allowed.
#[derive(Clone, Copy)]
pub struct IterationErrors {
    /// On the worst pore, and in the total, where it is a square.
    local: f64,
    total: f64,
    /// The charges of the error, without their signs, over the flux.
    charge: f64,
}

impl IterationErrors {
    pub fn ratio(self) -> f64 {
        // A NaN shows in the energy, and must not be lost.
        if self.local > self.total {
            self.local
        } else {
            self.total
        }
    }

    /// The share of the errors `before` that is left, where it is largest.
    pub fn contraction_from(self, before: Self) -> f64 {
        (self.local / before.local).max((self.total / before.total).sqrt())
    }
}

impl LoadBudget {
    pub fn new(whole: Budget, measure: Measure, flux: f64) -> Self {
        Self {
            whole,
            measure,
            flux,
            least_energy: 0.0,
            is_unit: false,
            has_points: false,
            is_cheap: false,
        }
    }

    pub fn has_only_totals(self) -> bool {
        self.measure == Measure::Conductance && !self.has_points
    }

    /// The budget for a guess's first step, which only shows how much flux each pore carries.
    pub fn for_guess(self) -> Self {
        match self.measure {
            Measure::Conductance if !self.is_unit => Self {
                whole: self.whole.with_tolerance(1.0),
                ..self
            },
            _ => self,
        }
    }

    /// The budget for the first, large steps from a solution with this relative error, if rough sums pay there.
    pub fn lead_in(self, error: f64) -> Option<Self> {
        let tolerance = self.whole.tolerance;
        match self.measure {
            Measure::Probability => None,
            _ if self.has_only_totals() => (error > tolerance).then_some(Self {
                is_cheap: true,
                ..self
            }),
            _ => (error > LARGE_CHANGE && tolerance < 0.01 * LEAD_IN).then_some(Self {
                whole: self.whole.with_tolerance(LEAD_IN),
                ..self
            }),
        }
    }

    /// The error asked of the summed potentials of its density.
    pub fn sums(self) -> f64 {
        let whole = self.whole;
        match self.measure {
            _ if self.is_cheap => {
                (CHEAP_SUMS * whole.tolerance * self.flux / whole.capacity).sqrt()
            }
            Measure::Flux => whole.for_total().min(whole.for_pores(self.flux)),
            Measure::Conductance => whole.for_total(),
            Measure::Probability => {
                (share::SOURCE * whole.slack * whole.tolerance).max(FINEST_SUM) / self.flux
            }
        }
    }

    /// The same for a step that mends these `errors`. It reaches the total only times the step's size.
    pub fn sums_of_step(self, errors: Option<IterationErrors>) -> f64 {
        let whole = self.whole;
        let Some(errors) = errors.filter(|_| self.is_unit) else {
            return self.sums();
        };
        let for_total = whole.for_total() / (STEPS_MARGIN * errors.charge);
        let for_local = match self.measure {
            Measure::Flux => whole.for_pores(self.flux),
            _ if self.has_points => whole.for_points(),
            _ => f64::INFINITY,
        };
        for_total.min(for_local).max(self.sums())
    }

    pub fn iteration_errors(self, operator: &Operator, at: &Iterate) -> IterationErrors {
        let tolerance = self.whole.tolerance;
        if self.measure == Measure::Probability {
            // An error of energy E moves the sum of the hits by at most √(E·flux). A looser tolerance
            // than the first round's would allow any probability, even the first guess of 0.
            let local =
                (at.energy.abs() * self.flux).sqrt() / (share::SOURCE * tolerance.min(ROUGH));
            return IterationErrors {
                local,
                total: 0.0 * local,
                charge: 1.0,
            };
        }
        let sites = operator.sites();
        let flux = self.least_energy.max(at.product.abs());
        // The pores' fluxes are scaled in the end, to add up to the corrected total.
        let shift = at.correction.abs() / flux;
        let per_flux = f64::from(self.measure == Measure::Flux) * sites.len() as f64 / flux;
        let [unknowns, residual, preconditioned]: [&[Complex64]; 3] =
            [at.unknowns, at.residual, at.preconditioned].map(cast_slice);
        let add = |[worst, charge]: [f64; 2], pore: usize| {
            let range = operator.space.range(pore);
            let error = operator.first_flux(pore) * space::norm(&preconditioned[range.clone()]);
            let shifted = shift * operator.first_flux(pore) * unknowns[range.start].re.abs();
            let at_points = match self.has_points {
                true => space::norm(&residual[range]) / sites.pore(pore).radius.sqrt(),
                false => 0.0,
            };
            [
                worst.max(per_flux * (error + shifted)).max(at_points),
                charge + error,
            ]
        };
        let of_total = share::ITERATION[usize::from(self.has_only_totals())];
        let pores = (0..sites.len()).into_par_iter();
        let runs: Vec<_> = pores.fold_chunks(PORES_PER_SUM, || [0.0; 2], add).collect();
        IterationErrors {
            local: space::largest(runs.iter().map(|run| run[0]))
                / (share::LOCAL_ITERATION * tolerance),
            total: at.energy.abs() / (of_total * self.whole.total_factor * tolerance * flux),
            charge: runs.iter().map(|run| run[1]).sum::<f64>() / flux,
        }
    }
}
