//! A study's numbers: how they are written, and how far another machine's may differ.

use anyhow::{Result, ensure};

/// What a column holds. The tolerances cover the solver's promise and the last digit written.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A parameter, or a closed form of order one.
    Input,
    /// A flux or a rate, solved to 1e-9 or better.
    Value,
    /// The relative difference of two values that were solved to 1e-11 or better.
    Error,
    /// The relative error of a formula, against a value that was solved to 1e-10.
    Rough,
    /// A flux in time, solved to 1e-5, and a formula's error against it in percent.
    InTime,
    Percent,
    /// A probability in time, or its density times the time, solved to 1e-4.
    Chance,
    /// A number with this many decimals.
    Fixed(usize),
}

impl Kind {
    fn format(self, value: f64) -> String {
        let rounded = |digits: usize| format!("{value:.digits$e}").parse().unwrap_or(value);
        match self {
            Self::Input if value.abs() < 1e-14 => "0".into(),
            Self::Input => rounded(12).to_string(),
            Self::Value => rounded(10).to_string(),
            Self::Error | Self::Rough => format!("{value:.3e}"),
            Self::InTime => rounded(5).to_string(),
            Self::Percent => format!("{value:.3}"),
            Self::Chance => format!("{value:.5}"),
            Self::Fixed(decimals) => format!("{value:.decimals$}"),
        }
    }

    fn tolerance(self, value: f64) -> f64 {
        match self {
            Self::Input => 1e-13 + 2e-12 * value.abs(),
            Self::Value => 3e-9 * value.abs(),
            Self::Error => 3e-11 + 1e-3 * value.abs(),
            Self::Rough => 3e-10 + 1e-3 * value.abs(),
            Self::InTime => 2e-5 * value.abs(),
            Self::Percent => 2e-3,
            Self::Chance => 1e-4,
            Self::Fixed(decimals) => 0.6 * 0.1_f64.powi(decimals as i32),
        }
    }
}

/// Rows of numbers, each under an optional label.
pub struct Table {
    label: Option<&'static str>,
    columns: Vec<(&'static str, Kind)>,
    rows: Vec<(String, Vec<f64>)>,
}

impl Table {
    /// `label` names a first column of text, if there is one.
    pub fn new(label: Option<&'static str>, columns: &[(&'static str, Kind)]) -> Self {
        Self {
            label,
            columns: columns.to_vec(),
            rows: Vec::new(),
        }
    }

    /// Without a column of labels, `label` only groups the rows for [`Self::points`].
    pub fn push(&mut self, label: &str, values: &[f64]) {
        assert_eq!(
            values.len(),
            self.columns.len(),
            "a row must fill every column"
        );
        self.rows.push((label.into(), values.to_vec()));
    }

    /// Two columns of the rows with this label.
    pub fn points(&self, label: &str, x: &str, y: &str) -> Vec<[f64; 2]> {
        let index = |name| self.columns.iter().position(|column| column.0 == name);
        let [x, y] = [x, y].map(|name| index(name).expect("the study declares this column"));
        let rows = self.rows.iter().filter(|row| row.0 == label);
        rows.map(|(_, values)| [values[x], values[y]]).collect()
    }

    fn header(&self) -> impl Iterator<Item = &'static str> {
        self.label
            .into_iter()
            .chain(self.columns.iter().map(|column| column.0))
    }

    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.header())?;
        for (line, (label, values)) in (2..).zip(&self.rows) {
            ensure!(
                values.iter().all(|value| value.is_finite()),
                "line {line} is not finite: {values:?}"
            );
            let cells = self
                .columns
                .iter()
                .zip(values)
                .map(|(column, &value)| column.1.format(value));
            writer.write_record(self.label.map(|_| label.clone()).into_iter().chain(cells))?;
        }
        Ok(writer.into_inner()?)
    }

    /// Fails at the first place where a stored CSV differs by more than its column allows.
    pub fn compare(&self, stored: &[u8]) -> Result<()> {
        let mut reader = csv::Reader::from_reader(stored);
        ensure!(
            reader.headers()?.iter().eq(self.header()),
            "its columns have changed"
        );
        let records = reader.records().collect::<Result<Vec<_>, _>>()?;
        let found = records.len();
        let wanted = self.rows.len();
        ensure!(
            found == wanted,
            "it has {found} rows, and the new table {wanted}"
        );
        for (line, (record, (label, values))) in (2..).zip(records.iter().zip(&self.rows)) {
            let mut cells = record.iter();
            ensure!(
                self.label.is_none() || cells.next() == Some(label),
                "line {line} is now {label}"
            );
            for ((cell, &value), &(name, kind)) in cells.zip(values).zip(&self.columns) {
                let is_near = |old: f64| (old - value).abs() <= kind.tolerance(value);
                let agrees = value.is_finite() && cell.parse().is_ok_and(is_near);
                ensure!(
                    agrees,
                    "line {line} has {name} = {cell}, but it is now {}",
                    kind.format(value)
                );
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(values: [f64; 3]) -> Table {
        let columns = [
            ("flux", Kind::Value),
            ("error", Kind::Error),
            ("percent", Kind::Fixed(3)),
        ];
        let mut table = Table::new(Some("case"), &columns);
        table.push("pair", &values);
        table
    }

    #[test]
    fn rounding_passes_and_a_real_change_does_not() {
        let stored = table([6.887_395_475_66, 1e-15, 0.342_499_99])
            .to_csv()
            .unwrap();
        table([6.887_395_476, 4e-13, 0.342_500_01])
            .compare(&stored)
            .unwrap();
        for changed in [
            [6.887_395_6, 1e-15, 0.3425],
            [6.887_395_476, 1e-9, 0.3425],
            [6.887_395_476, 1e-15, 0.343],
            [f64::NAN, 1e-15, 0.3425],
            [f64::INFINITY, 1e-15, 0.3425],
        ] {
            assert!(table(changed).compare(&stored).is_err(), "{changed:?}");
        }
    }

    #[test]
    fn a_value_that_is_not_a_number_reaches_the_checks_and_is_not_stored() {
        let table = table([1.0, f64::NAN, 0.0]);
        let points = table.points("pair", "flux", "error");
        assert!(matches!(points[..], [[1.0, error]] if error.is_nan()));
        assert!(table.to_csv().is_err());
    }
}
