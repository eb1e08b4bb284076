//! One round: the system at given degrees, solved for a block of loads from where the last round ended.

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::iteration::{Goal, Iteration};
use super::load::{Load, Potential};
use super::plan::{Planner, RoundPlan};
use crate::accuracy::Budget;
use crate::linear::conjugate::Finish;
use crate::linear::{Conductor, Medium, Preconditioner};
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Operator, dense};
use crate::{Method, SolveError};

/// A matrix is filled once, so its far images can afford this share of the sums' error.
const MATRIX_ERROR: f64 = 0.01;

/// What one round hands to the next.
pub struct Rounds<'a> {
    pub operator: Operator,
    /// The first is the unit potential, and any sources come last. They share the operator,
    /// its factor or preconditioner, and degrees that serve each.
    pub loads: Vec<Load<'a>>,
    pub method: Method,
    pub planner: Planner<'a>,
    pub monitor: &'a Monitor,
    /// Whether the unit potential's solution is still the preconditioner's guess.
    is_guess: bool,
    preconditioner: Preconditioner,
}

/// What solves one round's system.
enum Solver<'a> {
    Factored(dense::Factor),
    Iterative(Iteration<'a>),
}

impl Solver<'_> {
    /// Gives how it ended, and the residual if there is one.
    fn solve(
        &mut self,
        operator: &Operator,
        load: &mut Load,
        right: &[Complex64],
        is_guess: bool,
    ) -> Result<(Finish, Vec<Complex64>), SolveError> {
        match self {
            Self::Factored(factor) => {
                factor.solve(right, &mut load.unknowns);
                Ok(Default::default())
            }
            Self::Iterative(iteration) => {
                let goal = Goal {
                    right,
                    error: load.budget.sums(),
                    error_ratio: &|at| load.budget.error_ratio(operator, cast_slice(right), at),
                };
                iteration.solve(&goal, &mut load.unknowns, is_guess)
            }
        }
    }
}

fn preconditioner(pores: &Discretisation) -> Preconditioner {
    let sites = pores.sites();
    let conductor = |pore: usize| Conductor {
        centre: sites.pore(pore).centre,
        semi_axes: [sites.pore(pore).radius, sites.pore(pore).minor],
        direction: sites.pore(pore).direction,
        capacity: pores.first_flux(pore).powi(2),
    };
    let cell = sites.cell.as_ref().map(|cell| cell.vectors);
    Preconditioner::new(&Medium::new(&*pores.kernel, cell), sites.len(), conductor)
}

impl<'a> Rounds<'a> {
    /// Solves the first round, for the unit potential and some `others`.
    pub fn first(
        pores: Discretisation,
        others: impl Iterator<Item = Potential<'a>>,
        mut planner: Planner<'a>,
        budget: Budget,
        method: Method,
    ) -> Result<Self, SolveError> {
        let monitor = planner.monitor;
        let preconditioner = monitor.phase("preconditioner", || preconditioner(&pores))?;
        let guess = |potential: Potential<'a>| {
            let mut load = Load::new(potential, &pores, budget);
            let levels = (0..pores.sites().len()).map(|pore| potential.level(&pores, pore));
            if let Some(levels) = levels.collect::<Option<Vec<f64>>>() {
                let fluxes = preconditioner.fluxes(|pore| levels[pore]);
                load.energy = fluxes.iter().zip(levels).map(|(a, b)| a * b).sum();
                pores.space.for_each(&mut load.unknowns, |pore, modes| {
                    modes[0].re = fluxes[pore] / pores.first_flux(pore)
                });
            }
            load
        };
        let mut loads: Vec<_> = [Potential::Unit]
            .into_iter()
            .chain(others)
            .map(guess)
            .collect();
        Load::allot(&mut loads, budget, pores.sites().unit);
        let plan = planner.plan(&pores, &loads, pores.space.degrees().to_vec(), method)?;
        let mut rounds = Self {
            method: plan.method,
            operator: Operator::new(pores, plan.links, monitor)?,
            loads,
            planner,
            monitor,
            is_guess: true,
            preconditioner,
        };
        rounds.solve(budget)?;
        Ok(rounds)
    }

    /// The total flux, as far as it is known.
    pub fn flux(&self) -> f64 {
        self.loads[0].energy
    }

    pub fn has_stalled(&self) -> bool {
        self.loads.iter().any(|load| load.finish.stalled)
    }

    fn allot(&mut self, budget: Budget) {
        Load::allot(&mut self.loads, budget, self.operator.sites().unit);
    }

    /// Plans a round, with sums as fine as the present solutions need under `budget`.
    pub fn plan(
        &mut self,
        degrees: Vec<u8>,
        budget: Budget,
        method: Method,
    ) -> Result<RoundPlan, SolveError> {
        self.allot(budget);
        self.planner
            .plan(&self.operator, &self.loads, degrees, method)
    }

    /// Builds a round's system, and carries the solutions over to it.
    pub fn adopt(&mut self, plan: RoundPlan) -> Result<(), SolveError> {
        for load in &mut self.loads {
            load.unknowns = plan
                .links
                .space
                .extend(&self.operator.space, &load.unknowns);
        }
        self.method = plan.method;
        self.operator.refine(plan.links, self.monitor)
    }

    /// Solves for every load.
    pub fn solve(&mut self, budget: Budget) -> Result<(), SolveError> {
        let operator = &self.operator;
        let flux = self.flux();
        let mut solver = match self.method {
            Method::Dense => {
                let error = MATRIX_ERROR * budget.potential(flux);
                Solver::Factored(dense::Factor::new(
                    operator,
                    &self.loads[0].unknowns,
                    error,
                    self.monitor,
                )?)
            }
            _ => Solver::Iterative(Iteration::new(
                operator,
                &mut self.preconditioner,
                self.monitor,
            )?),
        };
        for index in 0..self.loads.len() {
            Load::allot(&mut self.loads, budget, operator.sites().unit);
            let (earlier, rest) = self.loads.split_at_mut(index);
            let load = &mut rest[0];
            let right = load.right_side(operator, self.monitor)?;
            let (finish, residual) =
                solver.solve(operator, load, &right, std::mem::take(&mut self.is_guess))?;
            load.conclude(earlier, [&right, &residual], finish, operator);
            if index == 0 && !(load.energy > 0.0 && load.energy.is_finite()) {
                return Err(SolveError::Breakdown);
            }
        }
        Load::allot(&mut self.loads, budget, operator.sites().unit);
        Ok(())
    }

    /// Takes the first, large steps of the unit potential's iteration with rough sums.
    pub fn lead_in(&mut self, budget: Budget) -> Result<(), SolveError> {
        if self.method != Method::Dense {
            self.allot(budget);
            let operator = &self.operator;
            let load = &mut self.loads[0];
            let right = load.right_side(operator, self.monitor)?;
            let iteration = Iteration::new(operator, &mut self.preconditioner, self.monitor)?;
            Solver::Iterative(iteration).solve(operator, load, &right, false)?;
        }
        Ok(())
    }
}
