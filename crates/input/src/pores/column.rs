//! Columns of numbers, each with its role.

use crate::error::{ErrorKind, InputError};
use crate::table::{Decimal, Role, Row, Table};
use crate::text::{listed, quoted};
use crate::units::Unit;

/// One column, read.
#[derive(Clone, Debug)]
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
    pub rows: Vec<Row>,
    pub decimal: Decimal,
    /// Whether the pores are the ellipses inscribed in boxes, whose axes lie along x and y.
    pub sized_by_boxes: bool,
}

impl Columns {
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
        self.among(Role::SIZES).chain(self.among(Role::ELLIPSE))
    }

    /// The first of them.
    pub fn size(&self) -> Option<&Column> {
        self.sizes().next()
    }

    /// The rows at some places.
    pub fn part(&self, places: &[usize]) -> Self {
        let column = |column: &Column| Column {
            values: places.iter().map(|&place| column.values[place]).collect(),
            unit: column.unit.clone(),
            ..*column
        };
        Self {
            taken: self.taken.iter().map(column).collect(),
            rows: places.iter().map(|&place| self.rows[place]).collect(),
            ..*self
        }
    }

    /// Replaces the edges of boxes by their centres, and by their sides if those give the size.
    pub fn centre_boxes(&mut self, table: &Table) -> Result<(), InputError> {
        use Role::{Major, Minor, X, XMax, XMin, Y, YMax, YMin};
        for [least, most, centre, side] in [[XMin, XMax, X, Major], [YMin, YMax, Y, Minor]] {
            let (Some(low), Some(high)) = (self.get(least), self.get(most)) else {
                return Ok(());
            };
            let (first, second) = (table.label(low.index), table.label(high.index));
            if low.unit != high.unit {
                return Err(table.header_error(
                    ErrorKind::Units,
                    format!("{first} and {second} have different units. Write both in one"),
                ));
            }
            let edges = || low.values.iter().zip(&high.values);
            if let Some(row) =
                edges().position(|(low, high)| high < low || high == low && self.sized_by_boxes)
            {
                let text = format!(
                    "{second} is not above {first}, so they are no box's edges. Correct the row, or check `columns`"
                );
                return Err(ErrorKind::Size.at_line(&table.file, self.rows[row].line, text));
            }
            let derived = |role, value: fn((&f64, &f64)) -> f64| Column {
                role,
                index: low.index,
                unit: low.unit.clone(),
                values: edges().map(value).collect(),
            };
            let centres = derived(centre, |(low, high)| 0.5 * (low + high));
            let sides = self
                .sized_by_boxes
                .then(|| derived(side, |(low, high)| high - low));
            self.taken.extend([centres].into_iter().chain(sides));
        }
        Ok(())
    }

    /// A column called `Unit` speaks for the lengths that state none.
    pub fn apply_unit_column(&mut self, table: &Table) -> Result<(), InputError> {
        let Some(index) = table
            .names()
            .iter()
            .position(|name| name.is("unit") || name.is("units"))
        else {
            return Ok(());
        };
        let values = table.distinct(index, &self.rows, 8);
        let mut units = values.iter().map(|value| Unit::stated(value));
        let first = units.next().flatten();
        if !units.all(|unit| unit == first) {
            if !values.iter().any(|value| Unit::known(value).is_some()) {
                return Ok(());
            }
            return Err(table.header_error(ErrorKind::Columns, format!(
            "{} holds several units: {}. Keep one with `where`, or convert the rows to one unit",
            table.label(index),
            listed(values.iter().map(|value| quoted(value)), 6)
        )));
        }
        if let Some(unit @ (Unit::Length(_) | Unit::Pixel)) = first {
            for column in self
                .taken
                .iter_mut()
                .filter(|c| !Role::ANGLES.contains(&c.role) && c.role != Role::Reactivity)
            {
                column.unit.get_or_insert(unit.clone());
            }
        }
        Ok(())
    }
}
