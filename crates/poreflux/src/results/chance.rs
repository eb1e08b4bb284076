//! The main result against chance, and its range. That result is the flux, the mean escape time or κ.
//!
//! With units, values need a diffusivity.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::settings::Source;

/// The main result for the same pores at random places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shuffled {
    /// The number of layouts.
    pub count: usize,
    /// Their mean.
    pub mean: Option<f64>,
    /// Their standard deviation.
    pub sd: Option<f64>,
    /// The share of them whose result is below the measured one.
    pub rank: f64,
    /// The measured result over their mean.
    pub ratio: f64,
    /// Their seed.
    pub seed: u64,
    /// On a plane, the left, right, bottom and top of where their centres lay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<[f64; 4]>,
    /// Each one's result, over the measured one.
    #[serde(skip)]
    pub ratios: Vec<f64>,
    /// The standard deviation of those.
    #[serde(skip)]
    pub(crate) deviation: f64,
    /// Whether all equal the measured one, within their errors.
    #[serde(skip)]
    pub(crate) is_indifferent: bool,
    #[serde(skip)]
    pub(crate) is_region_estimated: bool,
    #[serde(skip)]
    pub(crate) min_distance: f64,
}

/// The 2.5%, 50% and 97.5% points of a result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// The first.
    pub low: Option<f64>,
    /// The second.
    pub median: Option<f64>,
    /// The third.
    pub high: Option<f64>,
    /// The three, over the result for the inputs as they were given.
    #[serde(skip)]
    pub(crate) ratios: [f64; 3],
}

impl Interval {
    pub(crate) fn new(ratios: [f64; 3], result: Option<f64>) -> Self {
        let [low, median, high] = ratios.map(|ratio| result.map(|own| own * ratio));
        Self {
            low,
            median,
            high,
            ratios,
        }
    }

    /// The mean relative distance from that result to the farthest points on either side. Missed pores lie all on one.
    pub(crate) fn half_width(&self) -> f64 {
        0.5 * (self.ratios[2].max(1.0) - self.ratios[0].min(1.0))
    }
}

/// The main result's range under the errors in its inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// Under all of them together.
    #[serde(flatten)]
    pub range: Interval,
    /// Under each alone, from the one that matters most.
    pub(crate) sources: IndexMap<String, Interval>,
    /// That of an envelope's exchange time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exchange_time: Option<Interval>,
    /// That of the current.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<Interval>,
    /// The number of draws. One factor alone needs only its range's two ends.
    pub trials: usize,
    /// The pores that were shrunk since a draw made them overlap, in all those draws.
    pub shrunk: usize,
    /// Their seed.
    pub seed: u64,
    #[serde(skip)]
    pub(crate) is_exact: bool,
    /// Each source with its size: a share, or a position's deviation.
    #[serde(skip)]
    pub(crate) spreads: Vec<(Source, f64)>,
}

impl Uncertainty {
    /// The range under each source alone, by its name, from the one that matters most.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Interval)> {
        self.sources
            .iter()
            .map(|(name, range)| (name.as_str(), *range))
    }
}

/// How many of some ratios fall in each of `bins` equal parts of a range that holds them and 1, and that range.
pub(crate) fn histogram(ratios: &[f64], bins: usize) -> (Vec<usize>, [f64; 2]) {
    let (low, high) = crate::readable::range(ratios);
    let [low, high] = [low.min(1.0), high.max(1.0)];
    let mut counts = vec![0; bins];
    ratios
        .iter()
        .for_each(|ratio| counts[bin(*ratio, [low, high], bins)] += 1);
    (counts, [low, high])
}

pub(crate) fn bin(ratio: f64, [low, high]: [f64; 2], bins: usize) -> usize {
    (((ratio - low) / (high - low) * bins as f64) as usize).min(bins - 1)
}
