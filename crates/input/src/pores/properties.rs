//! Columns of reactivities, depths and thicknesses.

use super::column::{Column, Columns};
use super::frame::Frame;
use crate::error::{ErrorKind, InputError};
use crate::table::{Role, Table};
use crate::units::{self, Unit, scaled};

/// Each row's reactivity, depth and thickness, in the solver's lengths.
pub fn read(
    table: &Table,
    columns: &Columns,
    frame: &Frame,
) -> Result<[Option<Vec<f64>>; 3], InputError> {
    let values = |column: &Column| {
        let (unit, least, rule) = match column.role {
            Role::Reactivity => (
                speed_unit(table, column, frame)?,
                f64::MIN_POSITIVE,
                "above zero. Write inf for a pore that absorbs, and leave out a row that does not react",
            ),
            _ => (
                frame.unit_of_depth(table, column, columns.get(Role::X))?,
                0.0,
                "zero or more. Correct it",
            ),
        };
        if let Some(row) = column.values.iter().position(|value| *value < least) {
            let label = table.label(column.index);
            let role = column.role.name();
            let text = format!(
                "{label} is {}, but a {role} must be {rule}",
                column.values[row]
            );
            return Err(ErrorKind::Row.at_line(&table.file, columns.rows[row].line, text));
        }
        Ok(column
            .values
            .iter()
            .map(|&value| scaled(value, unit))
            .collect())
    };
    let [reactivities, depths, thicknesses] =
        Role::PROPERTIES.map(|role| columns.get(role).map(values).transpose());
    Ok([reactivities?, depths?, thicknesses?])
}

fn speed_unit(table: &Table, column: &Column, frame: &Frame) -> Result<f64, InputError> {
    let stated = match &column.unit {
        Some(Unit::Unknown(name)) => units::reactivity(&format!("1 {name}")).ok(),
        _ => None,
    };
    let cause = match (stated, frame.si) {
        (Some(unit), true) => return Ok(unit.value()),
        (None, false) if column.unit.is_none() => return Ok(1.0),
        (None, false) => {
            "has no unit of speed. Use one such as cm/s, or none if the pores have none"
        }
        (Some(_), false) => "has a unit, but the pores have none. Give them one with `scale`",
        (None, true) => {
            "has no unit of speed, but the pores have units. Add one to the header, as in reactivity [cm/s]"
        }
    };
    Err(table.header_error(
        ErrorKind::Units,
        format!("{} {cause}", table.label(column.index)),
    ))
}

/// Values this many times apart can be averaged: their mean errs by about 1%.
const ALIKE: f64 = 1.25;

/// The mean, by area, over the rows that each pore stands for.
pub fn merge(
    (table, columns): (&Table, &Columns),
    values: Vec<f64>,
    radii: &[f64],
    merged: Option<&[Vec<usize>]>,
) -> Result<Vec<f64>, InputError> {
    let mean = |rows: &Vec<usize>| {
        let by_value = |a: &&usize, b: &&usize| values[**a].total_cmp(&values[**b]);
        if let (Some(&low), Some(&high)) =
            (rows.iter().min_by(by_value), rows.iter().max_by(by_value))
            && values[high] > ALIKE * values[low]
        {
            let text = format!(
                "this pore would be merged with that of {}, but no one pore stands for both, since they differ in reactivity, depth or thickness. Use `overlaps shrink`",
                table.file.lines(&[columns.rows[high].line])
            );
            return Err(ErrorKind::Row.at_line(&table.file, columns.rows[low].line, text));
        }
        let total: f64 = rows.iter().map(|&row| radii[row].powi(2)).sum();
        Ok(rows
            .iter()
            .map(|&row| radii[row].powi(2) / total * values[row])
            .sum())
    };
    match merged {
        Some(merged) => merged.iter().map(mean).collect(),
        None => Ok(values),
    }
}
