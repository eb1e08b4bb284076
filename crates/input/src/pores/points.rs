//! Points in the space around the pores, from a table or a setting.

use std::cell::LazyCell;

use poreflux_geometry::Surface;

use super::choice::{POSITIONS, position};
use super::cloud::norm;
use super::column::{Column, Columns, Ground};
use super::input::Input;
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::Message;
use crate::name::TableName;
use crate::table::{Decimal, Hints, Role, Selection, Source, Table, parse_number, unescaped};
use crate::units::{Quantity, scaled};

/// A point in a setting that is behind a sphere by this share of its radius was meant to be on it.
const TYPED: f64 = 1e-6;

/// Points, with the table that they came from.
#[derive(Debug)]
pub struct Points {
    /// In the pores' lengths, and from their origin.
    pub positions: Vec<[f64; 3]>,
    /// Rows that were left out, and readings that could be wrong.
    pub warnings: Vec<Message>,
    table: Table,
    columns: Columns,
}

impl Points {
    /// Reads a table of x, y and z, in the coordinates and units of the table that gave `input`.
    pub fn read(
        source: Source,
        input: &Input,
        decimal: Option<Decimal>,
    ) -> Result<Self, InputError> {
        let table = Table::open(source, &Hints::default())?;
        let mut remarks = Remarks::new(&table.file);
        let numeric = (0..table.names().len()).filter(|&column| table.is_numeric(column));
        let roles = Role::AXES.into_iter().cycle();
        let chosen = match table.header_line() {
            Some(_) => position(&table, &[], &POSITIONS[..1])?.unwrap_or_default(),
            None => roles
                .zip(numeric)
                .map(|(role, index)| Column::new(role, index, Ground::Guess))
                .collect(),
        };
        if chosen.len() != 3 {
            let text = format!(
                "points need three coordinates, headed x, y and z. {}",
                table.inventory()
            );
            return Err(table.header_error(ErrorKind::Columns, text));
        }
        let selection = Selection {
            decimal,
            ..Selection::default()
        };
        let (mut columns, _) = Columns::read(&table, chosen, &selection, false, &mut remarks)?;
        columns.apply_unit_column(&table)?;
        let taken = &columns.taken;
        let mut units = [0.0; 3];
        for axis in 0..3 {
            units[axis] = input.frame.unit_of(&table, &taken[axis], Some(axis))?;
        }
        let indices: Vec<_> = taken.iter().map(|column| column.index).collect();
        // It takes a second pass over the text, and most tables never need it.
        let precision = LazyCell::new(|| table.precision(&indices, &columns.rows, columns.decimal));
        let position = |row: usize| {
            let value = |axis: usize| taken[axis].values[row];
            let point =
                [0, 1, 2].map(|axis| scaled(value(axis), units[axis]) - input.frame.origin[axis]);
            let rounding =
                || [0, 1, 2].map(|axis| precision.rounding(value(axis), 4) * units[axis]);
            input.onto_surface(point, rounding)
        };
        let positions = (0..columns.rows.len()).map(position).collect();
        Ok(Self {
            positions,
            warnings: remarks.warnings,
            table,
            columns,
        })
    }

    /// How messages name the file.
    pub fn file(&self) -> &str {
        self.table.file.as_str()
    }

    /// The same, with how its rows are counted.
    #[doc(hidden)]
    pub fn table_name(&self) -> TableName {
        self.table.file.clone()
    }

    /// The line of a point.
    pub fn line_of(&self, point: usize) -> Option<usize> {
        self.columns.rows.get(point).map(|row| row.line)
    }

    /// Calls `visit` with the table's names, and then with each point's cells. The coordinates are
    /// plain numbers, and all numbers have a decimal point.
    #[doc(hidden)]
    pub fn visit_table(&self, mut visit: impl FnMut(&[String])) {
        let table = &self.table;
        let taken = &self.columns.taken;
        let names = self.table.names();
        let axis_of = |column: usize| taken.iter().find(|axis| axis.index == column);
        // A trailing comma makes a column with nothing in it.
        let is_kept = |&column: &usize| {
            !names[column].text.is_empty() || table.sample(column).any(|cell| !cell.is_empty())
        };
        let kept: Vec<_> = (0..names.len()).filter(is_kept).collect();
        let name = |&column: &usize| match (names[column].text.as_str(), axis_of(column)) {
            ("", Some(axis)) => axis.role.name().to_owned(),
            (name, _) => name.to_owned(),
        };
        visit(&kept.iter().map(name).collect::<Vec<_>>());
        let has_commas =
            |column| self.columns.decimal == Decimal::Comma && table.is_numeric(column);
        let (has_commas, mut row): (Vec<_>, _) = ((0..names.len()).map(has_commas).collect(), 0);
        table.visit_rows(&self.columns.rows, |cells| {
            let cell = |&column: &usize| {
                let cell = cells[column];
                let coordinate = axis_of(column).map(|axis| axis.values[row]);
                let respelled = || {
                    (has_commas[column] && cell.contains(','))
                        .then(|| parse_number(cell, Decimal::Comma))?
                };
                coordinate
                    .or_else(respelled)
                    .map_or_else(|| unescaped(cell), |value| format!("{value:?}"))
            };
            visit(&kept.iter().map(cell).collect::<Vec<_>>());
            row += 1;
        });
    }
}

impl Input {
    /// The point at which particles are released, as the solver sees it. It may have been typed on the surface to a few digits.
    pub fn source(&self, point: [Quantity; 3]) -> Result<[f64; 3], InputError> {
        let point = self.frame.point(point, "source")?;
        Ok(self.onto_surface(point, || [TYPED * norm(point), 0.0, 0.0]))
    }

    /// The point of `start`, likewise, for particles inside a sphere of this radius.
    pub fn start(&self, point: [Quantity; 3], radius: f64) -> Result<[f64; 3], InputError> {
        let point = self.frame.point(point, "start")?;
        Ok(match norm(point) / radius {
            ratio if (1.0..=1.0 + TYPED).contains(&ratio) => point.map(|c| c / ratio),
            _ => point,
        })
    }

    /// Lifts a point onto the surface if only rounding, its own or the origin's, put it behind.
    fn onto_surface(&self, point: [f64; 3], rounding: impl Fn() -> [f64; 3]) -> [f64; 3] {
        let shifted = 1e-13 * norm(self.frame.origin);
        match self.pores.surface() {
            Surface::Sphere { radius } => {
                let depth = radius - norm(point);
                let on_it = depth > 0.0
                    && depth <= (norm(rounding()) + shifted + 1e-13 * radius).min(1e-4 * radius);
                if on_it {
                    point.map(|c| c * radius / norm(point))
                } else {
                    point
                }
            }
            _ if (-shifted..0.0).contains(&point[2]) => [point[0], point[1], 0.0],
            _ => point,
        }
    }
}
