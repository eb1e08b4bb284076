//! The galerkin scheme.

use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;

use crate::results::Solution;
use crate::{Options, SolveError};

pub(crate) fn solve(_: &PoreSet, _: Green, _: &Options) -> Result<Solution, SolveError> {
    Err(SolveError::Breakdown)
}
