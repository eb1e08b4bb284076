//! One round: the system at given degrees, built and solved from where the last round ended.

use std::cell::Cell;

use bytemuck::allocation::cast_vec;
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::draft::Draft;
use super::iteration::Iteration;
use crate::accuracy::Budget;
use crate::field::Field;
use crate::linear::conjugate::{self, Finish, Iterate};
use crate::linear::{Conductor, Preconditioner};
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Operator, dense};
use crate::sites::Target;
use crate::{MAX_DEGREE, Method, SolveError};

/// A leaf's precision rises by this much more than it must, so that most blocks serve again.
const HEADROOM: f64 = 1.4;
/// A matrix is filled once, so its far images can afford this share of the sums' error.
const MATRIX_ERROR: f64 = 0.01;

/// What one round hands to the next.
pub struct Rounds<'a> {
    pub operator: Operator,
    pub monitor: &'a Monitor,
    pub method: Method,
    /// The solution for unit potential.
    pub unknowns: Vec<Complex64>,
    /// The source, and the solution for its potential.
    pub induced: Option<(&'a Target, Vec<Complex64>)>,
    pub flux: f64,
    pub finish: Finish,
    /// The highest degree that the blocks' size still allows.
    pub ceiling: usize,
    /// Whether more memory would have allowed a higher ceiling.
    pub short_of_memory: bool,
    memory: &'a Allowance,
    /// Whether `unknowns` is still the first guess.
    is_guess: bool,
    preconditioner: Preconditioner,
    /// For each leaf, the highest level near it over the error allowed. It never falls.
    precision: Vec<f64>,
}

fn dot(a: &[Complex64], b: &[Complex64]) -> f64 {
    conjugate::dot(cast_slice(a), cast_slice(b))
}

impl<'a> Rounds<'a> {
    /// A first guess, for an operator that has its first degrees.
    pub fn new(
        operator: Operator,
        source: Option<&'a Target>,
        memory: &'a Allowance,
        monitor: &'a Monitor,
    ) -> Result<Self, SolveError> {
        let sites = operator.sites();
        let conductor = |pore: usize| Conductor {
            centre: sites.pore(pore).centre,
            radius: sites.pore(pore).radius,
            capacity: operator.first_flux(pore).powi(2),
        };
        let preconditioner = monitor.phase("preconditioner", || {
            Preconditioner::new(
                &*operator.kernel,
                sites.cell.is_some(),
                sites.len(),
                conductor,
            )
        })?;
        let (fluxes, mut unknowns) = (preconditioner.fluxes(|_| 1.0), operator.space.zeros());
        operator.space.for_each(&mut unknowns, |pore, modes| {
            modes[0].re = fluxes[pore] / operator.first_flux(pore)
        });
        Ok(Self {
            induced: source.map(|source| (source, operator.space.zeros())),
            precision: vec![0.0; sites.tree.leaves()],
            operator,
            monitor,
            method: Method::Iterative,
            unknowns,
            flux: fluxes.iter().sum(),
            finish: Finish::default(),
            ceiling: MAX_DEGREE,
            short_of_memory: false,
            memory,
            is_guess: true,
            preconditioner,
        })
    }

    /// Plans a round, with sums as fine as the present solutions need.
    pub fn draft(
        &mut self,
        degrees: Vec<u8>,
        budget: Budget,
        method: Method,
    ) -> Result<Draft, SolveError> {
        let draft = self.monitor.phase("neighbours", || {
            let induced = self
                .induced
                .iter()
                .map(|(_, induced)| (induced, budget.source_potential(self.flux)));
            for (unknowns, error) in induced.chain([(&self.unknowns, budget.potential(self.flux))])
            {
                let levels = self
                    .operator
                    .sites()
                    .largest_near(&self.operator.density(unknowns).levels());
                for (precision, level) in self.precision.iter_mut().zip(levels) {
                    if level / error > *precision {
                        *precision = HEADROOM * level / error;
                    }
                }
            }
            let flexible = !self.operator.demand.is_degree_fixed;
            Draft::new(
                &self.operator,
                (degrees, flexible),
                &self.precision,
                method,
                self.memory,
                self.monitor,
            )
        })??;
        if let Some((ceiling, for_memory)) = draft.lowered {
            self.ceiling = ceiling;
            self.short_of_memory |= for_memory;
        }
        Ok(draft)
    }

