//! Results by set of pores. Each set is a load: the potential that is 1 on it and 0 on the others.

use poreflux_geometry::PoreSet;

use crate::accuracy::Measure;
use crate::galerkin::Imposed;
use crate::solution::Response;
use crate::{MAX_SETS, Options, SolveError};

/// Results for each of [the sets](crate::Options::sets).
#[derive(Clone, Debug)]
pub struct BySet {
    flux: Vec<f64>,
    conductance: Vec<Vec<f64>>,
    probability: Vec<Vec<f64>>,
}

impl BySet {
    /// Each set's flux when all absorb, without any gradient. They add up to the total.
    pub fn flux(&self) -> &[f64] {
        &self.flux
    }

    /// Entry (k, l) is the flux into set k when set l is held one unit below the bulk, and the others
    /// at its level. It is symmetric, and within the tolerance of its largest entry.
    pub fn conductance(&self) -> &[Vec<f64>] {
        &self.conductance
    }

    /// For each set, the chance of ending in it from each of [the points](crate::Options::points).
    pub fn probability(&self) -> &[Vec<f64>] {
        &self.probability
    }
}

/// The load of each set.
pub fn loads(pores: &PoreSet, options: &Options) -> Result<Vec<Imposed>, SolveError> {
    let Some(sets) = &options.sets else {
        return Ok(Vec::new());
    };
    if sets.len() != pores.len() {
        return Err(SolveError::WrongCount {
            option: "sets",
            given: sets.len(),
            pores: pores.len(),
        });
    }
    let last = sets.iter().copied().max().unwrap_or(0);
    if last >= MAX_SETS || !(0..last).all(|set| sets.contains(&set)) {
        return Err(SolveError::BadSets);
    }
    let load = |set: usize| {
        Imposed::levels(
            sets.iter().map(|own| f64::from(*own == set)).collect(),
            Measure::Conductance,
        )
    };
    Ok((0..=last).map(load).collect())
}

impl BySet {
    /// From the sets' responses, and the unit potential's flux and potentials. `is_enclosed` inside a sphere.
    pub(crate) fn new(
        responses: &[Response],
        (total, potentials): (f64, &[f64]),
        is_enclosed: bool,
    ) -> Self {
        let count = responses.len();
        let sum: f64 = responses.iter().map(|own| own.conductances[0]).sum();
        let flux: Vec<f64> = responses
            .iter()
            .map(|own| own.conductances[0] * total / sum)
            .collect();
        let solved = |k: usize, l: usize| responses[k.max(l)].conductances[1 + k.min(l)];
        // The least change that makes each row add up to its set's flux.
        let defects: Vec<f64> = (0..count)
            .map(|k| (flux[k] - (0..count).map(|l| solved(k, l)).sum::<f64>()) / count as f64)
            .collect();
        let mean = defects.iter().sum::<f64>() / count as f64;
        let row = |k: usize| {
            (0..count)
                .map(|l| solved(k, l) + ((defects[k] + defects[l]) - mean))
                .collect()
        };

        // No net flux may enter a closed sphere, so there a multiple of the unit solution is taken away.
        let chances = |(own, flux): (&Response, &f64)| {
            let share = f64::from(is_enclosed) * flux / total;
            let each = own.potentials.iter().zip(potentials);
            each.map(|(own, unit)| (own + share * (1.0 - unit)).clamp(0.0, 1.0))
                .collect()
        };
        let mut probability: Vec<Vec<f64>> = responses.iter().zip(&flux).map(chances).collect();
        for (point, unit) in potentials.iter().enumerate() {
            let all = if is_enclosed {
                1.0
            } else {
                unit.clamp(0.0, 1.0)
            };
            let sum: f64 = probability.iter().map(|own| own[point]).sum();
            probability
                .iter_mut()
                .for_each(|own| own[point] *= all / sum.max(f64::MIN_POSITIVE));
        }
        Self {
            conductance: (0..count).map(row).collect(),
            flux,
            probability,
        }
    }
}
