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

use crate::gsl::{MAX_INTERVALS, Routine, integrate};

/// The error allowed in an integral: the larger of an absolute and a relative bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    pub(crate) absolute: f64,
    pub(crate) relative: f64,
}

impl Accuracy {
    /// Neither bound may be negative, and with `absolute` zero, `relative` must be above 1.2e-14.
    ///
    /// GSL never reports an error below about 1e-14 times the integral of |f|. An integral that
    /// cancels therefore needs an absolute bound of at least that size.
    pub const fn new(absolute: f64, relative: f64) -> Self {
        Self { absolute, relative }
    }

    fn checked(self) -> Result<Self, QuadratureError> {
        let Self { absolute, relative } = self;
        let attainable = absolute > 0.0 || relative >= 50.0 * f64::EPSILON;
        if absolute >= 0.0 && relative >= 0.0 && attainable {
            Ok(self)
        } else {
            Err(QuadratureError::BadAccuracy { absolute, relative })
        }
    }
}

/// The value of an integral, with an estimate of its absolute error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral {
    /// The integral.
    pub value: f64,
    /// An estimate of the absolute error, usually a generous one.
    pub error: f64,
}

/// A singular factor of an integrand, as a function of the distance t from one end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EndWeight {
    pub(crate) power: f64,
    pub(crate) logarithm: bool,
}

impl EndWeight {
    /// No factor at this end.
    pub const ONE: Self = Self::power(0.0);
    /// The factor log t.
    pub const LOG: Self = Self::power_log(0.0);

    /// The factor t^`power`, for a power above −1.
    pub const fn power(power: f64) -> Self {
        Self {
            power,
            logarithm: false,
        }
    }

    /// The factor t^`power` log t, for a power above −1.
    pub const fn power_log(power: f64) -> Self {
        Self {
            power,
            logarithm: true,
        }
    }
}

/// Why an integral has no value.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum QuadratureError {
    /// The limits or break points are unusable.
    #[error(
        "an integral needs from 2 to {MAX_INTERVALS} limits and break points, finite and in rising order"
    )]
    BadLimits,
    /// The accuracy asked for is negative, NaN or below rounding.
    #[error(
        "an absolute error of {absolute:e} with a relative error of {relative:e} cannot be reached; allow more"
    )]
    BadAccuracy {
        /// The absolute bound asked for.
        absolute: f64,
        /// The relative bound asked for.
        relative: f64,
    },
    /// An end weight has no integral.
    #[error("the end weight t^{power} cannot be integrated; the power must be finite and above -1")]
    BadWeight {
        /// The power asked for.
        power: f64,
    },
    /// The integrand returned NaN or an infinity.
    #[error("the integrand is not finite at {at:e}; put a break point at each singularity")]
    NotFinite {
        /// Where it did so.
        at: f64,
    },
    /// The accuracy was not reached.
    #[error("the integral stopped at {:e} ± {:.0e}, short of the accuracy asked for: {reason}", best.value, best.error)]
    NotConverged {
        /// The last estimate.
        best: Integral,
        /// GSL's account of the cause.
        reason: &'static str,
    },
    /// GSL could not allocate its working space.
    #[error("there is no memory left for an integral's working space")]
    OutOfMemory,
}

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
