//! A right-hand side, with its solution and the errors that it is allowed.

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::imposed::Imposed;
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
    /// One that the caller chose.
    Imposed(&'a Imposed),
    /// That of a unit source, which is not on an absorbing pore. Its density is the chance of ending there.
    Source(&'a Target),
}

impl Potential<'_> {
    pub fn measure(self) -> Measure {
        match self {
            Self::Unit => Measure::Flux,
            Self::Imposed(imposed) => imposed.measure,
            Self::Source(_) => Measure::Probability,
        }
    }

    /// Its value at a pore's centre, for a first guess. A source's is not needed.
    pub fn level(self, pores: &Discretisation, pore: usize) -> Option<f64> {
        match self {
            Self::Unit => Some(1.0),
            Self::Imposed(imposed) => Some(imposed.levels[pores.sites().input_index(pore)]),
            Self::Source(_) => None,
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
    /// The same with the right-hand side of each earlier load. A source has none.
    pub conductances: Vec<f64>,
}

impl<'a> Load<'a> {
    /// With the first guess 0, and no share of the budget yet.
    pub fn new(potential: Potential<'a>, pores: &Discretisation, budget: Budget) -> Self {
        Self {
            potential,
            unknowns: pores.space.zeros(),
            budget: LoadBudget::new(budget, potential.measure(), f64::NAN),
            finish: Finish::default(),
            energy: 0.0,
            conductances: Vec::new(),
        }
    }

    /// Gives each load its share of a round's budget. The first is the unit potential.
    pub fn allot(loads: &mut [Self], budget: Budget, unit: f64) {
        let conductances = loads
            .iter()
            .filter(|load| load.potential.measure() == Measure::Conductance);
        let largest = conductances.fold(0.0, |largest, load| load.energy.max(largest));
        let flux = loads[0].energy;
        for load in loads {
            let scale = match load.potential {
                Potential::Unit | Potential::Source(_) => flux,
                Potential::Imposed(imposed) => match imposed.measure {
                    Measure::Conductance => largest,
                    _ => load.energy,
                }
                .max(imposed.least_energy / unit),
            };
            load.budget = LoadBudget::new(budget, load.potential.measure(), scale);
            if let Potential::Imposed(_) = load.potential {
                load.budget.least_energy = scale;
            }
        }
    }

    /// Its potential, tested with the ideal densities.
    pub fn right_side(
        &self,
        operator: &Operator,
        monitor: &Monitor,
    ) -> Result<Vec<Complex64>, SolveError> {
        match self.potential {
            Potential::Unit => Ok(operator.unit_potential()),
            Potential::Imposed(imposed) => Ok(imposed.tested(operator)),
            Potential::Source(source) => monitor.phase("points", || {
                Field::new(operator, self.budget.whole.field(), monitor).source(source)
            })?,
        }
    }

    /// Takes note of how a solve for `right` ended. A direct solve leaves no `residual`.
    pub fn conclude(
        &mut self,
        earlier: &[Self],
        [right, residual]: [&[Complex64]; 2],
        finish: Finish,
        pores: &Discretisation,
    ) {
        self.finish = finish;
        self.energy = dot(cast_slice(right), cast_slice(&self.unknowns)) + finish.correction;
        if let Potential::Imposed(_) = self.potential {
            let fluxes = self.pore_fluxes(pores);
            // The other's solution times this one's residual leaves the product of their errors.
            let with = |other: &Self| {
                let tested: f64 = match other.potential {
                    Potential::Imposed(imposed) if imposed.slope.is_some() => dot(
                        cast_slice(&imposed.tested(pores)),
                        cast_slice(&self.unknowns),
                    ),
                    potential => (fluxes.iter().enumerate())
                        .filter_map(|(pore, flux)| Some(flux * potential.level(pores, pore)?))
                        .sum(),
                };
                tested + dot(cast_slice(&other.unknowns), cast_slice(residual))
            };
            self.conductances = earlier.iter().map(with).collect();
        }
    }

    /// Its solution, as the error estimate sees it.
    pub fn sample<'b>(&self, operator: &'b Operator) -> Sample<'b> {
        Sample::new(operator, &self.unknowns, self.budget)
    }

    /// The integral of its density over each pore.
    pub fn pore_fluxes(&self, pores: &Discretisation) -> Vec<f64> {
        // Fluxes are scaled to add up to the corrected total.
        let scale = match self.potential {
            Potential::Unit => self.energy / (self.energy - self.finish.correction),
            Potential::Imposed(_) | Potential::Source(_) => 1.0,
        };
        let each = 0..pores.sites().len();
        each.map(|pore| scale * pores.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
