//! The surface potential of each flux mode, by GSL's adaptive quadrature.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;
use std::sync::atomic::{AtomicU64, Ordering};

use poreflux_kernels::quadrature::{Accuracy, qag};
use poreflux_kernels::{Green, RingError};

use super::kernel::Kernels;
use super::modes::Modes;
use crate::SolveError;
use crate::monitor::Monitor;

/// Potentials on the pore are of order one, and GSL's estimates are generous.
const ACCURACY: Accuracy = Accuracy::new(1e-11, 0.0);

/// The radial factor of the potential of the flux Z_mj(ξ/a)/√(a² − ξ²):
///
/// p_mj(ξ) = a ∫ Z_mj(sin s) H_j(ξ, a sin s) sin s ds, from 0 to π/2.
pub(super) struct Potentials<'a> {
    kernels: Kernels,
    chord: f64,
    modes: &'a Modes,
    monitor: &'a Monitor,
    evaluations: AtomicU64,
}

/// The source ring at one node of an integral over 0 < t < 1.
struct Node {
    /// H_j for every order.
    kernels: Vec<f64>,
    /// sin s.
    radius: f64,
    /// ds/dt.
    stretch: f64,
}

impl<'a> Potentials<'a> {
    pub(super) fn new(green: Green, chord: f64, modes: &'a Modes, monitor: &'a Monitor) -> Self {
        Self {
            kernels: Kernels::up_to(green, modes.degree()),
            chord,
            modes,
            monitor,
            evaluations: AtomicU64::new(0),
        }
    }

    /// How many rings have been computed.
    pub(super) fn evaluations(&self) -> u64 {
        self.evaluations.load(Ordering::Relaxed)
    }

    /// Every radial factor at the straight distance `point` from the centre, beyond the rim.
    pub(super) fn outside(&self, point: f64) -> Result<Vec<f64>, SolveError> {
        self.integrate(|t| {
            let radius = (FRAC_PI_2 * t).sin();
            let ring = self.chord * radius;
            Ok(Node {
                kernels: self.kernels.of(point, ring, ring - point)?,
                radius,
                stretch: FRAC_PI_2,
            })
        })
    }

    /// Every radial factor on the pore, at ξ = a sin `angle`.
    pub(super) fn inside(&self, angle: f64) -> Result<Vec<f64>, SolveError> {
        // The integral is split at the kernel's logarithm, which s − angle ∝ t⁴ then flattens.
        // The far end is graded too, for the kink at the rim of a cap that nearly closes.
        let side = |length: f64| {
            self.integrate(|t| {
                let step = length * t.powi(4) * (5.0 - 4.0 * t);
                let gap = 2.0 * self.chord * (angle + 0.5 * step).cos() * (0.5 * step).sin();
                let point = self.chord * angle.sin();
                let radius = (angle + step).sin();
                Ok(Node {
                    kernels: self.kernels.of(point, self.chord * radius, gap)?,
                    radius,
                    stretch: 20.0 * length.abs() * t.powi(3) * (1.0 - t),
                })
            })
        };
        let inner = side(-angle)?;
        let outer = side(FRAC_PI_2 - angle)?;
        Ok(inner.iter().zip(outer).map(|(a, b)| a + b).collect())
    }

    fn integrate(
        &self,
        node: impl Fn(f64) -> Result<Node, RingError>,
    ) -> Result<Vec<f64>, SolveError> {
        // Bisection visits the same nodes for every mode, so each ring is computed once.
        let mut known: HashMap<u64, Result<Node, RingError>> = HashMap::new();
        let integrals = self.modes.radials().iter().map(|zernike| {
            self.monitor.check()?;
            let order = zernike.order().unsigned_abs();
            let integrand = |t: f64| match known.entry(t.to_bits()).or_insert_with(|| node(t)) {
                Ok(node) => {
                    let weight = self.chord * node.radius * node.stretch;
                    weight * node.kernels[order] * zernike.radial(node.radius)
                }
                Err(error) => {
                    tracing::error!(%error, "no ring kernel");
                    f64::NAN
                }
            };
            let integral = qag(integrand, 0.0, 1.0, ACCURACY).map_err(|error| {
                tracing::error!(%error, ?zernike, "no potential");
                SolveError::Breakdown
            });
            Ok(integral?.value)
        });
        let values = integrals.collect();
        (self.evaluations).fetch_add(known.len() as u64, Ordering::Relaxed);
        values
    }
}
