//! What a file's numbers measure: the length of its unit along each axis, and its origin.

use super::column::{Column, Columns};
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Units;
use crate::options::Options;
use crate::table::{Role, Table};
use crate::text;
use crate::units::{Quantity, Unit, scaled};

/// The map from a file's numbers, and a setting's, to the solver's lengths.
// Pickles hold these fields by their names.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Frame {
    /// Whether the solver's lengths are metres. Otherwise they are bare.
    pub si: bool,
    /// Where the solver's origin lies: the sphere's centre, or on the plane. In solver lengths.
    pub origin: [f64; 3],
    /// The length of one file unit along each axis. None if the file has no unit to go by.
    pub(super) axes: Option<[f64; 3]>,
    /// The length of one unit of a radius or diameter, or the root of one unit of area.
    pub(crate) size_unit: f64,
    /// Whether the header gives positions and sizes one unit, for a bare length in a setting to take.
    pub(super) one_unit: bool,
}

impl Frame {
    /// The frame of a problem whose lengths all come from settings. It is in metres if one has a unit.
    #[doc(hidden)]
    pub fn of_settings(lengths: impl IntoIterator<Item = Option<Quantity>>) -> Self {
        let si = lengths.into_iter().flatten().any(Quantity::has_unit);
        Self {
            si,
            origin: [0.0; 3],
            axes: (!si).then_some([1.0; 3]),
            size_unit: 1.0,
            one_unit: true,
        }
    }

