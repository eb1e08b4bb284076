//! Columns of reactivities and depths.

use super::column::{Column, Columns};
use super::frame::Frame;
use crate::error::{ErrorKind, InputError};
use crate::table::{Role, Table};
use crate::units::{self, Unit, scaled};

/// Each row's reactivity and depth, in the solver's lengths.
pub fn read(
    table: &Table,
    columns: &Columns,
    frame: &Frame,
) -> Result<[Option<Vec<f64>>; 2], InputError> {
    let values = |column: &Column| {
        let (unit, least, rule) = match column.role {
            Role::Reactivity => (
                speed_unit(table, column, frame)?,
                f64::MIN_POSITIVE,
                "above zero. Write inf for a pore that absorbs, and leave out a row that does not react",
            ),
            _ => (
                frame.unit_of(table, column, None)?,
                0.0,
                "zero or more. Correct it",
            ),
        };
        if let Some(row) = column.values.iter().position(|value| *value < least) {
            let (label, role) = (table.label(column.index), column.role.name());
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
    let [reactivities, depths] =
        [Role::Reactivity, Role::Depth].map(|role| columns.get(role).map(values).transpose());
    Ok([reactivities?, depths?])
}

fn speed_unit(table: &Table, column: &Column, frame: &Frame) -> Result<f64, InputError> {
    let stated = match &column.unit {
        Some(Unit::Unknown(name)) => units::reactivity(&format!("1 {name}")).ok(),
        _ => None,
    };
    let cause = match (stated, frame.si) {
        (Some(unit), true) => return Ok(unit.value()),
        (None, false) => return Ok(1.0),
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

/// The mean, by area, over the rows that each pore stands for.
pub fn merge(values: Vec<f64>, areas: &[f64], merged: Option<&[Vec<usize>]>) -> Vec<f64> {
    let mean = |rows: &Vec<usize>| {
        let total: f64 = rows.iter().map(|&row| areas[row]).sum();
        rows.iter()
            .map(|&row| areas[row] / total * values[row])
            .sum()
    };
    match merged {
        Some(merged) => merged.iter().map(mean).collect(),
        None => values,
    }
}
