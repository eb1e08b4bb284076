//! Results by set of pores.

use serde::{Deserialize, Serialize};

/// Results for each of the pores' [sets](crate::Pores::sets), in the order of their names.
///
/// A flux is `Some(None)`, or null, where it applies but needs a diffusivity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sets {
    /// In order of first appearance.
    pub names: Vec<String>,
    /// The number of pores in each.
    pub pores: Vec<usize>,
    /// Each set's flux when all absorb.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flux: Option<Option<Vec<f64>>>,
    /// Its share of the total.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Vec<f64>>,
    /// Entry (k, l) is the flux into set k when set l is held one unit below the bulk, and the others
    /// at its level. Each is within the tolerance of the largest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conductance: Option<Option<Vec<Vec<f64>>>>,
    /// Entry (k, l) is the share of what set l generates that set k collects, when all others collect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub collection_efficiency: Option<Vec<Vec<f64>>>,
    /// The chance of ending in each set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture_probability: Option<Chances>,
    /// Of `escape`: the chance of leaving by each set, from the start that was given or else a uniform one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_probability: Option<Vec<f64>>,
}

/// The chance of ending in each set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Chances {
    /// From the source of `solve`.
    FromSource(Vec<f64>),
    /// For each set, from each of the points of `field`.
    FromPoints(Vec<Vec<f64>>),
}
