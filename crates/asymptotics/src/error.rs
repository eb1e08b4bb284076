//! Arguments for which a formula has no meaning.

/// Why a formula cannot be evaluated at all. One that is merely inaccurate gives a
/// [`Caveat`](crate::Caveat) instead.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FormulaError {
    /// A number is zero, negative or not finite.
    #[error("the {name} is {value}; give a positive, finite number")]
    #[non_exhaustive]
    NotPositive {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
    },
    /// A pore is as wide as its sphere.
    #[error(
        "a pore radius of {chord} does not fit on a sphere of radius {sphere_radius}; it is a chord, so it must be less than the sphere's diameter"
    )]
    #[non_exhaustive]
    ChordTooLong {
        /// The pore's radius.
        chord: f64,
        /// The sphere's radius.
        sphere_radius: f64,
    },
    /// The pores have more area than the surface.
    #[error("the pores would cover {:.4}% of the surface; give fewer or smaller pores, and check the units", 100.0 * area_fraction)]
    #[non_exhaustive]
    Overfull {
        /// The pores' area over the surface's.
        area_fraction: f64,
    },
    /// Neighbouring pores overlap.
    #[error(
        "pores of radius {radius} overlap when their centres are {distance} apart; make them smaller or move them apart"
    )]
    #[non_exhaustive]
    Overlap {
        /// The pores' radius.
        radius: f64,
        /// The distance between their centres.
        distance: f64,
    },
    /// The formula belongs to another surface.
    #[error("this formula is for pores on {needed}")]
    #[non_exhaustive]
    WrongSurface {
        /// The surface that it is for.
        needed: &'static str,
    },
    /// The formula needs one radius for all pores.
    #[error("this formula is for pores of one radius, and these differ")]
    UnequalRadii,
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, FormulaError> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(FormulaError::NotPositive { name, value })
    }
}

/// Checks equal discs at a given distance, allowing rims to cross by rounding.
pub(crate) fn apart(radius: f64, distance: f64) -> Result<(), FormulaError> {
    if positive("distance", distance)? / positive("pore radius", radius)? >= 2.0 - 1e-12 {
        Ok(())
    } else {
        Err(FormulaError::Overlap { radius, distance })
    }
}
