//! Measured values, and where among a result's times or frequencies each belongs.

use poreflux_input::DoubtKind;
use poreflux_input::record::Signal;

use super::posed::Posed;
use crate::error::Error;
use crate::readable::range;
use crate::record::Record;
use crate::results::Measured;
use crate::settings::{Setting, sentence};

/// A time or a frequency that was rounded for print may lie this far outside the range.
const ROUNDING: f64 = 1e-6;

/// A measured scan has turned once it is back by this share of its range. Less is noise.
const TURN: f64 = 0.02;

/// The rows of a record that lie within a result's range.
pub struct Data {
    record: Record,
    signals: Vec<Signal>,
    /// For each signal: first what the others are drawn against.
    columns: Vec<Vec<f64>>,
    /// For each row, the time or the frequency at which the result is wanted.
    pub places: Vec<f64>,
    left_out: usize,
}

/// The parts of some potentials that go one way, by their first and last rows. Retreats within `noise` end none.
fn sweeps(potentials: &[f64], noise: f64) -> Vec<[usize; 2]> {
    let mut sweeps = Vec::new();
    let (mut start, mut farthest) = (0, 0);
    for (row, potential) in potentials.iter().enumerate() {
        let rise = potentials[farthest] - potentials[start];
        let onward = (potential - potentials[farthest]) * rise.signum();
        if onward >= 0.0 || rise.abs() <= noise {
            farthest = row;
        } else if -onward > noise {
            sweeps.push([start, farthest]);
            (start, farthest) = (farthest, row);
        }
    }
    sweeps.push([start, potentials.len() - 1]);
    sweeps
}

/// The time at which each measured potential is passed. Each sweep goes with the next of its direction.
fn times_of(measured: &[f64], corners: &[[f64; 2]]) -> Vec<Option<f64>> {
    let potentials: Vec<f64> = corners.iter().map(|corner| corner[1]).collect();
    let [mut applied, swept] = [&potentials[..], measured].map(|own| {
        let (low, high) = range(own);
        sweeps(own, TURN * (high - low)).into_iter()
    });
    let mut times = vec![None; measured.len()];
    for [first, last] in swept {
        let direction = (measured[last] - measured[first]).signum();
        let Some([from, to]) =
            applied.find(|&[from, to]| (potentials[to] - potentials[from]).signum() == direction)
        else {
            break;
        };
        let sweep = &corners[from..=to];
        for row in first + usize::from(first > 0)..=last {
            let next =
                sweep.partition_point(|corner| direction * (measured[row] - corner[1]) > 0.0);
            times[row] = (1..sweep.len()).contains(&next).then(|| {
                let [[t0, e0], [t1, e1]] = [sweep[next - 1], sweep[next]];
                (t0 + (t1 - t0) * (measured[row] - e0) / (e1 - e0)).min(t1)
            });
        }
    }
    times
}

/// The values that lie within the range of some `ends`.
fn within(values: &[f64], ends: &[f64]) -> Vec<Option<f64>> {
    let (low, high) = range(ends);
    let wide = low - ROUNDING * low.abs()..=high + ROUNDING * high.abs();
    values
        .iter()
        .map(|own| wide.contains(own).then(|| own.clamp(low, high)))
        .collect()
}

impl Data {
    /// `place` is given the first signal's values.
    fn read(
        posed: &mut Posed<'_>,
        record: &Record,
        signals: &[Signal],
        place: impl FnOnce(&[f64]) -> Vec<Option<f64>>,
    ) -> Result<Self, Error> {
        let samples = record.samples(signals)?;
        let bare = samples
            .bare
            .into_iter()
            .flatten()
            .filter(|_| posed.physics.si);
        posed.doubt(bare.chain(samples.warnings).collect(), record.is_strict)?;
        let places = place(&samples.columns[0]);
        let kept = |column: &Vec<f64>| {
            column
                .iter()
                .zip(&places)
                .filter_map(|(&value, place)| place.map(|_| value))
                .collect()
        };
        let columns: Vec<Vec<f64>> = samples.columns.iter().map(kept).collect();
        if columns[0].is_empty() {
            let cause = format!(
                "no row has a {} within the range that is computed. Check its unit, or widen the range",
                signals[0].name()
            );
            return Err(record.refusal(None, cause));
        }
        Ok(Self {
            record: record.clone(),
            signals: signals.into(),
            left_out: places.len() - columns[0].len(),
            places: places.into_iter().flatten().collect(),
            columns,
        })
    }

