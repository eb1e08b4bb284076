//! Cells of CSV. Numbers have digits enough to be read back exactly.

use rayon::prelude::*;

/// Rows are shared between threads in blocks of this many.
const BLOCK: usize = 4096;

/// A header, and `count` lines, each of which `row` appends without its end.
pub(crate) fn table(
    header: &[impl AsRef<str>],
    count: usize,
    row: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> Vec<u8> {
    let block = |block: usize| {
        let mut text = Vec::new();
        for index in (block * BLOCK..count).take(BLOCK) {
            row(index, &mut text);
            text.push(b'\n');
        }
        text
    };
    let header: Vec<&str> = header.iter().map(AsRef::as_ref).collect();
    let mut blocks = vec![format!("{}\n", header.join(",")).into_bytes()];
    match count.div_ceil(BLOCK) {
        1 => blocks.push(block(0)),
        count => blocks.par_extend((0..count).into_par_iter().map(block)),
    }
    blocks.concat()
}

/// Appends numbers, with commas between them.
pub(crate) fn push_numbers(text: &mut Vec<u8>, values: impl IntoIterator<Item = f64>) {
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            text.push(b',');
        }
        push_number(text, value);
    }
}

/// Appends the shortest text that reads back as `value`. What is not a number leaves the cell empty.
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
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
