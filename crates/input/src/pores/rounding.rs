//! How far the rounding of a table's printed digits may have moved each rim.

use poreflux_geometry::{Play, Pore};

use super::cloud::norm;
use super::refusal::Origin;
use crate::table::Role;

/// Numbers with fewer digits than these were typed rather than rounded, and are exact.
const POSITION_DIGITS: i32 = 3;
const SIZE_DIGITS: i32 = 6;

/// The play of each of `pores`, by its row.
pub fn play<'a>(origin: &'a Origin, pores: &'a [Pore]) -> impl Fn(usize) -> Play + 'a {
    let table = origin.table;
    let columns = origin.columns;
    let precision = |indices: &[usize]| table.precision(indices, &columns.rows, columns.decimal);
    let position: Vec<_> = columns
        .among(Role::AXES)
        .chain(columns.among(Role::ANGLES))
        .collect();
    let of_position = precision(
        &position
            .iter()
            .map(|column| column.index)
            .collect::<Vec<_>>(),
    );
    let size = columns.size().map(|size| (size, precision(&[size.index])));
    move |row| {
        let mut moves = [0.0; 3];
        for ((moved, column), unit) in moves.iter_mut().zip(&position).zip(&origin.position_units) {
            *moved = of_position.rounding(column.values[row], POSITION_DIGITS) * unit;
        }
        let grown = size.map_or(0.0, |(size, precision)| {
            let value = size.values[row];
            pores[row].radius * precision.rounding(value, SIZE_DIGITS) / value
        });
        match position[0].role {
            Role::X => Play::new(moves, grown),
            _ => Play::new([0.0; 3], norm(moves) + grown),
        }
    }
}
