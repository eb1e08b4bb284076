//! What solves at evenly spaced parameters hand to the next: degrees, a preconditioner, and a first guess.

use num_complex::Complex64;
use rayon::prelude::*;

use super::flux_preconditioner::FluxPreconditioner;
use crate::linear::conjugate::dot;
use crate::operator::Discretisation;
use crate::space::Space;

/// The solutions that a guess is extrapolated from. Each more gains a factor of about three, and takes a vector.
const SOLUTIONS: usize = 5;
/// A preconditioner serves so many solves, which costs less in iterations than building each would.
const SOLVES_PER_PRECONDITIONER: usize = 4;

pub struct History {
    /// The degrees that the next solve is expected to need.
    pub space: Space,
    /// What the pores' own problems needed last.
    pub(super) own_resolution: usize,
    /// For each load, its last solution and then its backward differences. Each pore's unknowns are
    /// over its first flux, which leaves the potential that it feels.
    differences: Vec<Vec<Vec<Complex64>>>,
    preconditioner: Option<FluxPreconditioner>,
    solves: usize,
}

impl History {
    /// Takes note of each load's solution, which is on these `pores`.
    pub(super) fn after(
        before: Option<Self>,
        (pores, solutions): (&Discretisation, Vec<Vec<Complex64>>),
        preconditioner: FluxPreconditioner,
        space: Space,
    ) -> Self {
        let solves = before.as_ref().map_or(0, |before| before.solves) + 1;
        let (old_space, mut old) =
            before.map_or((None, Vec::new()), |own| (Some(own.space), own.differences));
        old.resize(solutions.len(), Vec::new());
        let of_load = |(solution, old): (Vec<Complex64>, Vec<Vec<Complex64>>)| {
            let mut felt = space.carry_over(&pores.space, &solution);
            drop(solution);
            space.for_each(&mut felt, |pore, modes| {
                modes
                    .iter_mut()
                    .for_each(|mode| *mode /= pores.first_flux(pore))
            });
            let mut differences = vec![felt];
            for (old, old_space) in old
                .into_iter()
                .take(SOLUTIONS - 1)
                .zip(old_space.iter().cycle())
            {
                let mut difference = space.zeros();
                let last = &differences[differences.len() - 1];
                // A mode that is new has no past, and is taken as constant.
                space.for_each(&mut difference, |pore, modes| {
                    let both = last[space.range(pore)]
                        .iter()
                        .zip(&old[old_space.range(pore)]);
                    modes
                        .iter_mut()
                        .zip(both)
                        .for_each(|(to, (now, before))| *to = now - before);
                });
                differences.push(difference);
            }
            differences
        };
        Self {
            differences: solutions.into_iter().zip(old).map(of_load).collect(),
            preconditioner: Some(preconditioner)
                .filter(|_| !solves.is_multiple_of(SOLVES_PER_PRECONDITIONER)),
            space,
            own_resolution: pores.own.least_resolution(),
            solves,
        }
    }

    /// The memory that it takes, for loads in a space.
    pub(super) fn bytes(loads: usize, space: &Space) -> u64 {
        ((SOLUTIONS + 1) * loads * space.len() * size_of::<Complex64>()) as u64
    }

    pub(super) fn loads(&self) -> usize {
        self.differences.len()
    }

    pub(super) fn take_preconditioner(&mut self) -> Option<FluxPreconditioner> {
        self.preconditioner.take()
    }

    /// A load's next solution on `pores` of its degrees, by Newton's series up to its least term,
    /// and about its relative error in energy.
    pub(super) fn guess(&self, load: usize, pores: &Discretisation) -> (Vec<Complex64>, f64) {
        let differences = &self.differences[load];
        let square = |values: &Vec<Complex64>| {
            dot(bytemuck::cast_slice(values), bytemuck::cast_slice(values))
        };
        let squares: Vec<f64> = differences.par_iter().map(square).collect();
        let terms = 1 + squares
            .windows(2)
            .take_while(|pair| pair[1] < 0.5 * pair[0])
            .count();
        let mut guess = self.space.zeros();
        self.space.for_each(&mut guess, |pore, modes| {
            for difference in &differences[..terms] {
                crate::space::add_all(
                    modes,
                    pores.first_flux(pore),
                    &difference[self.space.range(pore)],
                );
            }
        });
        (guess, squares[terms - 1] / squares[0])
    }
}
