//! The error that the degrees leave, and the degrees that would do.
//!
//! A result's error is the residual of the solution times the residual of that result's response.
//! The total flux is its own response, so its error is a square.

mod floor;
mod tail;

use rayon::prelude::*;

pub use floor::Floor;
pub use tail::Sample;
use tail::Tail;

use super::own;
use super::system::System;
use crate::{MAX_DEGREE, Shortfall};

/// The shares of the tolerance that the total may use, and that new degrees aim for.
const ALLOWED: f64 = 0.5;
const AIM: f64 = 0.15;
/// New degrees aim for this share of what a pore or point is allowed.
const LOCAL_AIM: f64 = 0.4;
/// The highest degree, except beside a much smaller pore, where blocks stay small.
const USUAL_HIGHEST: usize = 96;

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

/// One pore's errors: now, and at each degree from the least that serves the pore itself.
struct Outlook {
    error: f64,
    local_excess: f64,
    least: usize,
    errors: Vec<f64>,
}

struct Judge<'a> {
    system: &'a System<'a>,
    samples: &'a [Sample<'a>],
    flux: f64,
    tolerance: f64,
}

/// Judges the solution for unit potential, and the source's if there is a second sample.
/// No degree is raised above `ceiling`.
pub fn judge(
    system: &System,
    samples: &[Sample],
    flux: f64,
    tolerance: f64,
    ceiling: usize,
) -> Verdict {
    let (scene, judge) = (
        &system.job.scene,
        Judge {
            system,
            samples,
            flux,
            tolerance,
        },
    );
    let (aim, count) = (AIM * tolerance, scene.len() as f64);
    let of_leaf = |leaf: usize| {
        let (mut tail, judge) = (Tail::default(), &judge);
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
    while share < room && total(4.0 * share) <= room {
        share *= 4.0;
    }
    let degrees: Vec<u8> = outlooks
        .iter()
        .map(|outlook| outlook.within(share).0 as u8)
        .collect();

    let error: f64 = outlooks.iter().map(|outlook| outlook.error).sum();
    let allowed = ALLOWED * tolerance;
    let helps_total = error > allowed && total(share) < allowed.max(0.7 * error);
    let helps = |pore: usize| {
        outlooks[pore].local_excess > 1.0 && usize::from(degrees[pore]) > system.space.degree(pore)
    };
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
        worthwhile: helps_total || (0..scene.len()).any(helps),
        degrees,
    }
}

impl Outlook {
    /// The least degree whose error is within `share`, or else the highest, and its error.
    fn within(&self, share: f64) -> (usize, f64) {
        let step = self
            .errors
            .iter()
            .position(|&error| error <= share)
            .unwrap_or(self.errors.len() - 1);
        (self.least + step, self.errors[step])
    }
}

impl Judge<'_> {
    /// The pore's part of the total's relative error, and its local excess, at a degree.
    fn errors(&self, tail: &Tail, pore: usize, degree: usize) -> (f64, f64) {
        let (job, l) = (self.system.job, degree + 1);
        let (shell, radius) = (tail.shell(l), job.scene.pore(pore).radius);
        let ([solved, induced], [of_flux, of_points]) = (shell.solved, shell.responses);
        let (span, root) = (shell.span, shell.span.sqrt());
        let unseen = self.samples[0].unseen(self.system, pore, l);
        // The 2 allows for close pores' tails that reinforce each other.
        let total = 2.0 * solved * (solved * span + unseen) / self.flux;

        let mean_flux = self.flux / job.scene.len() as f64;
        let mut local = 2.0 * (solved * span + unseen * root) * of_flux / mean_flux;
        if job.has_points() {
            let direct = 0.5 * job.texture.point_decay(pore).powi(l as i32 + 1) / radius.sqrt();
            local = local
                .max(3.0 * solved * span * (direct + of_points) + 2.0 * unseen * root * of_points);
            // The fast sum at points knows only the modes, and is used from 12 radii on.
            let level = self.samples[0].density.level(pore);
            local = local.max(
                2.5 * level * own::tail(job.scene.curvature, radius, l) * 12f64.powi(-(l as i32)),
            );
            if let Some(source) = self.samples.get(1) {
                local = local.max(
                    3.0 * ((induced + direct) * span + source.unseen(self.system, pore, l) * root)
                        * of_flux,
                );
            }
        }
        (total, local / (50.0 * self.tolerance))
    }

    fn outlook(&self, tail: &Tail, pore: usize, share: f64, ceiling: usize) -> Outlook {
        let (scene, mut degree) = (&self.system.job.scene, self.system.space.degree(pore));
        let mut now = self.errors(tail, pore, degree);
        let mut outlook = Outlook {
            error: now.0,
            local_excess: now.1,
            least: degree,
            errors: Vec::new(),
        };
        // A prediction from a low degree overshoots, so the degree rises in steps.
        let mut highest = (2 * degree + 4).max(24).min(ceiling);
        if highest > USUAL_HIGHEST {
            let tiny = |other: usize| scene.pore(other).radius < 0.5 * scene.pore(pore).radius;
            highest = highest.min(if tail.closest(degree).is_some_and(tiny) {
                MAX_DEGREE
            } else {
                USUAL_HIGHEST
            });
        }
        loop {
            if outlook.errors.is_empty() && now.1 > LOCAL_AIM && degree < highest {
                outlook.least += 1;
            } else {
                outlook.errors.push(now.0);
                if now.0 <= share || degree >= highest {
                    return outlook;
                }
            }
            degree += 1;
            now = self.errors(tail, pore, degree);
        }
    }

    fn obstacle(&self, pore: usize) -> Shortfall {
        let (scene, mut tail) = (&self.system.job.scene, Tail::default());
        tail.measure(self.system, self.samples, scene.leaf_of(pore), pore);
        let own = scene.input_index(pore);
        match tail
            .closest(self.system.space.degree(pore))
            .map(|other| scene.input_index(other))
        {
            Some(other) => Shortfall::ClosePair {
                first: own.min(other),
                second: own.max(other),
            },
            None => Shortfall::Resolution { pore: own },
        }
    }
}
