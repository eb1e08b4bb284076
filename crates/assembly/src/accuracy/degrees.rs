//! The error that the degrees leave, and the degrees that would do.

use rayon::prelude::*;

use super::Estimator;
use super::estimator::Prediction;
use super::residual::Residual;
use crate::Shortfall;
use crate::calibration::share::{AIM, DEGREES};

/// The hard pores' share grows by this factor at a time.
const SHARE_GROWTH: f64 = 4.0;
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
    /// Whether those degrees would gain anything that is still needed.
    pub worthwhile: bool,
}

impl Estimate {
    /// No degree is raised above `ceiling`.
    pub fn new(estimator: &Estimator, ceiling: usize) -> Self {
        let Estimator {
            operator,
            samples,
            tolerance,
            ..
        } = *estimator;
        let sites = operator.sites();
        let aim = AIM * tolerance;
        let count = sites.len() as f64;
        let of_leaf = |leaf: usize| {
            let mut residual = Residual::default();
            sites.pores_of(leaf).map(move |pore| {
                residual.measure(operator, samples, leaf, pore);
                estimator.prediction(&mut residual, pore, aim / count, ceiling)
            })
        };
        let predictions: Vec<Prediction> = (0..sites.tree.leaves())
            .into_par_iter()
            .flat_map_iter(of_leaf)
            .collect();

        // Most pores stay far below an equal share, which leaves more for the few that are hard.
        let total = |share: f64| {
            predictions
                .iter()
                .map(|prediction| prediction.within(share).1)
                .sum::<f64>()
        };
        let mut share = aim / count;
        let room = aim.max(LEEWAY * total(share));
        let stuck = predictions
            .iter()
            .filter(|prediction| prediction.is_stuck)
            .map(|prediction| prediction.error);
        let most = aim.max(BESIDE_THE_STUCK * stuck.sum::<f64>());
        while SHARE_GROWTH * share <= most && total(SHARE_GROWTH * share) <= room {
            share *= SHARE_GROWTH;
        }
        let degrees: Vec<u8> = predictions
            .iter()
            .map(|prediction| prediction.within(share).0 as u8)
            .collect();

        let error: f64 = predictions.iter().map(|prediction| prediction.error).sum();
        let allowed = DEGREES * tolerance;
        let raised = || {
            (0..sites.len())
                .filter(|&pore| usize::from(degrees[pore]) > operator.space.degree(pore))
        };
        let reducible: f64 = raised().map(|pore| predictions[pore].error).sum();
        let helps_total =
            error > allowed && (total(share) < allowed || reducible > WORTHWHILE * error);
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
            degrees,
        }
    }
}
