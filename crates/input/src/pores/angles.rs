//! Positions given as angles on a sphere.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::column::{Column, Columns, Ground};
use super::remarks::Remarks;
use super::spread::{range, width};
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Guess;
use crate::options::AngleUnit;
use crate::table::{Role, Table};
use crate::units::Unit;

/// A printed π may be a little over.
const SLACK: f64 = 1.001;

/// The span of a role's values, in radians.
fn span(role: Role) -> (f64, f64) {
    match role {
        Role::Latitude => (-FRAC_PI_2, FRAC_PI_2),
        Role::Colatitude => (0.0, PI),
        _ => (-TAU, TAU),
    }
}

fn fits(values: &[f64], role: Role, radians_per_unit: f64) -> bool {
    let (lowest, highest) = range(values);
    let (least, most) = span(role);
    lowest * radians_per_unit >= least * SLACK && highest * radians_per_unit <= most * SLACK
}

/// Whether two nameless columns fill the ranges of a polar angle and an azimuth.
pub fn could_be(a: &[f64], b: &[f64]) -> bool {
    let whole = a.iter().chain(b).all(|value| value.fract() == 0.0);
    let fill = |polar: &[f64], azimuth: &[f64], unit: f64| {
        (fits(polar, Role::Latitude, unit) || fits(polar, Role::Colatitude, unit))
            && fits(azimuth, Role::Longitude, unit)
            && width(polar) * unit > 0.5 * PI
            && (1.1 * PI..SLACK * TAU).contains(&(width(azimuth) * unit))
    };
    let either_order = |unit| fill(a, b, unit) || fill(b, a, unit);
    a.len() >= 4 && (either_order(PI / 180.0) || !whole && either_order(1.0))
}

/// Gives `theta` and `phi`, which are the first two columns, their roles, if their values allow one reading only.
pub fn tell_apart(
    table: &Table,
    columns: &mut Columns,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let pair = &mut columns.taken[..2];
    let radians = pair
        .iter()
        .all(|column| fits(&column.values, Role::Longitude, 1.0));
    let unit = if radians { 1.0 } else { PI / 180.0 };
    let polar = [Role::Latitude, Role::Colatitude].into_iter();
    let readings = polar.flat_map(|polar| [[polar, Role::Longitude], [Role::Longitude, polar]]);
    let readings: Vec<_> = readings
        .filter(|roles| (0..2).all(|i| fits(&pair[i].values, roles[i], unit)))
        .collect();
    let [first, second] = [0, 1].map(|i| pair[i].index + 1);
    let [roles] = readings[..] else {
        let [theta, phi] = [0, 1].map(|i| table.label(pair[i].index));
        return Err(table.header_error(ErrorKind::Ambiguous, format!(
            "either of {theta} and {phi} may be the azimuth. Say which, as in `columns colatitude={first},longitude={second}` (or latitude=)"
        )));
    };
    (pair[0].role, pair[1].role) = roles.into();
    if let Some(polar) = (0..2).find(|&i| is_signed(&pair[i].values, &pair[1 - i].values, unit)) {
        let [own, other] = [polar, 1 - polar].map(|i| pair[i].index + 1);
        remarks.doubt(Guess, format!(
            "{} was taken for the longitude, but may be a polar angle with a sign. Settle it with `columns longitude={own},latitude={other}` or `columns colatitude={own},longitude={other}`",
            table.label(own - 1)
        ));
    }
    Ok(())
}

/// Whether a polar angle may have a sign, which stands for half a turn of the azimuth, as on caps of electrodes.
fn is_signed(polar: &[f64], azimuth: &[f64], unit: f64) -> bool {
    let (lowest, highest) = range(polar);
    lowest < 0.0 && highest.max(-lowest) * unit <= PI * SLACK && fits(azimuth, Role::Latitude, unit)
}

