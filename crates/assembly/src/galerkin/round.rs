//! One round: the system at given degrees, solved for a block of loads from where the last round ended.

use std::ops::Range;

use super::flux_preconditioner::FluxPreconditioner;
use super::history::History;
use super::iteration::{Goal, Iteration};
use super::load::{Load, Potential};
use super::plan::{Planner, RoundPlan};
use crate::accuracy::{Budget, LoadBudget};
use crate::monitor::Monitor;
use crate::operator::{Discretisation, NearPairs, Operator, dense};
use crate::{Method, SolveError};

/// From this estimated error in energy on, a guess from earlier solves is first improved with rough sums.
const POOR_GUESS: f64 = 1e-3;
/// The unit potential's iteration is the longest. It joins a block of no more other loads than this.
const FEW_LOADS: usize = 3;

/// What one round hands to the next.
pub struct Rounds<'a> {
    pub operator: Operator,
    /// The first is the unit potential, and any sources come last. They share the operator,
    /// its factor or preconditioner, and degrees that serve each.
    pub loads: Vec<Load<'a>>,
    pub method: Method,
    block_size: usize,
    pub planner: Planner<'a>,
    pub monitor: &'a Monitor,
    /// Whether the solutions are still the preconditioner's guesses.
    are_guesses: bool,
    pub preconditioner: FluxPreconditioner,
}

/// The loads that are solved together, in blocks of at most `most`.
fn blocks(loads: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let alone = usize::from(loads > 1 + FEW_LOADS);
    let size = (loads - alone).div_ceil((loads - alone).div_ceil(most));
    let others = (alone..loads)
        .step_by(size)
        .map(move |first| first..loads.min(first + size));
    (alone > 0).then_some(0..1).into_iter().chain(others)
}

