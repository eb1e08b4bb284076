//! Flexible conjugate gradients, for an operator that is applied inexactly.

use rayon::prelude::*;

use super::modes::{self, Pair};
use super::precondition::Preconditioner;
use super::system::System;

const MOST_ITERATIONS: usize = 400;
/// Sums go by runs of a fixed length, so that they do not depend on the number of threads.
const RUN: usize = 4096;

/// Where an iteration stands.
pub struct Iterate<'a> {
    pub unknowns: &'a [Pair],
    pub residual: &'a [Pair],
    /// The preconditioned residual: about what the unknowns still lack.
    pub lack: &'a [Pair],
    /// About the energy of the error.
    pub energy: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Finish {
    /// The unknowns times the residual. Added to the flux, it leaves an error of second order.
    pub correction: f64,
    pub energy: f64,
    pub stalled: bool,
}

/// Improves `unknowns` until `excess`, the error over what is allowed, is at most 1.
/// `image` is the operator times `unknowns`, if that is known.
pub fn solve(
    system: &System,
    preconditioner: &Preconditioner,
    right: &[Pair],
    unknowns: &mut [Pair],
    image: Option<Vec<Pair>>,
    error: f64,
    excess: impl Fn(&Iterate) -> f64,
) -> Finish {
    let (options, ledger) = (system.job.options, &system.job.ledger);
    options.report("solving", 0.0);
    let mut residual = image.unwrap_or_else(|| system.apply(unknowns, error));
    update(&mut residual, -1.0, 1.0, right);
    let (mut last, mut first_excess) = (None::<(Vec<Pair>, Vec<Pair>, f64)>, None);
    let (mut step, mut broken) = (0, false);
    loop {
        let (mut direction, energy, excess) = ledger.phase("preconditioner", || {
            let lack = preconditioner.apply(system, &residual);
            let energy = dot(&residual, &lack);
            let excess = excess(&Iterate {
                unknowns,
                residual: &residual,
                lack: &lack,
                energy,
            });
            (lack, energy, excess)
        });
        tracing::trace!(step, excess, "conjugate gradients");
        let done = excess <= 1.0;
        if done || broken || step == MOST_ITERATIONS {
            ledger.work().iterations += step;
            return Finish {
                correction: dot(unknowns, &residual),
                energy,
                stalled: !done,
            };
        }
        options.report(
            "solving",
            1.0 - excess.ln() / first_excess.get_or_insert(excess).ln(),
        );
        if let Some((previous, image, curvature)) = last.take() {
            let factor = -dot(&direction, &image) / curvature;
            update(&mut direction, 1.0, factor, &previous);
        }
        let image = system.apply(&direction, error);
        let curvature = dot(&direction, &image);
        let length = dot(&direction, &residual) / curvature;
        broken = !(curvature > 0.0 && length.is_finite());
        if !broken {
            update(unknowns, 1.0, length, &direction);
            update(&mut residual, 1.0, -length, &image);
        }
        last = Some((direction, image, curvature));
        step += 1;
    }
}

pub fn dot(a: &[Pair], b: &[Pair]) -> f64 {
    let runs = a.par_chunks(RUN).zip(b.par_chunks(RUN));
    runs.map(|(a, b)| modes::dot(a, b))
        .collect::<Vec<_>>()
        .iter()
        .sum()
}

/// x ← `own`·x + `factor`·y.
fn update(x: &mut [Pair], own: f64, factor: f64, y: &[Pair]) {
    x.par_chunks_mut(RUN)
        .zip(y.par_chunks(RUN))
        .for_each(|(x, y)| {
            let pairs = x.as_flattened_mut().iter_mut().zip(y.as_flattened());
            pairs.for_each(|(x, y)| *x = own * *x + factor * y);
        });
}
