//! All orders of a ring kernel at once, by a fixed graded rule.

use std::f64::consts::PI;

use crate::Ring;
use crate::gsl::gauss_legendre_16;

/// Each panel is this much narrower than the last, which 16 Gauss points resolve to rounding.
const GRADING: f64 = 4.0;
/// Enough panels to come within 1e-16 of τ = 0; the bounded integrand has no weight below that.
const LEVELS: usize = 28;
/// The most that the phase jτ may turn under 16 Gauss points.
const MAX_PHASE: f64 = 8.0;

/// A fixed rule that gives H_0 to H_J of a [`Ring`] in one pass, as accurately as
/// [`Ring::harmonic`] gives each.
///
/// ```
/// use poreflux_kernels::{Green, Ring, RingRule};
///
/// let ring = Ring::new(Green::Exterior, 0.3, 0.31)?;
/// let mut kernels = [0.0; 9];
/// RingRule::new(8).harmonics(&ring, &mut kernels);
/// assert!((kernels[5] - ring.harmonic(5)?.value).abs() < 1e-12);
/// # Ok::<(), poreflux_kernels::RingError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RingRule {
    orders: usize,
    /// Level k covers τ from π/4^(k+1) to π/4^k.
    bands: Vec<Panel>,
    /// Level k covers τ from 0 to π/4^k.
    cores: Vec<Panel>,
}

#[derive(Clone, Debug, Default)]
struct Panel {
    /// sin²(τ/2) and the weight of each node.
    nodes: Vec<(f64, f64)>,
    /// cos jτ − 1, a row of orders for each node.
    cosines_less_one: Vec<f64>,
}

impl Panel {
    fn new(from: f64, to: f64, orders: usize, gauss: &[(f64, f64)]) -> Self {
        let pieces = ((to - from) * orders as f64 / MAX_PHASE).ceil();
        let width = (to - from) / pieces;
        let mut panel = Self::default();
        for piece in 0..pieces as usize {
            for &(x, weight) in gauss {
                let half_angle = 0.5 * (from + width * (piece as f64 + x));
                panel
                    .nodes
                    .push((half_angle.sin().powi(2), weight * width / PI));
                let row = (0..orders).map(|j| -2.0 * (j as f64 * half_angle).sin().powi(2));
                panel.cosines_less_one.extend(row);
            }
        }
        panel
    }
}

impl RingRule {
    /// The rule for the orders 0 to `max_order`. Its size grows as the square of that order.
    pub fn new(max_order: usize) -> Self {
        let (orders, gauss) = (max_order + 1, gauss_legendre_16());
        let panels = |start: f64| {
            let ends = (0..=LEVELS).map(|level| PI / GRADING.powi(level as i32));
            ends.map(|end| Panel::new(start * end, end, orders, &gauss))
                .collect()
        };
        Self {
            orders,
            bands: panels(1.0 / GRADING),
            cores: panels(0.0),
        }
    }

    /// Writes H_j to `kernels[j]`. Entries past the rule's highest order become NaN.
    pub fn harmonics(&self, ring: &Ring, kernels: &mut [f64]) {
        let (kernels, beyond) = kernels.split_at_mut(self.orders.min(kernels.len()));
        beyond.fill(f64::NAN);
        kernels.fill(0.0);
        let depth = ((PI / ring.peak_width()).log(GRADING).ceil() as usize).min(LEVELS);
        let mut mean = 0.0;
        for panel in self.bands[..depth].iter().chain([&self.cores[depth]]) {
            let rows = panel.cosines_less_one.chunks_exact(self.orders);
            for (&(haversine, weight), row) in panel.nodes.iter().zip(rows) {
                let (inverse, curved) = ring.terms(haversine);
                mean += weight * curved;
                let weighted = weight * (inverse + curved);
                for (kernel, cosine_less_one) in kernels.iter_mut().zip(row) {
                    *kernel += weighted * cosine_less_one;
                }
            }
        }
        mean += ring.mean_inverse_distance();
        kernels.iter_mut().for_each(|kernel| *kernel += mean);
    }
}
