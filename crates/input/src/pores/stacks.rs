//! Tables whose rows are not the pores of one surface: several images, or several rows to an object.
//!
//! A column splits a table into images if its name or its values say so, or if some counter starts
//! again wherever it changes. A counter that still repeats has more than one row to an object.

use super::column::Columns;
use super::labels::{Labels, count_distinct, hash};
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Rows;
use crate::table::names::{OBJECTS, PLACES, STACKS, VERTICES};
use crate::table::{Selection, Table, is_image_file, label};
use crate::text::{listed, plain};

/// The most counters that are examined.
const MOST_COUNTERS: usize = 4;

/// Among so few rows, a frame that differs on each is no numbering of the pores.
const FEW_ROWS: usize = 3;

/// What the unused columns say about the rows that were read.
pub struct Stacks<'a> {
    table: &'a Table,
    selection: &'a Selection,
    /// The columns that split the rows into images, each further than those before it.
    splitting: Vec<Labels<'a>>,
    /// Other signs that a row is no pore of this surface, each with its lines.
    doubts: Vec<(Vec<usize>, String)>,
}

/// The codes of the parts into which two columns together split the rows.
fn refined(parts: &[u64], labels: &Labels) -> Vec<u64> {
    parts.iter().zip(&labels.codes).map(hash).collect()
}

impl<'a> Stacks<'a> {
    /// Refuses a table of outlines, which is never one of pores.
    pub fn find(
        table: &'a Table,
        columns: &Columns,
        selection: &'a Selection,
    ) -> Result<Self, InputError> {
        let mut all = Labels::read(table, columns);
        all.retain(|own| Some(own.column) != selection.sets);
        let rows = &columns.rows;
        let has_shapes = !table.called("shape-type").is_empty();
        let outlines = |own: &&Labels| own.name.labels(VERTICES) && (has_shapes || own.repeats());
        if let Some(vertices) = all.iter().find(outlines) {
            let label = table.label(vertices.column);
            return Err(table.header_error(ErrorKind::Ambiguous, format!(
                "{label} numbers the vertices of shapes, so several rows belong to one pore. Export a row for each, with its centre and size or with its box. If the rows are pores, remove that column"
            )));
        }
        let mut doubts = Vec::from_iter(all.first().and_then(|own| own.unnumbered(table, rows)));
        // The column that splits most comes first, and may make the others needless.
        all.sort_by_key(|labels| std::cmp::Reverse(labels.distinct));
        let mut splitting = Vec::new();
        let mut parts = vec![0; rows.len()];
        for labels in &all {
            let (first, last) = (labels.cells[0], labels.cells[labels.cells.len() - 1]);
            let has_files =
                is_image_file(first) && first.split(':').next() != last.split(':').next();
            if labels.name.labels(STACKS) || is_image_file(first) {
                let finer = refined(&parts, labels);
                let count = count_distinct(&finer);
                if count > count_distinct(&parts)
                    && (count < rows.len() || rows.len() <= FEW_ROWS || has_files)
                {
                    splitting.push(labels.column);
                    parts = finer;
                }
            }
        }
        let is_counter = |own: &&Labels| {
            own.repeats()
                && own.is_counter()
                && !own.name.labels(STACKS)
                && !own.name.labels(PLACES)
        };
        for counter in all.iter().filter(is_counter).take(MOST_COUNTERS) {
            let Some(row) = counter.first_repeat(&parts) else {
                continue;
            };
            let explains = |other: &&Labels| {
                other.column != counter.column
                    && (other.name.labels(PLACES)
                        || other.is_in_runs() && !other.name.labels(OBJECTS))
                    && !counter.is_in_runs()
                    && counter.first_repeat(&refined(&parts, other)).is_none()
            };
            match all.iter().rfind(explains) {
                // The pores of a regular array may be numbered ring by ring.
                Some(place) if place.name.labels(PLACES) => {}
                Some(labels) => {
                    splitting.push(labels.column);
                    parts = refined(&parts, labels);
                }
                None => doubts.push((vec![rows[row].line], format!(
                    "{} repeats an earlier value, yet each row was taken for a pore of one surface. If several rows belong to one object, keep one for each; if to several images, add a column for `group-by`",
                    table.label(counter.column)
                ))),
            }
        }
        doubts.truncate(1);
        let mut splitting: Vec<_> = all
            .extract_if(.., |own| splitting.contains(&own.column))
            .collect();
        splitting.sort_by_key(|labels| labels.column);
        all.retain(|own| {
            selection
                .filters
                .iter()
                .all(|filter| filter.column != own.column)
        });
        let blocks = |own: &Labels| {
            own.blocks(table, columns)
                .filter(|_| splitting.is_empty() && !own.name.labels(PLACES))
        };
        let other = all
            .iter()
            .find_map(|own| blocks(own).or_else(|| own.kinds(table, rows)));
        doubts.extend(other.map(|text| (Vec::new(), text)));
        Ok(Self {
            table,
            selection,
            splitting,
            doubts,
        })
    }

    /// Advice to take the images apart, if two overlapping rows belong to different ones.
    pub fn between(&self, [first, second]: [usize; 2]) -> Option<String> {
        let differs = |labels: &&Labels| labels.codes[first] != labels.codes[second];
        let label = self
            .table
            .label(self.splitting.iter().find(differs)?.column);
        Some(format!(
            "They differ in {label}, so the file may hold several images or time points: {}",
            self.advice()
        ))
    }

    pub fn warn(&self, remarks: &mut Remarks) {
        let chosen = self.selection.filters.iter().filter(|own| own.chooses());
        let is_open =
            |labels: &&Labels| chosen.clone().all(|filter| filter.column != labels.column);
        let varying: Vec<_> = self.splitting.iter().filter(is_open).collect();
        if !varying.is_empty() {
            remarks.doubt(Rows, format!(
                "{} {} several values, and all their rows were put on one surface. If they are separate objects, images or time points, {}",
                listed(varying.iter().map(|labels| self.table.label(labels.column)), 4),
                if varying.len() > 1 { "take" } else { "takes" },
                self.advice()
            ));
        }
        for (lines, text) in &self.doubts {
            remarks.warn(Some(Rows), lines, text);
        }
    }

    /// The settings that solve every image, or the first.
    fn advice(&self) -> String {
        let mut keys = self.selection.keys.clone();
        keys.extend(self.splitting.iter().map(|labels| labels.column));
        let names: Vec<_> = keys.into_iter().map(|key| self.table.key(key)).collect();
        let condition = |own: &Labels| {
            format!(
                "`where {}={}`",
                self.table.key(own.column),
                plain(label(own.cells[0]))
            )
        };
        let conditions: Vec<_> = self.splitting.iter().map(condition).collect();
        format!(
            "solve each with `group-by {}`, or keep one, as with {}",
            names.join(","),
            conditions.join(" ")
        )
    }
}
