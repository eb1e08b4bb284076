//! One pore's share of the errors, at its degree and at higher ones.

use smallvec::SmallVec;

use super::residual::{Residual, Responses, Sample};
use super::{LoadBudget, Measure};
use crate::calibration::estimate::{
    IMPOSED_MARGIN, MARGIN, POINT_CHARGE, POINT_MARGIN, SETTLING_DEGREE, TREE_MARGIN, TREE_RADII,
};
use crate::calibration::share::{LOCAL_AIM, LOCAL_DEGREES};
use crate::operator::Operator;
use crate::space::Space;
use crate::{MAX_DEGREE, Shortfall};

/// The highest degree, except beside a much smaller pore, where blocks stay small.
const USUAL_HIGHEST: usize = 96;

/// The estimate needs two degrees above the first.
pub const LEAST_DEGREE: usize = 2;

/// One round may raise any pore to this degree, at which blocks are still cheap.
const FIRST_STEP: usize = 24;

pub struct Estimator<'a> {
    pub operator: &'a Operator,
    /// Each load's solution, from the unit potential's.
    pub samples: &'a [Sample<'a>],
    pub tolerance: f64,
    /// The totals may err by so many tolerances.
    pub total_factor: f64,
    /// That of the next solve in a series, if its degrees are wanted.
    pub next_tolerance: Option<f64>,
    /// The last round's degrees, if no pore's flux has moved much since.
    pub settled_since: Option<&'a Space>,
}

/// One pore's errors at one degree.
#[derive(Clone, Copy)]
struct Errors {
    /// Its part of the total's relative error, in the load where that is most.
    total: f64,
    local_error_ratio: f64,
}

/// One pore's errors: now, and at other degrees.
pub struct Prediction {
    pub error: f64,
    pub local_error_ratio: f64,
    /// Whether its degree can rise no further.
    pub is_stuck: bool,
    /// Whether it needs more than one round may give it, and no change in its flux could say otherwise.
    pub is_held_back: bool,
    /// If its flux has settled, the degree from which that showed. The next solve of a series must show it again.
    pub settled_from: Option<u8>,
    /// Each load's present error over the largest. Empty if there is only one.
    pub by_load: Vec<f32>,
    /// The first degree of the errors, and the present one.
    degrees: [usize; 2],
    errors: SmallVec<[Errors; 3]>,
}

impl Prediction {
    /// The least degree that serves the pore itself and whose error is within `share`, or else the
    /// highest, and its error. `aim` is for the local error's ratio.
    pub fn within(&self, [share, aim]: [f64; 2], may_fall: bool) -> (usize, f64) {
        let [lowest, present] = self.degrees;
        let first = if may_fall { 0 } else { present - lowest };
        let serves = |&step: &usize| {
            self.errors[step].total <= share && self.errors[step].local_error_ratio <= aim
        };
        let step = (first..self.errors.len())
            .find(serves)
            .unwrap_or(self.errors.len() - 1);
        (lowest + step, self.errors[step].total)
    }
}

