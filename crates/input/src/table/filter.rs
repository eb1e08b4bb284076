//! `where`: keeping the rows that meet some conditions. No part of a condition is passed over.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::columns::Table;
use super::label::{is_image_file, label};
use super::names::{CATEGORIES, NOTES, STACKS, VERDICTS};
use super::number::{self, Decimal};
use super::records::unescaped;
use super::workbook::uncalculated;
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::text::{listed, quoted};

/// The operators that compare numbers, and the outcomes that each accepts.
const ORDERS: [(&str, &[Ordering]); 4] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

const SYNTAX: &str = "A condition is a column, one of =, !=, <, <=, > and >=, and one value. Give `where` each condition apart";

/// A condition on one column.
#[derive(Clone, Debug)]
pub struct Filter {
    pub column: usize,
    pub(super) purpose: Purpose,
    test: Test,
}

/// What a condition seems to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Images,
    /// Images, if the rows that it keeps stand together.
    Labels,
    /// Some of an image's pores.
    Pores,
}

#[derive(Clone, Debug)]
enum Test {
    OneOf(Vec<String>),
    Not(String),
    Order(&'static [Ordering], f64),
}

impl Filter {
    /// Whether it names the values to keep, so that its column holds labels.
    pub fn chooses(&self) -> bool {
        matches!(self.test, Test::OneOf(_))
    }

    /// Whether it is there to leave out the rows that are empty in its column.
    pub(super) fn drops_blanks(&self) -> bool {
        matches!(&self.test, Test::Not(value) if value.is_empty())
    }

    pub(super) fn compares_numbers(&self) -> bool {
        matches!(self.test, Test::Order(..))
    }

    /// Whether a cell passes, or `None` if that cannot be told.
    fn accepts(&self, cell: &str, decimal: Decimal) -> Option<bool> {
        match &self.test {
            _ if uncalculated(cell).is_some() => None,
            Test::OneOf(values) => Some(values.iter().any(|value| equals(cell, value, decimal))),
            Test::Not(value) => Some(!equals(cell, value, decimal)),
            Test::Order(..) if number::is_missing(cell) => Some(false),
            Test::Order(accepted, bound) => {
                Some(accepted.contains(&number::parse(cell, decimal)?.partial_cmp(bound)?))
            }
        }
    }
}

fn equals(cell: &str, wanted: &str, decimal: Decimal) -> bool {
    // 1 and 1.0 are one time point, but long identifiers differ beyond a float's digits.
    let value = number::parse(cell, decimal).filter(|value| value.abs() < 1e15);
    cell == wanted
        || label(cell) == wanted
        || value.is_some() && value == wanted.parse().ok()
        || cell.contains('"') && unescaped(cell) == wanted
}

impl Table {
    /// The filters that `conditions` stand for. Equalities on one column become one filter.
    pub fn filters(&self, conditions: &[String]) -> Result<Vec<Filter>, InputError> {
        let mut filters: Vec<Filter> = Vec::new();
        for condition in conditions {
            let (column, test) = self.test(condition)?;
            let name = &self.names()[column];
            let purpose = match test {
                _ if name.labels(STACKS) || self.sample(column).any(is_image_file) => {
                    Purpose::Images
                }
                _ if [CATEGORIES, VERDICTS, NOTES]
                    .iter()
                    .any(|list| name.mentions(list)) =>
                {
                    Purpose::Pores
                }
                Test::OneOf(_) => Purpose::Labels,
                _ => Purpose::Pores,
            };
            let earlier = filters
                .iter_mut()
                .find(|filter| filter.column == column && filter.chooses());
            match (earlier.map(|filter| &mut filter.test), test) {
                (Some(Test::OneOf(values)), Test::OneOf(more)) => values.extend(more),
                (_, test) => filters.push(Filter {
                    column,
                    purpose,
                    test,
                }),
            }
        }
        filters.sort_by_key(|filter| filter.purpose);
        Ok(filters)
    }

    fn test(&self, condition: &str) -> Result<(usize, Test), InputError> {
        let refuse = |cause: &str| {
            ErrorKind::Filter.of(format!("in `where`, {} {cause}", quoted(condition)))
        };
        let operators = ["=", "!="].into_iter().chain(ORDERS.map(|order| order.0));
        let splits: Vec<_> = operators
            .flat_map(|operator| condition.match_indices(operator))
            .collect();
        // A name may hold an operator itself, as in p<0.05=1, so a column that exists decides.
        let names_a_column =
            |split: &&(usize, &str)| !self.called(condition[..split.0].trim()).is_empty();
        let split = splits
            .iter()
            .find(names_a_column)
            .or(splits.iter().min_by_key(|split| split.0));
        let &(at, operator) = split.ok_or_else(|| refuse(&format!("has no operator. {SYNTAX}")))?;
        let column = self.column(condition[..at].trim(), "where")?;
        let value = condition[at + operator.len()..].trim();
        let test = match ORDERS.iter().find(|order| order.0 == operator) {
            None if operator == "=" => Test::OneOf(vec![value.into()]),
            None => Test::Not(value.into()),
            Some((_, accepted)) => match value.parse::<f64>() {
                Ok(bound) if !bound.is_nan() => Test::Order(accepted, bound),
                _ => {
                    return Err(refuse(&format!(
                        "compares with {}, which is not a plain number. Give one in the file's unit, with a decimal point. {SYNTAX}",
                        quoted(value)
                    )));
                }
            },
        };
        Ok((column, test))
    }

