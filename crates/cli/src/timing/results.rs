//! Each command's results in time, in the user's units and beside their limiting laws.

use std::f64::consts::PI;

use poreflux_assembly::{Capture, CaptureCurve, Curve, Escape, Trapping};
use poreflux_input::text::counted;
use poreflux_input::{Input, Kinds};
use poreflux_plot::Chart;

use super::charts::{Axes, CLEAR, Law};
use super::early::Early;
use super::report::{self, Column, Style};
use crate::error::Status;
use crate::output::Report;
use crate::output::curves::Curves;
use crate::physics::Physics;
use crate::readable::{CURRENT, CURRENT_DENSITY, FLOW, SPEED, TIME, digits_for, range};
use crate::solving::trusted_digits;

/// The times that were asked for, and what their results need to be shown.
pub struct Timed<'a> {
    pub(super) input: &'a Input,
    pub(super) physics: &'a Physics,
    pub(super) diffusivity: f64,
    pub(super) times: Vec<f64>,
    pub(super) tolerance: f64,
}

/// A time of note at unit diffusivity: its key, its line in the report, and its value or why it has none.
type Mark = (&'static str, [&'static str; 2], Result<f64, &'static str>);

/// Where a time of note lies, when it is outside those that were asked for.
fn outside(has_passed: bool) -> &'static str {
    match has_passed {
        true => "before the first of these times",
        false => "after the last of these times",
    }
}

fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| value * factor).collect()
}

