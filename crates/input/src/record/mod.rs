//! Measured records: columns of times, potentials, currents or impedances.
//!
//! A column's unit says what it holds, and its name tells rivals apart. Whatever is left open is a doubt.

mod signal;

pub use signal::Signal;

use signal::Heading;

use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::name::TableName;
use crate::table::{Decimal, Hints, Selection, Source, Table};
use crate::text::{listed, quoted};
use crate::units::{Unit, scaled};

/// A table whose rows are samples.
#[derive(Debug)]
pub struct Record {
    table: Table,
    decimal: Option<Decimal>,
    /// As they are written, and taken apart.
    headings: Vec<(String, Heading)>,
}

/// Some columns of a record.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// In SI where a unit is stated, and otherwise as they are.
    pub columns: Vec<Vec<f64>>,
    /// For each column that could state a unit and does not, the doubt that taking it for SI leaves.
    pub bare: Vec<Option<Message>>,
    /// Each sample's line.
    pub lines: Vec<usize>,
    /// The other doubts.
    pub warnings: Vec<Message>,
}

/// The error of a column without a unit, where it must have one.
pub fn refusal(bare: &Message) -> InputError {
    ErrorKind::Units.with(bare.clone())
}

/// The names in a comment right above the data, as numpy writes them.
fn commented_header(table: &Table) -> Option<Vec<String>> {
    let line = table
        .preamble()
        .last()
        .filter(|_| table.header_line().is_none())?;
    let spaced = line.replace(" [", "[").replace(" (", "(");
    let splits = [
        Vec::from_iter(line.split([',', ';', '\t'])),
        spaced.split_whitespace().collect(),
    ];
    let names = splits
        .into_iter()
        .find(|names| names.len() == table.names().len())?;
    Some(names.into_iter().map(|name| name.trim().into()).collect())
}

impl Record {
    /// Finds its header.
    pub fn open(source: Source, decimal: Option<Decimal>) -> Result<Self, InputError> {
        let hints = Hints {
            is_record: true,
            ..Hints::default()
        };
        let table = Table::open(source, &hints)?;
        let texts = commented_header(&table);
        let heading = |(column, name): (usize, &crate::table::Name)| {
            let text = texts.as_ref().map_or(&name.text, |texts| &texts[column]);
            let below = match &name.unit {
                Some(Unit::Unknown(unit)) if !text.contains(unit) => Some(unit.as_str()),
                _ => None,
            };
            (text.clone(), Heading::new(text, below))
        };
        let headings = table.names().iter().enumerate().map(heading).collect();
        Ok(Self {
            table,
            decimal,
            headings,
        })
    }

    /// How messages name it.
    pub fn table_name(&self) -> TableName {
        self.table.file.clone()
    }

    /// A warning that it may have been misread.
    pub fn doubt(&self, kind: DoubtKind, text: &str) -> Message {
        self.table.doubt(kind, &[], text)
    }

