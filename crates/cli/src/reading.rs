//! The flags that say how to read a pore table. They are the same for every command.

use std::path::Path;

use clap::{ArgAction, Args, ValueEnum};
use poreflux_input::units::{self, Quantity, Scale};
use poreflux_input::{Input, Options, Role, Source};

use crate::error::Failure;

/// How to read a pore table.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Reading the table")]
pub struct InputArgs {
    /// One radius for all pores, such as 0.05 or 25nm; overrides the file. On a sphere, the chord
    #[arg(long, value_name = "L", value_parser = units::length, allow_hyphen_values = true)]
    pub radius: Option<Quantity>,

    /// The surface that holds the pores [default: inferred]
    #[arg(long, value_enum)]
    pub surface: Option<Shape>,

    /// The sphere's radius [default: inferred]
    #[arg(long, value_name = "L", value_parser = units::length, allow_hyphen_values = true)]
    pub sphere_radius: Option<Quantity>,

    /// The sphere's centre [default: inferred]
    #[arg(long, alias = "sphere-center", value_name = "X,Y,Z", value_parser = units::coordinates::<3>, allow_hyphen_values = true)]
    pub sphere_centre: Option<[Quantity; 3]>,

    /// Columns by header name or by number from 1, as in x=2,y=3,diameter=Feret, or as in
    /// 'diameter=0.35*length' or 'area=size [um2]'. Roles: x, y, z, latitude, longitude, colatitude,
    /// radius, diameter, area, major, minor, semi_major, semi_minor, xmin, ymin, xmax, ymax, width,
    /// height, reactivity, depth, thickness
    #[arg(long, value_name = "ROLE=COLUMN", value_parser = role_and_column, value_delimiter = ',')]
    pub columns: Vec<(Role, String)>,

    /// The length of one file unit: a pixel's size, or a voxel's as in 40nm,40nm,125nm
    #[arg(long, value_name = "L|LX,LY[,LZ]", value_parser = units::scale, allow_hyphen_values = true)]
    pub scale: Option<Scale>,

    /// Keep only the matching rows, as with frame=3, 'kind!=hair' or 'score>=0.5'. Repeatable
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    pub filters: Vec<String>,

    /// What to do when pores overlap
    #[arg(long, value_enum, default_value_t)]
    pub overlaps: Overlaps,

    /// The unit of angles that the header gives none [default: inferred]
    #[arg(long, value_enum)]
    pub angles: Option<AngleUnit>,

    /// The decimal mark [default: inferred]
    #[arg(long, value_enum)]
    pub decimal: Option<Decimal>,

    /// The sheet of a workbook, or the block of a STAR file [default: the one with a table]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,

    /// Make any doubt about how the table was read an error
    #[arg(long, action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value_t, default_missing_value = "true", value_name = "BOOL", hide_default_value = true, hide_possible_values = true)]
    pub strict: bool,
}

/// The surfaces that a table can describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Shape {
    Plane,
    Sphere,
}

/// What to do when pores overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Overlaps {
    /// Stop, and name the two lines
    #[default]
    Error,
    /// Replace each connected group by one pore of its total area
    Merge,
    /// Shrink the pores that cross, until their gap is 2% of the smaller radius
    Shrink,
}

/// The unit of angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum AngleUnit {
    Degrees,
    Radians,
}

/// The mark before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl InputArgs {
    /// The reader's options, for a periodic plane if there is a `cell`.
    pub fn options(&self, cell: Option<[Quantity; 4]>) -> Options {
        use poreflux_input as input;
        let mut options = Options::default();
        (options.radius, options.scale, options.cell) = (self.radius, self.scale, cell);
        (options.sphere_radius, options.sphere_centre) = (self.sphere_radius, self.sphere_centre);
        (options.columns, options.filters) = (self.columns.clone(), self.filters.clone());
        options.sheet = self.sheet.clone();
        options.strict = self.strict;
        options.surface = self.surface.map(|shape| match shape {
            Shape::Plane => input::Shape::Plane,
            Shape::Sphere => input::Shape::Sphere,
        });
        options.overlaps = match self.overlaps {
            Overlaps::Error => input::Overlaps::Error,
            Overlaps::Merge => input::Overlaps::Merge,
            Overlaps::Shrink => input::Overlaps::Shrink,
        };
        options.angles = self.angles.map(|unit| match unit {
            AngleUnit::Degrees => input::AngleUnit::Degrees,
            AngleUnit::Radians => input::AngleUnit::Radians,
        });
        options.decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => input::Decimal::Point,
            Decimal::Comma => input::Decimal::Comma,
        });
        options
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(&self, file: &Path, cell: Option<[Quantity; 4]>) -> Result<Input, Failure> {
        Ok(poreflux_input::read(
            Source::path(file),
            &self.options(cell),
        )?)
    }
}

fn role_and_column(text: &str) -> Result<(Role, String), String> {
    let (role, column) = text
        .split_once('=')
        .ok_or("expected ROLE=COLUMN, as in x=2,y=3")?;
    let known = Role::ALL
        .iter()
        .find(|r| r.name().eq_ignore_ascii_case(role.trim()));
    let names: Vec<_> = Role::ALL.iter().map(|role| role.name()).collect();
    let known = known.ok_or_else(|| format!("the roles are {}", names.join(", ")))?;
    Ok((*known, column.trim().to_owned()))
}
