//! Curves in time on logarithmic axes, beside their limiting laws.

use poreflux_plot::{Chart, Series};

use crate::readable::{Units, range, unit_for};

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
}

impl Axes<'_> {
    fn chart(&self, label: String) -> Chart {
        Chart::new(if self.si { "time (s)" } else { "time" }, label)
            .log_x()
            .log_y()
    }

    fn points(&self, values: &[f64], unit: f64) -> Vec<[f64; 2]> {
        self.times
            .iter()
            .zip(values)
            .map(|(&time, value)| [time, value / unit])
            .collect()
    }

    fn solved(&self, label: &str, points: Vec<[f64; 2]>) -> Series {
        let series = Series::line(label, points);
        if self.times.len() < MARKED {
            series.marked()
        } else {
            series
        }
    }

    /// Adds the laws, where they lie between `low` and `high`.
    fn with_laws(&self, mut chart: Chart, laws: &[Law], [low, high]: [f64; 2], unit: f64) -> Chart {
        for (name, values) in laws {
            let mut points = self.points(values, unit);
            points.retain(|point| (low..=high).contains(&(point[1] * unit)));
            if points.len() > 1 {
                chart = chart.series(Series::line(*name, points).dashed());
            }
        }
        chart
    }

    /// A quantity that is good to a relative error.
    pub fn flux(&self, (name, units): (&str, Units), values: &[f64], laws: &[Law]) -> Chart {
        let (low, high) = range(values);
        let (size, unit) = if self.si {
            unit_for(low, units)
        } else {
            (1.0, "")
        };
        let chart = self.chart(if self.si {
            format!("{name} ({unit})")
        } else {
            name.into()
        });
        let chart = chart.series(self.solved("solved", self.points(values, size)));
        self.with_laws(chart, laws, [low / MARGIN, high * MARGIN], size)
    }

    /// Quantities that are good to an absolute `error`, and are left out where that hides them.
    pub fn chances(&self, label: &str, curves: &[Law], laws: &[Law], error: f64) -> Chart {
        let mut chart = self.chart(label.into());
        let least = CLEAR * error;
        let mut most = 0.0_f64;
        for (name, values) in curves {
            let mut points = self.points(values, 1.0);
            points.retain(|point| point[1] >= least);
            chart = chart.series(self.solved(name, points));
            most = most.max(range(values).1);
        }
        let (first, last) = range(self.times);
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
        self.with_laws(chart, laws, [least, MARGIN * most], 1.0)
    }
}
