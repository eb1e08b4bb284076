//! The unused columns that label the rows, and their signs that some rows are no pores of this surface.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::column::Columns;
use super::spread::range;
use crate::table::names::{CATEGORIES, NOTES, OBJECTS, PLACES, STACKS, VERDICTS, VERTICES};
use crate::table::{Name, Role, Row, Sense, Table, label};
use crate::text::{listed, plain, quoted};
use crate::units::Unit;

/// The most columns that are examined, and the most rows whose words are.
const MOST_COLUMNS: usize = 48;
const MOST_WORDED: usize = 2000;

/// A word that names a kind stands on at least about this many rows, on average.
const ROWS_TO_A_KIND: usize = 2;

/// Words by which people mark a row as no open pore.
const REJECTED: &str = "exclude excluded reject rejected ignore ignored invalid bad outlier duplicate \
    artifact artefact dust dirt debris noise background scale scalebar reference closed blocked";

/// Words for who measured a row, and when, which changes in the course of one image too.
const RECORDS: &str =
    "date datum operator user initials analyst measured by note notes comment comments";

/// An unused column that takes several values.
pub struct Labels<'a> {
    pub column: usize,
    pub name: &'a Name,
    /// Each row's whole number, or else a hash of its text.
    pub codes: Vec<u64>,
    pub distinct: usize,
    /// The first rows' cells.
    pub cells: Vec<&'a str>,
    is_whole: bool,
    /// The rows whose value does not end in a digit, as `c1` does.
    unnumbered: Vec<usize>,
}

pub fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

pub fn count_distinct<T: Ord + Clone>(codes: &[T]) -> usize {
    let mut sorted = codes.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len()
}

