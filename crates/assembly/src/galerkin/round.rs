//! One round: the system at given degrees, built and solved from where the last round ended.

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::draft::{Draft, least_seconds};
use super::iteration::{Goal, Iteration};
use crate::accuracy::Budget;
use crate::field::Field;
use crate::linear::conjugate::{Finish, dot};
use crate::linear::{Conductor, Medium, Preconditioner};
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

/// What solves one round's system.
enum Solver<'a> {
    Factored(dense::Factor),
    Iterative(Iteration<'a>),
}

impl Solver<'_> {
    fn solve(
        &mut self,
        goal: &Goal,
        unknowns: &mut [Complex64],
        is_guess: bool,
    ) -> Result<Finish, SolveError> {
        match self {
            Self::Factored(factor) => {
                factor.solve(goal.right, unknowns);
                Ok(Finish::default())
            }
            Self::Iterative(iteration) => iteration.solve(goal, unknowns, is_guess),
        }
    }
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
                &Medium::new(
                    &*operator.kernel,
                    sites.cell.as_ref().map(|cell| cell.vectors),
                ),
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
        self.monitor.foresee(
            least_seconds(self.operator.sites().all.len(), budget.tolerance) + draft.seconds(),
        );
        if let Some((ceiling, for_memory)) = draft.lowered {
            self.ceiling = ceiling;
            self.short_of_memory |= for_memory;
        }
        Ok(draft)
    }

    /// Builds a round's system, and carries the solutions over to it.
    pub fn adopt(&mut self, draft: Draft) -> Result<(), SolveError> {
        let monitor = self.monitor;
        let induced = self.induced.iter_mut().map(|(_, induced)| induced);
        for unknowns in induced.chain([&mut self.unknowns]) {
            *unknowns = draft.space.extend(&self.operator.space, unknowns);
        }
        self.operator.set_space(draft.space, monitor)?;
        self.operator.link(draft.survey, draft.blocks, monitor)?;
        self.method = draft.method;
        Ok(())
    }

    /// Solves for unit potential, and for the source.
    pub fn solve(&mut self, budget: Budget) -> Result<(), SolveError> {
        let (operator, monitor, error) =
            (&self.operator, self.monitor, budget.potential(self.flux));
        let mut solver = match self.method {
            Method::Dense => Solver::Factored(dense::Factor::new(
                operator,
                &self.unknowns,
                MATRIX_ERROR * error,
                monitor,
            )?),
            _ => Solver::Iterative(Iteration::new(operator, &mut self.preconditioner, monitor)?),
        };
        let right = operator.unit_potential();
        let goal = Goal {
            right: &right,
            error,
            excess: &|at| budget.excess(operator, cast_slice(&right), at),
        };
        self.finish = solver.solve(
            &goal,
            &mut self.unknowns,
            std::mem::take(&mut self.is_guess),
        )?;
        let flux = dot(cast_slice(&right), cast_slice(&self.unknowns)) + self.finish.correction;
        if !(flux > 0.0 && flux.is_finite()) {
            return Err(SolveError::Breakdown);
        }
        self.flux = flux;
        if let Some((source, induced)) = &mut self.induced {
            let right = &monitor.phase("points", || {
                Field::new(operator, budget.field(), monitor).source(source)
            })??;
            let goal = Goal {
                right,
                error: budget.source_potential(flux),
                excess: &|at| budget.source_excess(flux, at),
            };
            self.finish.stalled |= solver.solve(&goal, induced, false)?.stalled;
        }
        Ok(())
    }

    /// Takes the first, large steps of an iteration with rough sums.
    pub fn lead_in(&mut self, budget: Budget) -> Result<(), SolveError> {
        if self.method != Method::Dense {
            let (operator, right) = (&self.operator, &self.operator.unit_potential());
            let goal = Goal {
                right,
                error: budget.potential(self.flux),
                excess: &|at| budget.excess(operator, cast_slice(right), at),
            };
            Iteration::new(operator, &mut self.preconditioner, self.monitor)?.solve(
                &goal,
                &mut self.unknowns,
                false,
            )?;
        }
        Ok(())
    }

    /// The pores' fluxes, scaled to add up to the corrected total.
    pub fn pore_fluxes(&self) -> Vec<f64> {
        let scale = self.flux / (self.flux - self.finish.correction);
        (0..self.operator.sites().len())
            .map(|pore| scale * self.operator.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
