//! The columns of position and size, read from a table.

use super::choice::{
    Choice, check_spherical_r, choose_position, choose_size, given, recognise_axes,
};
use super::flags::InputArgs;
use super::{Remarks, angles, unnamed};
use crate::error::Failure;
use crate::table::{Decimal, Filter, Numbers, Role, Table};
use crate::units::Unit;
use crate::wording::{listed, quoted};

/// One column, read.
#[derive(Debug)]
pub struct Column {
    pub role: Role,
    /// Its place in the table.
    pub index: usize,
    pub unit: Option<Unit>,
    pub values: Vec<f64>,
}

/// The columns that were taken from a table.
#[derive(Debug)]
pub struct Columns {
    pub taken: Vec<Column>,
    /// The line of each row.
    pub lines: Vec<usize>,
    pub decimal: Decimal,
}

impl Columns {
    /// The column in a role.
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.taken.iter().find(|column| column.role == role)
    }

    /// The columns in any of these roles, in the roles' order.
    pub fn among(&self, roles: [Role; 3]) -> impl Iterator<Item = &Column> {
        roles.into_iter().filter_map(|role| self.get(role))
    }

    /// The column of sizes.
    pub fn size(&self) -> Option<&Column> {
        self.among(Role::SIZES).next()
    }
}

/// Reads the position, and the size unless `--radius` gives it.
pub fn of_pores(
    table: &Table,
    args: &InputArgs,
    remarks: &mut Remarks,
) -> Result<Columns, Failure> {
    let filters = filters(table, args)?;
    let mut choice = given(table, args)?;
    let read = |indices: &[usize]| table.numbers(indices, &filters, args.decimal);

    let has_position = choice.iter().any(|(role, _)| !Role::SIZES.contains(role));
    if table.header_line().is_none() && !has_position {
        let free = |column: &usize| {
            !choice.iter().any(|(_, c)| c == column) && !filters.iter().any(|f| f.column == *column)
        };
        let mut indices: Vec<_> = unnamed::candidates(table, free)?;
        let unnamed = indices.len();
        choice.retain(|_| args.radius.is_none());
        indices.extend(choice.iter().map(|(_, column)| column));
        let numbers = read(&indices)?;
        let sized = args.radius.is_some() || !choice.is_empty();
        let mut roles = unnamed::roles(
            table,
            &indices,
            &numbers.columns[..unnamed],
            sized,
            args.shape(),
            remarks,
        )?;
        roles.extend(choice.iter().map(|(role, _)| Some(*role)));
        return Ok(assemble(numbers, &indices, &roles, remarks));
    }

    let greek = choose_position(table, &mut choice)?;
    if args.radius.is_some() {
        choice.retain(|(role, _)| !Role::SIZES.contains(role));
    } else if !choice.iter().any(|(role, _)| Role::SIZES.contains(role)) {
        choice.push(choose_size(table, &choice)?);
    }
    check_spherical_r(table, args, &choice)?;
    let (mut roles, indices): (Vec<_>, Vec<_>) =
        choice.iter().map(|&(role, c)| (Some(role), c)).unzip();
    let numbers = read(&indices)?;
    if greek {
        let first = roles
            .iter()
            .position(|role| *role == Some(Role::Colatitude))
            .unwrap_or(0);
        let pair = [first, first + 1];
        let told = angles::tell_apart(
            table,
            pair.map(|i| indices[i]),
            pair.map(|i| &numbers.columns[i][..]),
        )?;
        roles[first..first + 2].copy_from_slice(&told.map(Some));
    }
    let mut columns = assemble(numbers, &indices, &roles, remarks);
    apply_unit_column(table, &mut columns)?;
    Ok(columns)
}

/// Reads x, y and z from a table of points.
pub fn of_points(
    table: &Table,
    decimal: Option<Decimal>,
    remarks: &mut Remarks,
) -> Result<Columns, Failure> {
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
        return Err(table.header_error(format!(
            "points need three coordinates, headed x, y and z. {inventory}"
        )));
    }
    let numbers = table.numbers(&indices, &[], decimal)?;
    let mut columns = assemble(numbers, &indices, &Role::AXES.map(Some), remarks);
    apply_unit_column(table, &mut columns)?;
    Ok(columns)
}

fn assemble(
    numbers: Numbers,
    indices: &[usize],
    roles: &[Option<Role>],
    remarks: &mut Remarks,
) -> Columns {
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
    Columns {
        taken: taken.collect(),
        lines: numbers.lines,
        decimal: numbers.decimal,
    }
}

/// Values given for one column are alternatives; every column must match.
fn filters(table: &Table, args: &InputArgs) -> Result<Vec<Filter>, Failure> {
    let mut filters: Vec<Filter> = Vec::new();
    for (name, value) in &args.filters {
        let column = table.column(name, "--where")?;
        match filters.iter_mut().find(|filter| filter.column == column) {
            Some(filter) => filter.values.push(value.clone()),
            None => filters.push(Filter {
                column,
                values: vec![value.clone()],
            }),
        }
    }
    Ok(filters)
}

/// A column called `Unit` speaks for the lengths that state none.
fn apply_unit_column(table: &Table, columns: &mut Columns) -> Result<(), Failure> {
    let Some(index) = table
        .names()
        .iter()
        .position(|name| name.is("unit") || name.is("units"))
    else {
        return Ok(());
    };
    let values = table.distinct(index, &columns.lines, 8);
    let mut units = values.iter().map(|value| Unit::stated(value));
    let first = units.next().flatten();
    if !units.all(|unit| unit == first) {
        if !values.iter().any(|value| Unit::known(value).is_some()) {
            return Ok(());
        }
        return Err(table.header_error(format!(
            "{} holds several units: {}. Keep one with --where, or convert the rows to one unit",
            table.label(index),
            listed(values.iter().map(|value| quoted(value)), 6)
        )));
    }
    if let Some(unit @ (Unit::Length(_) | Unit::Pixel)) = first {
        for column in columns
            .taken
            .iter_mut()
            .filter(|c| !Role::ANGLES.contains(&c.role))
        {
            column.unit.get_or_insert(unit.clone());
        }
    }
    Ok(())
}
