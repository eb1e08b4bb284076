//! Flexible conjugate gradients, for an operator that is applied inexactly.
//!
//! The caller applies the operator and the preconditioner, so several searches can share those.

use std::array::from_fn;

use rayon::prelude::*;

const MOST_STEPS: usize = 400;
/// Sums go by runs of a fixed length, so that they do not depend on the number of threads. A few
/// vectors' runs fit in the cache together.
const TERMS_PER_SUM: usize = 2048;

/// The same run of two vectors.
type Runs<'a> = (&'a [f64], &'a [f64]);

/// The search for the x that maximises 2 b·x − x·Ax, where A is symmetric and positive definite.
///
/// Each step is: precondition [`residual_copy`](Self::residual_copy), [`assess`](Self::assess),
/// [`turn`](Self::turn), apply A to [`direction`](Self::direction), and [`advance`](Self::advance).
pub struct Search {
    right: Vec<f64>,
    unknowns: Vec<f64>,
    residual: Vec<f64>,
    preconditioned: Vec<f64>,
    direction: Vec<f64>,
    image: Vec<f64>,
    steps: usize,
    /// What is maximised. Each step adds its own gain, so the error of its sums counts only times its size.
    value: f64,
    /// b·x.
    product: f64,
    /// The last direction's energy, and the length of the step along it.
    curvature: f64,
    length: f64,
    /// The share of that direction in the next.
    momentum: f64,
    /// The direction times the residual, and times b.
    slopes: [f64; 2],
    is_broken: bool,
}

/// Where a search stands.
pub struct Iterate<'a> {
    pub unknowns: &'a [f64],
    pub residual: &'a [f64],
    /// The preconditioned residual: about the error of the unknowns.
    pub preconditioned: &'a [f64],
    /// About the energy of that error.
    pub energy: f64,
    /// b·x, and what must be added to leave an error of second order.
    pub product: f64,
    pub correction: f64,
}

impl Search {
    /// `image` is the operator times `unknowns`. `memory` is any vectors of their length.
    pub fn new(
        right: Vec<f64>,
        unknowns: Vec<f64>,
        mut image: Vec<f64>,
        memory: [Vec<f64>; 3],
    ) -> Self {
        let [mut preconditioned, direction, next_image] = memory;
        let runs = runs_mut(&mut image).zip(runs_mut(&mut preconditioned));
        let start = |((residual, copy), (right, x)): ((&mut [f64], &mut [f64]), Runs)| {
            update(residual, -1.0, 1.0, right);
            copy.copy_from_slice(residual);
            [dot_of_run(right, x), dot_of_run(residual, x)]
        };
        let [product, correction] = total(runs.zip(runs_of(&right, &unknowns)).map(start));
        Self {
            residual: image,
            preconditioned,
            direction,
            image: next_image,
            right,
            unknowns,
            steps: 0,
            value: product + correction,
            product,
            curvature: 1.0,
            length: 1.0,
            momentum: 0.0,
            slopes: [0.0; 2],
            is_broken: false,
        }
    }

    /// To be replaced by its product with an approximate inverse, which is symmetric and positive definite too.
    pub fn residual_copy(&mut self) -> &mut [f64] {
        &mut self.preconditioned
    }

    pub fn assess(&mut self) -> Iterate<'_> {
        let has_direction = self.steps > 0;
        let runs = runs_of(&self.preconditioned, &self.residual);
        let sums = |((z, residual), image): (Runs, &[f64])| match has_direction {
            true => [dot_of_run(z, residual), dot_of_run(z, image)],
            false => [dot_of_run(z, residual), 0.0],
        };
        let [energy, overlap] = total(runs.zip(self.image.par_chunks(TERMS_PER_SUM)).map(sums));
        self.momentum = -overlap / self.curvature;
        Iterate {
            unknowns: &self.unknowns,
            residual: &self.residual,
            preconditioned: &self.preconditioned,
            energy,
            product: self.product,
            correction: self.value - self.product,
        }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether a further step would lead nowhere.
    pub fn is_stuck(&self) -> bool {
        self.is_broken || self.steps == MOST_STEPS
    }

    /// Finds the next direction.
    pub fn turn(&mut self) {
        if self.steps == 0 {
            std::mem::swap(&mut self.direction, &mut self.preconditioned);
        }
        let momentum = (self.steps > 0).then_some(self.momentum);
        let runs = runs_mut(&mut self.direction).zip(self.preconditioned.par_chunks(TERMS_PER_SUM));
        let turn = |((direction, z), (residual, right)): ((&mut [f64], &[f64]), Runs)| {
            if let Some(momentum) = momentum {
                update(direction, momentum, 1.0, z);
            }
            [residual, right].map(|other| dot_of_run(direction, other))
        };
        self.slopes = total(runs.zip(runs_of(&self.residual, &self.right)).map(turn));
    }

    /// The direction, and the place for the operator times it.
    pub fn direction(&mut self) -> (&[f64], &mut [f64]) {
        (&self.direction, &mut self.image)
    }

    pub fn advance(&mut self) {
        self.curvature = dot(&self.direction, &self.image);
        let length = self.slopes[0] / self.curvature;
        self.steps += 1;
        self.is_broken = !(self.curvature > 0.0 && length.is_finite());
        self.length = if self.is_broken { 0.0 } else { length };
        let length = self.length;
        let runs = runs_mut(&mut self.residual).zip(runs_mut(&mut self.preconditioned));
        runs.zip(self.image.par_chunks(TERMS_PER_SUM))
            .for_each(|((residual, copy), image)| {
                if length != 0.0 {
                    update(residual, 1.0, -length, image);
                }
                copy.copy_from_slice(residual);
            });
        self.step();
    }