impl Timed<'_> {
    fn axes(&self) -> Axes<'_> {
        Axes {
            times: &self.times,
            si: self.physics.si,
        }
    }

    /// A law in the time at unit diffusivity, times a factor.
    fn law(&self, name: &'static str, factor: f64, law: impl Fn(f64) -> f64) -> Law {
        (
            name,
            self.times
                .iter()
                .map(|time| factor * law(time * self.diffusivity))
                .collect(),
        )
    }

    fn early_law(&self, kinds: &Kinds, factor: f64) -> Law {
        let early = Early::new(self.input, kinds);
        self.law(early.name(), factor, |time| early.flux(time))
    }

    /// t times a density, which is the density in the logarithm of the time, unless its error hides it all.
    fn density_chart(&self, density: &[f64], laws: &[Law], curve: &Curve) -> Option<Chart> {
        let per_fold: Vec<f64> = density
            .iter()
            .zip(&self.times)
            .map(|(density, time)| density * time)
            .collect();
        let error = 10.0 * curve.error_estimate();
        (range(&per_fold).1 >= CLEAR * error).then(|| {
            self.axes()
                .chances("density × time", &[("solved", per_fold)], laws, error)
        })
    }

    /// `amperes` is the current of a unit flux.
    pub fn capture(
        &self,
        report: &mut Report,
        capture: &Capture,
        kinds: &Kinds,
        amperes: Option<f64>,
    ) -> Option<(Curves, Status)> {
        let (transient, steady) = (capture.transient()?, capture.flux());
        let (fluxes, curve) = (transient.flux(), transient.curve());
        let column = |key, factor: f64, shown| Column {
            key,
            values: scaled(&fluxes, factor),
            shown,
        };
        let mut columns = vec![column(
            "flux",
            self.diffusivity,
            Some(("Flux", Style::Quantity(FLOW))),
        )];
        columns.extend(
            self.physics
                .rate(1.0)
                .map(|rate| column("rate", rate, None)),
        );
        columns.extend(amperes.map(|amperes| {
            column(
                "current",
                amperes,
                Some(("Current", Style::Quantity(CURRENT))),
            )
        }));
        let (label, factor) = amperes.map_or((("flux", FLOW), self.diffusivity), |amperes| {
            (("current", CURRENT), amperes)
        });
        let laws = [
            self.early_law(kinds, factor),
            self.law("late: J (1 + C/√(πDt))", factor * steady, |time| {
                1.0 + capture.capacitance() / (PI * time).sqrt()
            }),
            self.law("steady", factor, |_| steady),
        ];
        let mut charts = vec![self.axes().flux(label, &scaled(&fluxes, factor), &laws)];
        let mut marks = vec![(
            "settling_time",
            ["Settles", "to within 10% of the steady flux"],
            transient
                .settling_time()
                .ok_or(outside(fluxes[0] <= CaptureCurve::SETTLED * steady)),
        )];
        if let Some(((chances, density), hits)) = transient
            .captured_by()
            .zip(transient.capture_density())
            .zip(capture.hit_probability())
        {
            let (density, ever) = (
                scaled(&density, self.diffusivity),
                self.law("in the end", hits.iter().sum(), |_| 1.0),
            );
            charts.push(self.axes().chances(
                "captured from the source",
                &[("solved", chances.clone())],
                &[ever],
                curve.error_estimate(),
            ));
            charts.extend(self.density_chart(&density, &[], curve));
            let is_rare = hits.iter().sum::<f64>() <= 100.0 * curve.error_estimate();
            let is_half_done = chances[0] > 0.5 * hits.iter().sum::<f64>();
            columns.push(Column {
                key: "captured_by",
                values: chances,
                shown: Some(("Captured", Style::Chance)),
            });
            columns.push(Column {
                key: "capture_density",
                values: density,
                shown: None,
            });
            marks.push((
                "median_time",
                [
                    "Median time",
                    "of those from the source that are ever captured",
                ],
                transient.median_time().ok_or(if is_rare {
                    "too few are captured to tell. Ask for a smaller --time-tol"
                } else {
                    outside(is_half_done)
                }),
            ));
        }
        Some(self.finish(report, "Capture by", columns, &marks, charts, curve))
    }

    pub fn escape(&self, report: &mut Report, escape: &Escape) -> Option<(Curves, Status)> {
        let (transient, mean) = (escape.transient()?, escape.mean_time());
        let (density, curve) = (
            scaled(&transient.escape_density(), self.diffusivity),
            transient.curve(),
        );
        let mut survivals = vec![("from a uniform start", transient.survival())];
        survivals.extend(
            transient
                .survival_from_point(0)
                .map(|survival| ("from --start", survival)),
        );
        let laws = [|x: f64| (-x).exp(), |x: f64| x * (-x).exp()].map(|law| {
            [self.law(
                "exponential, of the same mean",
                1.0,
                |time| law(time / mean),
            )]
        });
        let error = curve.error_estimate();
        let mut charts = vec![
            self.axes()
                .chances("still inside", &survivals, &laws[0], error),
        ];
        charts.extend(self.density_chart(&density, &laws[1], curve));
        let names = [
            ("survival", "Still inside"),
            ("survival_from_start", "From --start"),
        ];
        let column = |((key, heading), (_, values))| Column {
            key,
            values,
            shown: Some((heading, Style::Chance)),
        };
        let mut columns: Vec<Column> = names.into_iter().zip(survivals).map(column).collect();
        columns.insert(
            1,
            Column {
                key: "escape_density",
                values: density,
                shown: None,
            },
        );
        let marks = [(
            "median_time",
            ["Median time", "from a uniformly random start"],
            transient
                .median_time()
                .ok_or(outside(transient.survival()[0] <= 0.5)),
        )];
        Some(self.finish(report, "Escape through", columns, &marks, charts, curve))
    }

    pub fn lattice(
        &self,
        report: &mut Report,
        trapping: &Trapping,
        kinds: &Kinds,
        amperes: Option<f64>,
    ) -> Option<(Curves, Status)> {
        let (transient, kappa) = (trapping.transient()?, trapping.kappa());
        let (fluxes, area) = (
            transient.flux_per_area(),
            trapping.pore_flux().iter().sum::<f64>() / kappa,
        );
        let column = |key, factor: f64, heading, ladder| Column {
            key,
            values: scaled(&fluxes, factor),
            shown: Some((heading, Style::Quantity(ladder))),
        };
        let mut columns = vec![column(
            "flux_per_area",
            self.diffusivity,
            "Flux per area",
            SPEED,
        )];
        columns.extend(amperes.map(|amperes| {
            column(
                "current_density",
                amperes,
                "Current density",
                CURRENT_DENSITY,
            )
        }));
        let (label, factor) = amperes
            .map_or((("flux per area", SPEED), self.diffusivity), |amperes| {
                (("current density", CURRENT_DENSITY), amperes)
            });
        let laws = [
            self.early_law(kinds, factor / area),
            self.law("late: Cottrell for the whole surface", factor, |time| {
                (PI * time).sqrt().recip()
            }),
            self.law("κ: the plateau of sparse pores", factor, |_| kappa),
        ];
        let charts = vec![self.axes().flux(label, &scaled(&fluxes, factor), &laws)];
        Some(self.finish(
            report,
            "A periodic cell of",
            columns,
            &[],
            charts,
            transient.curve(),
        ))
    }

    fn finish(
        &self,
        report: &mut Report,
        title: &str,
        columns: Vec<Column>,
        marks: &[Mark],
        charts: Vec<Chart>,
        curve: &Curve,
    ) -> (Curves, Status) {
        report::tabulate(
            report,
            (self.input, self.physics),
            &self.times,
            &columns,
            curve,
        );
        // A flux that is 10% from its end changes by a twentieth as the time grows by a factor e.
        let digits = digits_for(20.0 * curve.error_estimate())
            .min(trusted_digits(self.input))
            .clamp(1, 3);
        let mut times = Vec::new();
        for &(key, [label, meaning], time) in marks {
            let time = time.map(|time| time / self.diffusivity);
            let shown =
                |time| format!("{}, {meaning}", self.physics.show(Some(time), TIME, digits));
            report.line(label, time.map_or_else(String::from, shown));
            times.push((key, time.ok()));
        }
        let status = report::conclude(
            report,
            self.input,
            (&self.times, self.tolerance),
            &columns,
            &times,
            curve,
        );
        let columns = [("time", self.times.clone())].into_iter().chain(
            columns
                .into_iter()
                .map(|column| (column.key, column.values)),
        );
        (
            Curves {
                columns: columns.collect(),
                title: format!("{title} {}", counted(self.input.pores.len(), "pore")),
                charts,
            },
            status,
        )
    }
}