impl<'a> Labels<'a> {
    pub fn read(table: &'a Table, columns: &Columns) -> Vec<Self> {
        let is_label = |&(column, name): &(usize, &Name)| {
            let is_whole = |cell| !label(cell).contains(['.', ',', '-']);
            let holds_labels = || !table.is_numeric(column) || table.sample(column).all(is_whole);
            let is_named = [STACKS, OBJECTS, VERTICES]
                .iter()
                .any(|list| name.labels(list));
            let is_measured = matches!(name.unit, Some(Unit::Area(_)));
            !(columns.has(column) || is_measured)
                && (is_named || name.sense() == Sense::Unknown && holds_labels())
        };
        let blank = |(column, name)| Self {
            column,
            name,
            codes: Vec::with_capacity(columns.rows.len()),
            distinct: 0,
            cells: Vec::new(),
            is_whole: true,
            unnumbered: Vec::new(),
        };
        let all = table.names().iter().enumerate().filter(is_label);
        let mut all: Vec<_> = all.take(MOST_COLUMNS).map(blank).collect();
        if !all.is_empty() {
            let push = |cells: &[&'a str]| all.iter_mut().for_each(|own| own.push(cells));
            table.visit_rows(&columns.rows, push);
        }
        all.retain_mut(|labels| {
            labels.distinct = count_distinct(&labels.codes);
            labels.distinct > 1
        });
        all
    }

    fn push(&mut self, cells: &[&'a str]) {
        let cell = cells[self.column];
        let row = self.codes.len();
        let number = label(cell).parse::<u32>().map(u64::from);
        self.is_whole &= number.is_ok();
        let is_numbered = cell.ends_with(|c: char| c.is_ascii_digit());
        self.unnumbered.extend((!is_numbered).then_some(row));
        self.cells.extend((row < MOST_WORDED).then_some(cell));
        self.codes
            .push(number.unwrap_or_else(|_| hash(label(cell))));
    }

    pub fn repeats(&self) -> bool {
        self.distinct < self.codes.len()
    }

    /// Whether each value's rows stand together, two or more to a value.
    pub fn is_in_runs(&self) -> bool {
        self.codes.chunk_by(u64::eq).count() == self.distinct
            && 2 * self.distinct <= self.codes.len()
    }

    /// Whether it numbers objects, by its name or because it mostly goes up by one.
    pub fn is_counter(&self) -> bool {
        let is_step = |pair: &&[u64]| pair[1] == pair[0].wrapping_add(1);
        let steps = self.codes.windows(2).filter(is_step).count();
        let ascends = self.is_whole && self.distinct > 2 && 5 * steps >= 3 * self.codes.len();
        let numbers_runs = self.unnumbered.is_empty() && self.is_in_runs();
        ascends && !self.name.mentions(CATEGORIES)
            || self.name.labels(OBJECTS) && (self.distinct > 2 || numbers_runs)
            || self.name.is("name") && numbers_runs
    }

    /// The first row whose value its part has had before.
    pub fn first_repeat(&self, parts: &[u64]) -> Option<usize> {
        let mut seen = HashSet::new();
        parts
            .iter()
            .zip(&self.codes)
            .position(|pair| !seen.insert(pair))
    }

    /// The lines that have no number where the others have one, as a total or a scale bar does.
    pub fn unnumbered(&self, table: &Table, rows: &[Row]) -> Option<(Vec<usize>, String)> {
        let are_few = 4 * self.distinct >= 3 * rows.len()
            && (1..=rows.len() / 4).contains(&self.unnumbered.len());
        let lines = self.unnumbered.iter().map(|&row| rows[row].line);
        let label = table.label(self.column);
        are_few.then(|| (lines.collect(), format!(
            "{label} numbers the other rows, yet this was taken for a pore like them. If it is none, remove it, or leave it out with `where`"
        )))
    }

    /// The doubt, if it sorts the rows into kinds, or into good and bad.
    pub fn kinds(&self, table: &Table, rows: &[Row]) -> Option<String> {
        let values = table.distinct(self.column, &rows[..self.cells.len()], 32);
        let names: Vec<_> = values.iter().map(|value| Name::new(value)).collect();
        let rejected = names.iter().filter(|own| own.mentions(REJECTED)).count();
        let is_wordy = self.unnumbered.len() == rows.len() && !self.name.labels(NOTES);
        // In any language, a few words that recur name kinds, unless they say who, when or where.
        let is_few = ROWS_TO_A_KIND * self.distinct <= rows.len() + 1
            && !self.name.mentions(RECORDS)
            && !self.name.labels(PLACES)
            && !self.name.is("day");
        let is_kind = table.header_line().is_none()
            || self.name.mentions(CATEGORIES) && !self.is_whole
            || is_wordy && (self.name.is("label") || is_few);
        // Whatever a remark on a few rows says, it sets them apart.
        let blanks = self.cells.iter().filter(|cell| cell.is_empty()).count();
        if self.name.labels(NOTES) && 4 * blanks >= 3 * self.cells.len() {
            let remarks = values.iter().filter(|value| !value.is_empty());
            let label = table.label(self.column);
            let key = table.key(self.column);
            return Some(format!(
                "{label} marks a few rows, as {}, yet all were taken for pores. Keep the others with `where {key}=`, and add a `where` for each remark that is a pore's",
                listed(remarks.map(|remark| quoted(remark)), 4)
            ));
        }
        (is_kind && self.repeats() || self.name.labels(VERDICTS) || (1..names.len()).contains(&rejected)).then(|| format!(
            "{} sorts the rows into {}, and all were taken for pores. Say which are, as with `where {}={}`, once for each",
            table.label(self.column), listed(values.iter().map(|value| quoted(value)), 4), table.key(self.column), plain(values[0])
        ))
    }

    /// The doubt, if its values, or their stems where each row has its own, cut the rows into
    /// blocks of which the first two cover the same ground.
    pub fn blocks(&self, table: &Table, columns: &Columns) -> Option<String> {
        let stem =
            |cell: &&'a str| cell.trim_end_matches(|c: char| !self.repeats() && c.is_ascii_digit());
        let keys: Vec<_> = self.cells.iter().map(stem).collect();
        let lengths: Vec<_> = keys.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        let &[first @ (3..), second @ (3..), ..] = &lengths[..] else {
            return None;
        };
        let coincide = columns.among(Role::AXES).all(|axis| {
            let (a, b) = (
                range(&axis.values[..first]),
                range(&axis.values[first..first + second]),
            );
            a.1.min(b.1) - a.0.max(b.0) >= 0.5 * (a.1 - a.0).min(b.1 - b.0)
        });
        (coincide && !self.name.mentions(RECORDS) && lengths.len() == count_distinct(&keys)).then(|| format!(
            "{} cuts the rows into blocks that cover the same ground, as {} and {} do, and all were put on one surface. If they are separate images, use `group-by`; if not, name each with `where`",
            table.label(self.column), quoted(keys[0]), quoted(keys[first])
        ))
    }
}
