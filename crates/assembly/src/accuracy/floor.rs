//! The errors that no degree removes: rounding, and what is left in the pores' own problems.

use super::Sample;
use crate::Shortfall;
use crate::calibration::estimate::{DISPLACEMENT, ROUNDING};
use crate::calibration::own::{RIM_DISTANCE, RIM_HEIGHT};
use crate::calibration::share::LOCAL_DEGREES;
use crate::operator::Operator;
use crate::sites::{Probes, Target};

pub struct Floor {
    /// The relative error of the total.
    pub error: f64,
    /// The largest error on a pore, over what it is allowed.
    pub local_error_ratio: f64,
    pub obstacle: Shortfall,
}

impl Floor {
    pub fn new(
        operator: &Operator,
        sample: &Sample,
        probes: &Probes,
        flux: f64,
        tolerance: f64,
    ) -> Self {
        let weights = &operator.weights;
        let sites = operator.sites();
        let mut rounding = 0.0;
        let mut own = 0.0;
        let mut worst = (0.0, 0);
        let mut local = 0.0_f64;
        for pore in 0..sites.len() {
            let site = sites.pore(pore);
            let self_potential = sample.density.self_potential(pore);
            // Potentials of the size of a self-potential cancel to 1, and rounding moves the centres.
            let moved =
                DISPLACEMENT * weights.falloff(pore).powi(2) * sites.jitter(site) / site.radius;
            let charge = sample.density.charge(pore) / flux;
            let rounded = charge
                * (ROUNDING[usize::from(sites.summed_fast)] * self_potential.max(1.0)
                    + moved * self_potential);
            let unresolved = charge * operator.own.resolution(pore).error;
            rounding += rounded;
            own += unresolved;
            local = local.max((rounded + unresolved) * sites.len() as f64);
            if unresolved > worst.0 {
                worst = (unresolved, pore);
            }
        }
        // The rim's error dies away within a small share of the radius.
        let rim_error = |pore: usize| {
            operator.own.resolution(pore).rim_error
                * weights.reaches_points(pore, sites.pore(pore).radius)
                / (LOCAL_DEGREES * tolerance)
        };
        let is_blurred = |&pore: &usize| {
            let site = sites.pore(pore);
            let feels = |target: &Target| {
                !(target.is_on(site) && operator.lone_pores[pore].kind.is_certain())
                    && target.height < RIM_HEIGHT * site.radius
                    && site.radius + target.beyond(site) < RIM_DISTANCE * site.radius
            };
            rim_error(pore) > 1.0 && probes.iter().any(feels)
        };
        if let Some(pore) = (0..sites.len())
            .filter(|_| weights.has_points())
            .find(is_blurred)
        {
            let obstacle = Shortfall::Resolution {
                pore: sites.input_index(pore),
            };
            return Self {
                error: rounding + own,
                local_error_ratio: rim_error(pore),
                obstacle,
            };
        }
        let resolution = Shortfall::Resolution {
            pore: sites.input_index(worst.1),
        };
        Self {
            error: rounding + own,
            local_error_ratio: local / (LOCAL_DEGREES * tolerance),
            obstacle: if own > rounding {
                resolution
            } else {
                Shortfall::Rounding
            },
        }
    }
}