/// Gives each column of angles its unit, if there are any.
pub fn settle_units(
    table: &Table,
    columns: &mut Columns,
    given: Option<AngleUnit>,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let [polar, azimuth] = columns.among(Role::ANGLES).collect::<Vec<_>>()[..] else {
        return Ok(());
    };
    let stated = |column: &Column| {
        match &column.unit {
        Some(Unit::Degree) => Ok(Some(AngleUnit::Degrees)),
        Some(Unit::Radian) => Ok(Some(AngleUnit::Radians)),
        Some(_) if given.is_none() => Err(table.header_error(ErrorKind::Ambiguous, format!(
            "the unit of {} is neither degrees nor radians. Settle it with `angles degrees` or `angles radians`",
            table.label(column.index)
        ))),
        _ => Ok(None),
    }
    };
    let of_polar = stated(polar)?;
    let of_azimuth = stated(azimuth)?;
    let fallback = match given.or(of_polar).or(of_azimuth) {
        Some(unit) => unit,
        None => infer_unit(table, polar, azimuth, remarks)?,
    };
    for column in columns
        .taken
        .iter_mut()
        .filter(|column| Role::ANGLES.contains(&column.role))
    {
        let own = if column.role == Role::Longitude {
            of_azimuth
        } else {
            of_polar
        };
        column.unit = Some(match own.unwrap_or(fallback) {
            AngleUnit::Degrees => Unit::Degree,
            AngleUnit::Radians => Unit::Radian,
        });
    }
    Ok(())
}

/// Unit vectors for the rows, and the radians in one unit of the polar angle and of the azimuth.
/// The units must be settled.
pub fn directions(
    table: &Table,
    columns: &Columns,
    remarks: &mut Remarks,
) -> Result<(Vec<[f64; 3]>, [f64; 2]), InputError> {
    let pair: Vec<_> = columns.among(Role::ANGLES).collect();
    let polar = pair[0];
    let azimuth = pair[1];
    let units = [polar, azimuth].map(|column| match column.unit {
        Some(Unit::Degree) => (PI / 180.0, "degrees"),
        _ => (1.0, "radians"),
    });
    let radians = units.map(|unit| unit.0);
    for (column, (factor, unit)) in pair.iter().zip(units) {
        remarks
            .notes
            .push(format!("{} in {unit}", column.role.name()));
        let outside = column
            .values
            .iter()
            .position(|&value| !fits(&[value], column.role, factor));
        // An azimuth may wind round many times, as on a spiral.
        let is_free = column.role == Role::Longitude
            || column.role == Role::Colatitude
                && is_signed(&polar.values, &azimuth.values, factor)
                && (column.ground == Ground::Setting
                    || !fits(&polar.values, Role::Latitude, factor));
        if let Some(row) = outside.filter(|_| !is_free) {
            let message = format!(
                "{} is no {} in {unit}. Check the roles (`columns`) and the unit (`angles`)",
                column.values[row],
                column.role.name()
            );
            return Err(ErrorKind::Ambiguous.at_line(&table.file, columns.rows[row].line, message));
        }
    }
    let direction = |(&polar_angle, &azimuth): (&f64, &f64)| {
        let (sine, cosine) = (polar_angle * radians[0]).sin_cos();
        let (z, across) = if polar.role == Role::Latitude {
            (sine, cosine)
        } else {
            (cosine, sine)
        };
        let (y, x) = (azimuth * radians[1]).sin_cos();
        [across * x, across * y, z]
    };
    Ok((
        polar
            .values
            .iter()
            .zip(&azimuth.values)
            .map(direction)
            .collect(),
        radians,
    ))
}

/// Values too large for radians are degrees. Small ones are radians only if they spread widely.
fn infer_unit(
    table: &Table,
    polar: &Column,
    azimuth: &Column,
    remarks: &mut Remarks,
) -> Result<AngleUnit, InputError> {
    let radians = [polar, azimuth].map(|column| fits(&column.values, column.role, 1.0));
    let spread = width(&polar.values) > 1.0 || width(&azimuth.values) > PI;
    let flat = width(&polar.values) == 0.0 && polar.values[0] == 0.0;
    match radians {
        [false, _] => Ok(AngleUnit::Degrees),
        [true, false] if flat && fits(&azimuth.values, Role::Longitude, PI / 180.0) => Ok(AngleUnit::Degrees),
        [true, true] if spread => {
            remarks.doubt(Guess, "the angles have no unit, and were taken for radians by their range. Settle it with `angles`");
            Ok(AngleUnit::Radians)
        }
        [true, true] if flat && azimuth.values == [0.0] => Ok(AngleUnit::Radians),
        _ => Err(table.header_error(ErrorKind::Ambiguous, "the angles could be degrees or radians. Settle it with `angles degrees` or `angles radians`")),
    }
}
