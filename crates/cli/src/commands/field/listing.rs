//! The table of points, written back with the probabilities.

use crate::input::Points;
use crate::output::pore_table::{push_number, push_text};
use crate::table::{Decimal, parse_number, unescaped};

/// The name of the column that is added.
pub const COLUMN: &str = "capture_probability";

/// The table of points as clean CSV, with the probabilities in a last column.
pub fn table_with(points: &Points, probabilities: &[f64]) -> Vec<u8> {
    let names = points.table.names();
    let axis_of = |column: usize| {
        points
            .coordinates
            .iter()
            .position(|(index, _)| *index == column)
    };
    let has_text = |column: usize| points.table.sample(column).any(|cell| !cell.is_empty());
    // The result of an earlier run gives way, and so does the blank column of a trailing comma.
    let kept = |&column: &usize| {
        names[column].text != COLUMN && (has_text(column) || !names[column].text.is_empty())
    };
    let kept: Vec<_> = (0..names.len()).filter(kept).collect();

    let mut text = Vec::new();
    for &column in &kept {
        let name = match (names[column].text.as_str(), axis_of(column)) {
            ("", Some(axis)) => ["x", "y", "z"][axis],
            (name, _) => name,
        };
        push_text(&mut text, name);
        text.push(b',');
    }
    text.extend(format!("{COLUMN}\n").bytes());
    // In a file that mixed two decimal marks, no program could read the numbers.
    let respelled = |column| points.decimal == Decimal::Comma && points.table.is_numeric(column);
    let respelled: Vec<_> = (0..names.len()).map(respelled).collect();
    let mut row = 0;
    points.table.visit_rows(&points.lines, |cells| {
        for &column in &kept {
            let cell = cells[column];
            let with_comma = (respelled[column] && cell.contains(','))
                .then(|| parse_number(cell, Decimal::Comma));
            match (axis_of(column), with_comma.flatten()) {
                (Some(axis), _) => push_number(&mut text, points.coordinates[axis].1[row]),
                (None, Some(value)) => push_number(&mut text, value),
                (None, None) => push_text(&mut text, &unescaped(cell)),
            }
            text.push(b',');
        }
        push_number(&mut text, probabilities[row]);
        text.push(b'\n');
        row += 1;
    });
    text
}