impl<'a> Rounds<'a> {
    /// Solves the first round, for `potentials` of which the first is the unit.
    pub fn first(
        pores: Discretisation,
        potentials: impl Iterator<Item = Potential<'a>>,
        planner: Planner<'a>,
        budget: Budget,
        method: Method,
    ) -> Result<Self, SolveError> {
        let monitor = planner.monitor;
        let preconditioner = monitor.phase("preconditioner", || FluxPreconditioner::new(&pores))?;
        let guess = |potential: Potential<'a>| {
            let mut load = Load::new(potential, &pores, budget);
            let levels = (0..pores.sites().len()).map(|pore| potential.level(&pores, pore));
            if let Some(levels) = levels.collect::<Option<Vec<f64>>>() {
                let fluxes = preconditioner.fluxes(&levels);
                load.energy = fluxes.iter().zip(levels).map(|(a, b)| a * b).sum();
                pores.space.for_each(&mut load.unknowns, |pore, modes| {
                    modes[0].re = fluxes[pore] / pores.first_flux(pore)
                });
            }
            load
        };
        let loads = potentials.map(guess).collect();
        let mut rounds = Self::new(
            (pores, preconditioner, NearPairs::default()),
            loads,
            planner,
            budget,
            method,
        )?;
        rounds.are_guesses = true;
        rounds.solve(budget)?;
        Ok(rounds)
    }

    /// Solves a round at the degrees that earlier solves foresee, from the solutions that they foresee.
    pub fn continuing(
        (pores, history): (Discretisation, &mut History),
        potentials: impl Iterator<Item = Potential<'a>>,
        planner: Planner<'a>,
        budget: Budget,
        method: Method,
    ) -> Result<Self, SolveError> {
        let new = || FluxPreconditioner::new(&pores);
        let preconditioner = || history.preconditioner.take().unwrap_or_else(new);
        let preconditioner = planner.monitor.phase("preconditioner", preconditioner)?;
        let mut error = 0.0_f64;
        let guess = |(index, potential): (usize, Potential<'a>)| {
            let mut load = Load::new(potential, &pores, budget);
            let own_error;
            (load.unknowns, own_error) = history.guess(index, &pores);
            error = error.max(own_error);
            let part = |pore: usize| {
                Some(potential.level(&pores, pore)? * pores.pore_flux(pore, &load.unknowns))
            };
            load.energy = (0..pores.sites().len()).filter_map(part).sum::<f64>().abs();
            load
        };
        let loads = potentials.enumerate().map(guess).collect();
        let near_pairs = std::mem::take(&mut history.near_pairs);
        let mut rounds = Self::new(
            (pores, preconditioner, near_pairs),
            loads,
            planner,
            budget,
            method,
        )?;
        rounds.lead_in_and_solve(budget, if error > POOR_GUESS { error } else { 0.0 })?;
        Ok(rounds)
    }

    fn new(
        (pores, preconditioner, earlier): (Discretisation, FluxPreconditioner, NearPairs),
        mut loads: Vec<Load<'a>>,
        mut planner: Planner<'a>,
        budget: Budget,
        method: Method,
    ) -> Result<Self, SolveError> {
        let monitor = planner.monitor;
        Load::allot(&mut loads, budget, &pores);
        let plan = planner.plan(
            (&pores, &earlier),
            &loads,
            pores.space.degrees().to_vec(),
            method,
        )?;
        drop(earlier);
        Ok(Self {
            method: plan.method,
            block_size: plan.block_size,
            operator: Operator::new(pores, plan.links, monitor)?,
            loads,
            planner,
            monitor,
            are_guesses: false,
            preconditioner,
        })
    }

    /// The total flux, as far as it is known.
    pub fn flux(&self) -> f64 {
        self.loads[0].energy
    }

    pub fn has_stalled(&self) -> bool {
        self.loads.iter().any(|load| load.finish.stalled)
    }

    fn allot(&mut self, budget: Budget) {
        Load::allot(&mut self.loads, budget, &self.operator);
    }

    /// Plans a round, with sums as fine as the present solutions need under `budget`.
    pub fn plan(
        &mut self,
        degrees: Vec<u8>,
        budget: Budget,
        method: Method,
    ) -> Result<RoundPlan, SolveError> {
        self.allot(budget);
        self.planner.plan(
            (&self.operator, &self.operator.links.near_pairs),
            &self.loads,
            degrees,
            method,
        )
    }

    /// Builds a round's system, and carries the solutions over to it.
    pub fn adopt(&mut self, plan: RoundPlan) -> Result<(), SolveError> {
        for load in &mut self.loads {
            load.unknowns = plan
                .links
                .space
                .carry_over(&self.operator.space, &load.unknowns);
        }
        self.method = plan.method;
        self.block_size = plan.block_size;
        self.operator.refine(plan.links, self.monitor)
    }

    /// Solves for every load.
    pub fn solve(&mut self, budget: Budget) -> Result<(), SolveError> {
        self.lead_in_and_solve(budget, 0.0)
    }

    /// The same from solutions with this relative `error`, with rough sums in the first, large steps.
    pub fn lead_in_and_solve(&mut self, budget: Budget, error: f64) -> Result<(), SolveError> {
        match self.method {
            Method::Dense => self.factor(budget)?,
            _ => self.iterate(budget, &[&|own| own.lead_in(error), &Some])?,
        }
        match self.flux() > 0.0 && self.flux().is_finite() {
            true => Ok(()),
            false => Err(SolveError::Breakdown),
        }
    }

    pub fn can_lead_in(&self, error: f64) -> bool {
        self.method != Method::Dense
            && self
                .loads
                .iter()
                .all(|load| load.budget.lead_in(error).is_some())
    }

    /// Takes only those first steps.
    pub fn lead_in(&mut self, budget: Budget, error: f64) -> Result<(), SolveError> {
        self.iterate(budget, &[&|own| own.lead_in(error)])
    }

    fn factor(&mut self, budget: Budget) -> Result<(), SolveError> {
        self.allot(budget);
        let operator = &self.operator;
        let unit = &self.loads[0];
        let error = unit.budget.sums();
        let factor = dense::Factor::new(operator, &unit.unknowns, error, self.monitor)?;
        for index in 0..self.loads.len() {
            let (earlier, rest) = self.loads.split_at_mut(index);
            let load = &mut rest[0];
            let right = load.right_side(operator, self.monitor)?;
            factor.solve(&right, &mut load.unknowns);
            load.take_exact(earlier, &right, operator);
        }
        self.are_guesses = false;
        self.allot(budget);
        Ok(())
    }

    /// Each stage makes its own budget from a load's, or leaves the load out.
    fn iterate(
        &mut self,
        budget: Budget,
        stages: &[&dyn Fn(LoadBudget) -> Option<LoadBudget>],
    ) -> Result<(), SolveError> {
        let operator = &self.operator;
        let mut iteration = Iteration::new(operator, &mut self.preconditioner, self.monitor);
        let are_guesses = std::mem::take(&mut self.are_guesses);
        for block in blocks(self.loads.len(), self.block_size) {
            for (stage, is_last) in stages
                .iter()
                .zip((0..stages.len()).rev().map(|left| left == 0))
            {
                Load::allot(&mut self.loads, budget, operator);
                let mut members = Vec::new();
                let mut goals = Vec::new();
                for (index, load) in self
                    .loads
                    .iter_mut()
                    .enumerate()
                    .take(block.end)
                    .skip(block.start)
                {
                    if let Some(budget) = stage(if are_guesses {
                        load.budget.for_guess()
                    } else {
                        load.budget
                    }) {
                        members.push(index);
                        goals.push(Goal {
                            right: load.right_side(operator, self.monitor)?,
                            unknowns: std::mem::take(&mut load.unknowns),
                            budget,
                        });
                    }
                }
                if goals.is_empty() {
                    continue;
                }
                for (index, own) in members
                    .into_iter()
                    .zip(iteration.solve(goals, are_guesses)?)
                {
                    let (earlier, rest) = self.loads.split_at_mut(index);
                    let earlier = if is_last && !are_guesses {
                        earlier
                    } else {
                        &mut []
                    };
                    let searched = (own.search, own.finish.unwrap_or_default());
                    iteration
                        .spare
                        .extend(rest[0].take_searched(earlier, searched, operator));
                }
            }
        }
        Load::allot(&mut self.loads, budget, operator);
        Ok(())
    }
}
