//! Results by set, with their names and units.

use poreflux_assembly::{BySet, Options};

use super::posed::Posed;
use crate::physics::shares;
use crate::results::Sets;

impl Posed<'_> {
    /// The options, with the pores' sets if they have any.
    pub fn with_sets(&self, options: Options) -> Options {
        match self.problem.pores.sets() {
            Some(sets) => options.sets(sets.of_pore.clone()),
            None => options,
        }
    }

    /// The sum over each set of a value for each pore.
    pub fn summed_by_set(&self, values: &[f64]) -> Option<Vec<f64>> {
        let sets = self.problem.pores.sets()?;
        let mut sums = vec![0.0; sets.names.len()];
        sets.of_pore
            .iter()
            .zip(values)
            .for_each(|(&set, value)| sums[set] += value);
        Some(sums)
    }

    /// The sets' names and sizes, and no result yet.
    pub fn named_sets(&self) -> Option<Sets> {
        let counts = self.summed_by_set(&vec![1.0; self.problem.pores.len()])?;
        Some(Sets {
            names: self.problem.pores.sets()?.names.clone(),
            pores: counts.into_iter().map(|count| count as usize).collect(),
            ..Sets::default()
        })
    }

    /// Their fluxes and conductances. Under a gradient, a set's flux is the sum of its pores'.
    pub fn capture_by_set(&self, solved: &BySet, pore_flux: &[f64]) -> Option<Sets> {
        let flux = match self.settings.gradient {
            Some(_) => self.summed_by_set(pore_flux)?,
            None => solved.flux().into(),
        };
        let matrix = solved.conductance();
        let collected = |(into, row): (usize, &Vec<f64>)| {
            let share = |(from, entry): (usize, &f64)| {
                if from == into {
                    0.0
                } else {
                    (-entry / matrix[from][from]).max(0.0)
                }
            };
            row.iter().enumerate().map(share).collect()
        };
        Some(Sets {
            share: Some(shares(&flux)),
            flux: Some(self.physics.fluxes(&flux)),
            conductance: Some(matrix.iter().map(|row| self.physics.fluxes(row)).collect()),
            collection_efficiency: Some(matrix.iter().enumerate().map(collected).collect()),
            ..self.named_sets()?
        })
    }
}
