//! What a result is set beside: the formula in common use, and flat absorbing pores.

use std::f64::consts::PI;

use poreflux_assembly::{Diagnostics, Options, SolveError};
use poreflux_asymptotics::{
    Estimate, FormulaError, franks_farquhar, parlange_waggoner, recessed_ellipse, slit_conductance,
};
use poreflux_geometry::Surface;

use super::posed::Posed;
use crate::error::Error;
use crate::results::{Comparison, Cost};

/// The tolerance of the solve with flat absorbing pores, which is only for a percentage.
const COST_TOLERANCE: f64 = 1e-3;

impl Posed<'_> {
    /// The sum of a `formula` over the pores, which it is given by their index and semi-axes.
    fn as_if_alone(
        &self,
        formula: impl Fn(usize, [f64; 2]) -> Result<Estimate, FormulaError>,
    ) -> Result<f64, Error> {
        let pores = &self.input.pores;
        let each = (0..pores.len()).map(|pore| Ok(formula(pore, pores.semi_axes(pore))?.value()));
        each.sum::<Result<f64, _>>()
            .map_err(|error| Error::Formula {
                place: Some(self.place()),
                error,
            })
    }

    /// The formula that fits these pores, and then any others in common use, against a `flux` at unit diffusivity.
    pub fn compare_with_formulas(&self, flux: f64) -> Result<Vec<Comparison>, Error> {
        let mut comparisons = vec![self.compare_with_formula(flux)?];
        let kinds = &self.kinds;
        if let (Some(mean), Some(_)) = (kinds.thickness, self.input.pores.ellipses()) {
            let stomatal: [(_, fn(_, _) -> _); 2] = [
                ("Parlange–Waggoner", parlange_waggoner),
                ("Franks–Farquhar g_max", franks_farquhar),
            ];
            for (name, formula) in stomatal {
                let alone = self.as_if_alone(|pore, axes| {
                    formula(axes, kinds.thickness_at(pore).unwrap_or(mean))
                })?;
                comparisons.push(Comparison {
                    name,
                    reading: None,
                    ratio: alone / flux,
                });
            }
        }
        Ok(comparisons)
    }

    fn compare_with_formula(&self, flux: f64) -> Result<Comparison, Error> {
        let kinds = &self.kinds;
        let alone = self.as_if_alone(|pore, semi_axes| {
            let [reactivity, depth] = kinds.of_pore(pore);
            match kinds.thickness_at(pore) {
                Some(thickness) => slit_conductance(semi_axes, thickness),
                None => recessed_ellipse(semi_axes, reactivity, depth),
            }
        })?;
        let are_ellipses = self.input.pores.ellipses().is_some();
        let of_real_pores = match kinds.thickness {
            Some(_) => Some("Two end corrections"),
            None if kinds.has_depth() && are_ellipses => Some("Recessed ellipses"),
            None if kinds.has_depth() => Some("Recessed discs"),
            None if kinds.has_reactivity() => Some("Zwanzig–Szabo"),
            None => are_ellipses.then_some("Exact ellipses"),
        };
        let (name, estimate, reading) = match (self.input.pores.surface(), of_real_pores) {
            (Surface::Sphere { radius }, _) if !self.input.is_radius_open => (
                "Berg–Purcell",
                // The inside of an envelope adds a fifth to the resistance of the outside.
                (alone.recip() + if self.is_envelope() { 0.3 } else { 0.25 } / (PI * radius))
                    .recip(),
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
            Some(_) if self.is_envelope() => flat.envelope(0.0),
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
