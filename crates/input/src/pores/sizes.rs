//! Each pore's radius, from a setting or from a column of radii, diameters, areas or axes.

use std::f64::consts::PI;

use super::column::Columns;
use super::frame::Frame;
use crate::error::{ErrorKind, InputError};
use crate::options::Options;
use crate::table::{Role, Table};
use crate::units::scaled;

/// The radius of each row, in the solver's lengths.
pub fn radii(
    table: &Table,
    columns: &Columns,
    options: &Options,
    frame: &Frame,
) -> Result<Vec<f64>, InputError> {
    let Some(size) = columns.size() else {
        let radius = options.radius.ok_or_else(|| {
            table.header_error(
                ErrorKind::Size,
                "no column gives the pores' size. Give it with `radius L`",
            )
        })?;
        return Ok(vec![frame.length(radius, "radius")?; columns.rows.len()]);
    };
    for size in columns.sizes() {
        let Some(row) = size.values.iter().position(|value| *value <= 0.0) else {
            continue;
        };
        let (label, role) = (table.label(size.index), size.role.name());
        let message = if size.values.len() > 1 && size.values.iter().all(|value| *value == 0.0) {
            format!(
                "{label} is 0 on every row, so it gives the pores no {role}. Give their size with `radius L`"
            )
        } else {
            format!(
                "{label} is {}, but a pore's {role} must be above zero. Correct it, remove the row, or give one size with `radius L`",
                size.values[row]
            )
        };
        return Err(ErrorKind::Size.at_line(&table.file, columns.rows[row].line, message));
    }
    let minor = columns.get(Role::Minor);
    let radius = |(row, &value): (usize, &f64)| match (size.role, minor) {
        (_, Some(minor)) => 0.5 * value.sqrt() * minor.values[row].sqrt(),
        (Role::Diameter, _) => 0.5 * value,
        (Role::Area, _) => (value / PI).sqrt(),
        _ => value,
    };
    let radii = size.values.iter().enumerate().map(radius);
    Ok(radii
        .map(|radius| scaled(radius, frame.size_unit))
        .collect())
}
