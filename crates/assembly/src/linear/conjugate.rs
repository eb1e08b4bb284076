//! Flexible conjugate gradients, for an operator that is applied inexactly.

use rayon::prelude::*;

const MOST_ITERATIONS: usize = 400;
/// Sums go by runs of a fixed length, so that they do not depend on the number of threads.
const TERMS_PER_SUM: usize = 8192;

/// A symmetric positive definite system, and when to stop solving it.
pub trait Problem {
    type Error;

    fn apply(&mut self, vector: &[f64], image: &mut [f64]) -> Result<(), Self::Error>;

    /// An approximate inverse, which is symmetric and positive definite too.
    fn precondition(&self, residual: &[f64], result: &mut [f64]) -> Result<(), Self::Error>;

    /// The error over what is allowed.
    fn error_ratio(&mut self, at: &Iterate) -> f64;
}

/// Where an iteration stands.
pub struct Iterate<'a> {
    pub step: usize,
    pub unknowns: &'a [f64],
    pub residual: &'a [f64],
    /// The preconditioned residual: about the error of the unknowns.
    pub preconditioned: &'a [f64],
    /// About the energy of that error.
    pub energy: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Finish {
    pub steps: usize,
    /// The unknowns times the residual. Added to their product with the right-hand side, it leaves
    /// an error of second order.
    pub correction: f64,
    pub energy: f64,
    pub stalled: bool,
}

/// Improves `unknowns` until the error ratio is at most 1. `residual` is at first the operator times `unknowns`.
pub fn solve<P: Problem>(
    problem: &mut P,
    right: &[f64],
    unknowns: &mut [f64],
    residual: &mut [f64],
) -> Result<Finish, P::Error> {
    update(residual, -1.0, 1.0, right);
    let [mut preconditioned, mut direction, mut image] = [(); 3].map(|()| vec![0.0; right.len()]);
    let mut curvature = 1.0;
    let mut step = 0;
    let mut broken = false;
    loop {
        problem.precondition(residual, &mut preconditioned)?;
        let energy = dot(residual, &preconditioned);
        let error_ratio = problem.error_ratio(&Iterate {
            step,
            unknowns,
            residual,
            preconditioned: &preconditioned,
            energy,
        });
        tracing::trace!(step, error_ratio, "conjugate gradients");
        let done = error_ratio <= 1.0;
        if done || broken || step == MOST_ITERATIONS {
            return Ok(Finish {
                steps: step,
                correction: dot(unknowns, residual),
                energy,
                stalled: !done,
            });
        }
        let factor = -dot(&preconditioned, &image) / curvature;
        update(&mut direction, factor, 1.0, &preconditioned);
        problem.apply(&direction, &mut image)?;
        curvature = dot(&direction, &image);
        let length = dot(&direction, residual) / curvature;
        broken = !(curvature > 0.0 && length.is_finite());
        if !broken {
            update(unknowns, 1.0, length, &direction);
            update(residual, 1.0, -length, &image);
        }
        step += 1;
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums do not wait for each other.
    let of_run = |(a, b): (&[f64], &[f64])| {
        let (a, a_rest) = a.as_chunks::<8>();
        let (b, b_rest) = b.as_chunks::<8>();
        let add = |sums: [f64; 8], (a, b): (&[f64; 8], &[f64; 8])| {
            std::array::from_fn(|i| sums[i] + a[i] * b[i])
        };
        let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
        a.iter()
            .zip(b)
            .fold([0.0; 8], add)
            .into_iter()
            .chain(rest)
            .sum::<f64>()
    };
    let runs = a.par_chunks(TERMS_PER_SUM).zip(b.par_chunks(TERMS_PER_SUM));
    runs.map(of_run).collect::<Vec<_>>().iter().sum()
}

/// x ← `own`·x + `factor`·y.
fn update(x: &mut [f64], own: f64, factor: f64, y: &[f64]) {
    let runs = x
        .par_chunks_mut(TERMS_PER_SUM)
        .zip(y.par_chunks(TERMS_PER_SUM));
    runs.for_each(|(x, y)| {
        x.iter_mut()
            .zip(y)
            .for_each(|(x, y)| *x = own * *x + factor * y)
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second difference, times a sign.
    struct Chain(f64);

    impl Problem for Chain {
        type Error = ();

        fn apply(&mut self, x: &[f64], image: &mut [f64]) -> Result<(), ()> {
            let at = |i: usize| x.get(i).unwrap_or(&0.0);
            for (i, to) in image.iter_mut().enumerate() {
                *to = self.0 * (2.0 * x[i] - at(i.wrapping_sub(1)) - at(i + 1));
            }
            Ok(())
        }

        fn precondition(&self, residual: &[f64], result: &mut [f64]) -> Result<(), ()> {
            result.copy_from_slice(residual);
            Ok(())
        }

        fn error_ratio(&mut self, at: &Iterate) -> f64 {
            at.energy / 1e-20
        }
    }

    #[test]
    fn a_loaded_chain_hangs_in_a_parabola_after_a_step_for_each_even_mode() {
        let mut x = vec![0.0; 20];
        let finish = solve(&mut Chain(1.0), &[2.0; 20], &mut x, &mut [0.0; 20]).unwrap();
        assert_eq!((finish.steps, finish.stalled), (10, false));
        assert!(
            (1..)
                .zip(x)
                .all(|(i, x)| (x - f64::from(i * (21 - i))).abs() < 1e-10)
        );
    }

    #[test]
    fn a_negative_matrix_stalls() {
        assert!(
            solve(&mut Chain(-1.0), &[1.0; 4], &mut [0.0; 4], &mut [0.0; 4])
                .unwrap()
                .stalled
        );
    }
}