    /// Takes a last step without the operator, as long as the one before. The residual stays that
    /// of the unknowns before it.
    pub fn extrapolate(&mut self) {
        self.turn();
        self.step();
    }

    fn step(&mut self) {
        let length = self.length;
        if length != 0.0 {
            let runs = runs_mut(&mut self.unknowns).zip(self.direction.par_chunks(TERMS_PER_SUM));
            runs.for_each(|(x, direction)| update(x, 1.0, length, direction));
            self.value += length * self.slopes[0];
            self.product += length * self.slopes[1];
        }
    }

    pub fn unknowns(&self) -> &[f64] {
        &self.unknowns
    }

    /// The unknowns, and its other vectors as memory.
    pub fn into_unknowns(self) -> (Vec<f64>, [Vec<f64>; 4]) {
        (
            self.unknowns,
            [
                self.residual,
                self.preconditioned,
                self.direction,
                self.image,
            ],
        )
    }

    pub fn residual(&self) -> &[f64] {
        &self.residual
    }

    /// The maximum as far as it is known, and b·x.
    pub fn values(&self) -> [f64; 2] {
        [self.value, self.product]
    }
}

fn runs_mut(values: &mut [f64]) -> impl IndexedParallelIterator<Item = &mut [f64]> {
    values.par_chunks_mut(TERMS_PER_SUM).with_min_len(4)
}

fn runs_of<'a>(a: &'a [f64], b: &'a [f64]) -> impl IndexedParallelIterator<Item = Runs<'a>> {
    let runs = a.par_chunks(TERMS_PER_SUM).zip(b.par_chunks(TERMS_PER_SUM));
    runs.with_min_len(4)
}

fn total<const N: usize>(runs: impl IndexedParallelIterator<Item = [f64; N]>) -> [f64; N] {
    let runs: Vec<_> = runs.collect();
    from_fn(|which| runs.iter().map(|run| run[which]).sum())
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    total(runs_of(a, b).map(|(a, b)| [dot_of_run(a, b)]))[0]
}

/// The product of one vector with each of some others.
pub fn dots(a: &[f64], others: &[&[f64]]) -> Vec<f64> {
    let of_run = |(run, a): (usize, &[f64])| -> Vec<f64> {
        let with = |b: &&[f64]| dot_of_run(a, &b[run * TERMS_PER_SUM..][..a.len()]);
        others.iter().map(with).collect()
    };
    let runs: Vec<_> = a
        .par_chunks(TERMS_PER_SUM)
        .enumerate()
        .map(of_run)
        .collect();
    let sum = |other: usize| runs.iter().map(|run| run[other]).sum();
    (0..others.len()).map(sum).collect()
}

fn dot_of_run(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums do not wait for each other.
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let add = |sums: [f64; 8], (a, b): (&[f64; 8], &[f64; 8])| from_fn(|i| sums[i] + a[i] * b[i]);
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    let sums = a.iter().zip(b).fold([0.0; 8], add);
    sums.into_iter().chain(rest).sum()
}

/// x ← `own`·x + `factor`·y.
fn update(x: &mut [f64], own: f64, factor: f64, y: &[f64]) {
    x.iter_mut()
        .zip(y)
        .for_each(|(x, y)| *x = own * *x + factor * y);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Searches under the second difference times a factor, which each step's sums get from `factors`.
    fn search(right: Vec<f64>, unknowns: Vec<f64>, factors: impl Fn(usize) -> f64) -> Search {
        let apply = |x: &[f64], factor: f64| -> Vec<f64> {
            let at = |i: usize| x.get(i).unwrap_or(&0.0);
            let row = |i: usize| factor * (2.0 * x[i] - at(i.wrapping_sub(1)) - at(i + 1));
            (0..x.len()).map(row).collect()
        };
        let image = apply(&unknowns, factors(0));
        let mut search = Search::new(right, unknowns, image.clone(), from_fn(|_| image.clone()));
        while search.assess().energy > 1e-20 && !search.is_stuck() {
            search.turn();
            let factor = factors(search.steps() + 1);
            let (direction, image) = search.direction();
            image.copy_from_slice(&apply(direction, factor));
            search.advance();
        }
        search
    }

    fn parabola() -> impl Iterator<Item = f64> {
        (1..=20).map(|i| f64::from(i * (21 - i)))
    }

    #[test]
    fn a_loaded_chain_hangs_in_a_parabola_after_a_step_for_each_even_mode() {
        let search = search(vec![2.0; 20], vec![0.0; 20], |_| 1.0);
        assert_eq!((search.steps(), search.is_stuck()), (10, false));
        assert!(
            parabola()
                .zip(search.unknowns())
                .all(|(exact, x)| (x - exact).abs() < 1e-10)
        );
    }

    #[test]
    fn rough_steps_after_one_exact_residual_leave_an_error_of_second_order() {
        let x = parabola().map(|exact| 1.001 * exact).collect();
        let search = search(vec![2.0; 20], x, |step| if step == 0 { 1.0 } else { 1.01 });
        let exact = 2.0 * parabola().sum::<f64>();
        let [value, product] = search.values().map(|own| (own / exact - 1.0).abs());
        assert!(value < 1.1e-8 && product > 9e-6, "{value:e} {product:e}");
    }

    #[test]
    fn a_negative_matrix_stalls() {
        assert!(search(vec![1.0; 4], vec![0.0; 4], |_| -1.0).is_stuck());
    }
}
