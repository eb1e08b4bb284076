//! One problem, solved at some tolerances and held against a much tighter solve.

use std::ops::Sub;

use anyhow::Result;
use poreflux_assembly::{Diagnostics, Options, escape, lattice, solve};
use poreflux_geometry::PoreSet;

/// The truth is solved to this share of the tolerance on trial.
pub const TIGHTER: f64 = 0.01;
/// A pore or a point may err this many times more than the total.
const LOCAL: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem {
    Plane,
    Outside,
    Inside,
    Lattice,
}

pub struct Trial {
    pub name: String,
    pub problem: Problem,
    pub pores: PoreSet,
    pub options: Options,
    pub tolerances: Vec<f64>,
    /// The options of the solve that stands for the truth.
    pub truth: Options,
}

/// One solve's true errors.
pub struct Outcome {
    pub name: String,
    pub problem: Problem,
    pub tolerance: f64,
    /// The total's relative error, and the solver's estimate of it.
    pub error: f64,
    pub estimate: f64,
    /// As shares of the promise: the total's error, the worst pore's and the worst point's.
    pub shares: [f64; 3],
    pub converged: bool,
    /// Whether the tighter solve converged, so that the errors are known.
    pub is_judged: bool,
}

struct Values {
    total: f64,
    pores: Vec<f64>,
    /// Probabilities, and times over the mean time.
    points: Vec<f64>,
    diagnostics: Diagnostics,
}

/// The largest size of `miss`, or 0 for two empty lists. It is NaN if a value is, or is missing.
pub fn worst(values: &[f64], truths: &[f64], miss: fn(f64, f64) -> f64) -> f64 {
    if values.len() != truths.len() {
        return f64::NAN;
    }
    let sizes = values.iter().zip(truths).map(|(a, b)| miss(*a, *b).abs());
    sizes.max_by(f64::total_cmp).unwrap_or(0.0)
}

impl Trial {
    fn values(&self, options: &Options) -> Result<Values> {
        let values =
            |total: f64, parts: &[f64], points: Vec<f64>, diagnostics: &Diagnostics| Values {
                total,
                pores: parts.into(),
                points,
                diagnostics: diagnostics.clone(),
            };
        Ok(match self.problem {
            Problem::Plane | Problem::Outside => {
                let r = solve(&self.pores, options)?;
                let points = [
                    r.capture_probability(),
                    r.hit_probability().unwrap_or_default(),
                ]
                .concat();
                values(r.flux(), r.pore_flux(), points, r.diagnostics())
            }
            Problem::Inside => {
                let r = escape(&self.pores, options)?;
                let points = r.time_from_points().iter().map(|time| time / r.mean_time());
                values(r.mean_time(), r.share(), points.collect(), r.diagnostics())
            }
            Problem::Lattice => {
                let r = lattice(&self.pores, options)?;
                values(r.kappa(), r.pore_flux(), Vec::new(), r.diagnostics())
            }
        })
    }

    pub fn run(&self) -> Result<Vec<Outcome>> {
        let shared = self.values(&self.truth)?;
        let least = self
            .tolerances
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let outcome = |&tolerance: &f64| {
            // A truth that is too ambitious for the least tolerance may be within reach for this one.
            let own = (!shared.diagnostics.converged() && tolerance > least)
                .then(|| self.values(&self.truth.clone().tolerance(TIGHTER * tolerance)))
                .transpose()?;
            let truth = own.as_ref().unwrap_or(&shared);
            let mean = truth.pores.iter().sum::<f64>() / truth.pores.len() as f64;
            let values = self.values(&self.options.clone().tolerance(tolerance))?;
            let error = (values.total / truth.total - 1.0).abs();
            let local = [
                worst(&values.pores, &truth.pores, f64::sub) / mean,
                worst(&values.points, &truth.points, f64::sub),
            ];
            Ok(Outcome {
                name: self.name.clone(),
                problem: self.problem,
                tolerance,
                error,
                estimate: values.diagnostics.error_estimate().unwrap_or(f64::NAN),
                shares: [error, local[0] / LOCAL, local[1] / LOCAL].map(|error| error / tolerance),
                converged: values.diagnostics.converged(),
                is_judged: truth.diagnostics.converged(),
            })
        };
        self.tolerances.iter().map(outcome).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_value_cannot_pass_for_a_small_error() {
        let off = |values: &[f64]| worst(values, &[1.0, 2.0], f64::sub);
        assert_eq!(off(&[0.5, 2.25]), 0.5);
        for values in [&[f64::NAN, 2.0][..], &[1.0, -f64::NAN], &[1.0], &[]] {
            assert!(off(values).is_nan(), "{values:?}");
        }
    }
}
