//! The table of points, written back with the probabilities.

use poreflux_input::Points;

use crate::output::pore_table::{push_number, push_text};

/// The name of the column that is added.
pub const COLUMN: &str = "capture_probability";

/// The table of points as clean CSV, with the probabilities in a last column.
pub fn table_with(points: &Points, probabilities: &[f64]) -> Vec<u8> {
    let (mut text, mut kept, mut values) = (Vec::new(), Vec::new(), probabilities.iter());
    points.visit_table(|cells| {
        let is_header = text.is_empty();
        if is_header {
            // The result of an earlier run gives way.
            kept.extend((0..cells.len()).filter(|&column| cells[column] != COLUMN));
        }
        for &column in &kept {
            push_text(&mut text, &cells[column]);
            text.push(b',');
        }
        if is_header {
            text.extend(COLUMN.bytes());
        } else if let Some(&value) = values.next() {
            push_number(&mut text, value);
        }
        text.push(b'\n');
    });
    text
}
