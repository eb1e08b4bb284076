//! Points in the space around the pores, from a table or a flag.

use std::cell::LazyCell;
use std::path::Path;

use poreflux_geometry::Surface;

use super::{Input, Remarks, columns};
use crate::error::Failure;
use crate::table::{Decimal, Hints, Table};
use crate::units::{Quantity, scaled};

/// A point in a flag that is behind a sphere by this share of its radius was meant to be on it.
const TYPED: f64 = 1e-6;

/// Points, with the table that they came from.
pub struct Points {
    pub table: Table,
    /// The line of each point.
    pub lines: Vec<usize>,
    /// The columns of x, y and z, and their values as the file has them.
    pub coordinates: Vec<(usize, Vec<f64>)>,
    /// As the solver sees them.
    pub positions: Vec<[f64; 3]>,
    pub decimal: Decimal,
    pub warnings: Vec<String>,
}

impl Points {
    /// Reads points in the coordinates and units of the pore table.
    pub fn load(path: &Path, input: &Input, decimal: Option<Decimal>) -> Result<Self, Failure> {
        let table = Table::open(path, &Hints::default())?;
        let mut remarks = Remarks::default();
        let columns = columns::of_points(&table, decimal, &mut remarks)?;
        let taken = &columns.taken;
        let mut units = [0.0; 3];
        for axis in 0..3 {
            units[axis] = input.frame.unit_of(&table, &taken[axis], axis)?;
        }
        let indices: Vec<_> = taken.iter().map(|column| column.index).collect();
        // It takes a second pass over the text, and most tables never need it.
        let precision =
            LazyCell::new(|| table.precision(&indices, &columns.lines, columns.decimal));
        let position = |row: usize| {
            let value = |axis: usize| taken[axis].values[row];
            let point =
                [0, 1, 2].map(|axis| scaled(value(axis), units[axis]) - input.frame.origin[axis]);
            let rounding =
                || [0, 1, 2].map(|axis| precision.rounding(value(axis), 4) * units[axis]);
            input.onto_surface(point, rounding)
        };
        let positions = (0..columns.lines.len()).map(position).collect();
        Ok(Self {
            positions,
            coordinates: columns
                .taken
                .into_iter()
                .map(|column| (column.index, column.values))
                .collect(),
            lines: columns.lines,
            decimal: columns.decimal,
            warnings: remarks.warnings,
            table,
        })
    }
}

impl Input {
    /// The point of `--source`, which may have been typed on the surface to a few digits.
    pub fn source(&self, point: [Quantity; 3]) -> Result<[f64; 3], Failure> {
        let point = self.frame.point(point, "--source")?;
        Ok(self.onto_surface(point, || [TYPED * norm(point), 0.0, 0.0]))
    }

    /// The point of `--start`, likewise, for particles inside a sphere of this radius.
    pub fn start(&self, point: [Quantity; 3], radius: f64) -> Result<[f64; 3], Failure> {
        let point = self.frame.point(point, "--start")?;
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

fn norm([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}
