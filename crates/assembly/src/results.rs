//! What a solve returns.

use crate::{BySet, CaptureCurve, Diagnostics, EscapeCurve, TrappingCurve};

/// The capture of particles by a plane or a sphere, from [`solve`](crate::solve).
#[derive(Clone, Debug)]
pub struct Capture {
    pub(crate) flux: f64,
    pub(crate) uniform_flux: f64,
    pub(crate) by_set: Option<BySet>,
    pub(crate) capacitance: f64,
    pub(crate) kappa: Option<f64>,
    pub(crate) pore_flux: Vec<f64>,
    pub(crate) hit_probability: Option<Vec<f64>>,
    pub(crate) capture_probability: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) transient: Option<CaptureCurve>,
}

impl Capture {
    /// The results in time, if [times](crate::Options::times) were given.
    pub fn transient(&self) -> Option<&CaptureCurve> {
        self.transient.as_ref()
    }

    /// The total flux J, a length. The capture rate is J × diffusivity × concentration.
    pub fn flux(&self) -> f64 {
        self.flux
    }

    /// The same without any [gradient](crate::Options::gradient). The capacitance and κ are of this.
    pub fn uniform_flux(&self) -> f64 {
        self.uniform_flux
    }

    /// The results for each of [the sets](crate::Options::sets), if any were given.
    pub fn by_set(&self) -> Option<&BySet> {
        self.by_set.as_ref()
    }

    /// J/2π on a plane, and J/4π on a sphere.
    pub fn capacitance(&self) -> f64 {
        self.capacitance
    }

    /// The uniform trapping rate that would give the sphere the same flux: J/(R(4πR − J)).
    ///
    /// `None` on a plane, with decay or an envelope, and when J cannot be told from a perfect absorber's flux.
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
    pub(crate) by_set: Option<BySet>,
    pub(crate) mean_time: f64,
    pub(crate) share: Vec<f64>,
    pub(crate) time_from_points: Vec<f64>,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) transient: Option<EscapeCurve>,
}

impl Escape {
    /// The results in time, if [times](crate::Options::times) were given.
    pub fn transient(&self) -> Option<&EscapeCurve> {
        self.transient.as_ref()
    }

    /// The mean time to escape from a uniformly random start, as an area. Divide by the diffusivity.
    pub fn mean_time(&self) -> f64 {
        self.mean_time
    }

    /// The results for each of [the sets](crate::Options::sets), if any were given.
    pub fn by_set(&self) -> Option<&BySet> {
        self.by_set.as_ref()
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
    pub(crate) transient: Option<TrappingCurve>,
}

impl Trapping {
    /// The results in time, if [times](crate::Options::times) were given.
    pub fn transient(&self) -> Option<&TrappingCurve> {
        self.transient.as_ref()
    }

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
