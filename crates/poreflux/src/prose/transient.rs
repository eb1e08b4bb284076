//! Results in time: a short table, the times of note, and the error.

use poreflux_assembly::CaptureCurve;

use super::accuracy::against_tolerance;
use super::conditions::BRIEF;
use super::page::Page;
use crate::readable::{
    CURRENT, CURRENT_DENSITY, FLOW, SPEED, TIME, Units, digits_for, range, shown_in, unit_for,
};
use crate::results::{Capture, Optional, Transient};
use crate::settings::Setting;

/// The most rows of the table.
const ROWS: usize = 9;

/// A time of note is this many times less accurate than its curve: a flux that is 10% from its end
/// changes by a twentieth as the time grows by a factor e.
const TIME_ERROR: f64 = 20.0;

/// A heading, the values if there are any, and their units. Without units they are chances.
type Column<'a> = (&'a str, &'a Option<Vec<f64>>, Option<Units>);

/// Rows at even steps, with the first and the last. Steps of five or ten give round times in a range.
pub(super) fn rows(count: usize) -> impl Iterator<Item = usize> {
    let least = (count - 1).div_ceil(ROWS - 1).max(1);
    let step = match least {
        1..=2 => least,
        3..=5 => 5,
        _ => least.next_multiple_of(10),
    };
    (0..count - 1).step_by(step).chain([count - 1])
}

/// Where a time of note lies, when it is outside those that were asked for.
fn outside(has_passed: bool) -> String {
    match has_passed {
        true => "before the first of these times".into(),
        false => "after the last of these times".into(),
    }
}

/// The first value after the start.
fn first(transient: &Transient, values: &Option<Vec<f64>>) -> Option<f64> {
    let row = usize::from(transient.times[0] == 0.0);
    values.as_ref()?.get(row).copied()
}

impl Page<'_> {
    pub(super) fn capture_in_time(&mut self, transient: &Transient, steady: &Capture) {
        let columns = [
            ("Flux", &transient.flux, Some(FLOW)),
            ("Current", &transient.current, Some(CURRENT)),
            ("Captured", &transient.captured_by, None),
        ];
        self.curves(transient, &columns);
        let settled = steady.total.flux.map(|flux| CaptureCurve::SETTLED * flux);
        let missing = outside(first(transient, &transient.flux) <= settled);
        let meaning = "to within 10% of the steady flux";
        self.time_of_note(
            transient,
            transient.settling_time,
            ["Settles", meaning, &missing],
        );
        if let Some(ever) = steady.capture_probability {
            let missing = match ever <= CaptureCurve::LEAST_FOR_MEDIAN * transient.error_estimate {
                true => format!(
                    "too few are captured to tell. Ask for a smaller {}",
                    self.spelling.name(Setting::TimeTol)
                ),
                false => outside(first(transient, &transient.captured_by) > Some(0.5 * ever)),
            };
            let meaning = "of those from the source that are ever captured";
            self.time_of_note(
                transient,
                transient.median_time,
                ["Median time", meaning, &missing],
            );
        }
        self.error_in_time(transient);
    }

    pub(super) fn escape_in_time(&mut self, transient: &Transient) {
        let from_start = format!("From {}", self.spelling.name(Setting::Start));
        let columns = [
            ("Still inside", &transient.survival, None),
            (&from_start, &transient.survival_from_start, None),
        ];
        self.curves(transient, &columns);
        let missing = outside(first(transient, &transient.survival) <= Some(0.5));
        let meaning = "from a uniformly random start";
        self.time_of_note(
            transient,
            transient.median_time,
            ["Median time", meaning, &missing],
        );
        self.error_in_time(transient);
    }

    pub(super) fn trapping_in_time(&mut self, transient: &Transient) {
        let columns = [
            ("Flux per area", &transient.flux_per_area, Some(SPEED)),
            (
                "Current density",
                &transient.current_density,
                Some(CURRENT_DENSITY),
            ),
        ];
        self.curves(transient, &columns);
        self.error_in_time(transient);
    }

    /// The digits that an error and the geometry leave.
    fn digits_within(&self, error: f64) -> usize {
        digits_for(error)
            .min(self.context.verdict.geometry_digits)
            .max(1)
    }

    fn curves(&mut self, transient: &Transient, columns: &[Column<'_>]) {
        let digits = self.digits_within(transient.error_estimate);
        let times = &transient.times;
        let labels = rows(times.len()).map(|row| vec![self.show(Some(times[row]), TIME, BRIEF)]);
        let mut table: Vec<_> = [vec!["Time".into()]].into_iter().chain(labels).collect();
        for &(heading, values, units) in columns {
            let Some(values) = values else { continue };
            // One unit for the whole column, so that its rows can be compared.
            let unit = units.and_then(|units| self.context.physics.units(units));
            let unit = unit.map(|units| unit_for(range(values).0, units));
            table[0].push(heading.into());
            for (cells, row) in table[1..].iter_mut().zip(rows(times.len())) {
                cells.push(match units {
                    _ if values[row].is_infinite() => "infinite".into(),
                    Some(_) => shown_in(values[row], unit, digits),
                    None => format!("{:.digits$}", values[row]),
                });
            }
        }
        self.paragraph();
        self.table(&table);
        self.paragraph();
    }

    /// A time with its meaning, or else why it is missing.
    fn time_of_note(
        &mut self,
        transient: &Transient,
        time: Optional,
        [label, meaning, missing]: [&str; 3],
    ) {
        let digits = self
            .digits_within(TIME_ERROR * transient.error_estimate)
            .min(3);
        match time.value() {
            None => self.line(label, missing),
            time => self.line(
                label,
                format!("{}, {meaning}", self.show(time, TIME, digits)),
            ),
        }
    }

    fn error_in_time(&mut self, transient: &Transient) {
        let Transient {
            tol,
            error_estimate,
            solves,
            ..
        } = transient;
        let verdict = against_tolerance(transient.converged, *tol);
        let text = format!("about {error_estimate:.0e}, from {solves} solves; {verdict}");
        self.line("Error in time", text);
        self.residuals(&transient.data, false);
    }
}