    /// Of the first of some `results` that the record has.
    pub fn in_time(
        posed: &mut Posed<'_>,
        record: &Record,
        results: &[Signal],
        times: &[f64],
    ) -> Result<Self, Error> {
        let result = results.iter().find(|&&result| record.has(result));
        let has_current = [false, true]
            .into_iter()
            .any(|per_area| record.has(Signal::Current { per_area }));
        if result.is_none() && has_current && posed.physics.electrons.is_none() {
            return Err(sentence![
                Setting::Data,
                " holds a current, which needs ",
                Setting::Electrons,
                " and ",
                Setting::Concentration
            ]
            .into());
        }
        let signals = [Signal::Time, *result.unwrap_or(&results[0])];
        let mut data = Self::read(posed, record, &signals, |measured| within(measured, times))?;
        // After a step the results are sizes, and a reduction's current is negative.
        if data.columns[1].iter().sum::<f64>() < 0.0 {
            data.columns[1]
                .iter_mut()
                .for_each(|value| *value = -*value);
        }
        Ok(data)
    }

    /// Of a current along some `corners`, each a time and a potential. It goes by the time, if that is
    /// preferred and known, and else by the potential.
    pub fn of_scan(
        posed: &mut Posed<'_>,
        record: &Record,
        current: Signal,
        corners: &[[f64; 2]],
        times: &[f64],
        prefers_time: bool,
    ) -> Result<Self, Error> {
        let times = &times[times.partition_point(|time| *time <= corners[0][0])..];
        match record.has(Signal::Time) && (prefers_time || !record.has(Signal::Potential)) {
            true => Self::read(posed, record, &[Signal::Time, current], |measured| {
                within(measured, times)
            }),
            false => Self::read(posed, record, &[Signal::Potential, current], |measured| {
                let is_computed = |time: Option<f64>| within(&[time?], times)[0];
                times_of(measured, corners)
                    .into_iter()
                    .map(is_computed)
                    .collect()
            }),
        }
    }

    pub fn of_spectrum(
        posed: &mut Posed<'_>,
        record: &Record,
        per_area: bool,
        frequencies: &[f64],
    ) -> Result<Self, Error> {
        let [real, imaginary] = [false, true].map(|is_imaginary| Signal::Impedance {
            is_imaginary,
            per_area,
        });
        Self::read(
            posed,
            record,
            &[Signal::Frequency, real, imaginary],
            |measured| within(measured, frequencies),
        )
    }

    /// The name of the result that it measures.
    pub fn quantity(&self) -> &'static str {
        match self.signals[1] {
            Signal::Impedance { .. } => "impedance",
            signal => signal.name(),
        }
    }

    /// Reverses the last signal, with a warning, if its sign is by the other convention than `computed`.
    pub fn align_sign(
        &mut self,
        posed: &mut Posed<'_>,
        computed: &[f64],
        convention: &str,
    ) -> Result<(), Error> {
        let last = self.columns.len() - 1;
        let products = self.columns[last].iter().zip(computed).map(|(a, b)| a * b);
        if products.sum::<f64>() >= 0.0 {
            return Ok(());
        }
        self.columns[last]
            .iter_mut()
            .for_each(|value| *value = -*value);
        let text = format!(
            "the sign of its {} was reversed, since here {convention}. If that is so of the table too, the settings do not describe it",
            self.signals[last].name()
        );
        posed.doubt(
            vec![self.record.doubt(DoubtKind::Guess, &text)],
            self.record.is_strict,
        )
    }

    /// `computed` has each measured signal's values at the places.
    pub fn against(self, computed: &[&[f64]]) -> Measured {
        let residual = |part: usize| {
            Some(Vec::from_iter(
                self.columns
                    .get(part + 1)?
                    .iter()
                    .zip(computed[part])
                    .map(|(a, b)| a - b),
            ))
        };
        let [residual, residual_imaginary] = [0, 1].map(residual);
        let all = residual.iter().chain(&residual_imaginary).flatten();
        Measured {
            table: self.record.name(),
            quantity: self.quantity().into(),
            against: self.signals[0].name().into(),
            left_out: self.left_out,
            rms_residual: all.copied().fold(0.0, f64::hypot) / (self.places.len() as f64).sqrt(),
            at: self.columns[0].clone(),
            measured: self.columns[1].clone(),
            residual: residual.unwrap_or_default(),
            measured_imaginary: self.columns.get(2).cloned(),
            residual_imaginary,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_measured_sweep_goes_with_the_next_of_its_direction() {
        let corners = [[0.0, 1.0], [2.0, -1.0], [4.0, 1.0]];
        let noisy = [0.5, 0.51, 0.0, -1.5, -0.5, 0.5, 0.0];
        let times = times_of(&noisy, &corners);
        assert_eq!(
            times,
            [
                Some(0.5),
                Some(0.49),
                Some(1.0),
                None,
                Some(2.5),
                Some(3.5),
                None
            ]
        );
        assert_eq!(times_of(&[-0.5, 0.5], &corners), [Some(2.5), Some(3.5)]);
    }
}
