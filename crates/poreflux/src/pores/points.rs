//! Points in the space around the pores.

use std::sync::Arc;

use super::reading::Reading;
use super::set::Pores;
use super::table::Table;
use crate::csv;
use crate::error::Error;
use crate::place::Place;
use crate::warning::Warning;

/// The points at which a [field](crate::Problem::field) is wanted, with the table that they came from.
#[derive(Clone, Debug)]
pub struct Points {
    read: Arc<poreflux_input::Points>,
    /// The pores whose coordinates they are in.
    pub(crate) pores: Pores,
}

impl Points {
    /// Reads a table of x, y and z, in the coordinates and units of the table that gave `pores`.
    /// Of `reading`, only the decimal mark and strictness apply.
    pub fn read(table: impl Into<Table>, pores: &Pores, reading: &Reading) -> Result<Self, Error> {
        let (source, decimal) = table.into().open(reading.decimal)?;
        let read = poreflux_input::Points::read(source, &pores.input, decimal)?;
        if reading.strict == Some(true) {
            poreflux_input::refuse_doubts(&read.warnings)?;
        }
        Ok(Self {
            read: Arc::new(read),
            pores: pores.clone(),
        })
    }

    /// As the solver sees them.
    pub(crate) fn positions(&self) -> &[[f64; 3]] {
        &self.read.positions
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.read.warnings.iter().cloned().map(Warning::Reading)
    }

    pub(crate) fn table_name(&self) -> &str {
        self.read.file()
    }

    /// The row of a point, if there is such a point.
    pub(crate) fn place(&self, point: usize) -> Option<Place> {
        Some(Place::new(
            self.read.table_name(),
            [self.read.line_of(point)?],
        ))
    }

    /// Their table as clean CSV, with further columns. Those of an earlier run give way.
    pub(crate) fn table_with(&self, added: &[(String, Vec<f64>)]) -> Vec<u8> {
        let mut text = Vec::new();
        let mut kept = Vec::new();
        let mut rows = 0..;
        self.read.visit_table(|cells| {
            let is_header = text.is_empty();
            if is_header {
                let is_kept = |&column: &usize| added.iter().all(|own| own.0 != cells[column]);
                kept.extend((0..cells.len()).filter(is_kept));
            }
            for &column in &kept {
                csv::push_text(&mut text, &cells[column]);
                text.push(b',');
            }
            if is_header {
                csv::push_row(&mut text, added.iter().map(|own| &own.0));
            } else if let Some(row) = rows.next() {
                csv::push_numbers(&mut text, added.iter().map(|own| own.1[row]));
                text.push(b'\n');
            }
        });
        text
    }
}
