//! From a user's table to a valid set of pores, with an account of what was read.
//! Nothing here prints.

mod angles;
mod columns;
mod fit;
mod flags;
mod frame;
mod overlaps;
mod points;
mod stacks;
mod surface;
mod unnamed;

use std::f64::consts::PI;
use std::path::Path;

use poreflux_geometry::{Lattice, Pore, PoreSet, Surface};

pub use flags::{InputArgs, Shape};
pub use frame::Frame;
pub use points::Points;

use crate::error::Failure;
use crate::readable::percent;
use crate::table::{Hints, Role, Table};
use crate::units::{Quantity, Unit, scaled};
use crate::wording::{counted, plain};
use columns::Columns;

/// What the user should know about how their table was read.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// Short phrases for the report.
    pub notes: Vec<String>,
    /// Sentences for standard error and the JSON.
    pub warnings: Vec<String>,
    /// The rough relative size, and the cause, of the largest change made to the geometry.
    pub doubt: Option<(f64, &'static str)>,
}

impl Remarks {
    fn doubt(&mut self, size: f64, cause: &'static str) {
        if self.doubt.is_none_or(|(largest, _)| size >= largest) {
            self.doubt = Some((size, cause));
        }
    }
}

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
    let args = InputArgs {
        surface: Some(Shape::Plane),
        ..args.clone()
    };
    from_table(&open(path, &args)?, &args, Some(cell))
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

fn from_table(
    table: &Table,
    args: &InputArgs,
    cell: Option<[Quantity; 4]>,
) -> Result<Input, Failure> {
    let mut remarks = Remarks {
        notes: table.notes.clone(),
        ..Remarks::default()
    };
    let mut columns = columns::of_pores(table, args, &mut remarks)?;
    let angular = columns.get(Role::X).is_none();
    let (shape, height) = if angular {
        (Shape::Sphere, 0.0)
    } else {
        surface::shape(table, &mut columns, args, &mut remarks)?
    };
    let mut frame = Frame::of_table(table, &columns, args, &mut remarks)?;
    let radii = radii(table, &columns, args, &frame)?;

    let placed = if angular {
        place_by_angles(table, &columns, args, &frame, &mut remarks)?
    } else {
        let units = frame.axes();
        let mut centres = vec![[0.0; 3]; radii.len()];
        for (axis, column) in columns.among(Role::AXES).enumerate() {
            for (centre, &value) in centres.iter_mut().zip(&column.values) {
                centre[axis] = scaled(value, units[axis]);
            }
        }
        let (surface, origin, description) = match (shape, cell) {
            (Shape::Sphere, _) => {
                let (fit, description) =
                    surface::sphere(&table.file, &centres, args, &frame, &mut remarks)?;
                centres
                    .iter_mut()
                    .for_each(|centre| (0..3).for_each(|k| centre[k] -= fit.centre[k]));
                (
                    Surface::Sphere { radius: fit.radius },
                    fit.centre,
                    description,
                )
            }
            (Shape::Plane, None) => (
                Surface::Plane,
                [0.0, 0.0, scaled(height, units[2])],
                "plane".into(),
            ),
            (Shape::Plane, Some(cell)) => {
                let (lattice, description) = lattice(cell, &frame)?;
                (Surface::Periodic(lattice), [0.0; 3], description)
            }
        };
        Placed {
            surface,
            origin,
            description,
            centres,
            position_units: units.to_vec(),
        }
    };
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
    let (pores, groups) =
        source.validate(placed.surface, pores.collect(), args.overlaps, &mut remarks)?;
    let filtered: Vec<_> = args
        .filters
        .iter()
        .filter_map(|(name, _)| table.column(name, "--where").ok())
        .collect();
    remarks
        .warnings
        .extend(stacks::warning(table, &columns.lines, &filtered));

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
        remarks,
        account,
        lines: columns.lines,
        groups,
    })
}

/// Centres on a surface, before they are given sizes and checked.
struct Placed {
    surface: Surface,
    origin: [f64; 3],
    description: String,
    centres: Vec<[f64; 3]>,
    position_units: Vec<f64>,
}

fn place_by_angles(
    table: &Table,
    columns: &Columns,
    args: &InputArgs,
    frame: &Frame,
    remarks: &mut Remarks,
) -> Result<Placed, Failure> {
    if args.surface == Some(Shape::Plane) {
        return Err(table.header_error("the positions are angles, which lie on a sphere and not on a plane. For coordinates, give --columns x=NAME,y=NAME"));
    }
    let radius = match args.sphere_radius {
        Some(radius) => frame.length(radius, "--sphere-radius")?,
        None if frame.si && args.scale.is_none() => {
            return Err(table.header_error("angles do not give the sphere's size, and the pores' size has a unit. Give it, as in --sphere-radius 5um"));
        }
        None => frame.length(Quantity::Bare(1.0), "--sphere-radius")?,
    };
    let (directions, radians) = angles::directions(table, columns, args.angles, remarks)?;
    Ok(Placed {
        surface: Surface::Sphere { radius },
        origin: args.sphere_centre.map_or(Ok([0.0; 3]), |centre| {
            frame.vector(centre, "--sphere-centre")
        })?,
        description: format!("sphere of radius {}", frame.show(radius)),
        centres: directions
            .iter()
            .map(|direction| direction.map(|c| c * radius))
            .collect(),
        position_units: radians.map(|unit| unit * radius).to_vec(),
    })
}

