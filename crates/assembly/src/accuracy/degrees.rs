//! The error that the degrees leave, and the degrees that would do.

use rayon::prelude::*;

use super::Estimator;
use super::estimator::Prediction;
use super::residual::Residual;
use crate::Shortfall;
use crate::calibration::share::{AIM, DEGREES, LOCAL_AIM};

/// The hard pores' share grows by this factor at a time, in no more steps than the second.
const SHARE_GROWTH: f64 = 2.0;
const MOST_STEPS: f64 = 100.0;
/// Where the aim is out of reach, the sum may pass the best by this factor, and one pore may take
/// this part of what the pores at their highest degrees leave. Neither affects what is claimed.
const LEEWAY: f64 = 1.2;
const BESIDE_THE_STUCK: f64 = 0.2;
/// A round that cannot meet the tolerance must work on this part of the error to be worth its time.
const WORTHWHILE: f64 = 0.3;

pub struct Estimate {
    /// The relative error of the total.
    pub error: f64,
    /// The largest error on a pore or at a point, over what it is allowed.
    pub local_error_ratio: f64,
    /// What most stands in the way.
    pub obstacle: Shortfall,
    pub degrees: Vec<u8>,
    /// Those for the next solve of a series, which may also be lower.
    pub next_degrees: Option<Vec<u8>>,
    /// Whether those degrees would gain anything that is still needed.
    pub worthwhile: bool,
    /// Whether they are known to be too few, since degrees rise in steps.
    pub is_held_back: bool,
}

/// The sum of the pores' errors, in the load where it is largest.
fn worst_total(predictions: &[Prediction], error: impl Fn(&Prediction) -> f64) -> f64 {
    let mut totals = vec![0.0; predictions[0].by_load.len().max(1)];
    for prediction in predictions {
        let error = error(prediction);
        let shares = prediction.by_load.iter().chain([&1.0]);
        (totals.iter_mut().zip(shares))
            .for_each(|(total, &share)| *total += error * f64::from(share));
    }
    totals.into_iter().max_by(f64::total_cmp).unwrap_or(0.0)
}

/// The degrees that aim for this total error and local error ratio, and the total error that they would leave.
fn choose(
    predictions: &[Prediction],
    [aim, local_aim]: [f64; 2],
    may_fall: bool,
) -> (Vec<u8>, f64) {
    // Most pores stay far below an equal share, which leaves more for the few that are hard.
    let total = |share: f64| {
        worst_total(predictions, |own| {
            own.within([share, local_aim], may_fall).1
        })
    };
    let even = aim / predictions.len() as f64;
    let mut reachable = total(even);
    let room = aim.max(LEEWAY * reachable);
    let stuck = predictions
        .iter()
        .filter(|own| own.is_stuck)
        .map(|own| own.error);
    let most = aim.max(BESIDE_THE_STUCK * stuck.sum::<f64>());
    // The total rises with the share, so the most steps that it allows are found by bisection.
    let mut steps = [
        0,
        (most / even).log(SHARE_GROWTH).min(MOST_STEPS) as i32 + 1,
    ];
    while steps[1] - steps[0] > 1 {
        let middle = steps[0].midpoint(steps[1]);
        match total(even * SHARE_GROWTH.powi(middle)) {
            error if error <= room => (steps[0], reachable) = (middle, error),
            _ => steps[1] = middle,
        }
    }
    let share = even * SHARE_GROWTH.powi(steps[0]);
    let degrees = predictions
        .iter()
        .map(|own| own.within([share, local_aim], may_fall).0 as u8);
    (degrees.collect(), reachable)
}

impl Estimate {
    /// No degree is raised above `ceiling`.
    pub fn new(estimator: &Estimator, ceiling: usize) -> Self {
        let Estimator {
            operator,
            samples,
            tolerance,
            total_factor,
            ..
        } = *estimator;
        let sites = operator.sites();
        let count = sites.len() as f64;
        let of_leaf = |leaf: usize| {
            let mut residual = Residual::default();
            sites.pores_of(leaf).map(move |pore| {
                residual.measure(operator, samples, leaf, pore);
                estimator.prediction(&mut residual, pore, AIM * total_factor / count, ceiling)
            })
        };
        let predictions: Vec<Prediction> = (0..sites.tree.leaves())
            .into_par_iter()
            .flat_map_iter(of_leaf)
            .collect();

        let (degrees, reachable) = choose(
            &predictions,
            [AIM * total_factor * tolerance, LOCAL_AIM],
            false,
        );
        let next_degrees = estimator.next_tolerance.map(|next| {
            let aims = [AIM * total_factor * next, LOCAL_AIM * next / tolerance];
            let degrees = choose(&predictions, aims, true)
                .0
                .into_iter()
                .zip(&predictions);
            degrees
                .map(|(degree, own)| own.settled_from.unwrap_or(degree))
                .collect()
        });
        let error = worst_total(&predictions, |own| own.error);
        let allowed = DEGREES * total_factor * tolerance;
        let raised = || {
            (0..sites.len())
                .filter(|&pore| usize::from(degrees[pore]) > operator.space.degree(pore))
        };
        let reducible: f64 = raised().map(|pore| predictions[pore].error).sum();
        let helps_total =
            error > allowed && (reachable < allowed || reducible > WORTHWHILE * error);
        let error_ratio = |pore: &usize| {
            predictions[*pore]
                .local_error_ratio
                .max(predictions[*pore].error / allowed)
        };
        let worst = (0..sites.len())
            .max_by(|a, b| error_ratio(a).total_cmp(&error_ratio(b)))
            .unwrap_or(0);
        Self {
            error,
            local_error_ratio: predictions
                .iter()
                .map(|prediction| prediction.local_error_ratio)
                .max_by(f64::total_cmp)
                .unwrap_or(0.0),
            obstacle: estimator.obstacle(worst),
            worthwhile: helps_total
                || raised().any(|pore| predictions[pore].local_error_ratio > 1.0),
            is_held_back: predictions.iter().any(|own| own.is_held_back),
            degrees,
            next_degrees,
        }
    }
}
