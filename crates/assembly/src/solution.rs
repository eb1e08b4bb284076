//! What a method computes, and how well.

use std::fmt;
use std::time::Duration;

use crate::{Method, SolveError};

/// What a method computes, in the input's units and order, whatever the problem.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// ∫ q, for unit potential on the pores.
    pub(crate) flux: f64,
    pub(crate) pore_flux: Vec<f64>,
    /// Each pore's ∫ q for the potential of each source.
    pub(crate) hits: Vec<Vec<f64>>,
    /// u = ∫ G q at the points.
    pub(crate) potentials: Vec<f64>,
    /// For each potential that was imposed besides.
    pub(crate) responses: Vec<Response>,
    /// The largest estimated error on a pore or at a point, over what it is allowed.
    pub(crate) local_error_ratio: f64,
    pub(crate) diagnostics: Diagnostics,
}

/// What an imposed potential draws.
#[derive(Clone, Debug)]
pub(crate) struct Response {
    /// Its density, integrated against the unit potential and each imposed one up to itself.
    pub(crate) conductances: Vec<f64>,
    pub(crate) pore_flux: Vec<f64>,
    pub(crate) potentials: Vec<f64>,
}

impl Solution {
    /// Lets no result through that is not a number.
    pub(crate) fn checked(self) -> Result<Self, SolveError> {
        let values = self
            .pore_flux
            .iter()
            .chain(self.hits.iter().flatten())
            .chain(&self.potentials)
            .chain(self.responses.iter().flat_map(|own| {
                [&own.conductances, &own.pore_flux, &own.potentials]
                    .into_iter()
                    .flatten()
            }))
            .chain(&self.diagnostics.error_estimate);
        let is_sound = values.chain([&self.flux]).all(|value| value.is_finite()) && self.flux > 0.0;
        is_sound.then_some(self).ok_or(SolveError::Breakdown)
    }
}

/// Why a tolerance was not reached. Pores are given by their place in the input, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// Two pores are too close for the highest degree. They are the same pore if it is close to
    /// its own periodic image.
    #[non_exhaustive]
    ClosePair {
        /// One pore.
        first: usize,
        /// The other.
        second: usize,
    },
    /// A pore needs more than the highest degree.
    #[non_exhaustive]
    Resolution {
        /// The pore.
        pore: usize,
    },
    /// The tolerance is below the rounding error.
    Rounding,
    /// The linear solve stopped before it converged.
    Iterations,
    /// The degrees that the pores need would not fit in memory. With more, the same solve does better.
    Memory,
    /// The sum over distant pores cannot be made that accurate.
    FarSum,
    /// The integral over a pore, for a point close to it, did not converge.
    #[non_exhaustive]
    Quadrature {
        /// The pore.
        pore: usize,
    },
    /// The electrodes' reduced model cannot be made that accurate.
    Reduction,
}

impl Shortfall {
    /// The cause and the way out, in which the tolerance is called `tolerance`.
    #[doc(hidden)]
    pub fn worded(&self, tolerance: &str) -> String {
        let larger = format!("for a larger {tolerance}");
        match *self {
            Self::ClosePair { first, second } if first == second => format!(
                "pore {} is too close to its own image to resolve. Ask {larger}",
                first + 1
            ),
            Self::ClosePair { first, second } => format!(
                "pores {} and {} are too close to resolve. Ask {larger}",
                first + 1,
                second + 1
            ),
            Self::Resolution { pore } => {
                format!(
                    "pore {} needs more than the highest degree. Ask {larger}",
                    pore + 1
                )
            }
            Self::Rounding => format!("rounding errors are larger than that. Ask {larger}"),
            Self::Iterations => format!("the iteration stalled. Ask {larger}, or the dense method"),
            Self::Memory => format!(
                "there is too little memory for the degrees that close pores need. Allow more memory, or ask {larger}"
            ),
            Self::Reduction => {
                format!("the electrodes' reduced model cannot be made that accurate. Ask {larger}")
            }
            Self::FarSum => {
                format!("the sum over distant pores cannot be made that accurate. Ask {larger}")
            }
            Self::Quadrature { pore } => format!(
                "the integral over pore {} did not converge for a point close to it. Ask {larger}, or move the point",
                pore + 1
            ),
        }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded("tolerance"))
    }
}

/// How accurate a result is, and what it cost.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    pub(crate) error_estimate: Option<f64>,
    pub(crate) shortfall: Option<Shortfall>,
    pub(crate) method: Method,
    pub(crate) unknowns: usize,
    pub(crate) max_degree: usize,
    pub(crate) iterations: usize,
    pub(crate) kernel_evaluations: u64,
    pub(crate) phases: Vec<(&'static str, Duration)>,
}

impl Diagnostics {
    /// Whether the result meets the tolerance. At a fixed degree, whether the sums and the linear solve converged.
    pub fn converged(&self) -> bool {
        self.shortfall.is_none()
    }

    /// The estimated relative error of the total. There may be none at a fixed degree.
    pub fn error_estimate(&self) -> Option<f64> {
        self.error_estimate
    }

    /// Why the result did not converge.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref()
    }

    /// The method used, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// The size of the linear system.
    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// The highest degree on any pore.
    pub fn max_degree(&self) -> usize {
        self.max_degree
    }

    /// The steps that the iterative solver took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// A count of the interactions computed: a measure of work that does not depend on the machine.
    pub fn kernel_evaluations(&self) -> u64 {
        self.kernel_evaluations
    }

    /// The time of each phase. The names are for people, and may change between releases.
    pub fn phases(&self) -> &[(&'static str, Duration)] {
        &self.phases
    }
}
