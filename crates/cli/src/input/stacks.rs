//! Files that hold several images or time points, of which the user wants one.

use super::InputArgs;
use crate::table::Table;
use crate::wording::{plain, quoted};

/// Advice to pick one image, if two overlapping rows belong to different ones.
pub fn between(table: &Table, lines: &[usize], pair: [usize; 2]) -> Option<String> {
    let differs = |column: &usize| table.distinct(*column, &pair, 2).len() == 2;
    // Failing a telling name, a column with few values for so many rows.
    let is_label = |column: &usize| {
        let few = lines.len() / 3;
        let names = &table.names()[*column];
        let measures = names.is_position() || names.is_size() || names.text.is_empty();
        !measures && table.distinct(*column, lines, few.min(50) + 1).len() <= few.min(50)
    };
    let all = || (0..table.names().len().min(64)).filter(differs);
    let column = named(table)
        .find(differs)
        .or_else(|| all().find(is_label))?;
    Some(format!(
        "They differ in {}, so the file may hold several images or time points: keep one, as with {}",
        table.label(column),
        flag(table, column, pair[0])
    ))
}

/// A warning if the rows that were kept seem to come from several images.
pub fn warning(table: &Table, lines: &[usize], args: &InputArgs) -> Option<String> {
    let filtered = args.filters.iter();
    let filtered: Vec<_> = filtered
        .filter_map(|(name, _)| table.column(name, "--where").ok())
        .collect();
    // A column that differs on every row numbers the pores, whatever it is called.
    let head = &lines[..lines.len().min(200)];
    let repeats = |column: &usize| table.distinct(*column, head, head.len()).len() < head.len();
    let varies =
        |column: &usize| !filtered.contains(column) && table.distinct(*column, lines, 2).len() == 2;
    let column = named(table).filter(repeats).find(varies)?;
    Some(format!(
        "{}: {} takes several values, and all their rows were put on one surface. If they are separate objects, images or time points, keep one, as with {}",
        table.file,
        table.label(column),
        flag(table, column, lines[0])
    ))
}

fn named(table: &Table) -> impl Iterator<Item = usize> {
    (0..table.names().len())
        .filter(|&column| table.names()[column].is_stack())
        .take(8)
}

fn flag(table: &Table, column: usize, line: usize) -> String {
    let filter = format!(
        "{}={}",
        table.names()[column].text,
        table.distinct(column, &[line], 1).concat()
    );
    let needs_quotes = !filter
        .chars()
        .all(|c| c.is_alphanumeric() || "=_-./".contains(c));
    format!(
        "--where {}",
        if needs_quotes {
            quoted(&filter)
        } else {
            plain(&filter)
        }
    )
}
