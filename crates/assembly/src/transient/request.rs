//! What times and decay rates can be asked for.

use poreflux_geometry::PoreSet;

use crate::space::largest;
use crate::{EARLIEST_TIME, MAX_DECAY, MAX_TIMES, Method, Options, SolveError};

/// The latest time, whose rates are still normal numbers.
const LATEST: f64 = 1e290;
/// A limit that was rounded to four digits still passes.
const SLACK: f64 = 1e-3;

/// Refuses times or a decay rate that have no meaning, or that cannot be answered to the promise.
pub fn check(pores: &PoreSet, options: &Options) -> Result<(), SolveError> {
    let option = match (&options.times, options.decay_rate) {
        (None, None) => return Ok(()),
        (Some(_), Some(_)) => {
            return Err(SolveError::NotInTime {
                option: "times",
                other: "decay rate",
            });
        }
        (Some(_), None) => "times",
        (None, Some(_)) => "decay rate",
    };
    let others = [
        ("thickness", options.thickness.is_some()),
        ("paper's scheme", options.method == Method::Paper),
        (
            "fixed degree",
            options.degree.is_some() && options.times.is_some(),
        ),
    ];
    if let Some((other, _)) = others.into_iter().find(|other| other.1) {
        return Err(SolveError::NotInTime { option, other });
    }
    let area = largest(pores.pores().iter().map(|pore| pore.radius)).powi(2);
    if options
        .decay_rate
        .is_some_and(|rate| !(0.0..=(1.0 + SLACK) * MAX_DECAY).contains(&(rate * area)))
    {
        return Err(SolveError::BadDecayRate);
    }
    let Some(times) = &options.times else {
        return Ok(());
    };
    let tolerance = options.time_tolerance;
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(SolveError::BadTolerance { tolerance });
    }
    if times.is_empty() || (times.len() > MAX_TIMES && !options.are_samples) {
        return Err(SolveError::TimeCount { count: times.len() });
    }
    if let Some(index) = times
        .iter()
        .position(|time| !(*time > 0.0 && *time <= LATEST))
    {
        return Err(SolveError::BadTime { index });
    }
    let earliest = EARLIEST_TIME * area;
    match times
        .iter()
        .position(|time| *time < (1.0 - SLACK) * earliest)
    {
        Some(index) => Err(SolveError::EarlyTime { index, earliest }),
        None => Ok(()),
    }
}
