//! GSL's adaptive Gauss–Kronrod quadrature, made safe.
//!
//! These functions may run on any thread and inside one another's integrands. Bad arguments and
//! values that are not finite give errors, and a panic in an integrand unwinds to the caller.
//!
//! ```
//! use poreflux_kernels::quadrature::{Accuracy, EndWeight, qaws};
//!
//! // ∫ x log x dx over [0, 1]
//! let accuracy = Accuracy::new(0.0, 1e-12);
//! let integral = qaws(|x| x, 0.0, 1.0, [EndWeight::LOG, EndWeight::ONE], accuracy)?;
//! assert!((integral.value + 0.25).abs() < 1e-14);
//! # Ok::<(), poreflux_kernels::quadrature::QuadratureError>(())
//! ```

use crate::gsl::{Routine, integrate};
use crate::integral::MAX_INTERVALS;
pub use crate::integral::{Accuracy, EndWeight, Integral, QuadratureError};

/// Integrates a bounded function from `a` to `b` ≥ `a`, by bisection with the 21-point rule.
pub fn qag(
    mut f: impl FnMut(f64) -> f64,
    a: f64,
    b: f64,
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    run(Routine::Qag(a, b), [a, b], &mut f, accuracy)
}

/// Like [`qag`], with extrapolation for integrable singularities at the ends.
pub fn qags(
    mut f: impl FnMut(f64) -> f64,
    a: f64,
    b: f64,
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    run(Routine::Qags(a, b), [a, b], &mut f, accuracy)
}

/// Like [`qags`], from the first of `points` to the last, with a singularity allowed at each.
///
/// The points must not decrease; repeats are ignored.
pub fn qagp(
    mut f: impl FnMut(f64) -> f64,
    points: &[f64],
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    // GSL reads out of bounds when it is given no points.
    if !(2..=MAX_INTERVALS).contains(&points.len()) || !points.is_sorted() {
        return Err(QuadratureError::BadLimits);
    }
    let limits = [points[0], points[points.len() - 1]];
    let mut distinct = points.to_vec();
    distinct.dedup();
    run(Routine::Qagp(&mut distinct), limits, &mut f, accuracy)
}

/// Integrates a smooth `f` times the singular `weights` at `a` and at `b` ≥ `a`.
///
/// The weights are integrated exactly, so this needs the fewest evaluations. Unlike the other
/// routines it evaluates `f` at the ends.
pub fn qaws(
    mut f: impl FnMut(f64) -> f64,
    a: f64,
    b: f64,
    weights: [EndWeight; 2],
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    for EndWeight { power, .. } in weights {
        if !(power > -1.0 && power.is_finite()) {
            return Err(QuadratureError::BadWeight { power });
        }
    }
    run(
        Routine::Qaws(a, b, weights[0], weights[1]),
        [a, b],
        &mut f,
        accuracy,
    )
}

fn run(
    routine: Routine,
    [a, b]: [f64; 2],
    f: &mut dyn FnMut(f64) -> f64,
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    let accuracy = accuracy.checked()?;
    if !(a <= b && (b - a).is_finite()) {
        Err(QuadratureError::BadLimits)
    } else if a == b {
        Ok(Integral {
            value: 0.0,
            error: 0.0,
        })
    } else {
        integrate(routine, f, accuracy)
    }
}
