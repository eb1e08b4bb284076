//! Curves in time on logarithmic axes, beside their limiting laws.

use poreflux_plot::{Chart, Series};

use super::measured::{points, residual_chart, samples};
use crate::readable::{range, unit_for, units_of};
use crate::results::Measured;

/// A law is drawn while it is within this factor of the curve's range.
const MARGIN: f64 = 1.6;

/// A chance is drawn where it is this many times its error.
pub const CLEAR: f64 = 10.0;

/// Fewer times than this are each marked, since the line between them is only a guide.
const MARKED: usize = 20;

/// A law's name, and its value at each time.
pub type Law = (&'static str, Vec<f64>);

pub struct Axes<'a> {
    pub times: &'a [f64],
    pub si: bool,
    pub data: Option<&'a Measured>,
}

impl Axes<'_> {
    fn across(&self) -> &'static str {
        if self.si { "time (s)" } else { "time" }
    }

    /// An empty chart, but for any data of one of some `results`.
    fn chart(&self, label: String, results: &[&str], unit: f64) -> Chart {
        let data = self
            .data
            .filter(|data| results.contains(&data.quantity.as_str()));
        let measured = data.map(|data| samples("measured", points(&data.at, &data.measured, unit)));
        measured.into_iter().fold(
            Chart::new(self.across(), label).log_x().log_y(),
            Chart::series,
        )
    }

    pub fn residuals(&self) -> Option<Chart> {
        let data = self.data?;
        let units = units_of(&data.quantity, false).filter(|_| self.si);
        Some(residual_chart(data, self.across(), units).log_x())
    }

    fn points(&self, values: &[f64], unit: f64) -> Vec<[f64; 2]> {
        self.times
            .iter()
            .zip(values)
            .filter(|(time, _)| **time > 0.0)
            .map(|(&time, value)| [time, value / unit])
            .collect()
    }

    fn solved(&self, style: usize, label: &str, points: Vec<[f64; 2]>) -> Series {
        let series = Series::line(label, points).style(style);
        if self.times.len() < MARKED {
            series.marked()
        } else {
            series
        }
    }

    /// Adds the laws, where they lie between `low` and `high`.
    fn with_laws(
        &self,
        mut chart: Chart,
        laws: &[Law],
        [low, high]: [f64; 2],
        unit: f64,
        mut style: usize,
    ) -> Chart {
        for (name, values) in laws {
            let mut points = self.points(values, unit);
            points.retain(|point| (low..=high).contains(&(point[1] * unit)));
            if points.len() > 1 {
                chart = chart.series(Series::line(*name, points).dashed().style(style));
                style += 1;
            }
        }
        chart
    }

    /// A quantity that is good to a relative error.
    pub fn flux(&self, result: &str, values: &[f64], laws: &[Law]) -> Chart {
        let (low, high) = range(&values[usize::from(self.times[0] == 0.0)..]);
        let name = result.replace('_', " ");
        let (size, label) = match units_of(result, false)
            .filter(|_| self.si)
            .map(|units| unit_for(low, units))
        {
            Some((size, unit)) => (size, format!("{name} ({unit})")),
            None => (1.0, name),
        };
        let chart = self.chart(label, &[result], size);
        let chart = chart.series(self.solved(0, "solved", self.points(values, size)));
        self.with_laws(chart, laws, [low / MARGIN, high * MARGIN], size, 1)
    }

    /// Quantities that are good to an absolute `error`, and are left out where that hides them.
    /// `results` are their names, by which data go with them.
    pub fn chances(
        &self,
        (label, results): (&str, &[&str]),
        curves: &[Law],
        laws: &[Law],
        error: f64,
    ) -> Chart {
        let mut chart = self.chart(label.into(), results, 1.0);
        let least = CLEAR * error;
        let mut most = 0.0_f64;
        for (style, (name, values)) in curves.iter().enumerate() {
            let mut points = self.points(values, 1.0);
            points.retain(|point| point[1] >= least);
            chart = chart.series(self.solved(style, name, points));
            most = most.max(range(values).1);
        }
        let (first, last) = range(&self.times[usize::from(self.times[0] == 0.0)..]);
        let chart = if first < last {
            chart.x_range(first, last)
        } else {
            chart
        };
        let chart = if most < least {
            chart.y_range(least, 1.0)
        } else {
            chart
        };
        self.with_laws(chart, laws, [least, MARGIN * most], 1.0, curves.len())
    }
}
