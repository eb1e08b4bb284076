//! A right-hand side, with its solution and the errors that it is allowed.

use bytemuck::cast_slice;
use num_complex::Complex64;

use crate::SolveError;
use crate::accuracy::{Budget, LoadBudget, Measure, Sample};
use crate::field::Field;
use crate::linear::conjugate::{Finish, dot};
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Operator};
use crate::sites::Target;

/// The potential that a load holds on the pores.
#[derive(Clone, Copy)]
pub enum Potential<'a> {
    /// 1 on every pore. Its density is the flux.
    Unit,
    /// That of a unit source, which is not on an absorbing pore. Its density is the chance of ending there.
    Source(&'a Target),
}

impl Potential<'_> {
    fn measure(self) -> Measure {
        match self {
            Self::Unit => Measure::Flux,
            Self::Source(_) => Measure::Probability,
        }
    }
}

pub struct Load<'a> {
    pub potential: Potential<'a>,
    /// The coefficients of the ideal densities.
    pub unknowns: Vec<Complex64>,
    pub budget: LoadBudget,
    /// How its last iteration ended.
    pub finish: Finish,
    /// The right-hand side times the solution, to second order. For the unit potential it is the flux.
    pub energy: f64,
}

impl<'a> Load<'a> {
    /// With the first guess 0. `flux` is about the unit potential's.
    pub fn new(
        potential: Potential<'a>,
        pores: &Discretisation,
        budget: Budget,
        flux: f64,
    ) -> Self {
        Self {
            potential,
            unknowns: pores.space.zeros(),
            budget: LoadBudget::new(budget, potential.measure(), flux),
            finish: Finish::default(),
            energy: 0.0,
        }
    }

    /// Takes its share of a round's budget.
    pub fn allot(&mut self, budget: Budget, flux: f64) {
        self.budget = LoadBudget::new(budget, self.potential.measure(), flux);
    }

    /// Its potential, tested with the ideal densities.
    pub fn right_side(
        &self,
        operator: &Operator,
        monitor: &Monitor,
    ) -> Result<Vec<Complex64>, SolveError> {
        match self.potential {
            Potential::Unit => Ok(operator.unit_potential()),
            Potential::Source(source) => monitor.phase("points", || {
                Field::new(operator, self.budget.whole.field(), monitor).source(source)
            })?,
        }
    }

    /// Takes note of how a solve for `right` ended.
    pub fn conclude(&mut self, right: &[Complex64], finish: Finish) {
        self.finish = finish;
        self.energy = dot(cast_slice(right), cast_slice(&self.unknowns)) + finish.correction;
    }

    /// Its solution, as the error estimate sees it.
    pub fn sample<'b>(&self, operator: &'b Operator) -> Sample<'b> {
        Sample::new(operator, &self.unknowns, self.budget.measure)
    }

    /// The integral of its density over each pore.
    pub fn pore_fluxes(&self, pores: &Discretisation) -> Vec<f64> {
        // Fluxes are scaled to add up to the corrected total.
        let scale = match self.potential {
            Potential::Unit => self.energy / (self.energy - self.finish.correction),
            Potential::Source(_) => 1.0,
        };
        let each = 0..pores.sites().len();
        each.map(|pore| scale * pores.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
