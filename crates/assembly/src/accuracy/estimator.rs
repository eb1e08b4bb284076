//! One pore's share of the errors, at its degree and at higher ones.

use super::budget::{LoadBudget, Measure};
use super::residual::{Residual, Responses, Sample};
use crate::calibration::estimate::{
    MARGIN, POINT_CHARGE, POINT_MARGIN, SETTLING_DEGREE, TREE_MARGIN, TREE_RADII,
};
use crate::calibration::share::{LOCAL_AIM, LOCAL_DEGREES};
use crate::operator::Operator;
use crate::space::Space;
use crate::{MAX_DEGREE, Shortfall};

/// The highest degree, except beside a much smaller pore, where blocks stay small.
const USUAL_HIGHEST: usize = 96;

/// One round may raise any pore to this degree, at which blocks are still cheap.
const FIRST_STEP: usize = 24;

pub struct Estimator<'a> {
    pub operator: &'a Operator,
    /// Each load's solution, from the unit potential's.
    pub samples: &'a [Sample<'a>],
    pub tolerance: f64,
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

/// One pore's errors: now, and at each degree from the least that serves the pore itself.
pub struct Prediction {
    pub error: f64,
    pub local_error_ratio: f64,
    /// Whether its degree can rise no further.
    pub is_stuck: bool,
    least: usize,
    errors: Vec<f64>,
}

impl Prediction {
    /// The least degree whose error is within `share`, or else the highest, and its error.
    pub fn within(&self, share: f64) -> (usize, f64) {
        let step = self
            .errors
            .iter()
            .position(|&error| error <= share)
            .unwrap_or(self.errors.len() - 1);
        (self.least + step, self.errors[step])
    }
}

impl Estimator<'_> {
    fn errors(&self, residual: &mut Residual, pore: usize, degree: usize) -> Errors {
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
        let mut total = 0.0_f64;
        let mut local = 0.0_f64;
        for (load, (sample, &solved)) in self.samples.iter().zip(shell.solved).enumerate() {
            // What a response in this degree meets from here up: the solution's residual, and the modes
            // of its ideal densities that no other pore sees.
            let unseen = sample.unseen(weights, pore, l);
            let met = solved * reach + unseen * shell.span.sqrt();
            let LoadBudget { measure, flux, .. } = sample.budget;
            match measure {
                Measure::Probability => {
                    local = local.max(POINT_MARGIN * (met + direct * reach) * of_flux)
                }
                Measure::Flux | Measure::Conductance => {
                    let error = MARGIN * solved * (solved * reach + unseen) / flux;
                    total = std::cmp::max_by(total, error.abs(), f64::total_cmp);
                    let is_known = sites.len() == 1 || (load == 0 && has_settled);
                    if measure == Measure::Flux && !is_known {
                        local = local.max(MARGIN * met * of_flux * sites.len() as f64 / flux);
                    }
                    if weights.has_points() {
                        let at_point = POINT_MARGIN * (solved * reach * direct + met * of_points);
                        let left_out =
                            sample.density.self_potential(pore) * weights.tail(pore).from(l);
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
        let sites = self.operator.sites();
        let space = &self.operator.space;
        let Some(before) = self.settled_since else {
            return false;
        };
        let has_risen = |pore: usize| {
            before.degree(pore) >= SETTLING_DEGREE
                && 2 * space.degree(pore) >= 3 * before.degree(pore)
        };
        let is_twin = |other: usize| {
            let pair = [pore, other].map(|pore| sites.pore(pore));
            pair.iter().all(|site| site.is_round())
                && (pair[1].radius / pair[0].radius - 1.0).abs() < 1e-9
                && has_risen(other)
        };
        has_risen(pore) && residual.close().next().is_some() && residual.close().all(is_twin)
    }

    pub fn prediction(
        &self,
        residual: &mut Residual,
        pore: usize,
        share: f64,
        ceiling: usize,
    ) -> Prediction {
        let sites = self.operator.sites();
        let mut degree = self.operator.space.degree(pore);
        let mut now = self.errors(residual, pore, degree);
        // A prediction from a low degree overshoots, so the degree rises in steps.
        let mut highest = (2 * degree + 4)
            .max(FIRST_STEP)
            .min(ceiling)
            .min(self.operator.lone_pores[pore].highest_degree());
        if highest > USUAL_HIGHEST {
            let tiny = |other: usize| sites.pore(other).radius < 0.5 * sites.pore(pore).radius;
            highest = highest.min(if residual.closest(degree).is_some_and(tiny) {
                MAX_DEGREE
            } else {
                USUAL_HIGHEST
            });
        }
        let mut prediction = Prediction {
            error: now.total,
            local_error_ratio: now.local_error_ratio,
            is_stuck: degree >= highest,
            least: degree,
            errors: Vec::new(),
        };
        loop {
            if prediction.errors.is_empty() && now.local_error_ratio > LOCAL_AIM && degree < highest
            {
                prediction.least += 1;
            } else {
                prediction.errors.push(now.total);
                if now.total <= share || degree >= highest {
                    return prediction;
                }
            }
            degree += 1;
            now = self.errors(residual, pore, degree);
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
