//! The errors that no degree removes: rounding, and what is left in the caps' own problems.

use super::Sample;
use crate::Shortfall;
use crate::galerkin::field::Spot;
use crate::galerkin::own;
use crate::galerkin::system::System;

/// The relative rounding error of a solve with direct sums, and with the tree.
const ROUNDING: [f64; 2] = [4e-15, 3e-14];

pub struct Floor {
    /// The relative error of the total.
    pub error: f64,
    /// The largest error on a pore, over what it is allowed.
    pub local_excess: f64,
    pub obstacle: Shortfall,
}

impl Floor {
    pub fn new(system: &System, sample: &Sample, flux: f64, tolerance: f64) -> Self {
        let (job, scene) = (system.job, &system.job.scene);
        let (mut rounding, mut own, mut worst, mut local) = (0.0, 0.0, (0.0, 0), 0.0_f64);
        for pore in 0..scene.len() {
            let (site, level) = (scene.pore(pore), sample.density.level(pore));
            // Potentials of the size of a level cancel to 1, and rounding moves the centres.
            let moved = 0.3 * job.texture.decay(pore).powi(2) * scene.jitter(site) / site.radius;
            let charge = sample.density.charge(pore) / flux;
            let rounded = charge
                * (ROUNDING[usize::from(scene.summed_fast)] * level.max(1.0) + moved * level);
            let unresolved = charge * system.own.error(system.space.degree(pore), site.radius);
            rounding += rounded;
            own += unresolved;
            local = local.max((rounded + unresolved) * scene.len() as f64);
            if unresolved > worst.0 {
                worst = (unresolved, pore);
            }
        }
        // The rim's error dies away within a small share of the radius.
        let rim_error =
            |pore: usize| own::least_rim_error(scene.pore(pore).radius) / (50.0 * tolerance);
        let is_blurred = |&pore: &usize| {
            let site = scene.pore(pore);
            let feels = |spot: &Spot| {
                !spot.is_on(site)
                    && spot.height < 0.05 * site.radius
                    && spot.distance(site) < 1.1 * site.radius
            };
            scene.curvature > 0.0
                && rim_error(pore) > 1.0
                && job.source.iter().chain(&job.points).any(feels)
        };
        if let Some(pore) = (0..scene.len())
            .filter(|_| job.has_points())
            .find(is_blurred)
        {
            let obstacle = Shortfall::Resolution {
                pore: scene.input_index(pore),
            };
            return Self {
                error: rounding + own,
                local_excess: rim_error(pore),
                obstacle,
            };
        }
        let resolution = Shortfall::Resolution {
            pore: scene.input_index(worst.1),
        };
        Self {
            error: rounding + own,
            local_excess: local / (50.0 * tolerance),
            obstacle: if own > rounding {
                resolution
            } else {
                Shortfall::Rounding
            },
        }
    }
}
