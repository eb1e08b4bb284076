//! Why a layout could not be generated.

use super::{Kind, SurfaceKind};
use crate::GeometryError;

/// Why a layout could not be generated. Options are named with hyphens, as in `area-fraction`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// A kind or a surface is misspelt.
    #[error("there is no {what} called {name:?}; choose from {}", known.join(", "))]
    #[non_exhaustive]
    UnknownName {
        /// What the name was meant to be.
        what: &'static str,
        /// The name given.
        name: String,
        /// The names there are.
        known: &'static [&'static str],
    },

    /// A required option was not given.
    #[error("the layout needs {option}")]
    #[non_exhaustive]
    Missing {
        /// The option, or the choice of options.
        option: &'static str,
    },

    /// Two options set the same thing.
    #[error("{first} and {second} set the same size; give only one")]
    #[non_exhaustive]
    Conflict {
        /// One option.
        first: &'static str,
        /// The other.
        second: &'static str,
    },

    /// An option, or the surface, has no meaning for this layout.
    #[error("{option} does not apply to a {kind} layout on a {surface} surface; leave it out")]
    #[non_exhaustive]
    NotApplicable {
        /// The option.
        option: &'static str,
        /// The layout's kind.
        kind: Kind,
        /// The layout's surface.
        surface: SurfaceKind,
    },

    /// An option is out of range.
    #[error("{option} is {value}, but must be {expected}")]
    #[non_exhaustive]
    BadValue {
        /// The option.
        option: &'static str,
        /// Its value.
        value: String,
        /// The values allowed.
        expected: &'static str,
    },

    /// Random placement cannot reach the density.
    #[error(
        "random placement cannot fit {count} pores at an area fraction of {area_fraction:.4}; \
         {advice}"
    )]
    #[non_exhaustive]
    TooDense {
        /// The number of pores asked for.
        count: usize,
        /// The share of the surface that they would cover.
        area_fraction: f64,
        /// The way out.
        advice: &'static str,
    },

    /// The pores of a regular pattern are too large for it.
    #[error(
        "pores of radius {radius:?} overlap in this {kind} layout; \
         lower the radius, the area fraction or the count"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The layout's kind.
        kind: Kind,
        /// The mean radius.
        radius: f64,
    },

    /// The pores or the surface are invalid in another way.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
}
