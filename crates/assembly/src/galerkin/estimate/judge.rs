//! One pore's share of the errors, at its degree and at higher ones.

use super::tail::{Sample, Tail};
use crate::galerkin::modes::Space;
use crate::galerkin::own;
use crate::galerkin::system::System;
use crate::{MAX_DEGREE, Shortfall};

/// New degrees aim for this share of what a pore or point is allowed.
const LOCAL_AIM: f64 = 0.4;
/// The highest degree, except beside a much smaller pore, where blocks stay small.
const USUAL_HIGHEST: usize = 96;

pub struct Judge<'a> {
    pub system: &'a System<'a>,
    /// The solution for unit potential, and perhaps that for a source.
    pub samples: &'a [Sample<'a>],
    pub flux: f64,
    pub tolerance: f64,
    /// The last round's degrees, if no pore's flux has moved much since.
    pub settled_since: Option<&'a Space>,
}

/// One pore's errors: now, and at each degree from the least that serves the pore itself.
pub struct Outlook {
    pub error: f64,
    pub local_excess: f64,
    /// Whether its degree can rise no further.
    pub is_stuck: bool,
    least: usize,
    errors: Vec<f64>,
}

impl Outlook {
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
        if job.scene.len() == 1 || self.has_settled(tail, pore) {
            local = 0.0;
        }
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

    /// Between equal pores in contact, the errors of the two sides nearly cancel in either's flux, and
    /// their norms overstate it a thousandfold. There, and only there, the fluxes' own change is
    /// believed, provided that the degrees on both sides rose enough to show it.
    fn has_settled(&self, tail: &Tail, pore: usize) -> bool {
        let (scene, space) = (&self.system.job.scene, &self.system.space);
        let Some(before) = self.settled_since else {
            return false;
        };
        let has_risen = |pore: usize| {
            before.degree(pore) >= 16 && 2 * space.degree(pore) >= 3 * before.degree(pore)
        };
        let is_twin = |other: usize| {
            (scene.pore(other).radius / scene.pore(pore).radius - 1.0).abs() < 1e-9
                && has_risen(other)
        };
        has_risen(pore) && tail.close().next().is_some() && tail.close().all(is_twin)
    }

    pub fn outlook(&self, tail: &Tail, pore: usize, share: f64, ceiling: usize) -> Outlook {
        let (scene, mut degree) = (&self.system.job.scene, self.system.space.degree(pore));
        let mut now = self.errors(tail, pore, degree);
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
        let mut outlook = Outlook {
            error: now.0,
            local_excess: now.1,
            is_stuck: degree >= highest,
            least: degree,
            errors: Vec::new(),
        };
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

    pub fn obstacle(&self, pore: usize) -> Shortfall {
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
