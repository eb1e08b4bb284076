//! Why a list of pores is not a valid geometry.

use std::fmt;

use crate::{LONGEST, MAX_ASPECT, SHORTEST};

/// How two pores overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OverlapKind {
    /// The rims cross.
    Overlapping,
    /// One lies wholly inside the other.
    Nested,
    /// They have the same centre and radius.
    Duplicate,
}

impl fmt::Display for OverlapKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overlapping => "overlapping",
            Self::Nested => "nested",
            Self::Duplicate => "duplicates",
        })
    }
}

/// Why pores or a surface were refused.
///
/// The fields count pores from 0, in input order. The messages are for people, and count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// There are no pores.
    #[error("there are no pores; give at least one")]
    Empty,

    /// A radius is zero, negative, not finite, or outside 1e-50 to 1e50.
    #[error(
        "pore {} has radius {radius:?}; give a positive radius between {SHORTEST:e} and {LONGEST:e}",
        index + 1
    )]
    #[non_exhaustive]
    BadRadius {
        /// The pore.
        index: usize,
        /// Its radius.
        radius: f64,
    },

    /// A centre is not finite, is absurdly far away, or has no place on the surface.
    #[error("pore {} has centre {centre:?}: {reason}", index + 1)]
    #[non_exhaustive]
    BadCentre {
        /// The pore.
        index: usize,
        /// Its centre.
        centre: [f64; 3],
        /// The cause and the way out.
        reason: &'static str,
    },

    /// A pore's chord reaches the sphere's diameter, which leaves it no rim.
    #[error(
        "pore {} has chord {chord:?} on a sphere of radius {sphere_radius:?}; \
         a chord must be shorter than the diameter, so check that both are in the same unit",
        index + 1
    )]
    #[non_exhaustive]
    ChordTooLong {
        /// The pore.
        index: usize,
        /// Its radius, from centre to rim in a straight line.
        chord: f64,
        /// The sphere's radius.
        sphere_radius: f64,
    },

    /// Two pores overlap. Of all such pairs, this has the lowest `second`, then the lowest `first`.
    #[error(
        "pores {} and {} are {kind}: their centres are {distance:?} apart and need \
         {needed:?}; remove one, shrink them or merge them",
        first + 1, second + 1
    )]
    #[non_exhaustive]
    Overlap {
        /// The earlier pore.
        first: usize,
        /// The later pore.
        second: usize,
        /// How they overlap.
        kind: OverlapKind,
        /// The distance between their centres, along the surface.
        distance: f64,
        /// The distance along the surface at which they would touch.
        needed: f64,
    },

    /// A pore overlaps a periodic image of another pore, or of itself if `first == second`.
    #[error(
        "pore {} overlaps the image of pore {} that is {} first and {} second cell \
         vectors away, a shift of ({:?}, {:?}); shrink the pores or enlarge the cell",
        first + 1, second + 1, image[0], image[1], shift[0], shift[1]
    )]
    #[non_exhaustive]
    ImageOverlap {
        /// The pore that stays where it was given.
        first: usize,
        /// The pore that is shifted.
        second: usize,
        /// The shift, in multiples of the two vectors given to [`Lattice::new`](crate::Lattice::new).
        image: [i64; 2],
        /// The shift, as a length in x and y.
        shift: [f64; 2],
    },

    /// The sphere's radius is zero, negative, not finite, or outside 1e-50 to 1e50.
    #[error(
        "the sphere has radius {radius:?}; give a positive radius between {SHORTEST:e} and {LONGEST:e}"
    )]
    #[non_exhaustive]
    BadSphere {
        /// The radius given.
        radius: f64,
    },

    /// The vectors do not span a cell.
    #[error("the cell vectors {:?} and {:?} {reason}", vectors[0], vectors[1])]
    #[non_exhaustive]
    BadCell {
        /// The vectors given.
        vectors: [[f64; 2]; 2],
        /// The cause and the way out.
        reason: &'static str,
    },

    /// A group of overlapping pores has no single pore to stand for it.
    #[error(
        "the {count} overlapping pores joined to pore {} cannot be merged: {reason}; \
         check the radii and their unit",
        index + 1
    )]
    #[non_exhaustive]
    CannotMerge {
        /// The group's first pore.
        index: usize,
        /// How many pores the group has.
        count: usize,
        /// The cause.
        reason: &'static str,
    },

    /// So many pores overlap that shrinking them would leave nothing of their sizes.
    #[error("each pore overlaps dozens of others; check the radii and their unit")]
    TooCrowded,

    /// An ellipse's semi-axis is zero, negative, not finite, or outside 1e-50 to 1e50.
    #[error(
        "pore {} has the semi-axes {:?} and {:?}; give positive ones between {SHORTEST:e} and {LONGEST:e}",
        index + 1, semi_axes[0], semi_axes[1]
    )]
    #[non_exhaustive]
    BadAxes {
        /// The pore.
        index: usize,
        /// Its semi-axes.
        semi_axes: [f64; 2],
    },

    /// An ellipse's aspect is past [`MAX_ASPECT`].
    #[error(
        "pore {} is {aspect:.1} times as long as wide, and the limit is {MAX_ASPECT}; widen it or leave it out",
        index + 1
    )]
    #[non_exhaustive]
    TooSlender {
        /// The pore.
        index: usize,
        /// Its long axis over its short one.
        aspect: f64,
    },

    /// An ellipse's rotation is not finite.
    #[error("pore {} has a rotation that is no number; give it in radians", index + 1)]
    #[non_exhaustive]
    BadRotation {
        /// The pore.
        index: usize,
    },

    /// Ellipses were put on a sphere.
    #[error("ellipses lie on a plane or a periodic plane; on a sphere, give discs")]
    EllipseOnSphere,
}
