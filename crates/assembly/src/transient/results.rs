//! What a solve in time returns. Each list has a value for each time, in the order given.

use super::curves::Curves;
use super::weights::Form;
use crate::Shortfall;

/// The times of some results, and their accuracy.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(super) curves: Curves,
    pub(super) error_estimate: f64,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) solves: usize,
}

impl Curve {
    /// The [times](crate::Options::times).
    pub fn times(&self) -> &[f64] {
        &self.curves.times
    }

    /// Whether the results meet the [tolerance in time](crate::Options::time_tolerance).
    pub fn converged(&self) -> bool {
        self.shortfall.is_none()
    }

    /// The largest estimated error: relative in a total flux, and absolute in a probability.
    pub fn error_estimate(&self) -> f64 {
        self.error_estimate
    }

    /// Why the results did not converge.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref()
    }

    /// The number of steady solves that they took.
    pub fn solves(&self) -> usize {
        self.solves
    }

    fn pore_flux(&self, pore: usize) -> Option<Vec<f64>> {
        (pore < self.curves.steady.pore_flux.len()).then(|| {
            self.curves
                .values(Form::Flux, |solved| solved.pore_flux[pore])
        })
    }

    fn has_chance(&self, which: usize) -> bool {
        which < self.curves.steady.chances.len()
    }

    fn chance(&self, which: usize, rises: bool) -> Option<Vec<f64>> {
        self.has_chance(which)
            .then(|| self.curves.chance(which, rises))
    }
}

/// Capture in time, from [`Capture::transient`](crate::Capture::transient).
#[derive(Clone, Debug)]
pub struct CaptureCurve(pub(crate) Curve);

impl CaptureCurve {
    /// The flux has settled when it is this many times the steady one.
    #[doc(hidden)]
    pub const SETTLED: f64 = 1.1;

    /// A median is given where the chance of capture is this many times its error.
    #[doc(hidden)]
    pub const LEAST_FOR_MEDIAN: f64 = 100.0;

    /// The times and the accuracy.
    pub fn curve(&self) -> &Curve {
        &self.0
    }

    /// The total flux, after a start from concentration 1 everywhere.
    pub fn flux(&self) -> Vec<f64> {
        self.0.curves.values(Form::Flux, |solved| solved.flux)
    }

    /// One pore's flux. `None` if there is no such pore.
    pub fn pore_flux(&self, pore: usize) -> Option<Vec<f64>> {
        self.0.pore_flux(pore)
    }

    /// When the flux comes within 10% of the steady one. `None` unless that is within the times.
    pub fn settling_time(&self) -> Option<f64> {
        self.0.curves.crossing(
            Form::Flux,
            |solved| solved.flux,
            Self::SETTLED * self.0.curves.steady.flux,
        )
    }

    /// The chance that a particle from [the source](crate::Options::source) has been captured by each time.
    pub fn captured_by(&self) -> Option<Vec<f64>> {
        self.0.chance(0, true)
    }

    /// One pore's part of that. `None` without a source, or if there is no such pore.
    pub fn pore_captured_by(&self, pore: usize) -> Option<Vec<f64>> {
        self.0.chance(pore.checked_add(1)?, true)
    }

    /// The derivative of [`captured_by`](Self::captured_by).
    pub fn capture_density(&self) -> Option<Vec<f64>> {
        self.0.has_chance(0).then(|| self.0.curves.density(0, true))
    }

    /// By when half of the particles that are ever captured have been. `None` unless that is within
    /// the times, and the chance of capture is a hundred times its error.
    pub fn median_time(&self) -> Option<f64> {
        let ever = self
            .0
            .curves
            .steady
            .chances
            .first()
            .filter(|&&ever| ever > Self::LEAST_FOR_MEDIAN * self.0.error_estimate)?;
        self.0
            .curves
            .crossing(Form::Probability, |solved| solved.chances[0], 0.5 * ever)
    }
}

/// Escape in time, from [`Escape::transient`](crate::Escape::transient).
#[derive(Clone, Debug)]
pub struct EscapeCurve(pub(crate) Curve);

impl EscapeCurve {
    /// The times and the accuracy.
    pub fn curve(&self) -> &Curve {
        &self.0
    }

    /// The chance of still being inside, from a uniformly random start.
    pub fn survival(&self) -> Vec<f64> {
        self.0.curves.chance(0, false)
    }

    /// The density of the escape time: minus the derivative of that.
    pub fn escape_density(&self) -> Vec<f64> {
        self.0.curves.density(0, false)
    }

    /// The chance of still being inside, from one of [the points](crate::Options::points). `None` if there is no such point.
    pub fn survival_from_point(&self, point: usize) -> Option<Vec<f64>> {
        self.0.chance(point.checked_add(1)?, false)
    }

    /// By when half have left, from a uniformly random start. `None` unless that is within the times.
    pub fn median_time(&self) -> Option<f64> {
        self.0
            .curves
            .crossing(Form::Probability, |solved| solved.chances[0], 0.5)
    }
}

/// Trapping by a periodic plane in time, from [`Trapping::transient`](crate::Trapping::transient).
#[derive(Clone, Debug)]
pub struct TrappingCurve {
    pub(crate) curve: Curve,
    pub(crate) area: f64,
}

impl TrappingCurve {
    /// The times and the accuracy.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The flux per area of the plane, after a start from concentration 1 everywhere.
    pub fn flux_per_area(&self) -> Vec<f64> {
        self.curve
            .curves
            .values(Form::Flux, |solved| solved.flux / self.area)
    }

    /// One pore's flux. `None` if there is no such pore.
    pub fn pore_flux(&self, pore: usize) -> Option<Vec<f64>> {
        self.curve.pore_flux(pore)
    }
}
