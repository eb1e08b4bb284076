//! The flags that say how to read a pore table. They are the same for every command.

use clap::{Args, ValueEnum};

use crate::table::{Decimal, Role};
use crate::units::{self, Quantity};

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

    /// Columns by header name or by number from 1, as in x=2,y=3,diameter=Feret. Roles: x, y, z,
    /// latitude, longitude, colatitude, radius, diameter, area
    #[arg(long, value_name = "ROLE=COLUMN", value_parser = role_and_column, value_delimiter = ',')]
    pub columns: Vec<(Role, String)>,

    /// The length of one file unit: a pixel's size, or a voxel's as in 40nm,40nm,125nm
    #[arg(long, value_name = "L|LX,LY,LZ", value_parser = units::scale, allow_hyphen_values = true)]
    pub scale: Option<[Quantity; 3]>,

    /// Keep only the matching rows: one image or time point of many. Repeatable
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = column_and_value)]
    pub filters: Vec<(String, String)>,

    /// What to do when pores overlap
    #[arg(long, value_enum, default_value_t)]
    pub overlaps: Overlaps,

    /// The unit of angles that the header gives none [default: inferred]
    #[arg(long, value_enum)]
    pub angles: Option<AngleUnit>,

    /// The decimal mark [default: inferred]
    #[arg(long, value_enum)]
    pub decimal: Option<Decimal>,

    /// The sheet of a workbook [default: the one with a table]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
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
}

/// The unit of angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum AngleUnit {
    Degrees,
    Radians,
}

impl InputArgs {
    /// Whether the user gave the sphere's radius or centre.
    pub fn gives_sphere(&self) -> bool {
        self.sphere_radius.is_some() || self.sphere_centre.is_some()
    }

    /// The surface, if the flags settle it.
    pub fn shape(&self) -> Option<Shape> {
        self.surface
            .or(self.gives_sphere().then_some(Shape::Sphere))
    }
}

fn role_and_column(text: &str) -> Result<(Role, String), String> {
    let (role, column) = text
        .split_once('=')
        .ok_or("expected ROLE=COLUMN, as in x=2,y=3")?;
    let known = Role::ALL
        .into_iter()
        .find(|r| r.name().eq_ignore_ascii_case(role.trim()));
    let roles = || format!("the roles are {}", Role::ALL.map(Role::name).join(", "));
    Ok((known.ok_or_else(roles)?, column.trim().to_owned()))
}

fn column_and_value(text: &str) -> Result<(String, String), String> {
    let (column, value) = text
        .split_once('=')
        .ok_or("expected COLUMN=VALUE, as in frame=3")?;
    Ok((column.trim().to_owned(), value.trim().to_owned()))
}
