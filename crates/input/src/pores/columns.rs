//! Reading the columns of position and size from a table.

use super::choice::{Choice, check_spherical_r, choose_position, given, has, recognise_axes};
use super::column::{Column, Columns};
use super::remarks::Remarks;
use super::size_choice::{check_localisations, check_shifts, choose_size};
use super::{angles, unnamed};
use crate::error::{ErrorKind, InputError};
use crate::options::Options;
use crate::table::{Decimal, Filter, Numbers, Role, RowGroup, Selection, Table};

/// Reads the position, and the size unless `radius` gives it.
pub fn of_pores(
    table: &Table,
    selection: &Selection,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Columns, Vec<RowGroup>), InputError> {
    let mut choice = given(table, options)?;
    let has_position = choice.iter().any(|(role, _)| role.is_position());
    if options.radius.is_some() {
        // The sizes stay out of the positions, but are not read.
        let sizes: Vec<_> = choice.extract_if(.., |(role, _)| role.is_size()).collect();
        if table.header_line().is_none() && !has_position {
            return without_header(table, selection, options, choice, &sizes, remarks);
        }
    } else if table.header_line().is_none() && !has_position {
        return without_header(table, selection, options, choice, &[], remarks);
    }

    let greek = choose_position(table, &mut choice, options)?;
    let is_sized = options.radius.is_some() || choice.iter().any(|(role, _)| role.is_size());
    let sized_by_boxes = !is_sized && has(&choice, &Role::BOX);
    if options.radius.is_none() && !sized_by_boxes {
        choose_size(table, &mut choice, remarks)?;
    }
    check_localisations(table, &choice, options, remarks);
    check_shifts(table, remarks);
    check_spherical_r(table, options, &choice)?;
    let (mut roles, indices): (Vec<_>, Vec<_>) =
        choice.iter().map(|&(role, c)| (Some(role), c)).unzip();
    let is_numbered = |(_, name): &&(Role, String)| name.parse::<usize>().is_ok();
    if options.columns.iter().filter(is_numbered).count() < choice.len() {
        let conditions = selection.filters.iter().map(|filter| &filter.column);
        let used: Vec<_> = indices
            .iter()
            .chain(conditions)
            .chain(&selection.keys)
            .copied()
            .collect();
        remarks.warnings.extend(table.check_alignment(&used)?);
    }
    let numbers = table.numbers(&indices, selection)?;
    if let Some(first) = roles
        .iter()
        .position(|role| greek && *role == Some(Role::Colatitude))
    {
        let pair = [first, first + 1];
        let values = pair.map(|i| &numbers.columns[i][..]);
        let told = angles::tell_apart(table, pair.map(|i| indices[i]), values)?;
        roles[first..first + 2].copy_from_slice(&told.map(Some));
    }
    let (columns, groups) = assemble(numbers, &indices, &roles, remarks);
    Ok((
        Columns {
            sized_by_boxes,
            ..columns
        },
        groups,
    ))
}

/// Judges the columns by their values. `sizes`, with any reactivity and depth, are to be read,
/// and `unread` are to be left alone.
fn without_header(
    table: &Table,
    selection: &Selection,
    options: &Options,
    sizes: Choice,
    unread: &[(Role, usize)],
    remarks: &mut Remarks,
) -> Result<(Columns, Vec<RowGroup>), InputError> {
    let (labels, compared): (Vec<&Filter>, _) = selection.filters.iter().partition(|f| f.chooses());
    let free = |column: &usize| {
        !sizes.iter().chain(unread).any(|(_, taken)| taken == column)
            && !labels.iter().any(|filter| filter.column == *column)
            && !selection.keys.contains(column)
    };
    let mut indices = unnamed::candidates(table, free)?;
    if let Some(filter) = compared
        .iter()
        .find(|filter| indices.contains(&filter.column))
    {
        return Err(table.header_error(
            ErrorKind::Ambiguous,
            format!(
                "there is no header, and {} in `where` may be a coordinate, a size or neither. Give the roles by number, as in `columns x=1,y=2,radius=3`",
                table.label(filter.column)
            ),
        ));
    }
    let count = indices.len();
    let mut sizes = sizes;
    let has_size = sizes.iter().any(|(role, _)| role.is_size());
    if has_size {
        choose_size(table, &mut sizes, remarks)?;
    }
    indices.extend(sizes.iter().map(|(_, column)| column));
    let numbers = table.numbers(&indices, selection)?;
    let sized = options.radius.is_some() || has_size;
    let values = &numbers.columns[..count];
    let mut roles = unnamed::roles(table, &indices, values, sized, options.shape(), remarks)?;
    roles.extend(sizes.iter().map(|(role, _)| Some(*role)));
    Ok(assemble(numbers, &indices, &roles, remarks))
}

/// Reads x, y and z from a table of points.
pub fn of_points(
    table: &Table,
    decimal: Option<Decimal>,
    remarks: &mut Remarks,
) -> Result<Columns, InputError> {
    let mut choice = Choice::new();
    let indices: Vec<_> = if table.header_line().is_some() {
        recognise_axes(table, &mut choice)?;
        choice.iter().map(|(_, column)| *column).collect()
    } else {
        (0..table.names().len())
            .filter(|c| table.is_numeric(*c))
            .collect()
    };
    if indices.len() != 3 {
        let inventory = table.inventory();
        return Err(table.header_error(
            ErrorKind::Columns,
            format!("points need three coordinates, headed x, y and z. {inventory}"),
        ));
    }
    remarks.warnings.extend(table.check_alignment(&indices)?);
    let numbers = table.numbers(
        &indices,
        &Selection {
            decimal,
            ..Selection::default()
        },
    )?;
    let (mut columns, _) = assemble(numbers, &indices, &Role::AXES.map(Some), remarks);
    columns.apply_unit_column(table)?;
    Ok(columns)
}

fn assemble(
    numbers: Numbers,
    indices: &[usize],
    roles: &[Option<Role>],
    remarks: &mut Remarks,
) -> (Columns, Vec<RowGroup>) {
    remarks.notes.extend(numbers.notes);
    remarks.warnings.extend(numbers.warnings);
    let parts = numbers
        .columns
        .into_iter()
        .zip(numbers.units)
        .zip(indices)
        .zip(roles);
    let taken = parts.filter_map(|(((values, unit), &index), role)| {
        role.map(|role| Column {
            role,
            index,
            unit,
            values,
        })
    });
    let columns = Columns {
        taken: taken.collect(),
        rows: numbers.rows,
        decimal: numbers.decimal,
        sized_by_boxes: false,
    };
    (columns, numbers.groups)
}
