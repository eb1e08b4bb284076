//! From a table to its pores, or to those of each of its images.

use poreflux_input::{
    AngleUnit, Decimal, Options, Orientation, Overlaps, PoreShape, Shape, Source,
};

use super::layout::an_aspect;
use super::set::Pores;
use super::table::Table;
use crate::error::Error;
use crate::settable::{Settable, settable};
use crate::settings::{Angle, Cell, Columns, Filter, Length, Point, Scale};
use crate::warning::Warning;

settable! {
    /// How to read a table of pores. What is not set is inferred, and what could be meant otherwise
    /// draws a [`Warning`].
    pub struct Reading {
        /// One radius for all pores, which overrides the table's. On a sphere it is the chord.
        radius: Length = Radius,
        /// The surface that holds the pores.
        surface: Shape = Surface,
        /// The sphere's radius.
        sphere_radius: Length = SphereRadius,
        /// The sphere's centre.
        sphere_centre: Point = SphereCentre,
        /// Makes the surface a periodic plane, on which the pores repeat by two vectors.
        cell: Cell = Cell,
        /// The roles of some columns, besides those given before.
        columns: Columns = Columns,
        /// The length of the table's unit, such as a pixel's size.
        scale: Scale = Scale,
        /// Keeps only the rows that meet this too. Equalities on one column are alternatives.
        filter: Filter = Where,
        /// What to do when pores overlap. By default it is an error.
        overlaps: Overlaps = Overlaps,
        /// The unit of angles whose heading gives none.
        angles: AngleUnit = Angles,
        /// The decimal mark.
        decimal: Decimal = Decimal,
        /// The sheet of a workbook, or the block of a STAR file.
        sheet: String = Sheet,
        /// The column that puts each pore in one of up to 64 named sets, for results by set.
        sets: String = Sets,
        /// Whether a doubt about how the table was read is an error, and no warning.
        strict: bool = Strict,
        /// Whether pores with two axes stay ellipses. By default each is the disc of its area.
        shape: PoreShape = Shape,
        /// Whose angle the table gives its ellipses, where its names do not settle that.
        orientation: Orientation = Orientation,
        /// Makes each pore the ellipse of its area with this ratio of axes, from 1 to 50.
        aspect: f64 = Aspect where an_aspect,
        /// Turns every ellipse by this angle from +x towards +y, in place of the table's.
        rotation: Angle = Rotation,
    }
}

/// The images, nuclei or time points of one table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// The names of the columns that tell them apart.
    pub columns: Vec<String>,
    /// In order of first appearance.
    pub groups: Vec<Group>,
    /// The warnings about the table as a whole. Each group's own begin with these.
    pub warnings: Vec<Warning>,
}

/// The rows of a table that agree in some columns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// What they hold in those columns.
    pub labels: Vec<String>,
    /// Their pores, or why they give none.
    pub pores: Result<Pores, Error>,
}

impl Reading {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.radius = self.radius.as_ref().map(|radius| radius.value);
        options.surface = self.surface;
        options.sphere_radius = self.sphere_radius.as_ref().map(|radius| radius.value);
        options.sphere_centre = self.sphere_centre.as_ref().map(|centre| centre.value);
        options.cell = self.cell.as_ref().map(|cell| cell.value);
        options.columns = self.columns.clone().map_or(Vec::new(), |columns| columns.0);
        options.scale = self.scale.as_ref().map(|scale| scale.value);
        options.filters = self.filter.clone().map_or(Vec::new(), |filter| filter.0);
        options.overlaps = self.overlaps.unwrap_or_default();
        options.angles = self.angles;
        options.decimal = self.decimal;
        options.sheet = self.sheet.clone();
        options.sets = self.sets.clone();
        options.strict = self.strict.unwrap_or(false);
        options.pore_shape = self.shape;
        options.orientation = self.orientation;
        options.aspect = self.aspect;
        options.rotation = self.rotation.as_ref().map(|angle| angle.value);
        options
    }

    /// Whether it reads every table as `other` does.
    #[doc(hidden)]
    pub fn is_like(&self, other: &Self) -> bool {
        self.options() == other.options()
    }

    /// Its cell, if it has one.
    #[doc(hidden)]
    pub fn given_cell(&self) -> Option<&Cell> {
        self.cell.as_ref()
    }

    fn open(&self, table: Table) -> Result<(Source, Options), Error> {
        let mut options = self.options();
        let (source, decimal) = table.open(self.decimal)?;
        options.decimal = decimal;
        Ok((source, options))
    }
}

impl Pores {
    /// Reads a table, as a microscope's program or a spreadsheet saved it.
    pub fn read(table: impl Into<Table>, reading: &Reading) -> Result<Self, Error> {
        let (source, options) = reading.open(table.into())?;
        let input = poreflux_input::read(source, &options)?;
        Ok(Self::new(input, reading.case_slips()))
    }

    /// Reads a table once, and gives the pores of each group of rows that agree in some `columns`.
    /// Each group reads as its rows alone would, and a fault in one spoils no other.
    pub fn read_groups(
        table: impl Into<Table>,
        reading: &Reading,
        columns: &[impl AsRef<str>],
    ) -> Result<Groups, Error> {
        let (source, options) = reading.open(table.into())?;
        let keys: Vec<String> = columns.iter().map(|own| own.as_ref().into()).collect();
        let all = poreflux_input::read_groups(source, &options, &keys)?;
        let group = |group: poreflux_input::Group| Group {
            labels: group.labels,
            pores: match group.input {
                Ok(input) => Ok(Self::new(input, reading.case_slips())),
                Err(error) => Err(error.into()),
            },
        };
        Ok(Groups {
            columns: all.columns,
            groups: all.groups.into_iter().map(group).collect(),
            warnings: all.warnings.into_iter().map(Warning::Reading).collect(),
        })
    }
}
