//! The two bounds on the flux through a sphere's wall.

use poreflux_assembly::{self as assembly, Options};
use poreflux_geometry::Surface;

use super::posed::Posed;
use crate::context::thicknesses;
use crate::error::Error;
use crate::readable::largest;
use crate::settings::{Setting, sentence};

/// The upper bound only says how far the lower one may be off, so it is solved no more finely than this.
const BOUND_TOLERANCE: f64 = 1e-8;

/// The relative effects of moving a face of the wall by half its thickness, off the sphere that the model has both on.
#[derive(Clone, Copy)]
pub struct Wall {
    pub of_flux: f64,
    pub of_volume: f64,
}

impl Posed<'_> {
    /// `None` unless it is an envelope. Of its resistance, only a perfect absorber's share depends on the sphere's radius.
    pub fn wall(&self, capacitance: f64) -> Option<Wall> {
        let Surface::Sphere { radius } = self.input.pores.surface() else {
            return None;
        };
        let step = (0.5 * largest(thicknesses(&self.kinds)) / radius).min(1.0);
        self.is_envelope().then(|| Wall {
            of_flux: step * capacitance / radius,
            of_volume: 1.0 - (1.0 - step).powi(3),
        })
    }

    /// Refuses what needs the concentration off an envelope.
    pub fn check_envelope(&self, asked: Option<&'static str>) -> Result<(), Error> {
        match asked.filter(|_| self.is_envelope()) {
            Some(asked) => Err(sentence![
                Setting::Thickness,
                " on a sphere gives fluxes alone, and no ",
                asked,
                ". For wells with a floor, give ",
                Setting::Depth
            ]
            .into()),
            None => Ok(()),
        }
    }

    /// Without a gradient and at unit diffusivity: the outer and the inner halves in series, as if the
    /// middle of every channel were at one concentration.
    pub fn flux_at_most(&self, volume: f64) -> Result<f64, Error> {
        let pores = &self.input.pores;
        let halves = thicknesses(&self.kinds)
            .iter()
            .cycle()
            .take(pores.len())
            .map(|own| 0.5 * own);
        let tolerance = self
            .settings
            .promised_tolerance()
            .unwrap_or(0.0)
            .max(BOUND_TOLERANCE);
        let options = Options::default()
            .depth(Vec::from_iter(halves))
            .tolerance(tolerance);
        let options = options.cancellation(&self.problem.control.cancellation);
        let outer = assembly::solve(pores, &options).map_err(|error| self.refusal(error))?;
        let inner = assembly::escape(pores, &options).map_err(|error| self.refusal(error))?;
        // A solve's flux is a lower bound itself, so its error is added.
        let errors = [outer.diagnostics(), inner.diagnostics()]
            .map(|own| 1.0 + own.error_estimate().unwrap_or(tolerance));
        Ok(((outer.flux() * errors[0]).recip() + inner.mean_time() / (volume * errors[1])).recip())
    }
}
