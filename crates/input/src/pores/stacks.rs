//! Tables whose rows are not the pores of one surface: several images, or several rows to an object.
//!
//! A column splits a table into images if its name or its values say so, or if some counter starts
//! again wherever it changes. A counter that still repeats has more than one row to an object.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::column::Columns;
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Rows;
use crate::table::names::{CATEGORIES, OBJECTS, PLACES, STACKS, VERDICTS, VERTICES, words};
use crate::table::{Name, Row, Selection, Sense, Table, among, is_image_file, label};
use crate::text::{listed, plain, quoted};

/// The most columns that are examined, and the most counters among them.
const MOST_COLUMNS: usize = 48;
const MOST_COUNTERS: usize = 4;

/// Among so few rows, a frame that differs on each is no numbering of the pores.
const FEW_ROWS: usize = 3;

/// Words by which people mark a row that is no open pore.
const REJECTIONS: &str = "exclude excluded reject rejected ignore ignored invalid bad outlier duplicate \
    artifact artefact dust dirt debris noise background scale scalebar reference closed blocked";

/// What the unused columns say about the rows that were read.
pub struct Stacks<'a> {
    table: &'a Table,
    rows: Vec<Row>,
    /// The columns that split the rows into images, each further than those before it.
    splitting: Vec<Labels<'a>>,
    /// Other signs that a row is no pore, each with its lines.
    doubts: Vec<(Vec<usize>, String)>,
    /// The columns that group the rows already.
    keys: Vec<usize>,
}

/// An unused column that takes several values.
#[derive(Clone)]
struct Labels<'a> {
    column: usize,
    name: &'a Name,
    /// Each row's whole number, or else a hash of its text.
    codes: Vec<u64>,
    distinct: usize,
    is_whole: bool,
    /// The rows whose value does not end in a digit, as `c1` does.
    unnumbered: Vec<usize>,
    /// Whether the user asked for several of its values by name.
    is_chosen: bool,
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

fn count_distinct(codes: &[u64]) -> usize {
    let mut sorted = codes.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len()
}

/// The codes of the parts into which two columns together split the rows.
fn refined(parts: &[u64], labels: &Labels) -> Vec<u64> {
    parts.iter().zip(&labels.codes).map(hash).collect()
}

impl<'a> Labels<'a> {
    fn read(table: &'a Table, columns: &Columns, selection: &Selection) -> Vec<Self> {
        let is_label = |&column: &usize| {
            let name = &table.names()[column];
            let is_whole = || {
                table
                    .sample(column)
                    .all(|cell| !label(cell).contains(['.', ',', '-']))
            };
            let is_named = name.labels(STACKS) || name.labels(OBJECTS) || name.labels(VERTICES);
            !columns.has(column)
                && (is_named
                    || name.sense() == Sense::Unknown && (!table.is_numeric(column) || is_whole()))
        };
        let blank = |column: usize| Self {
            column,
            name: &table.names()[column],
            codes: Vec::with_capacity(columns.rows.len()),
            distinct: 0,
            is_whole: true,
            unnumbered: Vec::new(),
            is_chosen: selection
                .filters
                .iter()
                .any(|filter| filter.column == column && filter.chooses()),
        };
        let mut all: Vec<_> = (0..table.names().len())
            .filter(is_label)
            .take(MOST_COLUMNS)
            .map(blank)
            .collect();
        if !all.is_empty() {
            table.visit_rows(&columns.rows, |cells| {
                all.iter_mut()
                    .for_each(|labels| labels.push(cells[labels.column]))
            });
        }
        all.iter_mut()
            .for_each(|labels| labels.distinct = count_distinct(&labels.codes));
        all.retain(|labels| labels.distinct > 1);
        all
    }

    fn push(&mut self, cell: &str) {
        let number = label(cell).parse::<u32>().map(u64::from);
        self.is_whole &= number.is_ok();
        if !cell.ends_with(|c: char| c.is_ascii_digit()) {
            self.unnumbered.push(self.codes.len());
        }
        self.codes
            .push(number.unwrap_or_else(|_| hash(label(cell))));
    }

