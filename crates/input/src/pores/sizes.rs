//! From boxes, corners and the several measures of size to centres, axes and radii.

use super::column::{Column, Columns};
use super::frame::Frame;
use crate::error::{ErrorKind, InputError};
use crate::options::Options;
use crate::table::Role::*;
use crate::table::Table;
use crate::units::scaled;

/// Leaves x and y for a position, and a radius, a diameter, an area or two full axes for a size.
/// Returns whether the axes are a box's sides, whose ratio holds for oblong pixels too.
pub fn simplify(
    table: &Table,
    columns: &mut Columns,
    options: &Options,
) -> Result<bool, InputError> {
    let stretch = options.stretch();
    let in_role = |role| -> Vec<_> { columns.taken.iter().filter(|c| c.role == role).collect() };
    let xs = in_role(X);
    let ys = in_role(Y);
    let rows = 0..columns.rows.len();
    let mut derived = Vec::new();
    for (axis, roles) in [
        [X, XMin, XMax, Width, Major],
        [Y, YMin, YMax, Height, Minor],
    ]
    .into_iter()
    .enumerate()
    {
        let [centre, _, _, _, full] = roles;
        let [low, high, side] = [1, 2, 3].map(|place| columns.get(roles[place]));
        if let (Some(low), Some(other)) = (low, high.or(side))
            && low.unit != other.unit
        {
            let [first, second] = [low, other].map(|column| table.label(column.index));
            return Err(table.header_error(
                ErrorKind::Units,
                format!("{first} and {second} have different units. Write both in one"),
            ));
        }
        let side = match (low, high, side) {
            _ if xs.len() == 4 => {
                let corners = [&xs, &ys][axis];
                derived.push(
                    corners[0].with(
                        centre,
                        rows.clone()
                            .map(|row| corners.iter().map(|c| 0.25 * c.values[row]).sum()),
                    ),
                );
                let step =
                    |own: &[&Column], row: usize| own[axis + 1].values[row] - own[axis].values[row];
                let side = |row| {
                    (step(&xs, row) * stretch[0]).hypot(step(&ys, row) * stretch[1]) / stretch[axis]
                };
                corners[0].with(full, rows.clone().map(side))
            }
            (Some(low), Some(high), _) => {
                if let Some(row) = rows.clone().find(|&row| high.values[row] < low.values[row]) {
                    let [first, second] = [low, high].map(|column| table.label(column.index));
                    let text = format!(
                        "{second} is not above {first}, so they are no box's edges. Correct the row, or check `columns`"
                    );
                    return Err(ErrorKind::Size.at_line(&table.file, columns.rows[row].line, text));
                }
                high.with(
                    full,
                    rows.clone().map(|row| high.values[row] - low.values[row]),
                )
            }
            (.., Some(side)) if columns.get(Height).is_some() => side.clone(),
            _ => continue,
        };
        derived.extend(low.map(|low| {
            low.with(
                centre,
                rows.clone()
                    .map(|row| low.values[row] + 0.5 * side.values[row]),
            )
        }));
        derived.push(side.with(full, side.values.iter().map(|side| side * stretch[axis])));
    }
    if !derived.is_empty() {
        let is_corner = |role| xs.len() == 4 && matches!(role, X | Y);
        let is_spent =
            |column: &&Column| is_corner(column.role) || matches!(column.role, Width | Height);
        let kept: Vec<_> = columns
            .taken
            .iter()
            .filter(|c| !is_spent(c))
            .cloned()
            .collect();
        columns.taken = kept;
    }
    let is_sized = options.radius.is_some() || columns.size().is_some();
    derived.retain(|column| !(is_sized && column.role.is_size()));
    columns.taken.extend(derived);
    for half in columns.among([SemiMajor, SemiMinor]) {
        require_positive(table, columns, half)?;
    }
    for column in &mut columns.taken {
        match column.role {
            Width => column.role = Minor,
            SemiMajor => *column = column.with(Major, column.values.iter().map(|half| 2.0 * half)),
            SemiMinor => *column = column.with(Minor, column.values.iter().map(|half| 2.0 * half)),
            _ => {}
        }
    }
    Ok(!is_sized)
}

/// The radius of each row, in the solver's lengths. An ellipse's is that of the disc of its area.
pub fn radii(
    table: &Table,
    columns: &Columns,
    options: &Options,
    frame: &Frame,
) -> Result<Vec<f64>, InputError> {
    let Some(size) = columns.size() else {
        let missing = || {
            table.header_error(
                ErrorKind::Size,
                "no column gives the pores' size. Give it with `radius L`",
            )
        };
        return Ok(vec![
            frame.length(
                options.radius.ok_or_else(missing)?,
                "radius"
            )?;
            columns.rows.len()
        ]);
    };
    for size in columns.sizes() {
        require_positive(table, columns, size)?;
    }
    let minor = columns.get(Minor);
    let radius = |(row, &value): (usize, &f64)| {
        let value = minor.map_or(value, |minor| value.sqrt() * minor.values[row].sqrt());
        size.role
            .radius(value)
            .map(|radius| scaled(radius, frame.size_unit))
    };
    Ok(size.values.iter().enumerate().filter_map(radius).collect())
}

fn require_positive(table: &Table, columns: &Columns, size: &Column) -> Result<(), InputError> {
    let Some(row) = size.values.iter().position(|value| *value <= 0.0) else {
        return Ok(());
    };
    let label = table.label(size.index);
    let role = size.role.name();
    let key = table.key(size.index);
    let message = if size.values.len() > 1 && size.values.iter().all(|value| *value == 0.0) {
        format!(
            "{label} is 0 on every row, so it gives the pores no {role}. Give their size with `radius L`"
        )
    } else {
        format!(
            "by {label} the {role} is {}, but it must be above zero. Correct it, leave out closed pores with `where {key}>0`, or give one size with `radius L`",
            size.values[row]
        )
    };
    Err(ErrorKind::Size.at_line(&table.file, columns.rows[row].line, message))
}
