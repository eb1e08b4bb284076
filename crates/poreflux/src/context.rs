//! What a result's text, tables and pictures need besides the result.

use poreflux_input::Kinds;

use crate::physics::Physics;
use crate::pores::{Points, Pores};
use crate::verdict::Verdict;

#[derive(Clone, Debug)]
pub struct Context {
    /// `None` for pores that have no positions.
    pub(crate) pores: Option<Pores>,
    pub(crate) points: Option<Points>,
    pub(crate) physics: Physics,
    pub(crate) kinds: Kinds,
    pub(crate) verdict: Verdict,
    /// Whether the command gives a range, and none was asked for.
    pub(crate) could_take_uncertainty: bool,
}

impl Context {
    pub(crate) fn is_membrane(&self) -> bool {
        self.kinds.thickness.is_some()
    }
}

/// The membrane's thickness: one for each pore, one for all, or none.
pub(crate) fn thicknesses(kinds: &Kinds) -> &[f64] {
    match &kinds.thicknesses[..] {
        [] => kinds.thickness.as_slice(),
        each => each,
    }
}
