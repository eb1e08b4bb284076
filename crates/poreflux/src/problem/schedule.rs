//! The times of a problem: those asked for, the start among them, and those of measured data.

use std::f64::consts::PI;

use poreflux_assembly::{Curve, DEFAULT_TIME_TOLERANCE, EARLIEST_TIME, Options};
use poreflux_input::record::Signal;
use poreflux_input::units::Quantity;

use super::data::Data;
use super::posed::Posed;
use crate::error::Error;
use crate::physics::scaled;
use crate::results::Transient;
use crate::settings::{Setting, Times};
use crate::verdict::Verdict;
use crate::warning::{Warning, blamed};

/// The earliest time is shown to four digits, and what is shown must pass.
const ROUNDED_DOWN: f64 = 0.9994;

/// The solver is given the times after the start, and then the data's.
pub struct Schedule<'a> {
    times: &'a Times,
    tolerance: f64,
    data: Option<Data>,
}

impl<'a> Posed<'a> {
    /// The times after the start, multiplied by the diffusivity.
    pub fn unit_times(&mut self, times: &Times) -> Result<Vec<f64>, Error> {
        let bare = times.bare.iter().filter(|_| self.physics.si);
        let has_unit = times.has_unit || bare.clone().count() > 0;
        let kind = if has_unit {
            Quantity::Si
        } else {
            Quantity::Bare
        };
        (self.input.frame).rate(kind(1.0), Setting::Times.name(), "1ms..10s")?;
        self.doubt(
            bare.chain(&times.doubts).cloned().collect(),
            times.is_strict,
        )?;
        Ok(scaled(
            times.after_start(),
            self.diffusivity_for(Setting::Times)?,
        ))
    }

    /// Adds any times to the options. `results` are those that data could be of, the likeliest first.
    pub fn schedule(
        &mut self,
        options: Options,
        results: &[Signal],
    ) -> Result<(Options, Option<Schedule<'a>>), Error> {
        let record = self.problem.data.as_ref();
        let Some(times) = &self.settings.times else {
            let (setting, other) = (Setting::Data, Setting::Times);
            return record.map_or(Ok((options, None)), |_| {
                Err(Error::Needs { setting, other })
            });
        };
        let mut unit_times = self.unit_times(times)?;
        let diffusivity = self.diffusivity_for(Setting::Times)?;
        let earliest = EARLIEST_TIME * self.problem.pores.radii().fold(0.0, f64::max).powi(2);
        if unit_times[0] < ROUNDED_DOWN * earliest {
            return Err(Error::EarlyTime {
                earliest: earliest / diffusivity,
                has_unit: self.physics.si,
            });
        }
        let data = record.map(|record| Data::in_time(self, record, results, times.after_start()));
        let data = data.transpose()?;
        unit_times.extend(
            data.iter()
                .flat_map(|data| scaled(&data.places, diffusivity)),
        );
        let tolerance = self
            .settings
            .time_tolerance
            .unwrap_or(DEFAULT_TIME_TOLERANCE);
        let options = options
            .samples(unit_times)
            .totals_in_time()
            .time_tolerance(tolerance);
        Ok((
            options,
            Some(Schedule {
                times,
                tolerance,
                data,
            }),
        ))
    }

    /// The flux at the start, at unit diffusivity, into the pores that `counts` picks by their depth.
    /// It is infinite if one of them absorbs.
    pub fn first_flux(&self, counts: impl Fn(f64) -> bool) -> f64 {
        let of_pore = |(pore, radius): (usize, f64)| {
            let [reactivity, depth] = self.kinds.of_pore(pore);
            if counts(depth) {
                PI * radius * radius * reactivity
            } else {
                0.0
            }
        };
        self.problem.pores.radii().enumerate().map(of_pore).sum()
    }
}

impl Schedule<'_> {
    /// The solver's values, after the one at the start if that was asked for.
    pub fn starting_at(&self, first: f64, values: Vec<f64>) -> Vec<f64> {
        let start = (self.times.values[0] == 0.0).then_some(first);
        start.into_iter().chain(values).collect()
    }

    /// Gives some results their times, their accuracy and the data's residuals. It warns of a shortfall.
    pub fn conclude(
        self,
        posed: &mut Posed<'_>,
        curve: &Curve,
        mut results: Transient,
        verdict: &mut Verdict,
    ) -> Transient {
        if let Some(&cause) = curve.shortfall() {
            verdict.shortfall.get_or_insert(cause);
            posed.warn(Warning::ToleranceInTime {
                tolerance: self.tolerance,
                error_estimate: curve.error_estimate(),
                cause,
                place: blamed(cause, posed.input),
            });
        }
        let at_data = results.split_off(self.times.values.len());
        let data = self.data.and_then(|data| {
            let (_, values) = at_data.iter().find(|own| own.0 == data.quantity())?;
            Some(data.against(&[values]))
        });
        Transient {
            times: self.times.values(),
            tol: self.tolerance,
            error_estimate: curve.error_estimate(),
            converged: curve.converged(),
            solves: curve.solves(),
            data,
            ..results
        }
    }
}
