//! The unknowns of all pores as one vector: a number for each slot of [`poreflux_basis::modes`].

use std::ops::Range;

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use rayon::prelude::*;

/// The pores that one thread takes at a time: enough to hide the cost of handing them out.
const PORES_PER_TASK: usize = 256;

/// Adds a multiple of `values`, as far as both reach.
#[inline(always)]
pub fn add_all(sums: &mut [Complex64], factor: f64, values: &[Complex64]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += factor * value);
}

/// The real scalar product, as far as both reach.
#[inline(always)]
pub fn dot(a: &[Complex64], b: &[Complex64]) -> f64 {
    let products = a.iter().zip(b).fold([0.0; 2], |[c, s], (a, b)| {
        [c + a.re * b.re, s + a.im * b.im]
    });
    products[0] + products[1]
}

/// The Euclidean norm.
#[inline]
pub fn norm(values: &[Complex64]) -> f64 {
    dot(values, values).sqrt()
}

/// The largest of some numbers that are not negative.
pub fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

/// A degree for each pore, and so a place for its modes in one long vector. A block of loads is a
/// vector so many times as long, in which each pore has one load's modes after another.
#[derive(Clone, PartialEq)]
pub struct Space {
    degrees: Vec<u8>,
    starts: Vec<usize>,
}

/// The share of a vector that belongs to a run of pores.
pub struct Part<'a> {
    space: &'a Space,
    start: usize,
    loads: usize,
    values: &'a mut [Complex64],
}

impl Space {
    pub fn new(degrees: Vec<u8>) -> Self {
        let starts = starts(degrees.iter().map(|&degree| slots(degree.into())));
        Self { degrees, starts }
    }

    pub fn pores(&self) -> usize {
        self.degrees.len()
    }

    #[inline]
    pub fn degree(&self, pore: usize) -> usize {
        self.degrees[pore].into()
    }

    pub fn degrees(&self) -> &[u8] {
        &self.degrees
    }

    pub fn max_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0).into()
    }

    #[inline]
    pub fn range(&self, pore: usize) -> Range<usize> {
        self.starts[pore]..self.starts[pore + 1]
    }

    /// The same for one of a block's `loads`.
    #[inline]
    pub fn range_in_block(&self, pore: usize, load: usize, loads: usize) -> Range<usize> {
        let range = self.range(pore);
        let start = loads * range.start + load * range.len();
        start..start + range.len()
    }

    /// The length of a vector.
    pub fn len(&self) -> usize {
        self.starts[self.degrees.len()]
    }

    /// The number of modes, which leaves out the sines of order 0.
    pub fn unknowns(&self) -> usize {
        let modes = |&degree: &u8| (usize::from(degree) + 1) * (usize::from(degree) + 2) / 2;
        self.degrees.iter().map(modes).sum()
    }

    /// Its pages are first touched by whoever writes to them.
    pub fn zeros(&self) -> Vec<Complex64> {
        bytemuck::zeroed_vec(self.len())
    }

    /// A block in any `memory`, whatever that holds.
    pub fn block_in<'a>(
        &self,
        memory: &'a mut Vec<Complex64>,
        loads: usize,
    ) -> &'a mut [Complex64] {
        let length = loads * self.len();
        if memory.len() < length {
            *memory = Vec::new();
            *memory = bytemuck::zeroed_vec(length);
        }
        &mut memory[..length]
    }

    /// Cuts a vector or a block into consecutive runs of pores, to be worked on in parallel.
    pub fn split<'a>(
        &'a self,
        mut values: &'a mut [Complex64],
        runs: impl Iterator<Item = Range<usize>>,
    ) -> impl IndexedParallelIterator<Item = Part<'a>> {
        let loads = values.len() / self.len();
        let parts = runs.map(|run| {
            let start = self.starts[run.start];
            let (part, rest) =
                std::mem::take(&mut values).split_at_mut(loads * (self.starts[run.end] - start));
            values = rest;
            Part {
                space: self,
                start,
                loads,
                values: part,
            }
        });
        parts.collect::<Vec<_>>().into_par_iter()
    }

    /// Runs `work` on each pore's share of a vector, in parallel.
    pub fn for_each(
        &self,
        values: &mut [Complex64],
        work: impl Fn(usize, &mut [Complex64]) + Sync,
    ) {
        let Ok(()) = self.try_for_each(values, |pore, modes| {
            work(pore, modes);
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// The same, with a result for each pore.
    pub fn map<T: Copy + Default + Send>(
        &self,
        values: &mut [Complex64],
        work: impl Fn(usize, &mut [Complex64]) -> T + Sync,
    ) -> Vec<T> {
        let mut results = vec![T::default(); self.pores()];
        let tasks = self
            .tasks(values)
            .zip(results.par_chunks_mut(PORES_PER_TASK));
        tasks.for_each(|((pores, mut part), results)| {
            for (pore, result) in pores.zip(results) {
                *result = work(pore, part.of(pore));
            }
        });
        results
    }

    /// The same, up to the first failure.
    pub fn try_for_each<E: Send>(
        &self,
        values: &mut [Complex64],
        work: impl Fn(usize, &mut [Complex64]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.tasks(values).try_for_each(|(mut pores, mut part)| {
            pores.try_for_each(|pore| work(pore, part.of(pore)))
        })
    }

    fn tasks<'a>(
        &'a self,
        values: &'a mut [Complex64],
    ) -> impl IndexedParallelIterator<Item = (Range<usize>, Part<'a>)> {
        let run =
            |index: usize| index * PORES_PER_TASK..self.pores().min((index + 1) * PORES_PER_TASK);
        let parts = self.split(values, (0..self.pores().div_ceil(PORES_PER_TASK)).map(run));
        parts
            .enumerate()
            .map(move |(index, part)| (run(index), part))
    }

    /// A vector of another space as one of this, without the modes that this lacks.
    pub fn carry_over(&self, other: &Self, values: &[Complex64]) -> Vec<Complex64> {
        let mut carried = self.zeros();
        self.for_each(&mut carried, |pore, modes| {
            let known = &values[other.range(pore)];
            let shared = known.len().min(modes.len());
            modes[..shared].copy_from_slice(&known[..shared]);
        });
        carried
    }
}

impl Part<'_> {
    #[inline]
    pub fn of(&mut self, pore: usize) -> &mut [Complex64] {
        let range = self.space.range(pore);
        &mut self.values
            [self.loads * (range.start - self.start)..self.loads * (range.end - self.start)]
    }
}

/// The running sums of `sizes`, from 0 to their total.
pub fn starts(sizes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let ends = sizes.map(|size| {
        total += size;
        total
    });
    std::iter::once(0).chain(ends).collect()
}

/// Multiplies a slot's cosine by a cosine, and its sine by a sine.
#[inline(always)]
pub fn by_parts(a: Complex64, b: Complex64) -> Complex64 {
    Complex64::new(a.re * b.re, a.im * b.im)
}