    fn numeric(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&column| self.table.is_numeric(column))
    }

    /// The columns that could hold a signal: those that are named so, or else those in its unit.
    fn candidates(&self, signal: Signal) -> Vec<usize> {
        let heading = |column: usize| &self.headings[column].1;
        let tests: [&dyn Fn(&usize) -> bool; 3] = [
            &|&column| heading(column).names(signal) && heading(column).size(signal).is_some(),
            &|&column| self.goes_by_unit(column, signal),
            &|&column| heading(column).names(signal),
        ];
        let passing = tests
            .into_iter()
            .map(|test| Vec::from_iter(self.numeric().filter(test)));
        passing
            .into_iter()
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    /// The two parts of an impedance share their unit, and its modulus has that too.
    fn goes_by_unit(&self, column: usize, signal: Signal) -> bool {
        !matches!(signal, Signal::Impedance { .. })
            && self.headings[column].1.size(signal).is_some()
    }

    /// Whether a column is said to hold a signal, by its heading or by some `roles`.
    pub fn has(&self, signal: Signal, roles: &[(String, String)]) -> bool {
        roles.iter().any(|role| role.0 == signal.name()) || !self.candidates(signal).is_empty()
    }

    /// A column that a user names, perhaps with a unit after it as in `2 [ms]`.
    fn given(&self, text: &str) -> Result<(usize, Heading), InputError> {
        let called = |text: &str| {
            let named = |(name, _): &(String, _)| name == text;
            (self.headings.iter().position(named)).or(self.table.called(text).first().copied())
        };
        let with_unit = || {
            let (name, unit) = text.strip_suffix(']')?.rsplit_once('[')?;
            let column = called(name.trim())?;
            let mut heading = self.headings[column].1.clone();
            heading.unit = Heading::new("", Some(unit)).unit;
            Some((column, heading))
        };
        let as_it_is = || called(text).map(|column| (column, self.headings[column].1.clone()));
        with_unit().or_else(as_it_is).ok_or_else(|| {
            let cause = format!(
                "there is no column {}. {}",
                quoted(text),
                self.table.inventory()
            );
            self.table.header_error(ErrorKind::Columns, cause)
        })
    }

    /// The column of the signal at one place among those wanted. Its choice may leave a doubt.
    fn choose(
        &self,
        signals: &[Signal],
        place: usize,
        warnings: &mut Vec<Message>,
    ) -> Result<usize, InputError> {
        let table = &self.table;
        let name = signals[place].name();
        let way_out = format!("Name its column after the file, as in FILE:{name}=2");
        let numeric: Vec<usize> = self.numeric().collect();
        match self.candidates(signals[place])[..] {
            [column] => {
                let is_rival =
                    |&other: &usize| other != column && self.goes_by_unit(other, signals[place]);
                if let Some(rival) = self.numeric().find(is_rival) {
                    let text = format!(
                        "{} was taken for the {name}, but {} has such a unit too. {way_out}",
                        table.label(column),
                        table.label(rival)
                    );
                    warnings.push(table.doubt(DoubtKind::Rival, &[], text));
                }
                Ok(column)
            }
            [] if numeric.len() == signals.len()
                && self.may_hold(numeric[place], signals[place]) =>
            {
                let text = format!(
                    "{} was taken for the {name} by its place. {way_out}",
                    table.label(numeric[place])
                );
                warnings
                    .extend((signals.len() > 1).then(|| table.doubt(DoubtKind::Guess, &[], text)));
                Ok(numeric[place])
            }
            [] => Err(table.header_error(
                ErrorKind::Columns,
                format!(
                    "found no column for the {name}. {way_out}. {}",
                    table.inventory()
                ),
            )),
            ref rivals => {
                let labels = listed(rivals.iter().map(|&column| table.label(column)), 6);
                Err(table.header_error(
                    ErrorKind::Ambiguous,
                    format!("{labels} could each be the {name}. {way_out}"),
                ))
            }
        }
    }

    fn may_hold(&self, column: usize, signal: Signal) -> bool {
        let heading = &self.headings[column].1;
        heading.unit.is_none() || heading.size(signal).is_some()
    }

    /// Reads a column for each signal. `roles` pair some signals' names with their columns.
    pub fn read(
        &self,
        signals: &[Signal],
        roles: &[(String, String)],
    ) -> Result<Samples, InputError> {
        let table = &self.table;
        let mut warnings = Vec::new();
        let mut chosen: Vec<(usize, Heading)> = Vec::new();
        for (place, signal) in signals.iter().enumerate() {
            let own = match roles.iter().rfind(|role| role.0 == signal.name()) {
                Some((_, text)) => self.given(text)?,
                None => {
                    let column = self.choose(signals, place, &mut warnings)?;
                    (column, self.headings[column].1.clone())
                }
            };
            if let Some(earlier) = chosen.iter().position(|other| other.0 == own.0) {
                let [first, second] = [signals[earlier].name(), signal.name()];
                let cause = format!(
                    "{} cannot be both the {first} and the {second}. Name their columns after the file, as in FILE:{first}=1,{second}=2",
                    table.label(own.0)
                );
                return Err(table.header_error(ErrorKind::Columns, cause));
            }
            chosen.push(own);
        }
        let indices: Vec<usize> = chosen.iter().map(|own| own.0).collect();
        let selection = Selection {
            decimal: self.decimal,
            ..Selection::default()
        };
        let mut numbers = table.numbers(&indices, &selection)?;
        warnings.append(&mut numbers.warnings);
        let mut bare = Vec::new();
        for (((column, heading), signal), values) in
            chosen.iter().zip(signals).zip(&mut numbers.columns)
        {
            let (label, name) = (table.label(*column), signal.name());
            let advice = |unit| {
                format!(
                    "State its unit in the header, as in {name} [{unit}], or after the file, as in 'FILE:{name}={} [{unit}]'",
                    column + 1
                )
            };
            let size = match (heading.size(*signal), &heading.unit, signal.unit()) {
                (Some(size), ..) => size,
                (None, None, _) => 1.0,
                (None, Some(stated), unit) => {
                    let advice = unit
                        .map_or("Give it in SI, under its name alone".into(), |unit| {
                            advice(unit.0)
                        });
                    let cause = format!(
                        "{label} is in {}, which is no unit of the {name} here. {advice}",
                        quoted(stated)
                    );
                    return Err(table.header_error(ErrorKind::Units, cause));
                }
            };
            let sign = if heading.is_negated { -1.0 } else { 1.0 };
            values
                .iter_mut()
                .for_each(|value| *value = sign * scaled(*value, size));
            bare.push(
                signal
                    .unit()
                    .filter(|_| heading.unit.is_none())
                    .map(|(unit, _)| {
                        table.doubt(
                            DoubtKind::Units,
                            &[],
                            format!(
                                "{label} has no unit, and may not be in {unit}. {}",
                                advice(unit)
                            ),
                        )
                    }),
            );
        }
        Ok(Samples {
            columns: numbers.columns,
            bare,
            lines: numbers.rows.iter().map(|row| row.line).collect(),
            warnings,
        })
    }
}