impl Estimator<'_> {
    /// `each` is told each load's part of its total's error.
    fn errors(
        &self,
        residual: &mut Residual,
        pore: usize,
        degree: usize,
        mut each: impl FnMut(f64),
    ) -> Errors {
        let weights = &self.operator.weights;
        let sites = self.operator.sites();
        let l = degree + 1;
        let has_settled = self.has_settled(residual, pore);
        let shell = residual.shell(l);
        let Responses { of_flux, of_points } = shell.responses;
        let reach = shell.span * shell.stiffness;
        let direct = match weights.has_points() {
            true => {
                POINT_CHARGE * weights.point_falloff(pore).powi(l as i32 + 1)
                    / sites.pore(pore).radius.sqrt()
            }
            false => 0.0,
        };
        let tail = weights.tail(pore).from(l);
        let mut total = 0.0_f64;
        let mut local = 0.0_f64;
        for (load, (sample, &solved)) in self.samples.iter().zip(shell.solved).enumerate() {
            // What a response in this degree meets from here up: the solution's residual, and the modes
            // of its ideal densities that no other pore sees.
            let unseen = shell.sizes[load] * tail;
            let met = solved * reach + unseen * shell.span.sqrt();
            let LoadBudget { measure, flux, .. } = sample.budget;
            match measure {
                Measure::Probability => {
                    local = local.max(POINT_MARGIN * (met + direct * reach) * of_flux)
                }
                Measure::Flux | Measure::Conductance => {
                    let margin = if load == 0 { MARGIN } else { IMPOSED_MARGIN };
                    let error = margin * solved * (solved * reach + unseen) / flux;
                    each(error.abs());
                    total = std::cmp::max_by(total, error.abs(), f64::total_cmp);
                    let is_known = sites.len() == 1 || (load == 0 && has_settled);
                    if measure == Measure::Flux && !is_known {
                        local = local.max(MARGIN * met * of_flux * sites.len() as f64 / flux);
                    }
                    if weights.has_points() {
                        let at_point = POINT_MARGIN * (solved * reach * direct + met * of_points);
                        let left_out = sample.density.self_potential(pore) * tail;
                        local = local
                            .max(at_point)
                            .max(TREE_MARGIN * left_out * TREE_RADII.powi(-(l as i32)));
                    }
                }
            }
        }
        Errors {
            total,
            local_error_ratio: local / (LOCAL_DEGREES * self.tolerance),
        }
    }

    /// Between equal pores in contact, the errors of the two sides nearly cancel in either's flux, and
    /// their norms overstate it a thousandfold. There, and only there, the fluxes' own change is
    /// believed, provided that the degrees on both sides rose enough to show it.
    fn has_settled(&self, residual: &Residual, pore: usize) -> bool {
        let space = &self.operator.space;
        let Some(before) = self.settled_since else {
            return false;
        };
        let has_risen = |pore: usize| {
            before.degree(pore) >= SETTLING_DEGREE
                && 2 * space.degree(pore) >= 3 * before.degree(pore)
        };
        has_risen(pore) && self.has_only_twins(residual, pore) && residual.close().all(has_risen)
    }

    /// Whether it has close neighbours, and all are its equals.
    fn has_only_twins(&self, residual: &Residual, pore: usize) -> bool {
        let is_twin = |other: usize| {
            let pair = [pore, other].map(|pore| self.operator.sites().pore(pore));
            pair.iter().all(|site| site.is_round())
                && (pair[1].radius / pair[0].radius - 1.0).abs() < 1e-9
        };
        residual.close().next().is_some() && residual.close().all(is_twin)
    }

    /// The highest degree that one round may give a pore, and the highest of all.
    fn highest(&self, residual: &Residual, pore: usize, ceiling: usize) -> [usize; 2] {
        let sites = self.operator.sites();
        let degree = self.operator.space.degree(pore);
        // A prediction from a low degree overshoots, and equal pores in contact must show how their fluxes settle.
        let step = match degree >= FIRST_STEP && !self.has_only_twins(residual, pore) {
            true => MAX_DEGREE,
            false => (2 * degree + 4).max(FIRST_STEP),
        };
        let tiny = |other: usize| sites.pore(other).radius < 0.5 * sites.pore(pore).radius;
        let most = match step > USUAL_HIGHEST && residual.closest(degree).is_some_and(tiny) {
            true => MAX_DEGREE,
            false => USUAL_HIGHEST,
        };
        let most = most
            .min(ceiling)
            .min(self.operator.lone_pores[pore].highest_degree());
        [step.min(most), most]
    }

    /// `share` is the pore's even part of the tolerance.
    pub fn prediction(
        &self,
        residual: &mut Residual,
        pore: usize,
        share: f64,
        ceiling: usize,
    ) -> Prediction {
        let degree = self.operator.space.degree(pore);
        let mut by_load = Vec::new();
        let now = self.errors(residual, pore, degree, |error| {
            by_load.extend((self.samples.len() > 1).then_some(error))
        });
        let [highest, most] = self.highest(residual, pore, ceiling);
        // The next solve of a series may do with less.
        let lowest = match self.next_tolerance {
            Some(_) => degree.saturating_sub(1).max(LEAST_DEGREE).min(degree),
            None => degree,
        };
        let finest = self
            .next_tolerance
            .map_or(1.0, |next| (next / self.tolerance).min(1.0));
        let mut errors = SmallVec::<[Errors; 3]>::new();
        for own in lowest.. {
            let then = if own == degree {
                now
            } else {
                self.errors(residual, pore, own, |_| ())
            };
            errors.push(then);
            let serves = then.local_error_ratio <= LOCAL_AIM * finest
                && then.total <= share * finest * self.tolerance;
            if own >= degree && (serves || own >= highest) {
                break;
            }
        }
        let is_short = errors[errors.len() - 1].local_error_ratio > 1.0;
        Prediction {
            error: now.total,
            local_error_ratio: now.local_error_ratio,
            is_stuck: degree >= highest,
            is_held_back: is_short && highest < most && !self.has_only_twins(residual, pore),
            by_load: by_load
                .iter()
                .map(|error| (error / now.total).min(1.0) as f32)
                .collect(),
            settled_from: (self
                .settled_since
                .filter(|_| self.has_settled(residual, pore)))
            .map(|before| before.degrees()[pore]),
            degrees: [lowest, degree],
            errors,
        }
    }

    pub fn obstacle(&self, pore: usize) -> Shortfall {
        let sites = self.operator.sites();
        let mut residual = Residual::default();
        residual.measure(self.operator, self.samples, sites.leaf_of(pore), pore);
        let own = sites.input_index(pore);
        match residual
            .closest(self.operator.space.degree(pore))
            .map(|other| sites.input_index(other))
        {
            Some(other) => Shortfall::ClosePair {
                first: own.min(other),
                second: own.max(other),
            },
            None => Shortfall::Resolution { pore: own },
        }
    }
}
