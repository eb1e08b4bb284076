//! Each pore's radius, from a flag or from a column of radii, diameters or areas.

use std::f64::consts::PI;

use super::columns::Columns;
use super::{Frame, InputArgs};
use crate::error::Failure;
use crate::table::{Role, Table};
use crate::units::scaled;

/// The radius of each row, in the solver's lengths.
pub fn radii(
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
