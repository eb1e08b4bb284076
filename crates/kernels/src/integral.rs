//! What an adaptive integral is asked for, and what it gives.

/// The most subintervals that one integral may use.
pub(crate) const MAX_INTERVALS: usize = 2000;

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

    pub(crate) fn checked(self) -> Result<Self, QuadratureError> {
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
