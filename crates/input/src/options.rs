//! What a caller may say about a table.

use poreflux_geometry::MAX_ASPECT;

use crate::error::{ErrorKind, InputError};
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
    /// The column that puts each pore in a named set.
    pub sets: Option<String>,
    /// Whether a doubt about how the table was read is an error, and no warning.
    pub strict: bool,
    /// Whether pores with two axes stay ellipses. Messages call this setting `shape`.
    pub pore_shape: Option<PoreShape>,
    /// Whose angle the table gives its ellipses.
    pub orientation: Option<Orientation>,
    /// Makes each pore the ellipse of its area with this ratio of axes.
    pub aspect: Option<f64>,
    /// One angle for all ellipses, in radians from +x towards +y, which overrides the table's.
    pub rotation: Option<f64>,
}

/// What pores are solved as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PoreShape {
    /// A pore with two axes is the disc of its area.
    #[default]
    Disc,
    /// Each keeps its axes and its direction.
    Ellipse,
}

/// How an ellipse's angle is measured. Each gives φ, the long axis's angle from +x towards +y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// φ is the angle, in radians.
    XToY,
    /// φ = −angle, in degrees.
    ImageJ,
    /// φ = −angle, in degrees.
    Matlab,
    /// φ = π/2 − angle, in radians.
    Skimage,
    /// φ = 90° − angle, in degrees, as from version 4.
    CellProfiler,
    /// φ is the angle, in radians.
    TrackMate,
    /// φ is the angle, in degrees.
    MorphoLibJ,
    /// The angle, in degrees, is that of a box's width, or else of the short axis.
    OpenCv,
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
    /// Refuses settings that contradict each other.
    pub(crate) fn check(&self) -> Result<(), InputError> {
        let is_sphere = self.shape() == Some(Shape::Sphere);
        let has_angles = self.orientation.is_some()
            || self.columns.iter().any(|(role, _)| *role == Role::Rotation);
        let is_aspect = |aspect| (1.0..=MAX_ASPECT).contains(&aspect);
        let ellipses = self.wants_ellipses();
        Err(ErrorKind::Settings.of(if self.cell.is_some() && is_sphere {
            "a lattice lies on a plane. Leave out the settings that describe a sphere"
        } else if self.surface == Some(Shape::Plane) && self.gives_sphere() {
            "`surface plane` has no sphere radius or centre. Leave out one or the other"
        } else if ellipses && self.pore_shape == Some(PoreShape::Disc) {
            "`aspect` and `rotation` make ellipses, and cannot be used with `shape disc`. Leave out one of them"
        } else if has_angles && !ellipses {
            "`orientation`, and a rotation in `columns`, are for ellipses. Add `shape ellipse`"
        } else if has_angles && self.rotation.is_some() {
            "`rotation` turns all pores alike, and cannot be used with `orientation` or a rotation in `columns`. Leave out one of them"
        } else if ellipses && self.overlaps == Overlaps::Merge {
            "`overlaps merge` makes discs, and cannot be used with `shape ellipse`. Use `overlaps shrink`"
        } else if !self.aspect.is_none_or(is_aspect) {
            "`aspect` is the long axis over the short one, from 1 to 50"
        } else if !self.rotation.is_none_or(f64::is_finite) {
            "`rotation` must be finite"
        } else {
            return Ok(());
        }))
    }

    pub(crate) fn wants_ellipses(&self) -> bool {
        self.pore_shape == Some(PoreShape::Ellipse) || self.aspect.or(self.rotation).is_some()
    }

    /// Whether the table must give two axes.
    pub(crate) fn wants_axes(&self) -> bool {
        self.wants_ellipses() && self.aspect.is_none()
    }

    /// The factors along x and y by which `scale` distorts a shape and keeps its area.
    pub(crate) fn stretch(&self) -> [f64; 2] {
        match self.scale.map(|scale| scale.lengths.map(Quantity::value)) {
            Some([x, y, _]) if x != y => [x, y].map(|length| length / (x * y).sqrt()),
            _ => [1.0; 2],
        }
    }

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
