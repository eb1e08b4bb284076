//! How many digits of a result hold, and why no more.

use poreflux_assembly::{Diagnostics, Shortfall};
use poreflux_input::{Doubt, Input};

use crate::readable::digits_for;

/// Each pore's value, and each point's, may be this many times less accurate than the total.
const LOCAL_ERROR: f64 = 100.0;

/// Without an error estimate, a report gives this many digits, and says that they may be wrong.
const UNCHECKED_DIGITS: usize = 6;

/// Closed forms are compared with each other, and differ in about this many digits at best.
const FORMULA_DIGITS: usize = 5;

/// How many digits of a result hold, and why no more. A report shows no others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The significant digits of the total: the flux, the mean time or κ. At 0, none can be trusted.
    pub digits: usize,
    /// What limits them.
    pub limit: Limit,
    /// Why the solver missed the tolerance, in the steady state or else in time. The result is then
    /// the best that was found. A fixed degree has no tolerance to miss.
    pub shortfall: Option<Shortfall>,
    /// The solver's error in a local value, if it is known: absolute in a probability, and relative to
    /// the mean in a pore's flux or a time from a point.
    pub local_error: Option<f64>,
    /// The most digits that the geometry leaves to any result.
    pub(crate) geometry_digits: usize,
}

/// What limits a result's digits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// The solver's estimated error, or the tolerance.
    Solver,
    /// Nothing that is known: at this fixed degree there is no estimate, and the digits may be wrong.
    Unchecked,
    /// A liberty taken with the geometry, such as a disc for an ellipse.
    Geometry(Doubt),
    /// The centres do not fix the sphere's radius, on which the result depends.
    OpenRadius,
    /// The results are closed forms, whose digits are their own and not the problem's.
    Formula,
    /// The true flux through an envelope lies anywhere between two bounds.
    Bounds,
    /// An envelope's two faces are taken to lie on one sphere.
    Wall,
    /// The errors in the inputs, as they were given.
    Uncertainty,
}

fn geometry_digits(input: &Input) -> usize {
    input.doubt.as_ref().map_or(usize::MAX, Doubt::digits)
}

impl Verdict {
    pub(crate) fn of_solve(input: &Input, tolerance: Option<f64>, solved: &Diagnostics) -> Self {
        let error = solved.error_estimate();
        let solver_digits = error.map_or(UNCHECKED_DIGITS, digits_for);
        // The tolerance is a promise and the estimate is not, so it earns one more digit at most.
        let promised = tolerance.map_or(usize::MAX, |tolerance| digits_for(tolerance) + 1);
        let geometry_digits = geometry_digits(input);
        Self {
            digits: solver_digits.min(promised).min(geometry_digits),
            limit: match (&input.doubt, error) {
                (Some(doubt), _) if geometry_digits < solver_digits => {
                    Limit::Geometry(doubt.clone())
                }
                (_, Some(_)) => Limit::Solver,
                (_, None) => Limit::Unchecked,
            },
            shortfall: tolerance.and(solved.shortfall().copied()),
            geometry_digits,
            local_error: error.map(|error| LOCAL_ERROR * error.max(tolerance.unwrap_or(0.0))),
        }
    }

    /// Of a voltammogram's largest current, or of each impedance.
    pub(crate) fn of_model(
        input: &Input,
        tolerance: f64,
        error: f64,
        shortfall: Option<Shortfall>,
    ) -> Self {
        let solver_digits = digits_for(error).min(digits_for(tolerance) + 1);
        let geometry_digits = geometry_digits(input);
        let doubt = input
            .doubt
            .clone()
            .filter(|_| geometry_digits < solver_digits);
        Self {
            digits: solver_digits.min(geometry_digits),
            limit: doubt.map_or(Limit::Solver, Limit::Geometry),
            shortfall,
            geometry_digits,
            local_error: None,
        }
    }

    pub(crate) fn of_formulas(input: Option<&Input>) -> Self {
        let geometry_digits = input.map_or(usize::MAX, geometry_digits);
        let doubt = input.and_then(|input| input.doubt.clone());
        Self {
            digits: FORMULA_DIGITS.min(geometry_digits),
            limit: doubt
                .filter(|_| geometry_digits < FORMULA_DIGITS)
                .map_or(Limit::Formula, Limit::Geometry),
            shortfall: None,
            geometry_digits,
            local_error: None,
        }
    }

    /// The same for a result that depends on a radius which is not known.
    pub(crate) fn without_radius(self) -> Self {
        Self {
            digits: 0,
            limit: Limit::OpenRadius,
            geometry_digits: 0,
            ..self
        }
    }

    fn limit_to(&mut self, digits: usize, limit: Limit) {
        if digits < self.digits {
            (self.digits, self.limit) = (digits, limit);
        }
        self.geometry_digits = self.geometry_digits.min(digits);
    }

    /// For a result whose two bounds are this share apart.
    pub(crate) fn limit_to_bounds(&mut self, gap: f64) {
        self.limit_to(digits_for(gap), Limit::Bounds);
    }

    /// For a flux that the wall's thickness could change by this share.
    pub(crate) fn limit_to_wall(&mut self, effect: f64) {
        self.limit_to(digits_for(effect), Limit::Wall);
    }

    /// For a result whose range reaches this share to either side. Its last digit is the first that is unsure.
    pub(crate) fn limit_to_range(&mut self, half_width: f64) {
        self.limit_to(digits_for(0.1 * half_width), Limit::Uncertainty);
    }

    /// Whether every tolerance was met.
    pub fn meets_tolerance(&self) -> bool {
        self.shortfall.is_none()
    }

    /// The digits to show: one, even if none holds, and beside a range the two that its ends have.
    pub(crate) fn shown_digits(&self) -> usize {
        self.digits
            .max(1 + usize::from(self.limit == Limit::Uncertainty))
    }

    /// Those of a probability, or of a time as a share of the mean time.
    pub(crate) fn local_digits(&self, share: f64) -> usize {
        let digits = self.local_error.map(|error| digits_for(error / share));
        digits.unwrap_or(usize::MAX).min(self.shown_digits())
    }
}