/// The lattice of `--cell`, and its description for the report.
pub fn lattice(
    [ax, ay, bx, by]: [Quantity; 4],
    frame: &Frame,
) -> Result<(Lattice, String), Failure> {
    let (a, b) = (
        frame.vector([ax, ay], "--cell")?,
        frame.vector([bx, by], "--cell")?,
    );
    let lattice = Lattice::new(a, b).map_err(|error| Failure::usage(format!("--cell: {error}")))?;
    let [a, b] = [a, b].map(|vector| vector.map(|length| frame.show(length)).join(", "));
    Ok((
        lattice,
        format!("periodic plane with cell vectors ({a}) and ({b})"),
    ))
}

fn radii(
    table: &Table,
    columns: &Columns,
    args: &InputArgs,
    frame: &Frame,
) -> Result<Vec<f64>, Failure> {
    let Some(size) = columns.size() else {
        let radius = args.radius.ok_or_else(|| {
            table.header_error("no column gives the pores' size. Give it with --radius L")
        })?;
        return Ok(vec![frame.length(radius, "--radius")?; columns.lines.len()]);
    };
    if let Some(row) = size.values.iter().position(|value| *value <= 0.0) {
        let (label, role) = (table.label(size.index), size.role.name());
        let message = if size.values.len() > 1 && size.values.iter().all(|value| *value == 0.0) {
            format!(
                "{label} is 0 on every row, so it gives the pores no {role}. Give their size with --radius L"
            )
        } else {
            format!(
                "{label} is {}, but a pore's {role} must be above zero. Correct it, remove the row, or give one size with --radius L",
                size.values[row]
            )
        };
        return Err(Failure::at_line(&table.file, columns.lines[row], message));
    }
    let radius = |&value: &f64| match size.role {
        Role::Diameter => 0.5 * value,
        Role::Area => (value / PI).sqrt(),
        _ => value,
    };
    Ok(size
        .values
        .iter()
        .map(|value| scaled(radius(value), frame.size_unit))
        .collect())
}

fn describe_columns(table: &Table, columns: &Columns, args: &InputArgs) -> String {
    let taken = Role::ALL.into_iter().filter_map(|role| columns.get(role));
    let mut parts: Vec<_> = taken
        .map(|column| {
            match (
                column.role.name(),
                table.names()[column.index].text.as_str(),
            ) {
                (role, name) if role == name => role.to_owned(),
                (role, "") => format!("{role} = column {}", column.index + 1),
                (role, name) => format!("{role} = {}", plain(name)),
            }
        })
        .collect();
    if args.radius.is_some() {
        parts.push("radius from --radius".into());
    }
    let unused = table.names().len() - columns.taken.len();
    let rest = if unused > 0 {
        format!("; {} not used", counted(unused, "other"))
    } else {
        String::new()
    };
    parts.join(", ") + &rest
}

fn describe_units(columns: &Columns, frame: &Frame) -> String {
    let axes = columns
        .among(Role::AXES)
        .zip(frame.axes())
        .map(|(column, unit)| (column.role, unit));
    let units: Vec<_> = axes
        .chain(columns.size().map(|size| (size.role, frame.size_unit)))
        .collect();
    let stated = columns.taken.iter().find_map(|column| match &column.unit {
        Some(Unit::Pixel) => Some("pixels".into()),
        Some(Unit::Unknown(name)) => {
            Some(format!("\"{}\", which is not a known unit", plain(name)))
        }
        _ => None,
    });
    match units[..] {
        _ if !frame.si && units.iter().all(|(_, unit)| *unit == 1.0) => match stated {
            Some(name) => format!("the file's own: {name}. --scale gives their length"),
            None => "the file's own".into(),
        },
        [] => "from the flags".into(),
        [(_, first), ..] if units.iter().all(|(_, unit)| *unit == first) => {
            format!("one file unit is {}", frame.show(first))
        }
        _ => {
            let each: Vec<_> = units
                .iter()
                .map(|(role, unit)| format!("{} in {}", frame.show(*unit), role.name()))
                .collect();
            format!("one file unit is {}", each.join(", "))
        }
    }
}

fn describe_pores(pores: &PoreSet, frame: &Frame) -> String {
    let radii: Vec<_> = pores.pores().iter().map(|pore| pore.radius).collect();
    let (smallest, largest) = range(&radii);
    let (smallest, largest) = (frame.show(smallest), frame.show(largest));
    let size = if smallest == largest {
        format!("radius {largest}")
    } else {
        format!("radii {smallest} to {largest}")
    };
    let cover = pores.area_fraction().map_or(String::new(), |share| {
        format!(", covering {}", percent(share))
    });
    format!("{} of {size}{cover}", counted(pores.len(), "pore"))
}

/// The least and the greatest of some values.
pub fn range(values: &[f64]) -> (f64, f64) {
    let widen =
        |(lowest, highest): (f64, f64), value: &f64| (lowest.min(*value), highest.max(*value));
    values
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}
