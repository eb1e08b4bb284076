//! `group-by`: sorting the rows of a table into images.

use std::collections::HashMap;

use super::columns::{Row, Table};
use super::label::label;
use super::records::unescaped;
use super::workbook::uncalculated;
use crate::error::{ErrorKind, InputError};

/// The rows that agree in some columns.
#[derive(Debug)]
pub struct RowGroup {
    /// What they hold there.
    pub labels: Vec<String>,
    /// Their places among the rows that were read.
    pub members: Vec<usize>,
    /// How many more of its pores the filters left out.
    pub thinned: usize,
    /// Why one of them could not be read.
    pub fault: Option<InputError>,
}

impl Table {
    /// Groups `rows` and the `faulty` ones by the columns `keys`, in order of first appearance.
    pub(super) fn groups(
        &self,
        keys: &[usize],
        rows: &[Row],
        faulty: &[(Row, String)],
        thinned: &[Row],
    ) -> Result<Vec<RowGroup>, InputError> {
        let sound = rows
            .iter()
            .enumerate()
            .map(|(place, row)| (*row, Ok(place)));
        let mut all: Vec<_> = sound
            .chain(faulty.iter().map(|(row, cause)| (*row, Err(cause))))
            .collect();
        all.sort_by_key(|(row, _)| row.line);
        let mut groups = Vec::new();
        let mut numbers = HashMap::new();
        for (row, content) in all {
            let mut labels = Vec::new();
            self.visit_rows(&[row], |cells| {
                labels.extend(keys.iter().map(|&key| label(cells[key])))
            });
            let refuse = |cause| ErrorKind::Row.at_line(&self.file, row.line, cause);
            if let Some(cause) = labels.iter().find_map(|label| uncalculated(label)) {
                return Err(refuse(cause));
            }
            // Spreadsheets often name an image on its first row only.
            if let Some(blank) = labels.iter().position(|label| label.is_empty()) {
                let column = self.label(keys[blank]);
                return Err(refuse(format!(
                    "{column} is empty, so the row belongs to no group. Fill it in on every row"
                )));
            }
            let number = *numbers.entry(labels).or_insert_with_key(|labels| {
                let labels = labels.iter().map(|label| unescaped(label)).collect();
                groups.push(RowGroup {
                    labels,
                    members: Vec::new(),
                    thinned: 0,
                    fault: None,
                });
                groups.len() - 1
            });
            match content {
                Ok(place) => groups[number].members.push(place),
                Err(cause) => {
                    _ = groups[number]
                        .fault
                        .get_or_insert_with(|| refuse(cause.clone()))
                }
            }
        }
        self.visit_rows(thinned, |cells| {
            let labels: Vec<_> = keys.iter().map(|&key| label(cells[key])).collect();
            numbers
                .get(&labels)
                .inspect(|&&number| groups[number].thinned += 1);
        });
        Ok(groups)
    }
}
