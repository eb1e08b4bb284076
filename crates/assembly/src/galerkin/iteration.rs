//! The operator, its preconditioner and the budget, as a problem for conjugate gradients.

use bytemuck::allocation::cast_vec;
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use crate::SolveError;
use crate::linear::Preconditioner;
use crate::linear::conjugate::{self, Finish, Iterate, Problem, dot};
use crate::monitor::Monitor;
use crate::operator::{Couplings, Operator, Workspace};

/// A right-hand side, and how well it is to be met.
pub struct Goal<'a> {
    pub right: &'a [Complex64],
    /// The error allowed in the operator's potentials.
    pub error: f64,
    pub error_ratio: &'a dyn Fn(&Iterate) -> f64,
}

pub struct Iteration<'a> {
    operator: &'a Operator,
    preconditioner: &'a mut Preconditioner,
    couplings: Couplings<'a>,
    workspace: Workspace,
    monitor: &'a Monitor,
}

impl<'a> Iteration<'a> {
    pub fn new(
        operator: &'a Operator,
        preconditioner: &'a mut Preconditioner,
        monitor: &'a Monitor,
    ) -> Result<Self, SolveError> {
        let couplings = monitor.phase("preconditioner", || Couplings::new(operator))?;
        Ok(Self {
            operator,
            preconditioner,
            couplings,
            workspace: Workspace::default(),
            monitor,
        })
    }

    /// Improves `unknowns`, and gives their residual. A first guess is screened and given its best size, which the preconditioner learns too.
    pub fn solve(
        &mut self,
        goal: &Goal,
        unknowns: &mut [Complex64],
        is_guess: bool,
    ) -> Result<(Finish, Vec<Complex64>), SolveError> {
        let monitor = self.monitor;
        let right = cast_slice(goal.right);
        monitor.report("solving", 0.0);
        if is_guess {
            monitor.phase("preconditioner", || self.couplings.screen(unknowns))?;
        }
        let mut image = self.operator.space.zeros();
        self.operator.apply(
            unknowns,
            goal.error,
            &mut image,
            &mut self.workspace,
            monitor,
        )?;
        let (unknowns, mut image): (&mut [f64], Vec<f64>) =
            (cast_slice_mut(unknowns), cast_vec(image));
        let best = is_guess.then(|| dot(right, unknowns) / dot(&image, unknowns));
        if let Some(factor) = best.filter(|factor| *factor > 0.0 && factor.is_finite()) {
            unknowns
                .iter_mut()
                .chain(&mut image)
                .for_each(|value| *value *= factor);
            self.preconditioner.flux *= factor;
        }
        let finish = conjugate::solve(
            &mut Steps {
                iteration: self,
                goal,
                first_ratio: 0.0,
            },
            right,
            unknowns,
            &mut image,
        )?;
        monitor.work().iterations += finish.steps;
        Ok((finish, cast_vec(image)))
    }
}

struct Steps<'a, 'b> {
    iteration: &'a mut Iteration<'b>,
    goal: &'a Goal<'a>,
    /// The error ratio at the start, from which progress is measured.
    first_ratio: f64,
}

impl Problem for Steps<'_, '_> {
    type Error = SolveError;

    fn apply(&mut self, vector: &[f64], image: &mut [f64]) -> Result<(), SolveError> {
        let Iteration {
            operator,
            workspace,
            monitor,
            ..
        } = self.iteration;
        operator.apply(
            cast_slice(vector),
            self.goal.error,
            cast_slice_mut(image),
            workspace,
            monitor,
        )
    }

    /// The higher modes' own block is the identity.
    fn precondition(&self, residual: &[f64], result: &mut [f64]) -> Result<(), SolveError> {
        let Iteration {
            operator,
            preconditioner,
            couplings,
            monitor,
            ..
        } = &*self.iteration;
        let space = &operator.space;
        let (residual, result): (&[Complex64], &mut [Complex64]) =
            (cast_slice(residual), cast_slice_mut(result));
        monitor.phase("preconditioner", || {
            space.for_each(result, |pore, modes| {
                modes.copy_from_slice(&residual[space.range(pore)])
            });
            couplings.test(result);
            let fluxes = preconditioner
                .fluxes(|pore| result[space.range(pore).start].re / operator.first_flux(pore));
            space.for_each(result, |pore, modes| {
                modes[0].re = fluxes[pore] / operator.first_flux(pore)
            });
            couplings.screen(result);
        })
    }

    fn error_ratio(&mut self, at: &Iterate) -> f64 {
        let error_ratio = (self.goal.error_ratio)(at);
        if at.step == 0 {
            self.first_ratio = error_ratio;
        }
        self.iteration
            .monitor
            .report("solving", 1.0 - error_ratio.ln() / self.first_ratio.ln());
        error_ratio
    }
}
