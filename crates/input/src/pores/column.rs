//! Columns of numbers, each with its role and the ground for it.

use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::table::{Decimal, Role, Row, RowGroup, Selection, Table};
use crate::text::{listed, quoted};
use crate::units::Unit;

/// Why a column has its role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    Setting,
    /// By itself, or as the program that wrote it means it.
    Name,
    /// It is one of the eight coordinates of an oriented box, or follows from them.
    Corner,
    /// The role is provisional until the values are known.
    Guess,
}

/// One column. Until it is read, it has no values.
#[derive(Clone, Debug)]
pub struct Column {
    pub role: Role,
    /// Its place in the table.
    pub index: usize,
    pub ground: Ground,
    /// The multiple of it that a setting asks for.
    pub factor: Option<f64>,
    pub unit: Option<Unit>,
    pub is_unit_given: bool,
    pub values: Vec<f64>,
}

impl Column {
    pub fn new(role: Role, index: usize, ground: Ground) -> Self {
        Self {
            role,
            index,
            ground,
            factor: None,
            unit: None,
            is_unit_given: false,
            values: Vec::new(),
        }
    }

    /// The same column with other values.
    pub fn with(&self, role: Role, values: impl Iterator<Item = f64>) -> Self {
        Self {
            role,
            values: values.collect(),
            unit: self.unit.clone(),
            ..*self
        }
    }

    pub fn metres(&self) -> Option<f64> {
        self.unit.as_ref()?.metres()
    }
}

/// The columns that were taken from a table.
#[derive(Debug)]
pub struct Columns {
    pub taken: Vec<Column>,
    pub rows: Vec<Row>,
    pub decimal: Decimal,
    /// How many of the image's pores `where` left out.
    pub thinned: usize,
}

impl Columns {
    /// Reads the `chosen` columns. Those that are all given `by_number` do not depend on the header.
    pub fn read(
        table: &Table,
        mut chosen: Vec<Column>,
        selection: &Selection,
        by_number: bool,
        remarks: &mut Remarks,
    ) -> Result<(Self, Vec<RowGroup>), InputError> {
        let indices: Vec<_> = chosen.iter().map(|column| column.index).collect();
        let conditions = selection.filters.iter().map(|filter| &filter.column);
        let used: Vec<_> = indices
            .iter()
            .chain(conditions)
            .chain(&selection.keys)
            .chain(&selection.sets)
            .copied()
            .collect();
        if !by_number {
            remarks.warnings.extend(table.check_alignment(&used)?);
        }
        let numbers = table.numbers(&indices, selection)?;
        remarks.notes.extend(numbers.notes);
        remarks.warnings.extend(numbers.warnings);
        for ((column, mut values), unit) in
            chosen.iter_mut().zip(numbers.columns).zip(numbers.units)
        {
            if let Some(factor) = column.factor {
                values.iter_mut().for_each(|value| *value *= factor);
            }
            column.values = values;
            column.unit = column.unit.take().or(unit);
        }
        let columns = Self {
            taken: chosen,
            rows: numbers.rows,
            decimal: numbers.decimal,
            thinned: numbers.thinned,
        };
        Ok((columns, numbers.groups))
    }

    /// The column in a role.
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.taken.iter().find(|column| column.role == role)
    }

    /// The columns in any of these roles, in the roles' order.
    pub fn among<const N: usize>(&self, roles: [Role; N]) -> impl Iterator<Item = &Column> {
        roles.into_iter().filter_map(|role| self.get(role))
    }

    /// The column of sizes, or an ellipse's two.
    pub fn sizes(&self) -> impl Iterator<Item = &Column> {
        self.taken.iter().filter(|column| column.role.is_size())
    }

    /// The first of them.
    pub fn size(&self) -> Option<&Column> {
        self.sizes().next()
    }

    /// Whether the table's column at this place plays a role.
    pub fn has(&self, index: usize) -> bool {
        self.taken.iter().any(|column| column.index == index)
    }

    /// The rows at some places.
    pub fn part(&self, places: &[usize], thinned: usize) -> Self {
        let column = |own: &Column| own.with(own.role, places.iter().map(|&row| own.values[row]));
        Self {
            taken: self.taken.iter().map(column).collect(),
            rows: places.iter().map(|&place| self.rows[place]).collect(),
            decimal: self.decimal,
            thinned,
        }
    }

    /// A column called `Unit` speaks for the lengths that state none.
    pub fn apply_unit_column(&mut self, table: &Table) -> Result<(), InputError> {
        let mut names = table.names().iter();
        let Some(index) = names.position(|name| name.is("unit") || name.is("units")) else {
            return Ok(());
        };
        let values = table.distinct(index, &self.rows, 8);
        let first = Unit::stated(values[0]);
        if values.iter().any(|value| Unit::stated(value) != first) {
            if values.iter().any(|value| Unit::known(value).is_some()) {
                let label = table.label(index);
                let units = listed(values.into_iter().map(quoted), 6);
                let text = format!(
                    "{label} holds several units: {units}. Keep one with `where`, or convert the rows to one unit"
                );
                return Err(table.header_error(ErrorKind::Columns, text));
            }
        } else if let Some(unit @ (Unit::Length(_) | Unit::Pixel)) = first {
            let is_length = |role| {
                !Role::ANGLES.contains(&role) && !matches!(role, Role::Reactivity | Role::Rotation)
            };
            for column in self
                .taken
                .iter_mut()
                .filter(|column| is_length(column.role))
            {
                column.unit.get_or_insert(unit.clone());
            }
        }
        Ok(())
    }
}
