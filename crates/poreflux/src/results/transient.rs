//! Results in time.

use serde::{Deserialize, Deserializer, Serialize};

use super::measured::Measured;
use super::optional::Optional;

/// Results at each of the times. Fluxes follow a start from uniform concentration.
///
/// At the time 0, the flux into a pore that absorbs is infinite, for which JSON has null.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Transient {
    /// The times, rising.
    pub times: Vec<f64>,
    /// Of `solve`: the flux at unit concentration.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub flux: Option<Vec<f64>>,
    /// The same at the concentration given.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub rate: Option<Vec<f64>>,
    /// The same in amperes, if electrons were given.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub current: Option<Vec<f64>>,
    /// The chance that a particle from the source has been captured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub captured_by: Option<Vec<f64>>,
    /// Its derivative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture_density: Option<Vec<f64>>,
    /// Of `escape`: the chance of still being inside, from a uniformly random start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub survival: Option<Vec<f64>>,
    /// Minus its derivative.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub escape_density: Option<Vec<f64>>,
    /// The chance of still being inside, from the start that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub survival_from_start: Option<Vec<f64>>,
    /// Of `lattice`: the flux per area of the plane.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub flux_per_area: Option<Vec<f64>>,
    /// The same in A/m², if electrons were given.
    #[serde(
        default,
        deserialize_with = "unbounded",
        skip_serializing_if = "Option::is_none"
    )]
    pub current_density: Option<Vec<f64>>,
    /// When the flux comes within 10% of the steady one. It is unknown outside the times.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub settling_time: Optional,
    /// By when half have left, or half of those that are ever captured have been. Likewise.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub median_time: Optional,
    /// Measured values, if any were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Measured>,
    /// The error allowed: relative in a flux, and absolute in a chance.
    pub tol: f64,
    /// The largest estimated error, in the same sense.
    pub error_estimate: f64,
    /// Whether the tolerance was met.
    pub converged: bool,
    /// The number of steady solves that it took.
    #[serde(skip)]
    pub(crate) solves: usize,
}

fn unbounded<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<f64>>, D::Error> {
    let values = Option::<Vec<Option<f64>>>::deserialize(deserializer)?;
    Ok(values.map(|values| {
        values
            .into_iter()
            .map(|own| own.unwrap_or(f64::INFINITY))
            .collect()
    }))
}

/// Each result's name, and what a method gives of its field.
macro_rules! results {
    ($transient:ident.$method:ident()) => {
        results!($transient.$method(): flux rate current captured_by capture_density survival
            escape_density survival_from_start flux_per_area current_density)
    };
    ($transient:ident.$method:ident(): $($name:ident)*) => {
        [$((stringify!($name), $transient.$name.$method())),*]
            .into_iter()
            .filter_map(|(name, values)| Some((name, values?)))
    };
}

impl Transient {
    /// The times as `time`, and then each result that there is, by its name.
    pub fn columns(&self) -> Vec<(&'static str, &[f64])> {
        let times = [("time", &self.times[..])].into_iter();
        times.chain(results!(self.as_deref())).collect()
    }

    /// Takes away each result's values from a row on.
    pub(crate) fn split_off(&mut self, row: usize) -> Vec<(&'static str, Vec<f64>)> {
        let each = results!(self.as_mut());
        each.map(|(name, values)| (name, values.split_off(row)))
            .collect()
    }
}
