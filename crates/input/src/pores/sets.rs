//! Named sets of pores.

use serde::{Deserialize, Serialize};

use super::column::Columns;
use crate::error::{ErrorKind, InputError};
use crate::message::Message;
use crate::table::{Table, is_missing, label, unescaped};
use crate::text::{listed, quoted};

/// As many as the solver takes.
const MOST_SETS: usize = 64;

/// The sets that some pores belong to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Membership {
    /// The sets' names, in order of first appearance.
    pub names: Vec<String>,
    /// For each pore, its set's place among them.
    pub of_pore: Vec<usize>,
}

impl Membership {
    /// From each pore's label. It fails with the pore at fault, and the cause.
    #[doc(hidden)]
    pub fn new(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, (usize, String)> {
        let mut names: Vec<String> = Vec::new();
        let mut place = |(pore, cell): (usize, &str)| {
            let name = label(cell.trim());
            // A set may well be called "none".
            if is_missing(name) && !name.eq_ignore_ascii_case("none") {
                return Err((
                    pore,
                    "this pore belongs to no set. Name one for every pore, such as \"other\""
                        .into(),
                ));
            }
            if let Some(place) = names.iter().position(|own| own == name) {
                return Ok(place);
            }
            if names.len() == MOST_SETS {
                let some = listed(names.iter().map(|own| quoted(own)), 3);
                return Err((
                    pore,
                    format!(
                        "there are more than {MOST_SETS} sets: {some}. Give a label that many pores share"
                    ),
                ));
            }
            names.push(name.into());
            Ok(names.len() - 1)
        };
        let of_pore = labels
            .into_iter()
            .enumerate()
            .map(|(pore, cell)| place((pore, cell.as_ref())))
            .collect::<Result<_, _>>()?;
        Ok(Self { names, of_pore })
    }

    pub(super) fn is_consistent(&self) -> bool {
        self.of_pore.iter().all(|&set| set < self.names.len())
    }
}

/// The sets in a table's column. `merged` has each pore's rows, where some were merged.
pub fn read(
    table: &Table,
    columns: &Columns,
    column: usize,
    merged: Option<&[Vec<usize>]>,
) -> Result<Membership, InputError> {
    let mut cells = Vec::new();
    table.visit_rows(&columns.rows, |row| cells.push(unescaped(row[column])));
    let refuse = |rows: &[usize], cause: &str| {
        let lines: Vec<usize> = rows.iter().map(|&row| columns.rows[row].line).collect();
        ErrorKind::Row.with(Message::at(
            &table.file,
            &lines,
            format!("in {} of `sets`, {cause}", table.label(column)),
        ))
    };
    let of_rows = Membership::new(&cells).map_err(|(row, cause)| refuse(&[row], &cause))?;
    let Some(merged) = merged else {
        return Ok(of_rows);
    };
    let is_mixed = |rows: &&Vec<usize>| {
        rows.iter()
            .any(|&row| of_rows.of_pore[row] != of_rows.of_pore[rows[0]])
    };
    if let Some(rows) = merged.iter().find(is_mixed) {
        return Err(refuse(
            rows,
            "pores of different sets overlap, and cannot be merged. Use `overlaps shrink`",
        ));
    }
    Ok(Membership {
        of_pore: merged.iter().map(|rows| of_rows.of_pore[rows[0]]).collect(),
        ..of_rows
    })
}
