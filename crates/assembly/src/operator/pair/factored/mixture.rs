//! A kernel as a mixture of the surface's resolvents R.
//!
//! With τ² = s + u², the kernel is g = (2/π) ∫ w(u) R(τ) du over u > 0. On the plane w = 1, for any
//! decay rate s. Outside the sphere w = u²/(u² + ¼), which gives the multiplier 1/(n + 1). The
//! kernel inside is that outside, less log(μ/2) + 9/10.

use poreflux_kernels::{Kernel, Side};

use crate::sites::Span;
use crate::surface::Curvature;

/// On the sphere, the recurrences for the translation are stable up to this distance.
const FARTHEST: f64 = 1.0;
/// Inside it, the logarithm is extrapolated from the wavenumbers. Beyond this distance, that raises
/// rounding errors to nearly this size.
const EXTRAPOLATION: [f64; 2] = [0.25, 2e-11];
/// For a longer chord, flattening a cap costs more than quadrature.
const LARGEST_CAP: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Mixture {
    pub side: Side,
    pub decay_rate: f64,
}

impl Mixture {
    /// `None` if the kernel's weights are not known.
    pub fn of(kernel: &dyn Kernel) -> Option<Self> {
        let (side, decay_rate) = (kernel.side(), kernel.decay_rate());
        (side == Side::Above || decay_rate == 0.0).then_some(Self { side, decay_rate })
    }

    pub fn curvature(self) -> Curvature {
        Curvature::of(self.side)
    }

    /// Whether a pair can be applied in factored form, to this accuracy.
    pub fn serves(self, span: &Span, accuracy: f64) -> bool {
        let farthest = match self.side {
            Side::Above => return true,
            Side::Inside if accuracy < EXTRAPOLATION[1] => EXTRAPOLATION[0],
            Side::Inside | Side::Outside => FARTHEST,
        };
        span.distance < farthest && span.radii[0].max(span.radii[1]) <= LARGEST_CAP
    }

    /// The weight w.
    pub fn weight(self, u: f64) -> f64 {
        match self.side {
            Side::Above => 1.0,
            Side::Outside | Side::Inside => u * u / (u * u + 0.25),
        }
    }

    /// The value and minus the slope of what the kernel has beside the mixture. Its Laplacian is ½.
    pub fn logarithm(self, distance: f64) -> Option<[f64; 2]> {
        match self.side {
            Side::Above | Side::Outside => None,
            Side::Inside => {
                let (sine, cosine) = (0.5 * distance).sin_cos();
                Some([-sine.ln() - 0.9, 0.5 * cosine / sine])
            }
        }
    }
}
