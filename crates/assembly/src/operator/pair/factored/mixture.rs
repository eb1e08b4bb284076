//! What the factored sum needs of a kernel's [`Mixture`].

use poreflux_kernels::Mixture;

use crate::sites::Span;
use crate::surface::Curvature;

/// On the sphere, the recurrences for the translation are stable up to this distance.
const STABLE_DISTANCE: f64 = 1.0;
/// A logarithm is extrapolated from the wavenumbers. Beyond this distance, that raises rounding errors
/// to nearly this size.
const EXTRAPOLATED_DISTANCE: f64 = 0.25;
const EXTRAPOLATED_ROUNDING: f64 = 2e-11;
/// For a longer chord, flattening a cap costs more than quadrature.
const LARGEST_CAP: f64 = 0.5;
/// Weights are fitted over arcs up to this, and to this accuracy at most.
pub const LONGEST_FIT: f64 = 0.5;
pub const FINEST_FIT: f64 = 2.5e-13;

pub fn curvature(mixture: Mixture) -> Curvature {
    match mixture {
        Mixture::Plane { .. } => Curvature::Flat,
        Mixture::Sphere { .. } | Mixture::Fitted => Curvature::Round,
    }
}

/// Whether a pair can be applied in factored form, to this accuracy.
pub fn serves(mixture: Mixture, span: &Span, accuracy: f64) -> bool {
    let farthest = match mixture {
        Mixture::Plane { .. } => return true,
        Mixture::Sphere { logarithm } if logarithm != 0.0 && accuracy < EXTRAPOLATED_ROUNDING => {
            EXTRAPOLATED_DISTANCE
        }
        Mixture::Sphere { .. } => STABLE_DISTANCE,
        Mixture::Fitted => {
            return 2.0 * span.distance - span.gap() <= LONGEST_FIT && accuracy >= FINEST_FIT;
        }
    };
    span.distance < farthest && span.radii[0].max(span.radii[1]) <= LARGEST_CAP
}

/// The wavenumber τ.
pub fn wavenumber(mixture: Mixture, u: f64) -> f64 {
    match mixture {
        Mixture::Plane { decay_rate } => decay_rate.sqrt().hypot(u),
        Mixture::Sphere { .. } | Mixture::Fitted => u,
    }
}

/// The weight w.
pub fn weight(mixture: Mixture, u: f64) -> f64 {
    match mixture {
        Mixture::Plane { .. } | Mixture::Fitted => 1.0,
        Mixture::Sphere { .. } => u * u / (u * u + 0.25),
    }
}

/// What the kernel has beside its resolvents, at some distance.
pub struct Logarithm {
    /// The value, and minus the slope.
    pub values: [f64; 2],
    pub laplacian: f64,
}

pub fn logarithm(mixture: Mixture, distance: f64) -> Option<Logarithm> {
    match mixture {
        Mixture::Sphere { logarithm: factor } if factor != 0.0 => {
            let (sine, cosine) = (0.5 * distance).sin_cos();
            Some(Logarithm {
                values: [factor * (-sine.ln() - 0.9), factor * 0.5 * cosine / sine],
                laplacian: 0.5 * factor,
            })
        }
        _ => None,
    }
}
