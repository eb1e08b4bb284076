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
pub fn norm(values: &[Complex64]) -> f64 {
    dot(values, values).sqrt()
}

/// The largest of some numbers that are not negative.
pub fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

/// A degree for each pore, and so a place for its modes in one long vector.
#[derive(Clone, PartialEq)]
pub struct Space {
    degrees: Vec<u8>,
    starts: Vec<usize>,
}

/// The share of a vector that belongs to a run of pores.
pub struct Part<'a> {
    space: &'a Space,
    start: usize,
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

    pub fn degree(&self, pore: usize) -> usize {
        self.degrees[pore].into()
    }

    pub fn degrees(&self) -> &[u8] {
        &self.degrees
    }

    pub fn max_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0).into()
    }

    pub fn range(&self, pore: usize) -> Range<usize> {
        self.starts[pore]..self.starts[pore + 1]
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

    /// Cuts a vector into consecutive runs of pores, to be worked on in parallel.
    pub fn split<'a>(
        &'a self,
        mut values: &'a mut [Complex64],
        runs: impl Iterator<Item = Range<usize>>,
    ) -> impl IndexedParallelIterator<Item = Part<'a>> {
        let parts = runs.map(|run| {
            let start = self.starts[run.start];
            let (part, rest) =
                std::mem::take(&mut values).split_at_mut(self.starts[run.end] - start);
            values = rest;
            Part {
                space: self,
                start,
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

    /// The same, up to the first failure.
    pub fn try_for_each<E: Send>(
        &self,
        values: &mut [Complex64],
        work: impl Fn(usize, &mut [Complex64]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let run = |index: usize| {
            index * PORES_PER_TASK..self.degrees.len().min((index + 1) * PORES_PER_TASK)
        };
        let parts = self.split(
            values,
            (0..self.degrees.len().div_ceil(PORES_PER_TASK)).map(run),
        );
        parts.enumerate().try_for_each(|(index, mut part)| {
            run(index).try_for_each(|pore| work(pore, part.of(pore)))
        })
    }

    /// A vector of a space with no higher degrees, as a vector of this one.
    pub fn extend(&self, smaller: &Self, values: &[Complex64]) -> Vec<Complex64> {
        let mut extended = self.zeros();
        self.for_each(&mut extended, |pore, modes| {
            let known = &values[smaller.range(pore)];
            modes[..known.len()].copy_from_slice(known);
        });
        extended
    }
}

impl Part<'_> {
    pub fn of(&mut self, pore: usize) -> &mut [Complex64] {
        let range = self.space.range(pore);
        &mut self.values[range.start - self.start..range.end - self.start]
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
