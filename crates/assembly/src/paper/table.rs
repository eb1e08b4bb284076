//! The modes' potentials beyond the rim, tabulated for interpolation.

use poreflux_basis::Chebyshev;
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
    grid: Chebyshev,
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
        let grid = Chebyshev::new(POINTS);
        let [nearest, mut to] = sites.clearances().unwrap_or([0.0; 2]).map(f64::sqrt);
        let mut panels = Vec::new();
        // Far enough away, a pore's two ends round to one clearance, which still needs its panel.
        while to > 0.0 && to >= nearest {
            let from = if to > RIM_PANEL { 0.5 * to } else { 0.0 };
            let values = grid.nodes().par_iter().map(|node| {
                let root = from + 0.5 * (1.0 + node) * (to - from);
                potentials.outside(sites.chord_at(root * root))
            });
            let values = values.collect::<Result<_, _>>()?;
            panels.push(Panel { from, to, values });
            to = from;
        }
        Ok(Self { panels, grid })
    }

    /// Writes every radial factor at this clearance.
    pub(super) fn interpolate(&self, clearance: f64, factors: &mut [f64]) {
        let root = clearance.sqrt();
        let beyond = self.panels.partition_point(|panel| panel.from > root);
        let panel = &self.panels[beyond.min(self.panels.len() - 1)];
        let position = (root - panel.from) / (panel.to - panel.from);
        factors.fill(0.0);
        for (share, values) in self
            .grid
            .lagrange_at(2.0 * position - 1.0)
            .zip(&panel.values)
        {
            for (factor, value) in factors.iter_mut().zip(values) {
                *factor += share * value;
            }
        }
    }
}
