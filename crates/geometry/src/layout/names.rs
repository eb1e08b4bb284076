//! Printing and parsing the named choices.

use std::fmt;
use std::str::FromStr;

use super::{Kind, LayoutError, SurfaceKind};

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
    Random = "random", Clustered = "clustered", Hexagonal = "hexagonal"
}
names! { SurfaceKind, "surface", Plane = "plane", Sphere = "sphere", Periodic = "periodic" }
