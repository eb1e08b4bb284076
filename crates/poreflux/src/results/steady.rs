//! The result of each problem.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::chance::{Shuffled, Uncertainty};
use super::common::{Conditions, Convergence};
use super::electrodes::{Spectrum, Voltammogram};
use super::optional::Optional;
use super::sets::Sets;
use super::transient::Transient;
use crate::grid::Grid;

/// The total capture by a plane or a sphere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Total {
    /// The capture rate at unit concentration, in m³/s. With units, it needs a diffusivity.
    pub flux: Option<f64>,
    /// The flux over 2πD on a plane, or over 4πD on a sphere.
    pub capacitance: f64,
    /// The capture rate at the concentration given, in molecules/s.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub rate: Optional,
    /// With units: the flux as a rate constant, in 1/(M·s).
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub rate_constant_per_molar_second: Optional,
    /// On a sphere: the flux over a perfect absorber's.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub absorber_share: Optional,
    /// On a sphere: the uniform trapping rate that would give the same flux, in m/s.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub kappa: Optional,
}

/// What [`solve`](crate::Problem::solve) gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Capture {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The total, in each of its forms.
    #[serde(flatten)]
    pub total: Total,
    /// The limiting current in amperes, if electrons were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<f64>,
    /// Of an envelope: the sphere's volume over the flux, in seconds. The true time is a little shorter.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub exchange_time: Optional,
    /// Of an envelope, whose flux is a lower bound: an upper one, without any gradient.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub flux_at_most: Optional,
    /// The concentration's relative gradient, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gradient: Option<[f64; 3]>,
    /// The chance that a particle from the source is captured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture_probability: Option<f64>,
    /// The solve.
    #[serde(flatten)]
    pub convergence: Convergence,
    /// The results in time, if times were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transient: Option<Transient>,
    /// The results by set, if the pores have sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<Sets>,
    /// The main result for the same pores at random places, if shuffles were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shuffled: Option<Shuffled>,
    /// Its range, if errors in the inputs were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
    /// Each pore's flux. With units, it needs a diffusivity.
    #[serde(skip)]
    pub pore_flux: Option<Vec<f64>>,
    /// Each pore's share of the flux.
    #[serde(skip)]
    pub share: Vec<f64>,
    /// The chance that a particle from the source ends in each pore.
    #[serde(skip)]
    pub hit_probability: Option<Vec<f64>>,
    /// The flux over that without the gradient.
    #[serde(skip)]
    pub(crate) gain: f64,
    /// How far an envelope's upper bound lies above its flux, as a share of that.
    #[serde(skip)]
    pub(crate) bounds_gap: Option<f64>,
    /// The share of the sphere that the inner half of an envelope's wall would take.
    #[serde(skip)]
    pub(crate) lost_volume: f64,
    #[serde(skip)]
    pub(crate) comparisons: Vec<Comparison>,
    #[serde(skip)]
    pub(crate) cost: Option<Cost>,
}

/// What [`escape`](crate::Problem::escape) gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Escape {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// From a uniformly random start, in seconds. With units, it needs a diffusivity.
    pub mean_escape_time: Option<f64>,
    /// From the start that was given.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub mean_escape_time_from_start: Optional,
    /// With a depth: the mean time inside the channels, which those leave out and the curves in time include.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub time_in_channels: Optional,
    /// The solve.
    #[serde(flatten)]
    pub convergence: Convergence,
    /// The results in time, if times were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transient: Option<Transient>,
    /// The results by set, if the pores have sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<Sets>,
    /// The main result for the same pores at random places, if shuffles were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shuffled: Option<Shuffled>,
    /// Its range, if errors in the inputs were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
    /// Each pore's share of the exits.
    #[serde(skip)]
    pub share: Vec<f64>,
    /// The mean time, times the diffusivity.
    #[serde(skip)]
    pub(crate) mean_area: f64,
    /// The time in the channels, which is not counted, over the mean time.
    #[serde(skip)]
    pub(crate) in_channels: Option<f64>,
    #[serde(skip)]
    pub(crate) cost: Option<Cost>,
}

