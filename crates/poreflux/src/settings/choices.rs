//! Settings that are words: choices, columns and conditions.

use std::str::FromStr;

use poreflux_assembly::Method;
use poreflux_geometry::layout::{Kind, SurfaceKind};
use poreflux_input::{AngleUnit, Decimal, Orientation, Overlaps, PoreShape, Role, Shape};

use super::value::{Parse, Value, ValueError};

/// A regular lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Each pore has four nearest neighbours.
    Square,
    /// Each has six.
    Hexagonal,
}

macro_rules! choices {
    ($($type:ty { $($word:literal => $variant:ident),* })*) => {$(
        impl Parse for $type {
            const CHOICES: &[&str] = &[$($word),*];

            fn parse(value: Value<'_>) -> Result<Self, ValueError> {
                match value.text().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(ValueError::new(format!("expected one of {}", Self::CHOICES.join(", ")))),
                }
            }
        }
    )*};
}

choices! {
    Shape { "plane" => Plane, "sphere" => Sphere }
    Overlaps { "error" => Error, "merge" => Merge, "shrink" => Shrink }
    PoreShape { "disc" => Disc, "ellipse" => Ellipse }
    Orientation {
        "x-to-y" => XToY, "imagej" => ImageJ, "matlab" => Matlab, "skimage" => Skimage,
        "cellprofiler" => CellProfiler, "trackmate" => TrackMate, "morpholibj" => MorphoLibJ,
        "opencv" => OpenCv
    }
    AngleUnit { "degrees" => Degrees, "radians" => Radians }
    Decimal { "point" => Point, "comma" => Comma }
    Method { "auto" => Auto, "dense" => Dense, "iterative" => Iterative, "paper" => Paper }
    Pattern { "square" => Square, "hexagonal" => Hexagonal }
    SurfaceKind { "plane" => Plane, "sphere" => Sphere, "periodic" => Periodic }
    Kind {
        "fibonacci" => Fibonacci, "platonic" => Platonic, "ring" => Ring, "grid" => Grid,
        "random" => Random, "clustered" => Clustered, "square" => Grid, "hexagonal" => Hexagonal
    }
}

/// The roles of some columns, as in `x=2,y=3,diameter=Feret`. A column goes by its name, or by its
/// number from 1. `0.35*length` is a multiple of one, and `size [um2]` gives it a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(crate) Vec<(Role, String)>);

impl Columns {
    /// One column's role.
    pub fn new(role: Role, column: impl Into<String>) -> Self {
        Self(vec![(role, column.into())])
    }
}

impl FromStr for Columns {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let pair = |text: &str| {
            let (role, column) = text
                .split_once('=')
                .ok_or_else(|| ValueError::new("expected ROLE=COLUMN, as in x=2,y=3"))?;
            let mut roles = Role::ALL.iter();
            match roles.find(|known| known.name().eq_ignore_ascii_case(role.trim())) {
                Some(role) => Ok((*role, column.trim().to_owned())),
                None => {
                    let names: Vec<_> = Role::ALL.iter().map(|role| role.name()).collect();
                    Err(ValueError::new(format!(
                        "the roles are {}",
                        names.join(", ")
                    )))
                }
            }
        };
        text.split(',')
            .map(pair)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl Parse for Columns {
    const IS_LIST: bool = true;

    fn parse(value: Value<'_>) -> Result<Self, ValueError> {
        value.text().parse()
    }

    fn after(self, earlier: Self) -> Self {
        Self([earlier.0, self.0].concat())
    }
}

/// Conditions on a table's rows, such as `frame=3`, `kind!=hair` or `score>=0.5`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter(pub(crate) Vec<String>);

impl From<&str> for Filter {
    fn from(condition: &str) -> Self {
        Self(vec![condition.into()])
    }
}

impl FromStr for Filter {
    type Err = ValueError;

    fn from_str(condition: &str) -> Result<Self, ValueError> {
        Ok(condition.into())
    }
}

impl Parse for Filter {
    const IS_LIST: bool = true;

    fn parse(value: Value<'_>) -> Result<Self, ValueError> {
        Ok(Self(value.items().collect()))
    }

    fn after(self, earlier: Self) -> Self {
        Self([earlier.0, self.0].concat())
    }
}
