//! What a file's numbers measure: the length of its unit along each axis, and its origin.

use super::Remarks;
use super::columns::{Column, Columns};
use super::flags::InputArgs;
use crate::error::Failure;
use crate::readable;
use crate::table::{Role, Table};
use crate::units::{Quantity, Unit, scaled};

/// The map from a file's numbers, and a flag's, to the solver's lengths.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Whether the solver's lengths are metres. Otherwise they are bare.
    pub si: bool,
    /// Where the solver's origin lies: the sphere's centre, or on the plane. In solver lengths.
    pub origin: [f64; 3],
    /// The length of one file unit along each axis. None if the file has no unit to go by.
    axes: Option<[f64; 3]>,
    /// The length of one unit of a radius or diameter, or the root of one unit of area.
    pub size_unit: f64,
    /// Whether the header gives positions and sizes one unit, for a bare length in a flag to take.
    one_unit: bool,
}

impl Frame {
    /// The frame of a run whose lengths all come from flags.
    pub fn of_flags(lengths: impl IntoIterator<Item = Option<Quantity>>) -> Self {
        let si = lengths.into_iter().flatten().any(Quantity::has_unit);
        Self {
            si,
            origin: [0.0; 3],
            axes: (!si).then_some([1.0; 3]),
            size_unit: 1.0,
            one_unit: true,
        }
    }

    /// Settles the unit of every column of lengths, from the header and `--scale`.
    pub(super) fn of_table(
        table: &Table,
        columns: &Columns,
        args: &InputArgs,
        remarks: &mut Remarks,
    ) -> Result<Self, Failure> {
        let lengths: Vec<_> = columns.among(Role::AXES).chain(columns.size()).collect();
        check_kinds(table, &lengths)?;
        let stated: Vec<_> = lengths.iter().filter_map(|column| metres(column)).collect();
        let unstated = lengths.iter().find(|column| metres(column).is_none());
        let scale = args
            .scale
            .map_or([1.0; 3], |scale| scale.map(Quantity::value));
        let calibrated = args.scale.is_some_and(|scale| scale[0].has_unit());
        let has_axes = columns.get(Role::X).is_some();

        if lengths.is_empty() && args.scale.is_none() {
            return Ok(Self::of_flags([args.radius, args.sphere_radius]));
        }
        // A scale with a unit is for the columns that state none. If all do, it corrects them.
        let overrides = calibrated && unstated.is_none();
        let own = |column: &Column| metres(column).filter(|_| !overrides);
        if !calibrated
            && !stated.is_empty()
            && let Some(column) = unstated
        {
            let inherits = Role::SIZES.contains(&column.role)
                && column.unit.is_none()
                && stated.iter().all(|unit| *unit == stated[0]);
            if !inherits {
                return Err(table.header_error(format!(
                    "{} has no unit of length, but other columns have. Give the length of its unit with --scale, as in --scale 40nm",
                    table.label(column.index)
                )));
            }
            remarks.warnings.push(format!(
                "{}: {} states no unit, and was given that of the coordinates",
                table.file,
                table.label(column.index)
            ));
        }
        // A bare scale multiplies whatever unit there is.
        let unit = |column: Option<&Column>, scale: f64| match column.and_then(own) {
            Some(own) if calibrated => own,
            Some(own) => own * scale,
            None if calibrated => scale,
            None => stated.first().unwrap_or(&1.0) * scale,
        };
        let mut axes = [0, 1, 2].map(|axis| {
            let column = columns.get(Role::AXES[axis]).or(columns.get(Role::X));
            unit(column, scale[axis])
        });
        let size_unit = unit(columns.size(), across(scale));
        if !has_axes && !calibrated {
            axes = [size_unit; 3];
        }
        let used = |column: &Column| {
            Role::AXES
                .iter()
                .position(|role| *role == column.role)
                .map_or(size_unit, |axis| axes[axis])
        };
        let corrected = |column: &&&Column| {
            metres(column).is_some_and(|own| (own / used(column) - 1.0).abs() > 1e-9)
        };
        if let Some(column) = lengths.iter().find(corrected).filter(|_| overrides) {
            remarks.warnings.push(format!(
                "{}: --scale overrides the unit that the header gives {}",
                table.file,
                table.label(column.index)
            ));
        }
        let in_plane = lengths.iter().filter(|column| column.role != Role::Z);
        let in_plane: Vec<_> = in_plane.filter_map(|column| own(column)).collect();
        Ok(Self {
            si: calibrated || !stated.is_empty(),
            origin: [0.0; 3],
            axes: Some(axes),
            size_unit,
            one_unit: calibrated && in_plane.len() < 2
                || in_plane.iter().all(|unit| *unit == in_plane[0]),
        })
    }

