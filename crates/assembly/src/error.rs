//! Why a solve gives no result.

use poreflux_kernels::RingError;

use crate::Method;

/// Why a solve gives no result. Missing the tolerance is not an error: see
/// [`Diagnostics::shortfall`](crate::Diagnostics::shortfall).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The tolerance is not between 0 and 1.
    #[error("a tolerance of {tolerance:e} has no meaning. Give one between 0 and 1, such as 1e-8")]
    #[non_exhaustive]
    BadTolerance {
        /// The tolerance asked for.
        tolerance: f64,
    },
    /// The degree is above the method's highest.
    #[error("degree {degree} is too high for this method. Give at most {highest}")]
    #[non_exhaustive]
    BadDegree {
        /// The degree asked for.
        degree: usize,
        /// The highest that the method takes.
        highest: usize,
    },
    /// The problem is not posed on the pores' surface.
    #[error("`{problem}` needs pores on {needs}")]
    #[non_exhaustive]
    WrongSurface {
        /// The function that was called.
        problem: &'static str,
        /// The surfaces that it takes.
        needs: &'static str,
    },
    /// An option asks for something that the problem does not have.
    #[error("`{problem}` has no use for `{option}`. Leave it out")]
    #[non_exhaustive]
    UnusedOption {
        /// The function that was called.
        problem: &'static str,
        /// The option's name.
        option: &'static str,
    },
    /// There are more pores than [`MAX_PORES`](crate::MAX_PORES), or than
    /// [`MAX_CELL_PORES`](crate::MAX_CELL_PORES) in a periodic cell.
    #[error(
        "{count} pores are more than the {most} that this problem takes. Use a smaller sample, or a closed-form estimate"
    )]
    #[non_exhaustive]
    TooManyPores {
        /// The number of pores.
        count: usize,
        /// The limit.
        most: usize,
    },
    /// A coordinate of a point is not a number, or is too large to compute with.
    #[error("point {} must have finite coordinates, at most 1e50 in size", index + 1)]
    #[non_exhaustive]
    BadPoint {
        /// The point's place in the list, from 0.
        index: usize,
    },
    /// A coordinate of the source is not a number, or is too large to compute with.
    #[error("the source must have finite coordinates, at most 1e50 in size")]
    BadSource,
    /// A point is on the side of the surface where no particle is.
    #[error("point {} is behind the surface. Move it to the particles' side", index + 1)]
    #[non_exhaustive]
    PointBehindSurface {
        /// The point's place in the list, from 0.
        index: usize,
    },
    /// The source is on the side of the surface where no particle is.
    #[error("the source is behind the surface. Put it above the plane or outside the sphere")]
    SourceBehindSurface,
    /// The solve would not fit in memory, and was refused before allocating it.
    #[error(
        "the {method} method needs {} of memory here, and {} is available. {}",
        size(*needed), size(*available), smaller(*method)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The bytes needed.
        needed: u64,
        /// The bytes allowed.
        available: u64,
        /// The method that needs them.
        method: Method,
    },
    /// The periodic cell is too long and thin for the Ewald sums.
    #[error("the cell is over 1e8 times as long as it is wide. Give one with sides more alike")]
    CellTooNarrow,
    /// [`Method::Paper`] does not serve this problem.
    #[error("the paper's scheme {0}")]
    Paper(PaperLimit),
    /// The arithmetic failed: a matrix was singular, or a result was not finite.
    #[error(
        "the computation broke down, so there is no result. Try another method or tolerance, and please report the input"
    )]
    Breakdown,
    /// The solve was ended through its [`Cancellation`](crate::Cancellation).
    #[error("the solve was cancelled")]
    Cancelled,
    /// A reactivity is not above 0, a depth is negative, or either is beyond all reason.
    #[error("{}", bad_pore(option, *index))]
    #[non_exhaustive]
    BadPore {
        /// The option's name.
        option: &'static str,
        /// The pore's place in the input, from 0, if each has its own value.
        index: Option<usize>,
    },
    /// An option has neither one value nor one for each pore.
    #[error("the {option} has {given} values, for {pores} pores. Give one, or one for each")]
    #[non_exhaustive]
    WrongCount {
        /// The option's name.
        option: &'static str,
        /// The number of its values.
        given: usize,
        /// The number of pores.
        pores: usize,
    },
    /// A thickness does not go with the surface, or with the other options.
    #[error("a thickness makes the surface a membrane, so {reason}")]
    #[non_exhaustive]
    BadMembrane {
        /// What stands against it, and the way out.
        reason: &'static str,
    },
    /// The decay rate is negative, not a number, or above [`MAX_DECAY`](crate::MAX_DECAY).
    #[error(
        "the decay rate must be zero or more, and at most 1e7 D/a² for the largest pore's radius a. Check its unit"
    )]
    BadDecayRate,
    /// There is no time, or there are more than [`MAX_TIMES`](crate::MAX_TIMES).
    #[error(
        "{count} times were given. Give from 1 to 10,000; the curves are smooth, so ten to a decade draw them"
    )]
    #[non_exhaustive]
    TimeCount {
        /// The number of times.
        count: usize,
    },
    /// A time is not above zero, or not finite.
    #[error("time {} must be above zero and finite", index + 1)]
    #[non_exhaustive]
    BadTime {
        /// Its place in the list, from 0.
        index: usize,
    },
    /// A time is before [`EARLIEST_TIME`](crate::EARLIEST_TIME).
    #[error("time {} is before 1e-4 a²/D for the largest pore's radius a, where the accuracy is not known. Start at {earliest:.3e} or later", index + 1)]
    #[non_exhaustive]
    EarlyTime {
        /// Its place in the list, from 0.
        index: usize,
        /// The earliest time that these pores take.
        earliest: f64,
    },
    /// Times, a decay rate, sets or a gradient were given with something that they do not go with.
    #[error("the {option} cannot be combined with the {other}. Leave out one of them")]
    #[non_exhaustive]
    NotInTime {
        /// Which of those.
        option: &'static str,
        /// What stands against it.
        other: &'static str,
    },

    /// Something that serves only discs was asked of ellipses.
    #[error("ellipses cannot be combined with {other}. Leave that out, or give discs")]
    #[non_exhaustive]
    NotForEllipses {
        /// What was asked for.
        other: &'static str,
    },
    /// A scan or a spectrum is beyond all reason for these electrodes.
    #[error(
        "the time scales must lie between 1e-16 and 1e20 a²/D for the largest radius a. Check the units"
    )]
    TimeScale,
    /// The sets are too many, or one of them is empty.
    #[error(
        "the sets must be numbered from 0 without a gap, and there may be at most {}",
        crate::MAX_SETS
    )]
    BadSets,
    /// A gradient is not finite, or leaves a plane.
    #[error("a gradient must be finite, and on a plane it must lie along that")]
    BadGradient,
    /// A gradient is so steep that the concentration on a pore is below zero.
    #[error("the gradient makes the concentration on pore {} negative. Give a smaller one", index + 1)]
    #[non_exhaustive]
    NegativeConcentration {
        /// The pore, from 0.
        index: usize,
    },
}

