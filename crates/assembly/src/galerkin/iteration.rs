//! Conjugate gradients for a block of loads, which share each application of the operator.

use std::cell::OnceCell;

use bytemuck::allocation::cast_vec;
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::flux_preconditioner::FluxPreconditioner;
use crate::SolveError;
use crate::accuracy::{IterationErrors, LoadBudget};
use crate::calibration::iteration::{CONTRACTION_MARGIN, LEAST_CONTRACTION};
use crate::linear::conjugate::{Search, dot};
use crate::monitor::Monitor;
use crate::operator::{Couplings, Operator, Product, Workspace};

/// A right-hand side, where to start, and how well it is to be met.
pub struct Goal {
    pub right: Vec<Complex64>,
    pub unknowns: Vec<Complex64>,
    pub budget: LoadBudget,
}

/// How an iteration ended.
#[derive(Clone, Copy, Default)]
pub struct Finish {
    /// About the energy of the error that is left.
    pub energy: f64,
    pub stalled: bool,
}

/// One load's iteration. Once it has a `finish`, it lacks only the step that needs no operator.
pub struct Progress {
    pub search: Search,
    pub finish: Option<Finish>,
    budget: LoadBudget,
    errors: Option<IterationErrors>,
}

pub struct Iteration<'a> {
    operator: &'a Operator,
    preconditioner: &'a mut FluxPreconditioner,
    /// For loads with local results, and for those with only totals.
    couplings: [OnceCell<Couplings<'a>>; 2],
    is_for_totals: bool,
    workspace: Workspace,
    /// Vectors that earlier searches are done with. Fresh pages would take a tenth of the time.
    pub spare: Vec<Vec<f64>>,
    monitor: &'a Monitor,
}

impl Progress {
    /// Judges the search, and gives its errors over what is allowed.
    fn assess(&mut self, operator: &Operator) -> f64 {
        let at = self.search.assess();
        let energy = at.energy;
        let errors = self.budget.iteration_errors(operator, &at);
        // The last step is taken on trust, and counted for less than the one before it gained.
        let contraction = self.errors.replace(errors).map_or(1.0, |before| {
            (CONTRACTION_MARGIN * errors.contraction_from(before)).clamp(LEAST_CONTRACTION, 1.0)
        });
        let error_ratio = contraction * errors.ratio();
        tracing::trace!(
            step = self.search.steps(),
            error_ratio,
            contraction,
            "conjugate gradients"
        );
        let is_done = error_ratio <= 1.0;
        self.finish = (is_done || self.search.is_stuck()).then_some(Finish {
            energy: if is_done {
                contraction * energy
            } else {
                energy
            },
            stalled: !is_done,
        });
        error_ratio
    }
}

impl<'a> Iteration<'a> {
    pub fn new(
        operator: &'a Operator,
        preconditioner: &'a mut FluxPreconditioner,
        monitor: &'a Monitor,
    ) -> Self {
        Self {
            operator,
            preconditioner,
            couplings: Default::default(),
            is_for_totals: false,
            workspace: Workspace::default(),
            spare: Vec::new(),
            monitor,
        }
    }

    /// Iterates until each goal is met. Guesses are first screened and given their best sizes.
    pub fn solve(
        &mut self,
        goals: Vec<Goal>,
        are_guesses: bool,
    ) -> Result<Vec<Progress>, SolveError> {
        let monitor = self.monitor;
        monitor.report("solving", 0.0);
        self.is_for_totals = goals.iter().all(|goal| goal.budget.has_only_totals());
        let mut all = self.start(goals, are_guesses)?;
        let mut first_ratio = None;
        loop {
            let mut open: Vec<_> = all.iter_mut().filter(|own| own.finish.is_none()).collect();
            let residuals = open
                .iter_mut()
                .map(|own| cast_slice_mut(own.search.residual_copy()));
            let mut residuals: Vec<_> = residuals.collect();
            monitor.phase("preconditioner", || self.precondition(&mut residuals))?;
            let ratios = open.iter_mut().map(|own| own.assess(self.operator));
            let error_ratio = ratios.fold(0.0, f64::max);
            let first_ratio = *first_ratio.get_or_insert(error_ratio);
            monitor.report("solving", 1.0 - error_ratio.ln() / first_ratio.ln());
            open.retain(|own| own.finish.is_none());
            if open.is_empty() {
                monitor.work().iterations +=
                    all.iter().map(|own| own.search.steps()).sum::<usize>();
                return Ok(all);
            }
            let mut products = Vec::new();
            for own in &mut open {
                own.search.turn();
                let (direction, image) = own.search.direction();
                products.push(Product {
                    unknowns: cast_slice(direction),
                    error: own.budget.sums_of_step(own.errors),
                    image: cast_slice_mut(image),
                });
            }
            self.operator
                .apply(&mut products, &mut self.workspace, monitor)?;
            open.iter_mut().for_each(|own| own.search.advance());
        }
    }

    fn start(
        &mut self,
        mut goals: Vec<Goal>,
        are_guesses: bool,
    ) -> Result<Vec<Progress>, SolveError> {
        if are_guesses {
            let mut guesses: Vec<_> = goals
                .iter_mut()
                .map(|goal| &mut goal.unknowns[..])
                .collect();
            self.monitor.phase("preconditioner", || {
                let (couplings, _, workspace) = self.factors();
                couplings.screen(&mut guesses, workspace)
            })?;
        }
        let mut images: Vec<Vec<Complex64>> =
            goals.iter().map(|_| cast_vec(self.vector())).collect();
        let products = goals.iter().zip(&mut images).map(|(goal, image)| Product {
            unknowns: &goal.unknowns,
            error: goal.budget.sums(),
            image,
        });
        let mut products: Vec<_> = products.collect();
        self.operator
            .apply(&mut products, &mut self.workspace, self.monitor)?;
        let start = |(goal, image): (Goal, Vec<Complex64>)| {
            let [right, mut unknowns, mut image] = [goal.right, goal.unknowns, image].map(cast_vec);
            let best = are_guesses.then(|| dot(&right, &unknowns) / dot(&image, &unknowns));
            if let Some(factor) = best.filter(|factor| *factor > 0.0 && factor.is_finite()) {
                (unknowns.iter_mut().chain(&mut image)).for_each(|value| *value *= factor);
                // The preconditioner's own flux is what the unit potential's guess was made from.
                if goal.budget.is_unit {
                    self.preconditioner.rescale_total(factor);
                }
            }
            Progress {
                search: Search::new(right, unknowns, image, [(); 3].map(|()| self.vector())),
                finish: None,
                budget: goal.budget,
                errors: None,
            }
        };
        Ok(goals.into_iter().zip(images).map(start).collect())
    }

    fn vector(&mut self) -> Vec<f64> {
        (self.spare.pop()).unwrap_or_else(|| cast_vec(self.operator.space.zeros()))
    }

    /// The preconditioner's outer factor and its inner one, with memory for them.
    fn factors(&mut self) -> (&Couplings<'a>, &FluxPreconditioner, &mut Workspace) {
        let new = || Couplings::new(self.operator, self.is_for_totals);
        let couplings = self.couplings[usize::from(self.is_for_totals)].get_or_init(new);
        (couplings, self.preconditioner, &mut self.workspace)
    }

    fn precondition(&mut self, residuals: &mut [&mut [Complex64]]) {
        let space = &self.operator.space;
        let (couplings, fluxes, workspace) = self.factors();
        couplings.test(residuals, workspace);
        (residuals.iter_mut()).for_each(|residual| fluxes.apply(space, residual));
        couplings.screen(residuals, workspace);
    }
}
