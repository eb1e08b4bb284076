//! What a result is set beside: the formula in common use, and flat absorbing pores.

use std::f64::consts::PI;

use poreflux_assembly::{Diagnostics, Options, SolveError};
use poreflux_asymptotics::{recessed_disc, stomatal_conductance};
use poreflux_geometry::Surface;

use super::posed::Posed;
use crate::error::Error;
use crate::results::{Comparison, Cost};

/// The tolerance of the solve with flat absorbing pores, which is only for a percentage.
const COST_TOLERANCE: f64 = 1e-3;

impl Posed<'_> {
    /// The formula that fits these pores, against a `flux` at unit diffusivity.
    pub fn compare_with_formula(&self, flux: f64) -> Result<Comparison, Error> {
        let kinds = &self.kinds;
        let mut alone = 0.0;
        for (pore, radius) in self.problem.pores.radii().enumerate() {
            let [reactivity, depth] = kinds.of_pore(pore);
            let own = match kinds.thickness_at(pore) {
                Some(thickness) => stomatal_conductance(radius, thickness),
                None => recessed_disc(radius, reactivity, depth),
            };
            let place = || Some(self.place());
            alone += own
                .map_err(|error| Error::Formula {
                    place: place(),
                    error,
                })?
                .value();
        }
        let of_real_pores = match kinds.thickness {
            Some(_) => Some("Two end corrections"),
            None if kinds.has_depth() => Some("Recessed discs"),
            None => kinds.has_reactivity().then_some("Zwanzig–Szabo"),
        };
        let (name, estimate, reading) = match (self.input.pores.surface(), of_real_pores) {
            (Surface::Sphere { radius }, _) if !self.input.is_radius_open => (
                "Berg–Purcell",
                (alone.recip() + 0.25 / (PI * radius)).recip(),
                of_real_pores.map(|_| "with each pore's own resistance in series"),
            ),
            (_, Some(name)) => (name, alone, Some("the pores as if alone")),
            (_, None) => (
                "Berg–Purcell",
                alone,
                Some("on a plane: the pores as if alone"),
            ),
        };
        Ok(Comparison {
            name,
            reading,
            ratio: estimate / flux,
        })
    }

    /// What the pores' kinds cost, if that was asked. `gain` solves with other options, and gives
    /// its flux over the result's.
    pub fn cost(
        &self,
        gain: impl FnOnce(&Options) -> Result<(f64, Diagnostics), SolveError>,
    ) -> Result<Option<Cost>, Error> {
        let kinds = &self.kinds;
        let is_real = kinds.has_reactivity() || kinds.has_depth() || kinds.thickness > Some(0.0);
        if !(self.problem.compares && is_real) {
            return Ok(None);
        }
        let flat = Options::default().tolerance(COST_TOLERANCE);
        let flat = flat.cancellation(&self.problem.control.cancellation);
        let options = match kinds.thickness {
            Some(_) => flat.thickness(0.0),
            None => flat,
        };
        Ok(Some(match gain(&options) {
            Err(SolveError::Cancelled) => return Err(Error::Cancelled),
            Err(error) => Cost::Unknown(error.to_string()),
            Ok((factor, solved)) => match solved.shortfall() {
                Some(cause) => Cost::Unknown(cause.to_string()),
                None => Cost::Factor(factor),
            },
        }))
    }
}