    /// The length of one file unit along each axis.
    pub fn axes(&self) -> [f64; 3] {
        self.axes.unwrap_or([1.0; 3])
    }

    /// A length from a flag. A bare one is in the file's x–y unit.
    pub fn length(&self, length: Quantity, flag: &str) -> Result<f64, Failure> {
        let unit = self.axes.filter(|_| self.one_unit).map(across);
        self.convert(length, unit, flag)
    }

    /// A vector from a flag. Bare components are in the file's unit along their axis.
    pub fn vector<const N: usize>(
        &self,
        vector: [Quantity; N],
        flag: &str,
    ) -> Result<[f64; N], Failure> {
        let mut lengths = [0.0; N];
        for axis in 0..N {
            lengths[axis] = self.convert(vector[axis], self.axes.map(|axes| axes[axis]), flag)?;
        }
        Ok(lengths)
    }

    /// A point in the file's coordinates, from a flag, as the solver sees it.
    pub fn point(&self, point: [Quantity; 3], flag: &str) -> Result<[f64; 3], Failure> {
        let point = self.vector(point, flag)?;
        Ok([0, 1, 2].map(|axis| point[axis] - self.origin[axis]))
    }

    /// The length of one unit of a column in another table, whose bare numbers are in file units.
    pub(super) fn unit_of(
        &self,
        table: &Table,
        column: &Column,
        axis: usize,
    ) -> Result<f64, Failure> {
        check_kinds(table, &[column])?;
        let label = table.label(column.index);
        let cause = match (metres(column), self.axes, &column.unit) {
            (Some(metres), ..) if self.si => return Ok(metres),
            (Some(_), ..) => "has a unit, but the pores have none. Give them one with --scale",
            (None, _, Some(Unit::Unknown(_))) if self.si => {
                "has an unknown unit. Use one such as x [um]"
            }
            (None, Some(axes), _) => return Ok(axes[axis]),
            (None, None, _) => {
                "has no unit, but the pores have. Add one to the header, as in x [um]"
            }
        };
        Err(table.header_error(format!("{label} {cause}")))
    }

    /// A solver length, for people.
    pub fn show(&self, length: f64) -> String {
        readable::length(length, self.si)
    }

    fn convert(&self, length: Quantity, unit: Option<f64>, flag: &str) -> Result<f64, Failure> {
        match (length, unit) {
            _ if length.value() == 0.0 => Ok(0.0),
            (Quantity::Si(metres), _) if self.si => Ok(metres),
            (Quantity::Bare(value), Some(unit)) => Ok(scaled(value, unit)),
            (Quantity::Si(_), _) => Err(Failure::usage(format!(
                "{flag} has a unit, but the table's lengths have none. Give the length of one file unit with --scale, as in --scale 1um, or leave the unit off"
            ))),
            (Quantity::Bare(_), None) => Err(Failure::usage(format!(
                "{flag} has no unit, and the other lengths do not settle one. Add it, as in 25nm or 4um"
            ))),
        }
    }
}

/// The x–y unit. For oblong pixels it is the one that keeps areas.
fn across([x, y, _]: [f64; 3]) -> f64 {
    if x == y { x } else { (x * y).sqrt() }
}

fn metres(column: &Column) -> Option<f64> {
    match column.unit {
        Some(Unit::Length(metres) | Unit::Area(metres)) => Some(metres),
        _ => None,
    }
}

/// Refuses units that are no lengths, and two different units that cannot be converted.
fn check_kinds(table: &Table, lengths: &[&Column]) -> Result<(), Failure> {
    let mut foreign: Option<&Column> = None;
    for &column in lengths {
        let label = table.label(column.index);
        match &column.unit {
            Some(Unit::Degree | Unit::Radian) => {
                return Err(table.header_error(format!("{label} holds angles. Give their roles with --columns latitude=NAME,longitude=NAME")));
            }
            Some(Unit::Area(_)) if column.role != Role::Area => {
                return Err(table.header_error(format!("{label} has the unit of an area. Correct the header, or use --columns area=NAME")));
            }
            Some(Unit::Pixel | Unit::Unknown(_)) => {
                let first = *foreign.get_or_insert(column);
                if first.unit != column.unit && !is_square_of(column, first) {
                    let other = table.label(first.index);
                    return Err(table.header_error(format!(
                        "{other} and {label} have different units, which cannot be converted. Write both in one unit, or in known ones such as nm or um"
                    )));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn is_square_of(area: &Column, length: &Column) -> bool {
    let (Some(Unit::Unknown(square)), Some(Unit::Unknown(side))) = (&area.unit, &length.unit)
    else {
        return false;
    };
    area.role == Role::Area && square.trim_end_matches(['2', '²', '^']) == side
}
