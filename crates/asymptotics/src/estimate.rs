//! A formula's value, with the verdict on its range.

use std::fmt;

/// The expected relative error at which a formula's range ends.
pub(crate) const RANGE: f64 = 0.05;

/// What is left of that for a formula that puts resistances in series, which costs up to 4% itself.
pub(crate) const RANGE_IN_SERIES: f64 = 0.025;

/// The value of a formula, and whether to believe it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    caveat: Option<Caveat>,
}

/// Why a formula is outside its range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caveat {
    /// The value is negative, zero or not finite.
    NotPositive,
    /// The flux is more than a fully absorbing sphere takes.
    AbovePerfectAbsorber,
    /// The terms that the formula leaves out are not small.
    #[non_exhaustive]
    Truncated {
        /// Their estimated size, relative to the value.
        omitted: f64,
    },
    /// The pores cover too much of the surface.
    #[non_exhaustive]
    Crowded {
        /// The largest area fraction in range.
        limit: f64,
    },
    /// There are too few pores to treat as a uniform cover.
    #[non_exhaustive]
    FewPores {
        /// The smallest count in range.
        limit: usize,
    },
    /// The formula ignores positions, and the given positions matter.
    #[non_exhaustive]
    Arrangement {
        /// How far a rough estimate from the positions lies from the value, relative to it.
        mismatch: f64,
    },
}

/// How many terms of an expansion to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terms {
    /// The leading term alone.
    One = 1,
    /// With the first correction.
    Two = 2,
    /// With the first two corrections.
    Three = 3,
}

impl Estimate {
    pub(crate) fn new(value: f64) -> Self {
        Self {
            value,
            caveat: None,
        }
        .require(value > 0.0 && value.is_finite(), Caveat::NotPositive)
    }

    /// A flux to a sphere of the given radius.
    pub(crate) fn on_sphere(flux: f64, sphere_radius: f64) -> Self {
        let perfect = 4.0 * std::f64::consts::PI * sphere_radius;
        Self::new(flux).require(flux <= perfect, Caveat::AbovePerfectAbsorber)
    }

    /// Records `caveat` unless `holds`. The first caveat stays, so the gravest is checked first.
    pub(crate) fn require(self, holds: bool, caveat: Caveat) -> Self {
        Self {
            caveat: self.caveat.or((!holds).then_some(caveat)),
            ..self
        }
    }

    /// Judges the range by the relative size of the terms left out.
    pub(crate) fn omitting(self, omitted: f64) -> Self {
        let omitted = omitted.abs();
        self.require(omitted <= RANGE, Caveat::Truncated { omitted })
    }

    /// The same for a formula that also puts resistances in series.
    pub(crate) fn omitting_in_series(self, omitted: f64) -> Self {
        self.require(
            omitted.abs() <= RANGE_IN_SERIES,
            Caveat::Truncated {
                omitted: omitted.abs(),
            },
        )
    }

    /// A rougher formula's `value` for the same resistances in series. The caveat stays.
    pub(crate) fn approximated_by(self, value: f64) -> Self {
        let omitted = self.value / value - 1.0;
        // The series is itself high, so a lower value has more room.
        match (Self { value, ..self }) {
            low if omitted > 0.0 => low.omitting(omitted),
            high => high.omitting_in_series(omitted),
        }
    }

    pub(crate) fn halved(self) -> Self {
        Self {
            value: 0.5 * self.value,
            ..self
        }
    }

    /// What the formula gives, whether or not it is in range.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Whether the formula's error is expected to be under about 5%.
    pub fn in_range(&self) -> bool {
        self.caveat.is_none()
    }

    /// Why the formula is outside its range, if it is.
    pub fn caveat(&self) -> Option<Caveat> {
        self.caveat
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPositive => {
                f.write_str("its value is not a positive number: the pores compete too strongly")
            }
            Self::AbovePerfectAbsorber => {
                f.write_str("it gives more than a fully absorbing sphere would take")
            }
            Self::Truncated { omitted } if omitted < 1.0 => {
                write!(
                    f,
                    "the terms it leaves out are about {:.0}% of it",
                    100.0 * omitted
                )
            }
            Self::Truncated { .. } => f.write_str("the terms it leaves out are larger than it is"),
            Self::Crowded { limit } => {
                write!(
                    f,
                    "the pores cover more than {:.0}% of the surface",
                    100.0 * limit
                )
            }
            Self::FewPores { limit } => write!(f, "it needs at least {limit} pores"),
            Self::Arrangement { mismatch } => write!(
                f,
                "it ignores the pores' positions, which change the flux by roughly {:.0}%",
                100.0 * mismatch
            ),
        }
    }
}

/// The sum of the first `terms` of a series, and the next term relative to that sum.
pub(crate) fn truncate(series: [f64; 4], terms: Terms) -> (f64, f64) {
    let sum: f64 = series[..terms as usize].iter().sum();
    (sum, series[terms as usize] / sum)
}
