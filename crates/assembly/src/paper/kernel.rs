//! The ring kernels H_j, split as in the paper into a singular H_0 and a bounded rest.
//!
//! The default method has its own rule for the rest, which a cross-check must not share.

use std::f64::consts::PI;

use poreflux_kernels::{Green, Kernel, Ring, RingError, Side};

use poreflux_basis::rule::gauss;

pub(super) struct Kernels {
    green: Green,
    nodes: Vec<Azimuth>,
}

struct Azimuth {
    /// sin²(τ/2).
    haversine: f64,
    /// The weight times cos jτ − 1, for each order.
    weights: Vec<f64>,
}

impl Kernels {
    pub(super) fn up_to(green: Green, max_order: usize) -> Self {
        // The rest has at worst a kink at τ = 0, which τ = πx³ flattens to about 1e-13.
        let nodes = gauss(80 + 2 * max_order).into_iter().map(|(x, weight)| {
            let half = 0.5 * PI * x.powi(3);
            let weighted = |j| -6.0 * x * x * weight * (j as f64 * half).sin().powi(2);
            Azimuth {
                haversine: half.sin().powi(2),
                weights: (0..=max_order).map(weighted).collect(),
            }
        });
        Self {
            green,
            nodes: nodes.collect(),
        }
    }

    /// Every order, at `point` from the centre, of the ring at `ring`. Their difference `gap` is
    /// given too, since the singularity needs all its digits.
    pub(super) fn of(&self, point: f64, ring: f64, gap: f64) -> Result<Vec<f64>, RingError> {
        let singular = match gap.abs() < 0.5 * point {
            true => Ring::with_gap(self.green, point, gap, 0.0),
            false => Ring::new(self.green, point, ring),
        };
        let mut kernels = vec![singular?.harmonic(0)?.value; self.nodes[0].weights.len()];
        // μ² = (p − q)² + 4pq sin²(τ/2), where on a sphere p = ξ √(1 − η²/4) and q likewise.
        // Near the antipode, only the gap has the digits of 2 − η.
        let cosine = |chord: f64, to_two: f64| match self.green.side() {
            Side::Above => 1.0,
            Side::Outside | Side::Inside => 0.5 * (to_two.max(0.0) * (2.0 + chord)).sqrt(),
        };
        let p = point * cosine(ring, (2.0 - point) - gap);
        let q = ring * cosine(point, 2.0 - point);
        let nearest = gap * (point + ring) / (p + q);
        for node in &self.nodes {
            let mu = (nearest * nearest + 4.0 * p * q * node.haversine).sqrt();
            let g = self.green.on_surface(mu);
            for (kernel, weight) in kernels.iter_mut().zip(&node.weights) {
                *kernel += weight * g;
            }
        }
        Ok(kernels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fixed_rule_agrees_with_adaptive_quadrature_at_every_gap() {
        for green in [Green::Plane, Green::Exterior, Green::Interior] {
            for (order, point) in [(1, 0.01), (6, 1.0), (20, 0.3), (40, 1.9)] {
                let kernels = Kernels::up_to(green, order);
                for gap in (0..24).map(|k| -0.9 * point * 0.3_f64.powi(k)) {
                    let fixed = kernels.of(point, point + gap, gap).unwrap();
                    let ring = Ring::with_gap(green, point, gap, 0.0).unwrap();
                    let error = point * (fixed[order] - ring.harmonic(order).unwrap().value);
                    assert!(error.abs() < 1e-11, "{green:?} {order} {gap:e}: {error:e}");
                }
            }
        }
    }
}
