//! `--where`: keeping the rows of one image or time point.

use super::Table;
use super::number::{self, Decimal};
use super::records::unescaped;
use crate::error::Failure;
use crate::wording::{listed, quoted};

/// Keeps the rows whose cell in `column` is one of `values`.
#[derive(Clone, Debug)]
pub struct Filter {
    pub column: usize,
    pub values: Vec<String>,
}

impl Filter {
    /// Whether a row passes.
    pub fn keeps(&self, cells: &[&str], decimal: Decimal) -> bool {
        let cell = cells.get(self.column).copied().unwrap_or_default();
        // 1 and 1.0 are one time point, but long identifiers differ beyond a float's digits.
        let value = number::parse(cell, decimal).filter(|value| value.abs() < 1e15);
        self.values.iter().any(|wanted| {
            cell == wanted
                || value.is_some() && value == wanted.parse().ok()
                || cell.contains('"') && unescaped(cell) == *wanted
        })
    }
}

impl Table {
    /// Why a table gave no rows.
    pub(super) fn nothing_kept(&self, filters: &[Filter]) -> Failure {
        if filters.is_empty() {
            return Failure::in_file(
                &self.file,
                "the table is empty of data. Give a row for each pore",
            );
        }
        let offers = filters.iter().map(|filter| {
            let mut values: Vec<_> = self.sample(filter.column).collect();
            values.sort_unstable();
            values.dedup();
            format!(
                "{} begins with {}",
                self.label(filter.column),
                listed(values.into_iter().map(quoted), 8)
            )
        });
        let offers: Vec<_> = offers.collect();
        Failure::in_file(
            &self.file,
            format!(
                "no row matches --where. Choose a value that occurs: {}",
                offers.join("; ")
            ),
        )
    }
}
