//! The error that the degrees leave, and the degrees that would do.
//!
//! A result's error is the residual of the solution times the residual of that result's response.
//! The total flux is its own response, so its error is a square.

mod floor;
mod judge;
mod tail;

use rayon::prelude::*;

pub use floor::Floor;
pub use judge::Judge;
use judge::Outlook;
pub use tail::Sample;
use tail::Tail;

use crate::Shortfall;

/// The shares of the tolerance that the total may use, and that new degrees aim for.
const ALLOWED: f64 = 0.5;
const AIM: f64 = 0.28;

pub struct Verdict {
    /// The relative error of the total.
    pub error: f64,
    /// The largest error on a pore or at a point, over what it is allowed.
    pub local_excess: f64,
    /// What most stands in the way.
    pub obstacle: Shortfall,
    pub degrees: Vec<u8>,
    /// Whether those degrees would gain anything that is still needed.
    pub worthwhile: bool,
}

/// No degree is raised above `ceiling`.
pub fn verdict(judge: &Judge, ceiling: usize) -> Verdict {
    let Judge {
        system,
        samples,
        tolerance,
        ..
    } = *judge;
    let scene = &system.job.scene;
    let (aim, count) = (AIM * tolerance, scene.len() as f64);
    let of_leaf = |leaf: usize| {
        let mut tail = Tail::default();
        scene.pores_of(leaf).map(move |pore| {
            tail.measure(system, samples, leaf, pore);
            judge.outlook(&tail, pore, aim / count, ceiling)
        })
    };
    let outlooks: Vec<Outlook> = (0..scene.tree.leaves())
        .into_par_iter()
        .flat_map_iter(of_leaf)
        .collect();

    // Most pores stay far below an equal share, which leaves more for the few that are hard.
    let total = |share: f64| {
        outlooks
            .iter()
            .map(|outlook| outlook.within(share).1)
            .sum::<f64>()
    };
    let mut share = aim / count;
    let room = aim.max(1.2 * total(share));
    let stuck = outlooks
        .iter()
        .filter(|outlook| outlook.is_stuck)
        .map(|outlook| outlook.error);
    let most = aim.max(0.2 * stuck.sum::<f64>());
    while 4.0 * share <= most && total(4.0 * share) <= room {
        share *= 4.0;
    }
    let degrees: Vec<u8> = outlooks
        .iter()
        .map(|outlook| outlook.within(share).0 as u8)
        .collect();

    let error: f64 = outlooks.iter().map(|outlook| outlook.error).sum();
    let allowed = ALLOWED * tolerance;
    let raised =
        || (0..scene.len()).filter(|&pore| usize::from(degrees[pore]) > system.space.degree(pore));
    let reducible: f64 = raised().map(|pore| outlooks[pore].error).sum();
    let helps_total = error > allowed && (total(share) < allowed || reducible > 0.3 * error);
    let excess = |pore: &usize| {
        outlooks[*pore]
            .local_excess
            .max(outlooks[*pore].error / allowed)
    };
    let worst = (0..scene.len())
        .max_by(|a, b| excess(a).total_cmp(&excess(b)))
        .unwrap_or(0);
    Verdict {
        error,
        local_excess: outlooks
            .iter()
            .map(|outlook| outlook.local_excess)
            .max_by(f64::total_cmp)
            .unwrap_or(0.0),
        obstacle: judge.obstacle(worst),
        worthwhile: helps_total || raised().any(|pore| outlooks[pore].local_excess > 1.0),
        degrees,
    }
}
