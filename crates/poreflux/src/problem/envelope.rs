//! The two bounds on the flux through a sphere's wall.

use poreflux_assembly::{self as assembly, Options};

use super::posed::Posed;
use crate::context::thicknesses;
use crate::error::Error;
use crate::settings::{Setting, sentence};

/// The upper bound only says how far the lower one may be off, so it is solved no more finely than this.
const BOUND_TOLERANCE: f64 = 1e-8;

impl Posed<'_> {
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