/// What [`lattice`](crate::Problem::lattice) gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trapping {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The trapping rate κ in D ∂c/∂z = κc, in m/s. With units, it needs a diffusivity.
    pub kappa: Option<f64>,
    /// D/κ.
    pub trapping_length: f64,
    /// The capture rate at the concentration given, in molecules/(m²·s).
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub rate_per_area: Optional,
    /// Of a membrane with units: in mol/(m²·s), for a gas at 25 °C and 101.325 kPa.
    #[serde(default, skip_serializing_if = "Optional::is_absent")]
    pub molar_conductance: Optional,
    /// κ by the closed form for pores that are alone.
    pub kappa_formula: Option<f64>,
    /// The solve.
    #[serde(flatten)]
    pub convergence: Convergence,
    /// The results in time, if times were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transient: Option<Transient>,
    /// The main result for the same pores at random places, if shuffles were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shuffled: Option<Shuffled>,
    /// Its range, if errors in the inputs were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
    /// Each pore's flux. With units, it needs a diffusivity.
    #[serde(skip)]
    pub pore_flux: Option<Vec<f64>>,
    /// Each pore's share of the flux.
    #[serde(skip)]
    pub share: Vec<f64>,
    #[serde(skip)]
    pub(crate) comparisons: Vec<Comparison>,
    #[serde(skip)]
    pub(crate) cost: Option<Cost>,
}

/// What [`field`](crate::Problem::field) gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The total, in each of its forms.
    #[serde(flatten)]
    pub total: Total,
    /// The solve.
    #[serde(flatten)]
    pub convergence: Convergence,
    /// The chance of capture from each of the points, if any were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture_probability: Option<Vec<f64>>,
    /// The results by set, if the pores have sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<Sets>,
    /// The slice, and at its points that chance and then each set's part of it.
    #[serde(skip)]
    pub(crate) slice: Option<(Grid, Vec<Vec<f64>>)>,
    /// Whether the tolerance was chosen for a picture.
    #[serde(skip)]
    pub(crate) is_for_the_eye: bool,
}

/// What [`estimate`](crate::Problem::estimate) gives, by the formulas' names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimates {
    /// The problem.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// Each formula's flux. With units, it needs a diffusivity.
    pub estimates: ByFormula<Option<f64>>,
    /// The same as lengths.
    pub capacitances: ByFormula<f64>,
    /// The same at the concentration given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rates: Option<ByFormula<Option<f64>>>,
    /// In the same order.
    #[serde(skip)]
    pub(crate) formulas: Vec<Formula>,
    /// That of pores which have no positions.
    #[serde(skip)]
    pub(crate) radius: Option<f64>,
}

/// A value for each closed form, by its name. It serialises as a map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ByFormula<T>(pub(crate) IndexMap<String, T>);

impl<T: Copy> ByFormula<T> {
    /// That of a formula such as `berg_purcell`, if it applies.
    pub fn get(&self, name: &str) -> Option<T> {
        self.0.get(name).copied()
    }

    /// Each name and value, in the report's order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, T)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }
}

/// The result of any problem, for a program that [chooses it at run time](crate::Problem::run).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for each solve")]
pub enum Answer {
    /// Of `solve`.
    Capture(Capture),
    /// Of `escape`.
    Escape(Escape),
    /// Of `lattice`.
    Trapping(Trapping),
    /// Of `field`.
    Field(Field),
    /// Of `estimate`.
    Estimates(Estimates),
    /// Of `voltammetry`.
    Voltammogram(Voltammogram),
    /// Of `impedance`.
    Spectrum(Spectrum),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Formula {
    pub title: &'static str,
    pub is_in_range: bool,
}

/// The formula in common use for these pores, against the solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub name: &'static str,
    /// How it was applied, if that needs saying.
    pub reading: Option<&'static str>,
    /// Its flux over the solve's.
    pub ratio: f64,
}

/// What reactivity, depth or thickness costs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cost {
    /// Flat absorbing pores, or holes in a thin sheet, pass this many times the flux.
    Factor(f64),
    /// They could not be solved, for this reason.
    Unknown(String),
}
