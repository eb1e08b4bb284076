//! Results in time.

use serde::{Deserialize, Serialize};

use super::optional::Optional;

/// Results at each of the times. Fluxes follow a start from uniform concentration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Transient {
    /// The times, rising.
    pub times: Vec<f64>,
    /// Of `solve`: the flux at unit concentration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flux: Option<Vec<f64>>,
    /// The same at the concentration given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<Vec<f64>>,
    /// The same in amperes, if electrons were given.
    #[serde(skip_serializing_if = "Option::is_none")]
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub escape_density: Option<Vec<f64>>,
    /// The chance of still being inside, from the start that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub survival_from_start: Option<Vec<f64>>,
    /// Of `lattice`: the flux per area of the plane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flux_per_area: Option<Vec<f64>>,
    /// The same in A/m², if electrons were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current_density: Option<Vec<f64>>,
    /// When the flux comes within 10% of the steady one. It is unknown outside the times.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub settling_time: Optional,
    /// By when half have left, or half of those that are ever captured have been. Likewise.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub median_time: Optional,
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

impl Transient {
    /// The times as `time`, and then each result that there is, by its name.
    pub fn columns(&self) -> Vec<(&'static str, &[f64])> {
        let results = [
            ("flux", &self.flux),
            ("rate", &self.rate),
            ("current", &self.current),
            ("captured_by", &self.captured_by),
            ("capture_density", &self.capture_density),
            ("survival", &self.survival),
            ("escape_density", &self.escape_density),
            ("survival_from_start", &self.survival_from_start),
            ("flux_per_area", &self.flux_per_area),
            ("current_density", &self.current_density),
        ];
        let present = results
            .into_iter()
            .filter_map(|(name, own)| Some((name, own.as_deref()?)));
        [("time", &self.times[..])]
            .into_iter()
            .chain(present)
            .collect()
    }

    /// Those columns as CSV.
    pub fn to_csv(&self) -> Vec<u8> {
        let (names, columns): (Vec<_>, Vec<_>) = self.columns().into_iter().unzip();
        let rows = columns.iter().map(|column| column.len()).min();
        crate::csv::table(&names, rows.unwrap_or(0), |row, text| {
            crate::csv::push_numbers(text, columns.iter().map(|column| column[row]))
        })
    }
}
