//! Tables whose rows are not the pores of one surface: several images, or several rows to an object.
//!
//! A column splits a table into images if its name or its values say so, or if some counter starts
//! again wherever it changes. A counter that still repeats has more than one row to an object.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::column::Columns;
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::table::{Name, Row, Selection, Table, label};
use crate::text::{listed, plain};

/// The most columns that are examined, and the most counters among them.
const MOST_COLUMNS: usize = 48;
const MOST_COUNTERS: usize = 4;

/// Among so few rows, a frame that differs on each is no numbering of the pores.
const FEW_ROWS: usize = 3;

/// The endings of images' file names.
const IMAGES: [&str; 10] = [
    ".tif", ".tiff", ".png", ".jpg", ".jpeg", ".czi", ".nd2", ".lif", ".mrc", ".bmp",
];

/// What the unused columns say about the rows that were read.
pub struct Stacks<'a> {
    table: &'a Table,
    rows: Vec<Row>,
    /// The columns that split the rows into images, each further than those before it.
    splitting: Vec<Labels<'a>>,
    /// A counter that repeats within one image, and the first line on which it does.
    repeated: Option<(usize, usize)>,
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
    /// Whether each value ends in a digit, as `c1` does.
    is_numbered: bool,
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
                    .all(|cell| cell.is_empty() || label(cell).parse::<u32>().is_ok())
            };
            let is_named = name.is_stack() || name.is_object() || name.is_vertex();
            !columns.taken.iter().any(|taken| taken.index == column)
                && (is_named || !name.is_measurement() && (!table.is_numeric(column) || is_whole()))
        };
        let blank = |column: usize| Self {
            column,
            name: &table.names()[column],
            codes: Vec::with_capacity(columns.rows.len()),
            distinct: 0,
            is_whole: true,
            is_numbered: true,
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
        self.is_numbered &= cell.ends_with(|c: char| c.is_ascii_digit());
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
        let numbers_runs = self.is_numbered && self.is_in_runs();
        ascends && !self.name.is_category()
            || self.name.is_object() && (self.distinct > 2 || numbers_runs)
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
            |labels: &&Labels| labels.name.is_vertex() && (has_shapes || labels.repeats());
        if let Some(vertices) = all.iter().find(outlines) {
            return Err(table.header_error(
                ErrorKind::Ambiguous,
                format!(
                    "{} numbers the vertices of shapes, so several rows belong to one pore. Export a row for each, with its centre and size or with its box. If the rows are pores, remove that column",
                    table.label(vertices.column)
                ),
            ));
        }
        let holds_files = |labels: &Labels| {
            let first = table
                .sample(labels.column)
                .next()
                .unwrap_or_default()
                .to_lowercase();
            IMAGES
                .iter()
                .any(|ending| first.split(':').any(|part| part.ends_with(ending)))
        };
        // The column that splits most comes first, and may make the others needless.
        all.sort_by_key(|labels| std::cmp::Reverse(labels.distinct));
        let (mut splitting, mut parts) = (Vec::new(), vec![0; rows.len()]);
        for labels in all
            .iter()
            .filter(|labels| labels.name.is_stack() || holds_files(labels))
        {
            let finer = refined(&parts, labels);
            let count = count_distinct(&finer);
            if count > count_distinct(&parts) && (count < rows.len() || rows.len() <= FEW_ROWS) {
                splitting.push(labels.clone());
                parts = finer;
            }
        }

        let is_counter =
            |labels: &&Labels| labels.repeats() && labels.is_counter() && !labels.name.is_stack();
        let mut repeated = None;
        for counter in all.iter().filter(is_counter).take(MOST_COUNTERS) {
            let Some(row) = counter
                .first_repeat(&parts)
                .filter(|_| !counter.name.is_place())
            else {
                continue;
            };
            let explains = |other: &&Labels| {
                other.column != counter.column
                    && (other.name.is_place() || other.is_in_runs() && !other.name.is_object())
                    && !counter.is_in_runs()
                    && counter.first_repeat(&refined(&parts, other)).is_none()
            };
            match all.iter().rfind(explains) {
                // The pores of a regular array may be numbered ring by ring.
                Some(place) if place.name.is_place() => {}
                Some(labels) => {
                    splitting.push(labels.clone());
                    parts = refined(&parts, labels);
                }
                None => _ = repeated.get_or_insert((counter.column, rows[row].line)),
            }
        }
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
            repeated,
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
            remarks.warn(format!(
                "{} {} several values, and all their rows were put on one surface. If they are separate objects, images or time points, {}",
                listed(varying.iter().map(|labels| self.table.label(labels.column)), 4),
                if varying.len() > 1 { "take" } else { "takes" },
                self.advice(0)
            ));
        }
        if let Some((column, line)) = self.repeated {
            remarks.warn_at(
                &[line],
                format!(
                    "{} repeats an earlier value, yet each row was taken for a pore of one surface. If several rows belong to one object, keep one for each; if to several images, add a column for `group-by`",
                    self.table.label(column)
                ),
            );
        }
    }

    /// The settings that solve every image, or the one that holds `row`.
    fn advice(&self, row: usize) -> String {
        let name = |column: usize| match (
            &self.table.names()[column].text,
            plain(&self.table.names()[column].text),
        ) {
            (text, name)
                if name == *text && !name.contains(',') && self.table.called(&name) == [column] =>
            {
                name
            }
            _ => (column + 1).to_string(),
        };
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
