//! From a user's table to a valid set of pores, with an account of what was read.
//! Nothing here prints.

mod account;
mod angles;
mod choice;
mod columns;
mod fit;
mod flags;
mod frame;
mod overlaps;
mod placement;
mod points;
mod refusal;
mod remarks;
mod sizes;
mod stacks;
mod surface;
mod touching;
mod unnamed;

use std::path::Path;

use poreflux_geometry::{Pore, PoreSet};

pub use flags::{InputArgs, Shape};
pub use frame::Frame;
pub use points::Points;
pub use remarks::Remarks;

use crate::error::Failure;
use crate::table::{Hints, Role, Table};
use crate::units::Quantity;
use crate::wording::counted;
use account::{describe_columns, describe_pores, describe_units};

/// Pores ready to solve, and where they came from.
#[derive(Clone, Debug)]
pub struct Input {
    /// How messages name the file.
    pub file: String,
    /// In metres if `frame.si`, and with the origin moved to `frame.origin`.
    pub pores: PoreSet,
    pub frame: Frame,
    pub remarks: Remarks,
    /// Labelled lines for the report that say what was read.
    pub account: Vec<(&'static str, String)>,
    /// The line of each row that was read. Empty if the pores came from flags.
    lines: Vec<usize>,
    groups: Option<overlaps::Groups>,
}

impl Input {
    /// Pores that were made from flags alone, on the surface described.
    pub fn generated(pores: PoreSet, frame: Frame, surface: String) -> Self {
        Self {
            file: "the lattice".into(),
            account: vec![
                ("Surface", surface),
                ("Pores", describe_pores(&pores, &frame)),
            ],
            pores,
            frame,
            remarks: Remarks::default(),
            lines: Vec::new(),
            groups: None,
        }
    }

    /// The input lines that a pore stands for.
    pub fn lines_of(&self, pore: usize) -> Vec<usize> {
        match &self.groups {
            Some(groups) => groups[pore].iter().map(|&row| self.lines[row]).collect(),
            None => self.lines.get(pore).copied().into_iter().collect(),
        }
    }

    /// Whether the user asked for overlapping pores to be merged.
    pub fn is_merged(&self) -> bool {
        self.groups.is_some()
    }
}

/// Reads the pores of a plane or a sphere from a file, or from standard input for `-`.
pub fn load(path: &Path, args: &InputArgs) -> Result<Input, Failure> {
    from_table(&open(path, args)?, args, None)
}

/// Reads the pores of one cell of a periodic plane, whose two vectors are `cell`.
pub fn load_periodic(path: &Path, args: &InputArgs, cell: [Quantity; 4]) -> Result<Input, Failure> {
    if args.shape() == Some(Shape::Sphere) {
        return Err(Failure::usage(
            "a lattice lies on a plane. Leave out the flags that describe a sphere",
        ));
    }
    let table = open(path, args)?;
    let flat = InputArgs {
        surface: Some(Shape::Plane),
        ..args.clone()
    };
    if args.surface.is_none() {
        surface::check_level(
            &table,
            &columns::of_pores(&table, &flat, &mut Remarks::default())?,
        )?;
    }
    from_table(&table, &flat, Some(cell))
}

fn open(path: &Path, args: &InputArgs) -> Result<Table, Failure> {
    if args.surface == Some(Shape::Plane) && args.gives_sphere() {
        return Err(Failure::usage(
            "--surface plane has no sphere radius or centre. Leave out one or the other",
        ));
    }
    let names = args.columns.iter().map(|(_, name)| name.as_str());
    let hints = Hints {
        names: names
            .filter(|name| name.parse::<usize>().is_err())
            .collect(),
        sheet: args.sheet.as_deref(),
    };
    Table::open(path, &hints)
}

/// The pores of a table, on a periodic plane if there is a `cell`.
pub fn from_table(
    table: &Table,
    args: &InputArgs,
    cell: Option<[Quantity; 4]>,
) -> Result<Input, Failure> {
    let mut remarks = Remarks {
        notes: table.notes.clone(),
        ..Remarks::default()
    };
    interpret(table, args, cell, &mut remarks).map_err(|failure| remarks.annotate(failure))
}

fn interpret(
    table: &Table,
    args: &InputArgs,
    cell: Option<[Quantity; 4]>,
    remarks: &mut Remarks,
) -> Result<Input, Failure> {
    let mut columns = columns::of_pores(table, args, remarks)?;
    let angular = columns.get(Role::X).is_none();
    let shape = if angular {
        (Shape::Sphere, 0.0)
    } else {
        surface::shape(table, &mut columns, args, remarks)?
    };
    let mut frame = Frame::of_table(table, &columns, args, remarks)?;
    let radii = sizes::radii(table, &columns, args, &frame)?;

    let stacked = || stacks::warning(table, &columns.lines, args);
    let placed = if angular {
        placement::by_angles(table, &columns, args, &frame, remarks)
    } else {
        placement::by_coordinates(&table.file, &columns, args, &frame, shape, cell, remarks)
    };
    let placed = placed.inspect_err(|_| remarks.warnings.extend(stacked()))?;
    frame.origin = placed.origin;

    let pores = placed
        .centres
        .into_iter()
        .zip(radii)
        .map(|(centre, radius)| Pore::new(centre, radius));
    let source = overlaps::Source {
        table,
        columns: &columns,
        frame: &frame,
        position_units: placed.position_units,
    };
    let pores: Vec<Pore> = pores.collect();
    remarks
        .warnings
        .extend(placement::beyond_the_cell(placed.surface, &pores));
    let (pores, groups) = source.validate(placed.surface, pores, args.overlaps, remarks)?;
    remarks.warnings.extend(stacked());

    let read = format!("{} of {}", counted(columns.lines.len(), "row"), table.file);
    let account = vec![
        ("Read", [&[read], &remarks.notes[..]].concat().join("; ")),
        ("Columns", describe_columns(table, &columns, args)),
        ("Units", describe_units(&columns, &frame)),
        ("Surface", placed.description),
        ("Pores", describe_pores(&pores, &frame)),
    ];
    Ok(Input {
        file: table.file.clone(),
        pores,
        frame,
        remarks: std::mem::take(remarks),
        account,
        lines: columns.lines,
        groups,
    })
}

/// The least and the greatest of some values.
pub fn range(values: &[f64]) -> (f64, f64) {
    let widen =
        |(lowest, highest): (f64, f64), value: &f64| (lowest.min(*value), highest.max(*value));
    values
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// The distance from the least of some values to the greatest.
fn width(values: &[f64]) -> f64 {
    let (lowest, highest) = range(values);
    highest - lowest
}