    fn repeats(&self) -> bool {
        self.distinct < self.codes.len()
    }

    /// Whether each value's rows stand together, two or more to a value.
    fn is_in_runs(&self) -> bool {
        self.codes.chunk_by(u64::eq).count() == self.distinct
            && 2 * self.distinct <= self.codes.len()
    }

    /// Whether it numbers objects, by its name or because it mostly goes up by one.
    fn is_counter(&self) -> bool {
        let steps = self
            .codes
            .windows(2)
            .filter(|pair| pair[1] == pair[0].wrapping_add(1))
            .count();
        let ascends = self.is_whole && self.distinct > 2 && 5 * steps >= 3 * self.codes.len();
        let numbers_runs = self.unnumbered.is_empty() && self.is_in_runs();
        ascends && !self.name.mentions(CATEGORIES)
            || self.name.labels(OBJECTS) && (self.distinct > 2 || numbers_runs)
            || self.name.is("name") && numbers_runs
    }

    /// The first row whose value its part has had before.
    fn first_repeat(&self, parts: &[u64]) -> Option<usize> {
        let mut seen = HashSet::new();
        parts
            .iter()
            .zip(&self.codes)
            .position(|pair| !seen.insert(pair))
    }
}

impl<'a> Stacks<'a> {
    /// Refuses a table of outlines, which is never one of pores.
    pub fn find(
        table: &'a Table,
        columns: &Columns,
        selection: &Selection,
    ) -> Result<Self, InputError> {
        let (mut all, rows) = (Labels::read(table, columns, selection), &columns.rows);
        let has_shapes = table
            .names()
            .iter()
            .any(|name| name.answers_to("shape-type"));
        let outlines =
            |labels: &&Labels| labels.name.labels(VERTICES) && (has_shapes || labels.repeats());
        if let Some(vertices) = all.iter().find(outlines) {
            return Err(table.header_error(
                ErrorKind::Ambiguous,
                format!(
                    "{} numbers the vertices of shapes, so several rows belong to one pore. Export a row for each, with its centre and size or with its box. If the rows are pores, remove that column",
                    table.label(vertices.column)
                ),
            ));
        }
        let holds_files = |labels: &Labels| table.sample(labels.column).take(1).any(is_image_file);
        let mut doubts = Vec::new();
        // A row without a number, where the others have one, is often a total or a scale bar.
        if let Some(names) = all
            .first()
            .filter(|labels| 4 * labels.distinct >= 3 * rows.len())
            && (1..=rows.len() / 4).contains(&names.unnumbered.len())
        {
            let lines = names.unnumbered.iter().map(|&row| rows[row].line).collect();
            let label = table.label(names.column);
            doubts.push((lines, format!("{label} numbers the other rows, yet this was taken for a pore like them. If it is none, remove it, or leave it out with `where`")));
        }
        let sorts = |labels: &&Labels| {
            let (name, cells) = (
                labels.name,
                table.distinct(labels.column, &rows[..rows.len().min(1000)], 32),
            );
            let rejects = |cell: &&str| {
                words(cell)
                    .iter()
                    .any(|word| among(REJECTIONS, &word.to_lowercase()))
            };
            let is_kind = name.text.is_empty() && table.header_line().is_none()
                || name.mentions(CATEGORIES) && !labels.is_whole
                || name.is("label") && labels.unnumbered.len() == rows.len();
            let is_marked =
                name.labels(VERDICTS) || cells.iter().any(rejects) && !cells.iter().all(rejects);
            (is_kind && labels.repeats() || is_marked)
                && !holds_files(labels)
                && selection
                    .filters
                    .iter()
                    .all(|filter| filter.column != labels.column)
        };
        if let Some(kinds) = all.iter().find(sorts) {
            let (key, values) = (
                table.key(kinds.column),
                table.distinct(kinds.column, rows, 5),
            );
            doubts.push((Vec::new(), format!(
                "{} sorts the rows into {}, and all were taken for pores. Say which are, as with `where {key}={}`, once for each",
                table.label(kinds.column), listed(values.iter().map(|value| quoted(value)), 4), plain(values[0])
            )));
        }
        // The column that splits most comes first, and may make the others needless.
        all.sort_by_key(|labels| std::cmp::Reverse(labels.distinct));
        let (mut splitting, mut parts) = (Vec::new(), vec![0; rows.len()]);
        for labels in all
            .iter()
            .filter(|labels| labels.name.labels(STACKS) || holds_files(labels))
        {
            let finer = refined(&parts, labels);
            let count = count_distinct(&finer);
            if count > count_distinct(&parts) && (count < rows.len() || rows.len() <= FEW_ROWS) {
                splitting.push(labels.clone());
                parts = finer;
            }
        }

        let is_counter = |labels: &&Labels| {
            labels.repeats() && labels.is_counter() && !labels.name.labels(STACKS)
        };
        let mut repeated = None;
        for counter in all.iter().filter(is_counter).take(MOST_COUNTERS) {
            let Some(row) = counter
                .first_repeat(&parts)
                .filter(|_| !counter.name.labels(PLACES))
            else {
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
                    splitting.push(labels.clone());
                    parts = refined(&parts, labels);
                }
                None => _ = repeated.get_or_insert((counter.column, rows[row].line)),
            }
        }
        doubts.extend(repeated.map(|(column, line)| (vec![line], format!(
            "{} repeats an earlier value, yet each row was taken for a pore of one surface. If several rows belong to one object, keep one for each; if to several images, add a column for `group-by`",
            table.label(column)
        ))));
        splitting.sort_by_key(|labels| labels.column);
        let rows = if splitting.is_empty() {
            Vec::new()
        } else {
            rows.clone()
        };
        Ok(Self {
            table,
            rows,
            splitting,
            doubts,
            keys: selection.keys.clone(),
        })
    }

    /// Advice to take the images apart, if two overlapping rows belong to different ones.
    pub fn between(&self, [first, second]: [usize; 2]) -> Option<String> {
        let differs = self
            .splitting
            .iter()
            .find(|labels| labels.codes[first] != labels.codes[second])?;
        Some(format!(
            "They differ in {}, so the file may hold several images or time points: {}",
            self.table.label(differs.column),
            self.advice(first)
        ))
    }

    pub fn warn(&self, remarks: &mut Remarks) {
        let varying: Vec<_> = self
            .splitting
            .iter()
            .filter(|labels| !labels.is_chosen)
            .collect();
        if !varying.is_empty() {
            remarks.doubt(Rows, format!(
                "{} {} several values, and all their rows were put on one surface. If they are separate objects, images or time points, {}",
                listed(varying.iter().map(|labels| self.table.label(labels.column)), 4),
                if varying.len() > 1 { "take" } else { "takes" },
                self.advice(0)
            ));
        }
        for (lines, text) in &self.doubts {
            remarks.warn(Some(Rows), lines, text);
        }
    }

    /// The settings that solve every image, or the one that holds `row`.
    fn advice(&self, row: usize) -> String {
        let name = |column: usize| self.table.key(column);
        let condition = |column: usize| {
            let value = self
                .table
                .distinct(column, &self.rows[row..=row], 1)
                .concat();
            format!("`where {}={}`", name(column), plain(label(&value)))
        };
        let columns = || self.splitting.iter().map(|labels| labels.column);
        let names: Vec<_> = self
            .keys
            .iter()
            .copied()
            .chain(columns())
            .map(name)
            .collect();
        let conditions: Vec<_> = columns().map(condition).collect();
        format!(
            "solve each with `group-by {}`, or keep one, as with {}",
            names.join(","),
            conditions.join(" ")
        )
    }
}