    pub fn solve(&mut self, draft: Draft, budget: Budget) -> Result<(), SolveError> {
        let monitor = self.monitor;
        let induced = self.induced.iter_mut().map(|(_, induced)| induced);
        for unknowns in induced.chain([&mut self.unknowns]) {
            *unknowns = draft.space.extend(&self.operator.space, unknowns);
        }
        self.operator.set_space(draft.space, monitor)?;
        self.operator.link(draft.survey, draft.blocks, monitor)?;
        self.method = draft.method;

        let (right, error) = (self.operator.unit_potential(), budget.potential(self.flux));
        let factor = match self.method {
            Method::Dense => Some(dense::Factor::new(
                &self.operator,
                &self.unknowns,
                MATRIX_ERROR * error,
                monitor,
            )?),
            _ => None,
        };
        let is_guess = std::mem::take(&mut self.is_guess);
        let image = (is_guess && factor.is_none())
            .then(|| self.scale_guess(&right, error))
            .transpose()?;
        let (operator, preconditioner) = (&self.operator, &self.preconditioner);
        let solve = |right: &[Complex64],
                     unknowns: &mut [Complex64],
                     image: Option<Vec<Complex64>>,
                     error: f64,
                     excess: &dyn Fn(&Iterate) -> f64| {
            if let Some(factor) = &factor {
                factor.solve(right, unknowns);
                return Ok(Finish::default());
            }
            monitor.report("solving", 0.0);
            let image = image.map_or_else(|| operator.apply(unknowns, error, monitor), Ok)?;
            let problem = Iteration {
                operator,
                preconditioner,
                monitor,
                error,
                excess,
                first_excess: Cell::default(),
            };
            let finish = conjugate::solve(
                &problem,
                cast_slice(right),
                cast_slice_mut(unknowns),
                cast_vec(image),
            );
            finish.inspect(|finish| monitor.work().iterations += finish.steps)
        };
        self.finish = solve(&right, &mut self.unknowns, image, error, &|at| {
            budget.excess(operator, cast_slice(&right), at)
        })?;
        let flux = dot(&right, &self.unknowns) + self.finish.correction;
        if !(flux > 0.0 && flux.is_finite()) {
            return Err(SolveError::Breakdown);
        }
        self.flux = flux;
        if let Some((source, induced)) = &mut self.induced {
            let right = monitor.phase("points", || {
                Field::new(operator, budget.field(), monitor).source(source)
            })??;
            let finish = solve(
                &right,
                induced,
                None,
                budget.source_potential(flux),
                &|at| budget.source_excess(flux, at),
            )?;
            self.finish.stalled |= finish.stalled;
        }
        Ok(())
    }

    /// Gives the first guess its best size, which the preconditioner learns too, and returns its image.
    fn scale_guess(
        &mut self,
        right: &[Complex64],
        error: f64,
    ) -> Result<Vec<Complex64>, SolveError> {
        let mut image = self.operator.apply(&self.unknowns, error, self.monitor)?;
        let factor = dot(right, &self.unknowns) / dot(&image, &self.unknowns);
        if factor > 0.0 && factor.is_finite() {
            self.unknowns
                .iter_mut()
                .chain(&mut image)
                .for_each(|value| *value *= factor);
            self.preconditioner.flux *= factor;
        }
        Ok(image)
    }

    /// The pores' fluxes, scaled to add up to the corrected total.
    pub fn pore_fluxes(&self) -> Vec<f64> {
        let scale = self.flux / (self.flux - self.finish.correction);
        (0..self.operator.sites().len())
            .map(|pore| scale * self.operator.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