/// What [`Method::Paper`] cannot do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PaperLimit {
    /// The radii differ.
    #[error("serves equal radii only, and these differ. Use the default method")]
    UnequalRadii,
    /// The surface is periodic.
    #[error("does not serve periodic planes. Use the default method")]
    Periodic,
    /// A source or points were given.
    #[error("gives no values from a source or at points. Use the default method")]
    Points,
    /// A tolerance was given, and no degree.
    #[error("works at a fixed degree, and cannot promise a tolerance. Give a degree instead")]
    Tolerance,
    /// The pores have a finite reactivity, a depth or a thickness.
    #[error(
        "serves flat absorbing pores only, so it takes no reactivity, depth or thickness. Use the default method"
    )]
    RealPores,
}

impl From<RingError> for SolveError {
    fn from(error: RingError) -> Self {
        tracing::error!(%error, "a ring kernel has no value");
        Self::Breakdown
    }
}

impl SolveError {
    /// Whether the pores or the options are at fault, as they are unless it broke down or was cancelled.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Breakdown | Self::Cancelled)
    }
}

fn bad_pore(option: &str, index: Option<usize>) -> String {
    let whose = index.map_or(String::new(), |index| format!(" of pore {}", index + 1));
    let rule = match option {
        "reactivity" => {
            "above zero, with Ka/D at least 1e-30. A pore that does not react is no pore: leave it out"
        }
        _ => "zero or more, and at most 1e30 radii",
    };
    format!("the {option}{whose} must be {rule}")
}

fn size(bytes: u64) -> String {
    let bytes = bytes as f64;
    let larger = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match larger.into_iter().find(|&(unit, _)| bytes >= unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes / unit),
        None => format!("{bytes} B"),
    }
}

fn smaller(method: Method) -> &'static str {
    match method {
        Method::Dense => "Use the iterative method, which stores no matrix",
        Method::Paper => "Lower the degree, or use the default method",
        Method::Auto | Method::Iterative => {
            "Ask for a larger tolerance or a lower degree, or allow more memory"
        }
    }
}