    /// Settles the unit of every column of lengths, from the header and `scale`.
    pub(super) fn of_table(
        table: &Table,
        columns: &Columns,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, InputError> {
        let lengths: Vec<_> = columns.among(Role::AXES).chain(columns.sizes()).collect();
        check_kinds(table, &lengths)?;
        if let (Some(major), Some(minor)) = (columns.get(Role::Major), columns.get(Role::Minor))
            && major.unit != minor.unit
        {
            let [major, minor] = [major, minor].map(|axis| table.label(axis.index));
            return Err(table.header_error(
                ErrorKind::Units,
                format!("{major} and {minor} have different units. Write both in one"),
            ));
        }
        if options.scale.is_some_and(|scale| scale.lacks_z)
            && (columns.get(Role::Z).is_some() || columns.get(Role::X).is_none())
        {
            return Err(table.header_error(ErrorKind::Units, "`scale` has two lengths, which is for a table with two coordinates. Give one, or three as in `scale 40nm,40nm,125nm`"));
        }
        let stated: Vec<_> = lengths
            .iter()
            .filter_map(|column| column.metres())
            .collect();
        let unstated = lengths.iter().find(|column| column.metres().is_none());
        let scale = options
            .scale
            .map_or([1.0; 3], |scale| scale.lengths.map(Quantity::value));
        let calibrated = options.pixel().is_some();
        let has_axes = columns.get(Role::X).is_some();

        if lengths.is_empty() && options.scale.is_none() {
            return Ok(Self::of_settings([options.radius, options.sphere_radius]));
        }
        // A scale with a unit is for the columns that state none. If all do, it corrects them.
        let is_given = lengths.iter().any(|column| column.is_unit_given);
        let overrides = calibrated && unstated.is_none() && !is_given;
        let own = |column: &Column| column.metres().filter(|_| !overrides);
        if !calibrated
            && !stated.is_empty()
            && let Some(column) = unstated
        {
            let inherits = column.role.is_size()
                && column.unit.is_none()
                && stated.iter().all(|unit| *unit == stated[0]);
            if let (true, Some(Unit::Unknown(unit))) = (column.role.is_size(), &column.unit)
                && unit.starts_with(|c: char| c.is_ascii_digit() || "x×".contains(c))
            {
                let power = if column.role == Role::Area { "2" } else { "" };
                return Err(table.header_error(ErrorKind::Units, format!(
                    "{} has a factor in its unit, which is not read. Give both, as in `columns {}=1000*{}[nm{power}]`",
                    table.label(column.index), column.role.name(), column.index + 1
                )));
            }
            if !inherits {
                return Err(table.header_error(ErrorKind::Units, format!(
                    "{} has no unit of length, but other columns have. Give the length of its unit with `scale`, as in `scale 40nm`",
                    table.label(column.index)
                )));
            }
            remarks.doubt(Units, format!(
                "{} states no unit, and was given that of the coordinates. Give its own, as in `columns {}={}[um]`",
                table.label(column.index), column.role.name(), column.index + 1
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
            column
                .metres()
                .is_some_and(|own| (own / used(column) - 1.0).abs() > 1e-9)
        };
        if let Some(column) = lengths.iter().find(corrected).filter(|_| overrides) {
            remarks.doubt(Units, format!(
                "`scale` overrides the unit that the header gives {}. If that unit is wrong, confirm with `columns {}={}[px]` for each length",
                table.label(column.index), column.role.name(), column.index + 1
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
    pub(crate) fn axes(&self) -> [f64; 3] {
        self.axes.unwrap_or([1.0; 3])
    }

    /// A length from a setting. A bare one is in the file's x–y unit.
    pub fn length(&self, length: Quantity, setting: &str) -> Result<f64, InputError> {
        let unit = self.axes.filter(|_| self.one_unit).map(across);
        self.convert(length, unit, setting)
    }

    /// A vector of two or three lengths from a setting. Bare components are in the file's unit along their axis.
    pub(crate) fn vector<const N: usize>(
        &self,
        vector: [Quantity; N],
        setting: &str,
    ) -> Result<[f64; N], InputError> {
        let mut lengths = [0.0; N];
        for axis in 0..N {
            lengths[axis] =
                self.convert(vector[axis], self.axes.map(|axes| axes[axis]), setting)?;
        }
        Ok(lengths)
    }

    /// A point in the file's coordinates, from a setting, as the solver sees it.
    pub fn point(&self, point: [Quantity; 3], setting: &str) -> Result<[f64; 3], InputError> {
        let point = self.vector(point, setting)?;
        Ok([0, 1, 2].map(|axis| point[axis] - self.origin[axis]))
    }

    /// The length of one unit of a further column, whose bare numbers are in the file's unit along an
    /// `axis`, or else in its x–y unit.
    pub(super) fn unit_of(
        &self,
        table: &Table,
        column: &Column,
        axis: Option<usize>,
    ) -> Result<f64, InputError> {
        check_kinds(table, &[column])?;
        let label = table.label(column.index);
        let cause = match (column.metres(), self.axes, &column.unit) {
            (Some(metres), ..) if self.si => return Ok(metres),
            (Some(_), ..) => "has a unit, but the pores have none. Give them one with `scale`",
            (None, _, Some(Unit::Unknown(_))) if self.si => {
                "has an unknown unit. Use one such as x [um]"
            }
            (None, Some(axes), _) => return Ok(axis.map_or(across(axes), |axis| axes[axis])),
            (None, None, _) => {
                "has no unit, but the pores have. Add one to the header, as in x [um]"
            }
        };
        Err(table.header_error(ErrorKind::Units, format!("{label} {cause}")))
    }

    /// The same for a column of depths, beside the column of `x`. It is never guessed.
    pub(super) fn unit_of_depth(
        &self,
        table: &Table,
        column: &Column,
        x: Option<&Column>,
    ) -> Result<f64, InputError> {
        let is_open = match column.unit {
            None => !self.one_unit,
            Some(Unit::Pixel) => x.and_then(Column::metres).is_some(),
            Some(_) => false,
        };
        if is_open {
            return Err(table.header_error(ErrorKind::Units, format!(
                "{} has no unit of length, and the other columns do not settle one. Add it to the header, as in depth [nm]",
                table.label(column.index)
            )));
        }
        check_kinds(table, &x.into_iter().chain([column]).collect::<Vec<_>>())?;
        self.unit_of(table, column, None)
    }

    /// A setting that involves time. It must have a unit if the lengths have, and only then, unless it
    /// is infinite. `example` is a value with a unit.
    #[doc(hidden)]
    pub fn rate(&self, value: Quantity, setting: &str, example: &str) -> Result<f64, InputError> {
        match value {
            Quantity::Bare(bare) if self.si && bare.is_finite() => Err(ErrorKind::Units.of(format!(
                "the lengths have units, but `{setting}` has none. Add one, as in `{setting} {example}`"
            ))),
            Quantity::Si(_) if !self.si => Err(ErrorKind::Units.of(format!(
                "`{setting}` has a unit, but the lengths have none. Give them one, as with `scale 1um` for a table in micrometres; generated pores take theirs from the radius"
            ))),
            _ => Ok(value.value()),
        }
    }

    /// One of the pores' lengths, for people.
    #[doc(hidden)]
    pub fn show(&self, length: f64) -> String {
        text::length(length, self.si)
    }

    fn convert(
        &self,
        length: Quantity,
        unit: Option<f64>,
        setting: &str,
    ) -> Result<f64, InputError> {
        match (length, unit) {
            _ if length.value() == 0.0 => Ok(0.0),
            (Quantity::Si(metres), _) if self.si => Ok(metres),
            (Quantity::Bare(value), Some(unit)) => Ok(scaled(value, unit)),
            (Quantity::Si(_), _) => Err(ErrorKind::Units.of(format!(
                "`{setting}` has a unit, but the pores' lengths have none. Leave it off, or give them one, as with `scale 1um` for a table in micrometres; generated pores take theirs from the radius"
            ))),
            (Quantity::Bare(_), None) => Err(ErrorKind::Units.of(format!(
                "`{setting}` has no unit, and the other lengths do not settle one. Add it, as in 25nm or 4um"
            ))),
        }
    }
}

/// The x–y unit. For oblong pixels it is the one that keeps areas.
pub fn across([x, y, _]: [f64; 3]) -> f64 {
    if x == y { x } else { (x * y).sqrt() }
}

/// Refuses units that are no lengths, and two different units that cannot be converted.
fn check_kinds(table: &Table, lengths: &[&Column]) -> Result<(), InputError> {
    let mut foreign: Option<&Column> = None;
    for &column in lengths {
        let label = table.label(column.index);
        match &column.unit {
            Some(Unit::Degree | Unit::Radian) if column.role.is_size() => {
                return Err(table.header_error(ErrorKind::Units, format!("{label} holds angles, but a size is a length. A cap of angular radius α has the radius 2R sin(α/2): convert the column")));
            }
            Some(Unit::Degree | Unit::Radian) => {
                return Err(table.header_error(ErrorKind::Units, format!("{label} holds angles. Give their roles with `columns latitude=NAME,longitude=NAME`")));
            }
            Some(Unit::Area(_)) if column.role != Role::Area => {
                return Err(table.header_error(ErrorKind::Units, format!("{label} has the unit of an area. Correct the header, or use `columns area=NAME`")));
            }
            Some(Unit::Pixel | Unit::Unknown(_)) => {
                let first = *foreign.get_or_insert(column);
                if first.unit != column.unit && !is_square_of(column, first) {
                    let other = table.label(first.index);
                    return Err(table.header_error(ErrorKind::Units, format!(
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
