//! A right-hand side, with its solution and the errors that it is allowed.

use bytemuck::allocation::cast_vec;
use bytemuck::cast_slice;
use num_complex::Complex64;

use super::imposed::Imposed;
use super::iteration::Finish;
use crate::SolveError;
use crate::accuracy::{Budget, LoadBudget, Measure, Sample};
use crate::field::Field;
use crate::linear::conjugate::{Search, dot, dots};
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Operator};
use crate::sites::Target;

/// The potential that a load holds on the pores.
#[derive(Clone, Copy)]
pub enum Potential<'a> {
    /// 1 on every pore. Its density is the flux.
    Unit(Measure),
    /// One that the caller chose.
    Imposed(&'a Imposed),
    /// That of a unit source, which is not on an absorbing pore. Its density is the chance of ending there.
    Source(&'a Target),
}

impl Potential<'_> {
    pub fn measure(self) -> Measure {
        match self {
            Self::Unit(measure) => measure,
            Self::Imposed(imposed) => imposed.measure,
            Self::Source(_) => Measure::Probability,
        }
    }

    /// Its value at a pore's centre, for a first guess. A source's is not needed.
    pub fn level(self, pores: &Discretisation, pore: usize) -> Option<f64> {
        match self {
            Self::Unit(_) => Some(1.0),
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
    /// The plain product, over that.
    uncorrected: f64,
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
            uncorrected: 1.0,
            conductances: Vec::new(),
        }
    }

    /// Gives each load its share of a round's budget. The first is the unit potential.
    pub fn allot(loads: &mut [Self], budget: Budget, pores: &Discretisation) {
        let conductances = loads[1..]
            .iter()
            .filter(|load| load.potential.measure() == Measure::Conductance);
        let largest = conductances.fold(0.0, |largest, load| load.energy.max(largest));
        let flux = loads[0].energy;
        for load in loads {
            let scale = match load.potential {
                Potential::Unit(_) | Potential::Source(_) => flux,
                Potential::Imposed(imposed) => match imposed.measure {
                    Measure::Conductance => largest,
                    _ => load.energy,
                }
                .max(imposed.least_energy / pores.sites().unit),
            };
            load.budget = LoadBudget::new(budget, load.potential.measure(), scale);
            load.budget.is_unit = matches!(load.potential, Potential::Unit(_));
            load.budget.has_points = pores.weights.has_points();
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
            Potential::Unit(_) => Ok(operator.unit_potential()),
            Potential::Imposed(imposed) => Ok(imposed.tested(operator)),
            Potential::Source(source) => monitor.phase("points", || {
                Field::new(operator, self.budget.whole.field(), monitor).source(source)
            })?,
        }
    }

    /// Takes on the solution for `right` of a direct solve.
    pub fn take_exact(&mut self, earlier: &[Self], right: &[Complex64], pores: &Discretisation) {
        self.finish = Finish::default();
        self.energy = dot(cast_slice(right), cast_slice(&self.unknowns));
        self.uncorrected = 1.0;
        self.conductances = self.tested_with(earlier, &self.unknowns, pores);
    }

    /// Takes on the solution of a search, after its last step, and gives back its memory.
    pub fn take_searched(
        &mut self,
        earlier: &[Self],
        (mut search, finish): (Search, Finish),
        pores: &Discretisation,
    ) -> [Vec<f64>; 4] {
        self.conductances = self.tested_with(earlier, cast_slice(search.unknowns()), pores);
        // The other's solution times this one's residual leaves the product of their errors.
        let others = earlier.iter().take(self.conductances.len());
        let others: Vec<&[f64]> = others.map(|other| cast_slice(&other.unknowns)).collect();
        let corrections = dots(search.residual(), &others);
        (self.conductances.iter_mut().zip(corrections))
            .for_each(|(own, correction)| *own += correction);
        if !finish.stalled {
            search.extrapolate();
        }
        let [energy, product] = search.values();
        self.finish = finish;
        self.energy = energy;
        self.uncorrected = product / energy;
        let (unknowns, memory) = search.into_unknowns();
        self.unknowns = cast_vec(unknowns);
        memory
    }

    /// The products of its `unknowns` with the right-hand sides of the `earlier` loads, if it is imposed.
    fn tested_with(
        &self,
        earlier: &[Self],
        unknowns: &[Complex64],
        pores: &Discretisation,
    ) -> Vec<f64> {
        if earlier.is_empty() || !matches!(self.potential, Potential::Imposed(_)) {
            return Vec::new();
        }
        let fluxes = pores
            .sites()
            .in_input_order(|pore| pores.pore_flux(pore, unknowns));
        let with = |other: &Self| match other.potential {
            Potential::Imposed(imposed) if imposed.slope.is_some() => {
                dot(cast_slice(&imposed.tested(pores)), cast_slice(unknowns))
            }
            Potential::Imposed(imposed) => dot(&imposed.levels, &fluxes),
            Potential::Unit(_) | Potential::Source(_) => fluxes.iter().sum(),
        };
        earlier.iter().map(with).collect()
    }

    /// Its solution, as the error estimate sees it.
    pub fn sample<'b>(&self, operator: &'b Operator) -> Sample<'b> {
        Sample::new(operator, &self.unknowns, self.budget)
    }

    /// The integral of its density over each pore.
    pub fn pore_fluxes(&self, pores: &Discretisation) -> Vec<f64> {
        // Fluxes are scaled to add up to the corrected total.
        let scale = match self.potential {
            Potential::Unit(_) => self.uncorrected.recip(),
            Potential::Imposed(_) | Potential::Source(_) => 1.0,
        };
        let each = 0..pores.sites().len();
        each.map(|pore| scale * pores.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
