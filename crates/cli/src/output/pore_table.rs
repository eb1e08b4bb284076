//! Pores as CSV, with digits enough to read them back exactly.

use poreflux_geometry::{PoreSet, Surface};
use rayon::prelude::*;

/// Rows are shared between threads in blocks of this many.
pub const BLOCK: usize = 4096;

/// The names of the columns of geometry.
pub fn geometry_names(pores: &PoreSet) -> &'static [&'static str] {
    match pores.surface() {
        Surface::Sphere { .. } => &["x", "y", "z", "radius"],
        _ => &["x", "y", "radius"],
    }
}

/// Writes `header`, then each pore's centre, moved by `origin`, and its radius.
/// `more` adds further cells to a pore's row, each after its comma.
pub fn write(
    header: &str,
    pores: &PoreSet,
    origin: [f64; 3],
    more: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> Vec<u8> {
    let axes = geometry_names(pores).len() - 1;
    let block = |block: usize| {
        let mut text = Vec::new();
        for (index, pore) in pores
            .pores()
            .iter()
            .enumerate()
            .skip(block * BLOCK)
            .take(BLOCK)
        {
            for (coordinate, shift) in pore.centre.iter().zip(origin).take(axes) {
                push_number(&mut text, coordinate + shift);
                text.push(b',');
            }
            push_number(&mut text, pore.radius);
            more(index, &mut text);
            text.push(b'\n');
        }
        text
    };
    let mut blocks = vec![format!("{header}\n").into_bytes()];
    match pores.len().div_ceil(BLOCK) {
        1 => blocks.push(block(0)),
        count => blocks.par_extend((0..count).into_par_iter().map(block)),
    }
    blocks.concat()
}

/// Appends the shortest text that reads back as `value`. What is not a number leaves the cell empty.
pub fn push_number(text: &mut Vec<u8>, value: f64) {
    if !value.is_nan() {
        text.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
    }
}

/// Appends cells as a line of CSV.
pub fn push_row<T: AsRef<str>>(text: &mut Vec<u8>, cells: impl IntoIterator<Item = T>) {
    for (index, cell) in cells.into_iter().enumerate() {
        if index > 0 {
            text.push(b',');
        }
        push_text(text, cell.as_ref());
    }
    text.push(b'\n');
}

/// Appends a user's text as a cell that a spreadsheet will not take for a formula.
pub fn push_text(text: &mut Vec<u8>, cell: &str) {
    let is_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !cell.parse().is_ok_and(f64::is_finite);
    let guard = if is_formula { "'" } else { "" };
    if cell.contains([',', ';', '"', '\t', '\n']) || cell.starts_with(['#', '%']) {
        text.extend(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).bytes());
    } else {
        text.extend(guard.bytes().chain(cell.bytes()));
    }
}
