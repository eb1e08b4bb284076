//! How accurate a result is: the digits that it deserves, and the end of its report.

use poreflux_assembly::{Diagnostics, Shortfall};

use super::SolverArgs;
use crate::error::Status;
use crate::output::Report;
use crate::readable::digits_for;
use poreflux_input::text::{counted, lines};
use poreflux_input::{Doubt, Input};

/// Each pore's value, and each point's, may be this many times less accurate than the total.
const LOCAL_ERROR: f64 = 100.0;

/// Without an error estimate, the report gives this many digits, and says that they may be wrong.
const UNCHECKED_DIGITS: usize = 6;

/// How many digits of a result deserve to be shown.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// For totals.
    pub digits: usize,
    /// The error of a local value, relative to its scale, if it is known.
    local_error: Option<f64>,
}

impl Accuracy {
    /// The digits of a probability, or of a time as a share of the mean time.
    pub fn local_digits(&self, share: f64) -> usize {
        let digits = self
            .local_error
            .map_or(self.digits, |error| digits_for(error / share));
        digits.min(self.digits)
    }
}

/// The most digits of a result that the liberties taken with the geometry leave.
pub fn trusted_digits(input: &Input) -> usize {
    input.doubt.as_ref().map_or(usize::MAX, Doubt::digits)
}

impl SolverArgs {
    /// The digits that the solver's error, and any change made to the geometry, leave.
    pub fn accuracy(&self, input: &Input, diagnostics: &Diagnostics) -> Accuracy {
        let error = diagnostics.error_estimate();
        // The tolerance is a promise and the estimate is not, so it earns one more digit at most.
        let promised = self
            .tolerance()
            .map_or(usize::MAX, |tol| digits_for(tol) + 1);
        let digits = error.map_or(UNCHECKED_DIGITS, digits_for).min(promised);
        Accuracy {
            digits: digits.min(trusted_digits(input)).max(1),
            local_error: error
                .map(|error| LOCAL_ERROR * error.max(self.tolerance().unwrap_or(0.0))),
        }
    }

    /// Ends a report with the method and the accuracy, and gives the exit status.
    pub fn conclude(
        &self,
        report: &mut Report,
        input: &Input,
        diagnostics: &Diagnostics,
    ) -> Status {
        report.key("tol", self.tolerance());
        report.key("degree", self.fixed_degree());
        report.key("error_estimate", diagnostics.error_estimate());
        report.key("converged", diagnostics.converged());
        report.key("method", diagnostics.method().to_string());
        report.key("unknowns", diagnostics.unknowns());
        report.key("iterations", diagnostics.iterations());
        for (phase, time) in diagnostics.phases() {
            tracing::info!("{phase}: {:.3} s", time.as_secs_f64());
        }

        let estimate = diagnostics
            .error_estimate()
            .map(|error| format!("{error:.0e}"));
        let total_is_good = |tol| {
            diagnostics
                .error_estimate()
                .is_some_and(|error| error <= tol)
        };
        let digits = counted(self.accuracy(input, diagnostics).digits, "digit");
        let verdict = match (&estimate, self.tolerance()) {
            (None, _) => "not estimated at a fixed degree, so the digits above may be wrong".into(),
            (Some(error), None) => format!("about {error}, relative"),
            (Some(error), Some(tol)) if diagnostics.converged() => {
                format!("about {error}, relative; within the tolerance of {tol:e}")
            }
            (Some(error), Some(tol)) if total_is_good(tol) => format!(
                "the total is good to {digits}, with an error of about {error}; for single pores the tolerance of {tol:e} was NOT reached"
            ),
            (Some(error), Some(tol)) => {
                format!("about {error}, relative; the tolerance of {tol:e} was NOT reached")
            }
        };
        report.paragraph();
        let solver_digits = diagnostics
            .error_estimate()
            .map_or(UNCHECKED_DIGITS, digits_for);
        match &input.doubt {
            Some(doubt) if trusted_digits(input) < solver_digits => {
                let digits = match trusted_digits(input) {
                    0 => "no digit can be trusted".into(),
                    digits => format!("{} at best", counted(digits, "digit")),
                };
                report.line("Accuracy", format!("{digits}, because {}", doubt.cause));
                report.line(
                    "Solver error",
                    format!("{verdict}. This is for the idealised geometry only"),
                );
            }
            _ => report.line("Solver error", verdict),
        }
        let degree = match self.fixed_degree() {
            Some(degree) => format!("degree {degree}"),
            None => format!("degree up to {}", diagnostics.max_degree()),
        };
        report.line(
            "Method",
            format!(
                "{}; {}, {degree}",
                diagnostics.method(),
                counted(diagnostics.unknowns(), "unknown")
            ),
        );

        if diagnostics.converged() {
            return Status::Done;
        }
        let cause = diagnostics
            .shortfall()
            .map_or(String::new(), |why| format!(": {}", shortfall(why, input)));
        let Some(tol) = self.tolerance() else {
            report.fall_short(format!("the solve at this degree did not converge{cause}"));
            return Status::Done;
        };
        let missed = format!("the tolerance of {tol:e} was not reached");
        report.fall_short(match estimate {
            Some(_) if total_is_good(tol) => {
                format!("the total is good to {digits}, but for single pores {missed}{cause}")
            }
            Some(error) => format!("{missed}, and the total's error is about {error}{cause}"),
            None => format!("{missed}{cause}"),
        });
        Status::ShortOfTolerance
    }
}

/// Why the tolerance was not reached, in terms of the file's lines.
pub fn shortfall(why: &Shortfall, input: &Input) -> String {
    let place = |pores: &[usize]| {
        let mut numbers: Vec<_> = pores
            .iter()
            .flat_map(|&pore| input.lines_of(pore))
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        if numbers.is_empty() {
            "in the lattice".into()
        } else {
            format!("on {} of {}", lines(&numbers), input.file)
        }
    };
    match *why {
        Shortfall::ClosePair { first, second, .. } if first == second => format!(
            "the pore {} is too close to its own image to resolve. Ask for a larger --tol, or widen the gap",
            place(&[first])
        ),
        Shortfall::ClosePair { first, second, .. } => format!(
            "the pores {} are too close to resolve. Ask for a larger --tol, or widen their gap",
            place(&[first, second])
        ),
        Shortfall::Resolution { pore, .. } => {
            format!(
                "the pore {} needs more than the highest degree. Ask for a larger --tol",
                place(&[pore])
            )
        }
        Shortfall::Quadrature { pore, .. } => format!(
            "the integral over the pore {} did not converge for a point close to it. Ask for a larger --tol, or move the point",
            place(&[pore])
        ),
        _ => why.to_string(),
    }
}
