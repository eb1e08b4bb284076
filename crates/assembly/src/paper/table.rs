//! The modes' potentials beyond the rim, tabulated for interpolation.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::potential::Potentials;
use super::sites::Sites;
use crate::SolveError;

/// Chebyshev points in a panel. They interpolate to about 5⁻²⁰.
const POINTS: usize = 20;

/// The widest that the panel at the rim may be.
const RIM_PANEL: f64 = 0.25;

/// Panels in the square root of the clearance, in which the potentials are smooth up to the rim.
/// Each is half as wide as the one before.
pub(super) struct Table {
    panels: Vec<Panel>,
    /// The position in [0, 1] and the barycentric weight of each point.
    points: [(f64, f64); POINTS],
}

struct Panel {
    from: f64,
    to: f64,
    /// The radial factors at each point.
    values: Vec<Vec<f64>>,
}

impl Table {
    /// Covers every point at which one pore feels another.
    pub(super) fn new(sites: &Sites, potentials: &Potentials) -> Result<Self, SolveError> {
        let points: [(f64, f64); POINTS] = std::array::from_fn(|k| {
            let (sin, cos) = (PI * (k as f64 + 0.5) / POINTS as f64).sin_cos();
            (0.5 * (1.0 - cos), if k % 2 == 0 { sin } else { -sin })
        });
        let [nearest, mut to] = sites.clearances().unwrap_or([0.0; 2]).map(f64::sqrt);
        let mut panels = Vec::new();
        // Far enough away, a pore's two ends round to one clearance, which still needs its panel.
        while to > 0.0 && to >= nearest {
            let from = if to > RIM_PANEL { 0.5 * to } else { 0.0 };
            let values = points.par_iter().map(|(position, _)| {
                let root = from + position * (to - from);
                potentials.outside(sites.chord_at(root * root))
            });
            let values = values.collect::<Result<_, _>>()?;
            panels.push(Panel { from, to, values });
            to = from;
        }
        Ok(Self { panels, points })
    }

    /// Writes every radial factor at this clearance.
    pub(super) fn interpolate(&self, clearance: f64, factors: &mut [f64]) {
        let root = clearance.sqrt();
        let beyond = self.panels.partition_point(|panel| panel.from > root);
        let panel = &self.panels[beyond.min(self.panels.len() - 1)];
        let position = (root - panel.from) / (panel.to - panel.from);
        // A position that hits a point exactly gives that point all the weight.
        let weights = self.points.map(|(point, weight)| match position == point {
            true => 1e100,
            false => weight / (position - point),
        });
        let total: f64 = weights.iter().sum();
        factors.fill(0.0);
        for (weight, values) in weights.iter().zip(&panel.values) {
            let share = weight / total;
            for (factor, value) in factors.iter_mut().zip(values) {
                *factor += share * value;
            }
        }
    }
}
