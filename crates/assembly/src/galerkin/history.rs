//! What solves at evenly spaced parameters hand to the next: degrees, a preconditioner, and a first guess.

use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::flux_preconditioner::FluxPreconditioner;
use crate::operator::{Discretisation, NearPairs};
use crate::space::Space;

/// The solutions that a guess is extrapolated from. Each more gains a factor of about three.
const SOLUTIONS: usize = 5;
/// A difference is used if its square is below this share of the one before it.
const FALLING: f64 = 0.5;
/// A preconditioner serves so many solves, which costs less in iterations than building each would.
const SOLVES_PER_PRECONDITIONER: usize = 4;
/// A guess needs only single precision, within which its entries are kept.
const LARGEST: f64 = 1e30;
/// Pores whose squares are summed at a time, whatever the number of threads.
const PORES_PER_SUM: usize = 256;

/// One slot's last value, and then its backward differences. They are of the unknown over its pore's
/// first flux, which is the potential that the pore feels, and changes less.
type Differences = [Complex32; SOLUTIONS];

pub struct History {
    /// The degrees that the next solve is expected to need.
    pub space: Space,
    /// What the pores' own problems needed last.
    pub(super) own_resolution: usize,
    pub(super) near_pairs: NearPairs,
    pub(super) preconditioner: Option<FluxPreconditioner>,
    loads: Vec<Past>,
    solves: usize,
}

/// One load's differences, in runs of pores, and the sum of each one's squares.
struct Past {
    runs: Vec<Vec<Differences>>,
    squares: [f64; SOLUTIONS],
}

/// What a solve leaves.
pub(super) struct Ending<'a> {
    pub pores: &'a Discretisation,
    pub solutions: Vec<Vec<Complex64>>,
    pub preconditioner: FluxPreconditioner,
    pub near_pairs: NearPairs,
}

impl History {
    /// Takes note of a solve, for a next one in this `space`.
    pub(super) fn after(before: Option<Self>, ending: Ending, space: Space) -> Self {
        let pores = ending.pores;
        let solves = before.as_ref().map_or(0, |before| before.solves) + 1;
        let (old_space, old) =
            before.map_or((None, Vec::new()), |own| (Some(own.space), own.loads));
        let mut old = old.into_iter();
        let of_load = |solution: Vec<Complex64>| {
            let mut runs = old.next().map_or(Vec::new(), |past| past.runs);
            runs.resize(space.pores().div_ceil(PORES_PER_SUM), Vec::new());
            let advance = |(index, run): (usize, &mut Vec<Differences>)| {
                let members = index * PORES_PER_SUM..space.pores().min((index + 1) * PORES_PER_SUM);
                let mut new =
                    Vec::with_capacity(members.clone().map(|pore| space.range(pore).len()).sum());
                let mut rest = run.as_slice();
                for pore in members {
                    let known;
                    (known, rest) =
                        rest.split_at(old_space.as_ref().map_or(0, |old| old.range(pore).len()));
                    let values = &solution[pores.space.range(pore)];
                    let scale = pores.first_flux(pore).recip();
                    let slot = |slot: usize| {
                        advanced(
                            known.get(slot),
                            scale * values.get(slot).unwrap_or(&Complex64::ZERO),
                        )
                    };
                    new.extend((0..space.range(pore).len()).map(slot));
                }
                *run = new;
                squares(run)
            };
            let sums: Vec<_> = runs.par_iter_mut().enumerate().map(advance).collect();
            Past {
                runs,
                squares: std::array::from_fn(|order| sums.iter().map(|run| run[order]).sum()),
            }
        };
        Self {
            loads: ending.solutions.into_iter().map(of_load).collect(),
            preconditioner: Some(ending.preconditioner)
                .filter(|_| !solves.is_multiple_of(SOLVES_PER_PRECONDITIONER)),
            near_pairs: ending.near_pairs,
            own_resolution: pores.own.least_resolution(),
            space,
            solves,
        }
    }

    /// The memory that it takes, for loads in a space.
    pub(super) fn bytes(loads: usize, space: &Space) -> u64 {
        (loads * space.len() * size_of::<Differences>()) as u64
    }

    pub(super) fn loads(&self) -> usize {
        self.loads.len()
    }

    /// A load's next solution on `pores` of its degrees, by Newton's series up to its least term,
    /// and about its relative error in energy.
    pub(super) fn guess(&self, load: usize, pores: &Discretisation) -> (Vec<Complex64>, f64) {
        let Past { runs, squares } = &self.loads[load];
        let known = squares[..self.solves.min(SOLUTIONS)].windows(2);
        let terms = 1 + known.take_while(|pair| pair[1] < FALLING * pair[0]).count();
        let space = &self.space;
        let mut guess = space.zeros();
        space.for_each(&mut guess, |pore, modes| {
            let start = space.range(pore).start - space.range(pore - pore % PORES_PER_SUM).start;
            for (mode, differences) in modes.iter_mut().zip(&runs[pore / PORES_PER_SUM][start..]) {
                let sum: Complex64 = differences[..terms].iter().map(|own| widened(*own)).sum();
                *mode = pores.first_flux(pore) * sum;
            }
        });
        (guess, squares[terms - 1] / squares[0])
    }
}

/// The differences after one more `value`. A slot with no past is taken as constant.
fn advanced(before: Option<&Differences>, value: Complex64) -> Differences {
    let [re, im] = [value.re, value.im].map(|part| part.clamp(-LARGEST, LARGEST) as f32);
    let mut after = [Complex32::ZERO; SOLUTIONS];
    after[0] = Complex32::new(re, im);
    for (order, before) in before
        .iter()
        .flat_map(|all| &all[..SOLUTIONS - 1])
        .enumerate()
    {
        after[order + 1] = after[order] - before;
    }
    after
}

fn squares(run: &[Differences]) -> [f64; SOLUTIONS] {
    run.iter().fold([0.0; SOLUTIONS], |sums, own| {
        std::array::from_fn(|order| sums[order] + widened(own[order]).norm_sqr())
    })
}

fn widened(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}
