//! What a solve returns.

use std::fmt;
use std::time::Duration;

use crate::Method;

/// What a method computes, in the input's units and order, whatever the problem.
#[derive(Debug)]
pub(crate) struct Solution {
    /// ∫ q, for unit potential on the pores.
    pub(crate) flux: f64,
    pub(crate) pore_flux: Vec<f64>,
    /// Each pore's ∫ q for the potential of the source.
    pub(crate) hits: Option<Vec<f64>>,
    /// u = ∫ G q at the points.
    pub(crate) potentials: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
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
}

impl fmt::Display for Shortfall {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::ClosePair { first, second } if first == second => write!(
                formatter,
                "pore {} is too close to its own image to resolve. Ask for a larger tolerance",
                first + 1
            ),
            Self::ClosePair { first, second } => write!(
                formatter,
                "pores {} and {} are too close to resolve. Ask for a larger tolerance",
                first + 1,
                second + 1
            ),
            Self::Resolution { pore } => write!(
                formatter,
                "pore {} needs more than the highest degree. Ask for a larger tolerance",
                pore + 1
            ),
            Self::Rounding => formatter
                .write_str("rounding errors are larger than that. Ask for a larger tolerance"),
            Self::Iterations => formatter.write_str(
                "the iteration stalled. Ask for a larger tolerance, or the dense method",
            ),
            Self::Memory => formatter.write_str(
                "there is too little memory for the degrees that close pores need. Allow more memory, or ask for a larger tolerance",
            ),
            Self::FarSum => formatter.write_str(
                "the sum over distant pores cannot be made that accurate. Ask for a larger tolerance",
            ),
            Self::Quadrature { pore } => write!(
                formatter,
                "the integral over pore {} did not converge for a point close to it. Ask for a larger tolerance, or move the point",
                pore + 1
            ),
        }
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

/// The capture of particles by a plane or a sphere, from [`solve`](crate::solve).
#[derive(Clone, Debug)]
pub struct Capture {
    pub(crate) flux: f64,
    pub(crate) capacitance: f64,
    pub(crate) kappa: Option<f64>,
    pub(crate) pore_flux: Vec<f64>,
    pub(crate) hit_probability: Option<Vec<f64>>,
    pub(crate) capture_probability: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
}

impl Capture {
    /// The total flux J, a length. The capture rate is J × diffusivity × concentration.
    pub fn flux(&self) -> f64 {
        self.flux
    }

    /// J/2π on a plane, and J/4π on a sphere.
    pub fn capacitance(&self) -> f64 {
        self.capacitance
    }

    /// The uniform trapping rate that would give the sphere the same flux: J/(R(4πR − J)).
    ///
    /// `None` on a plane, and when J cannot be told from a perfect absorber's flux.
    pub fn kappa(&self) -> Option<f64> {
        self.kappa
    }

    /// Each pore's flux.
    pub fn pore_flux(&self) -> &[f64] {
        &self.pore_flux
    }

    /// The chance that a particle released at [the source](crate::Options::source) ends in each pore.
    pub fn hit_probability(&self) -> Option<&[f64]> {
        self.hit_probability.as_deref()
    }

    /// The chance that a particle is ever captured, from each of [the points](crate::Options::points).
    pub fn capture_probability(&self) -> &[f64] {
        &self.capture_probability
    }

    /// The accuracy and the cost.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}

/// The escape of particles from a sphere, from [`escape`](crate::escape).
#[derive(Clone, Debug)]
pub struct Escape {
    pub(crate) mean_time: f64,
    pub(crate) share: Vec<f64>,
    pub(crate) time_from_points: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
}

impl Escape {
    /// The mean time to escape from a uniformly random start, as an area. Divide by the diffusivity.
    pub fn mean_time(&self) -> f64 {
        self.mean_time
    }

    /// Each pore's share of those exits.
    pub fn share(&self) -> &[f64] {
        &self.share
    }

    /// The mean time from each of [the points](crate::Options::points).
    pub fn time_from_points(&self) -> &[f64] {
        &self.time_from_points
    }

    /// The accuracy and the cost.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}

/// The trapping of particles by a periodic plane, from [`lattice`](crate::lattice).
#[derive(Clone, Debug)]
pub struct Trapping {
    pub(crate) kappa: f64,
    pub(crate) pore_flux: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
}

impl Trapping {
    /// The rate κ in ∂c/∂z = κc, an inverse length. Multiply by the diffusivity.
    pub fn kappa(&self) -> f64 {
        self.kappa
    }

    /// Each pore's flux, when the far concentration extrapolates to 1 at the wall.
    pub fn pore_flux(&self) -> &[f64] {
        &self.pore_flux
    }

    /// The accuracy and the cost.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}