    /// The first filter that a row fails. A cell that cannot be judged matters only if the rest pass.
    pub(super) fn rejection<'f>(
        &self,
        filters: &'f [Filter],
        cells: &[&str],
        decimal: Decimal,
    ) -> Result<Option<&'f Filter>, String> {
        let mut undecided = None;
        for filter in filters {
            let cell = cells.get(filter.column).copied().unwrap_or_default();
            match filter.accepts(cell, decimal) {
                Some(true) => {}
                Some(false) => return Ok(Some(filter)),
                None => undecided = Some((self.label(filter.column), cell)),
            }
        }
        undecided.map_or(Ok(None), |(label, cell)| {
            Err(uncalculated(cell).unwrap_or_else(|| {
                format!(
                    "{label} holds {}, but `where` compares it with a number. Correct it, or leave such rows out with another condition",
                    quoted(cell)
                )
            }))
        })
    }

    /// A value that no row has is misspelled, or is syntax that other programs know.
    pub(super) fn check_values(
        &self,
        filters: &[Filter],
        decimal: Decimal,
    ) -> Result<Vec<Message>, InputError> {
        let mut warnings = Vec::new();
        for Filter { column, test, .. } in filters {
            let values = match test {
                Test::OneOf(values) => &values[..],
                Test::Not(value) => std::slice::from_ref(value),
                Test::Order(..) => &[],
            };
            for value in values {
                match self.matches(*column, value, decimal)[..] {
                    [] => {}
                    [first, second] => {
                        let [first, second] = [first, second].map(quoted);
                        let text = format!(
                            "{first} and {second} are one number, so `where` treats them alike. `group-by` keeps them apart"
                        );
                        warnings.push(self.doubt(DoubtKind::Rows, &[], text));
                        continue;
                    }
                    _ => continue,
                }
                let absent = format!("no row has {} in {}", quoted(value), self.label(*column));
                let is_joined = value
                    .split(' ')
                    .any(|word| ["and", "or"].contains(&&*word.to_lowercase()));
                if is_joined
                    || value.contains(['=', '<', '>', '!', ',', ';', '|', '&', '*', '\'', '"'])
                {
                    return Err(
                        ErrorKind::Filter.in_file(&self.file, format!("{absent}. {SYNTAX}"))
                    );
                }
                let text = format!(
                    "{absent}, so `where` finds nothing by it. {}",
                    self.offer(*column)
                );
                warnings.push(self.doubt(DoubtKind::Rows, &[], text));
            }
        }
        Ok(warnings)
    }

    /// The first two different labels that equal `value`.
    fn matches(&self, column: usize, value: &str, decimal: Decimal) -> Vec<&str> {
        let mut records = self.records();
        let mut cells = Vec::new();
        let mut found = Vec::new();
        while found.len() < 2
            && let Some(record) = records.next_into(&mut cells)
        {
            let cell = cells.get(column).copied().unwrap_or_default();
            if record.comment.is_none()
                && equals(cell, value, decimal)
                && !found.contains(&label(cell))
            {
                found.push(label(cell));
            }
        }
        found
    }

    /// Why a table gave no rows.
    pub(super) fn nothing_kept(&self, filters: &[Filter]) -> InputError {
        if filters.is_empty() {
            return ErrorKind::Form.in_file(
                &self.file,
                "the table is empty of data. Give a row for each pore",
            );
        }
        let offers: Vec<_> = filters
            .iter()
            .map(|filter| self.offer(filter.column))
            .collect();
        let text = format!(
            "no row matches `where`. Choose a value that occurs. {}",
            offers.join(". ")
        );
        ErrorKind::Filter.in_file(&self.file, text)
    }

    fn offer(&self, column: usize) -> String {
        let mut values: Vec<_> = self.sample(column).collect();
        values.sort_unstable();
        values.dedup();
        format!(
            "The first rows of {} hold {}",
            self.label(column),
            listed(values.into_iter().map(quoted), 8)
        )
    }
}
