//! Measured records, and the times and waveforms in them.

use std::path::Path;
use std::sync::Arc;

use poreflux_input::record::{self, Samples, Signal};
use poreflux_input::units::electric::HIGHEST_POTENTIAL;
use poreflux_input::{DoubtKind, Message, refuse_doubts};

use crate::error::Error;
use crate::place::Place;
use crate::pores::{Reading, Table};
use crate::settings::{Times, sentence};

/// A record whose first time is this many of its intervals may count from before the step.
const LATE_START: f64 = 100.0;

/// A table of samples, such as a potentiostat saves: [times](Times::read), a [`Waveform`], or
/// [measured values](crate::Problem::data). Columns are found by their units and names.
///
/// ```
/// use poreflux::{Reading, Record, Table, Times};
///
/// let table = Table::bytes("step.txt", "time/ms\t<I>/nA\n0\t-80\n20\t-2.1\n40\t-1.9\n");
/// let record = Record::read(table, &Reading::new())?;
/// assert_eq!(Times::read(&record)?.values(), [0.0, 0.02, 0.04]);
/// # Ok::<(), poreflux::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Record {
    table: Arc<record::Record>,
    /// Each a signal's name, and its column.
    roles: Vec<(String, String)>,
    pub(crate) is_strict: bool,
}

impl Record {
    /// Opens a table. Of `reading`, only strictness applies.
    pub fn read(table: impl Into<Table>, reading: &Reading) -> Result<Self, Error> {
        let (source, decimal) = table.into().open(None)?;
        Ok(Self {
            table: Arc::new(record::Record::open(source, decimal)?),
            roles: Vec::new(),
            is_strict: reading.strict == Some(true),
        })
    }

    /// Says which column holds `time`, `potential`, `frequency` or a result such as `current`: by its
    /// name or its number from 1, and with a unit if its heading has none, as in `2 [nA]`.
    #[must_use]
    pub fn column(mut self, role: &str, column: &str) -> Self {
        self.roles
            .push((role.trim().to_lowercase(), column.trim().into()));
        self
    }

    /// The file of `FILE`, `FILE:COLUMN` or `FILE:ROLE=COLUMN,…`, and what follows it.
    #[doc(hidden)]
    pub fn split(text: &str) -> Option<(&str, &str)> {
        let ends = [text.len()]
            .into_iter()
            .chain(text.match_indices(':').map(|(at, _)| at));
        let is_file = |&end: &usize| &text[..end] == "-" || Path::new(&text[..end]).exists();
        let end = ends.into_iter().find(is_file)?;
        Some((&text[..end], text.get(end + 1..).unwrap_or_default()))
    }

    /// Opens what a text of that form names. A column without a role is the time.
    #[doc(hidden)]
    pub fn named(text: &str, reading: &Reading) -> Result<Self, Error> {
        let (file, columns) = Self::split(text).unwrap_or((text, ""));
        let roles = columns.split(',').filter(|own| !own.is_empty());
        Ok(roles.fold(Self::read(file, reading)?, |record, role| {
            let (role, column) = role.split_once('=').unwrap_or((Signal::Time.name(), role));
            record.column(role, column)
        }))
    }

    pub(crate) fn has(&self, signal: Signal) -> bool {
        self.table.has(signal, &self.roles)
    }

    pub(crate) fn samples(&self, signals: &[Signal]) -> Result<Samples, Error> {
        let is_unused = |role: &&(String, _)| signals.iter().all(|signal| signal.name() != role.0);
        if let Some((role, _)) = self.roles.iter().find(is_unused) {
            let names = Vec::from_iter(signals.iter().map(|signal| signal.name())).join(" and ");
            return Err(self.refusal(
                None,
                format!("a column is named for the {role}, but what is read here is the {names}"),
            ));
        }
        Ok(self.table.read(signals, &self.roles)?)
    }

    pub(crate) fn name(&self) -> String {
        self.table.table_name().to_string()
    }

    pub(crate) fn doubt(&self, kind: DoubtKind, text: &str) -> Message {
        self.table.doubt(kind, text)
    }

    pub(crate) fn refusal(&self, line: Option<usize>, cause: impl Into<String>) -> Error {
        Error::Rows {
            place: Place::new(self.table.table_name(), line),
            cause: sentence![cause.into()],
        }
    }
}

impl Times {
    /// A record's times, of which there may be any number. They count from the step, and may start at zero.
    pub fn read(record: &Record) -> Result<Self, Error> {
        let mut samples = record.samples(&[Signal::Time])?;
        let values = samples.columns.remove(0);
        if let Some(row) = values.iter().position(|time| *time < 0.0) {
            let cause =
                "the time is negative, but times count from the step. Remove the rows before it";
            return Err(record.refusal(Some(samples.lines[row]), cause));
        }
        if !values.iter().any(|time| *time > 0.0) {
            return Err(record.refusal(
                None,
                "no time is above zero. Give the samples after the step",
            ));
        }
        let mut doubts = samples.warnings;
        if !values.is_sorted_by(|earlier, later| earlier < later) {
            let text = "the times were put in order, each once, so the results do not go row for row with this table";
            doubts.push(record.doubt(DoubtKind::Rows, text));
        } else if values.len() > 1
            && values[0] > LATE_START * (values[1] - values[0])
            && record.roles.is_empty()
        {
            let text = "the samples start late, so their times may not count from the step. If they do, confirm with FILE:COLUMN";
            doubts.push(record.doubt(DoubtKind::Guess, text));
        }
        let bare = samples.bare.remove(0);
        Ok(Self {
            doubts,
            is_strict: record.is_strict,
            bare: bare.clone(),
            ..Self::sorted(values, bare.is_none())
        })
    }
}

/// A potential in time, as corners that are joined by straight lines. A repeated time is a jump.
#[derive(Clone, Debug, PartialEq)]
pub struct Waveform {
    /// In seconds and volts.
    pub(crate) corners: Arc<[[f64; 2]]>,
    pub(crate) doubts: Vec<Message>,
}

impl Waveform {
    /// A record's times and potentials, which must have units.
    pub fn read(record: &Record) -> Result<Self, Error> {
        let samples = record.samples(&[Signal::Time, Signal::Potential])?;
        if let Some(bare) = samples.bare.iter().flatten().next() {
            return Err(record::refusal(bare).into());
        }
        if record.is_strict {
            refuse_doubts(&samples.warnings)?;
        }
        let [times, potentials] = [&samples.columns[0], &samples.columns[1]];
        let at = |row: usize, cause: &str| Err(record.refusal(Some(samples.lines[row]), cause));
        if let Some(row) = times.windows(2).position(|pair| pair[1] < pair[0]) {
            return at(
                row + 1,
                "the time runs backwards. Put the rows in order; a repeated time is a jump",
            );
        }
        if let Some(row) = potentials
            .iter()
            .position(|own| own.abs() > HIGHEST_POTENTIAL)
        {
            return at(
                row,
                &format!("the potential is beyond {HIGHEST_POTENTIAL} V. Check its unit"),
            );
        }
        if times.first() == times.last() {
            return Err(record.refusal(
                None,
                "the waveform takes no time. Give a row for its start, and later ones",
            ));
        }
        Ok(Self {
            corners: times
                .iter()
                .zip(potentials)
                .map(|(&time, &potential)| [time, potential])
                .collect(),
            doubts: samples.warnings,
        })
    }
}
