//! The named choices of a layout.

use std::fmt;
use std::str::FromStr;

use super::LayoutError;

/// The pattern of the centres. It prints and parses as its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The golden-angle spiral on a sphere.
    Fibonacci,
    /// The 4, 6, 8, 12 or 20 vertices of a Platonic solid.
    Platonic,
    /// Evenly spaced on a circle: on the plane, or on a parallel of the sphere.
    Ring,
    /// A square grid, filled row by row.
    Grid,
    /// Uniformly random positions, largest pore first, each redrawn until it keeps the gap.
    Random,
    /// As `Random`, but in Gaussian clusters of equal size with uniformly random centres.
    Clustered,
}

/// The surface to lay pores on. It prints and parses as its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// The plane.
    Plane,
    /// A sphere.
    Sphere,
    /// A square cell, repeated. Gaps are kept across its edges.
    Periodic,
}

macro_rules! names {
    ($type:ident, $what:literal, $($variant:ident = $name:literal),*) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }

        impl FromStr for $type {
            type Err = LayoutError;

            fn from_str(name: &str) -> Result<Self, LayoutError> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(LayoutError::UnknownName {
                        what: $what,
                        name: name.to_owned(),
                        known: &[$($name),*],
                    }),
                }
            }
        }
    };
}

names! {
    Kind, "layout", Fibonacci = "fibonacci", Platonic = "platonic", Ring = "ring", Grid = "grid",
    Random = "random", Clustered = "clustered"
}
names! { SurfaceKind, "surface", Plane = "plane", Sphere = "sphere", Periodic = "periodic" }
