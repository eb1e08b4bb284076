//! What a caller may say about a table.

use crate::table::{Decimal, Role};
use crate::units::{Quantity, Scale};

/// How to read a pore table. What is left out is inferred.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// One radius for all pores, which overrides the table's.
    pub radius: Option<Quantity>,
    /// The surface that holds the pores.
    pub surface: Option<Shape>,
    /// The sphere's radius.
    pub sphere_radius: Option<Quantity>,
    /// The sphere's centre.
    pub sphere_centre: Option<[Quantity; 3]>,
    /// The two vectors by which the pores repeat, which make the surface a periodic plane.
    pub cell: Option<[Quantity; 4]>,
    /// Columns by their name, or by their number from 1. `0.35*length` is a multiple of a column,
    /// and `area [um2]` gives one its unit.
    pub columns: Vec<(Role, String)>,
    /// The length of one file unit.
    pub scale: Option<Scale>,
    /// Conditions that a row must meet, such as `frame=3`, `kind!=hair` or `score>=0.5`.
    /// Equalities on one column are alternatives. Messages call this setting `where`.
    pub filters: Vec<String>,
    /// What to do when pores overlap.
    pub overlaps: Overlaps,
    /// The unit of angles whose header gives none.
    pub angles: Option<AngleUnit>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook, or the block of a STAR file.
    pub sheet: Option<String>,
    /// Whether a doubt about how the table was read is an error, and no warning.
    pub strict: bool,
}

/// The surfaces that a table can describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A plane of constant z.
    Plane,
    /// A sphere.
    Sphere,
}

/// What to do when pores overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlaps {
    /// Stop, and name the two lines.
    #[default]
    Error,
    /// Replace each connected group by one pore of its total area.
    Merge,
    /// Shrink each pair that crosses, in proportion, until there is a small gap.
    Shrink,
}

/// The unit of angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AngleUnit {
    /// 360 to a turn.
    Degrees,
    /// 2π to a turn.
    Radians,
}

impl Options {
    pub(crate) fn gives_sphere(&self) -> bool {
        self.sphere_radius.is_some() || self.sphere_centre.is_some()
    }

    /// The metres in a file unit along x, if `scale` has a unit.
    pub(crate) fn pixel(&self) -> Option<f64> {
        let length = self.scale?.lengths[0];
        length.has_unit().then_some(length.value())
    }

    /// The surface, if the settings decide it.
    pub(crate) fn shape(&self) -> Option<Shape> {
        let by_cell = self.cell.map(|_| Shape::Plane);
        self.surface
            .or(self.gives_sphere().then_some(Shape::Sphere))
            .or(by_cell)
    }
}
