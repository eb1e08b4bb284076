//! The operator, its preconditioner and the budget, as a problem for conjugate gradients.

use std::cell::Cell;

use bytemuck::allocation::cast_vec;
use bytemuck::cast_slice;
use num_complex::Complex64;

use crate::SolveError;
use crate::linear::Preconditioner;
use crate::linear::conjugate::{Iterate, Problem};
use crate::monitor::Monitor;
use crate::operator::Operator;

pub struct Iteration<'a> {
    pub operator: &'a Operator,
    pub preconditioner: &'a Preconditioner,
    pub monitor: &'a Monitor,
    /// The error allowed in the operator's potentials.
    pub error: f64,
    pub excess: &'a dyn Fn(&Iterate) -> f64,
    /// The excess at the start, from which progress is measured.
    pub first_excess: Cell<f64>,
}

impl Problem for Iteration<'_> {
    type Error = SolveError;

    fn apply(&self, vector: &[f64]) -> Result<Vec<f64>, SolveError> {
        self.operator
            .apply(cast_slice(vector), self.error, self.monitor)
            .map(cast_vec)
    }

    /// The higher modes are left as they are: their own block is the identity.
    fn precondition(&self, residual: &[f64]) -> Result<Vec<f64>, SolveError> {
        let (operator, residual): (_, &[Complex64]) = (self.operator, cast_slice(residual));
        let (space, preconditioner) = (&operator.space, self.preconditioner);
        self.monitor.phase("preconditioner", || {
            let fluxes = preconditioner
                .fluxes(|pore| residual[space.range(pore).start].re / operator.first_flux(pore));
            let mut result = space.zeros();
            space.for_each(&mut result, |pore, modes| {
                modes.copy_from_slice(&residual[space.range(pore)]);
                modes[0].re = fluxes[pore] / operator.first_flux(pore);
            });
            cast_vec(result)
        })
    }

    fn excess(&self, at: &Iterate) -> f64 {
        let excess = (self.excess)(at);
        if at.step == 0 {
            self.first_excess.set(excess);
        }
        self.monitor
            .report("solving", 1.0 - excess.ln() / self.first_excess.get().ln());
        excess
    }
}
