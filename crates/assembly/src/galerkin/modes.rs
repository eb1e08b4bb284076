//! How a pore's flux modes are numbered, normalised and turned.
//!
//! On a pore of radius a, the mode of order j and radial index n is the density
//! a^(−3/2) N R(η) trig(jt)/η, of degree j + 2n. N gives it unit energy on the plane, so the mode
//! (0, 0) carries the flux 2√a. Modes are stored by rising degree, a cosine with its sine.

use std::f64::consts::PI;
use std::ops::Range;

use ndarray::Array2;
use poreflux_basis::{Radial, eigenvalue};
use rayon::prelude::*;

/// The coefficients of a cosine mode and its sine, or a complex number.
pub type Pair = [f64; 2];

/// The number of pairs up to a degree.
pub const fn slots(degree: usize) -> usize {
    (degree + 2) * (degree + 2) / 4
}

/// The slots of one degree.
pub const fn shell(degree: usize) -> Range<usize> {
    (degree + 1) * (degree + 1) / 4..slots(degree)
}

pub const fn slot(order: usize, radial: usize) -> usize {
    shell(order + 2 * radial).start + order / 2
}

/// The number of radial indices that an order has, up to a degree that is not below it.
pub const fn radials(degree: usize, order: usize) -> usize {
    (degree - order) / 2 + 1
}

/// The order and radial index of each slot.
pub fn each(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|l| (l % 2..=l).step_by(2).map(move |j| (j, (l - j) / 2)))
}

/// The integral of cos²(jt) over a turn.
pub fn angular_norm(order: usize) -> f64 {
    if order == 0 { 2.0 * PI } else { PI }
}

pub fn norm(order: usize, radial: usize) -> f64 {
    (eigenvalue(order, radial) * angular_norm(order))
        .sqrt()
        .recip()
}

/// The point [η, r] of a given η.
pub fn at_height(eta: f64) -> [f64; 2] {
    [eta, ((1.0 - eta) * (1.0 + eta)).sqrt()]
}

/// N R at the points [η, r], a row for each radial index of one order.
pub fn tabulate(degree: usize, order: usize, points: &[[f64; 2]]) -> Vec<f64> {
    let mut table = Radial::legendre(order, radials(degree, order)).tabulate(points);
    for (radial, row) in table.chunks_exact_mut(points.len()).enumerate() {
        let norm = norm(order, radial);
        row.iter_mut().for_each(|value| *value *= norm);
    }
    table
}

#[inline(always)]
pub fn times([a, b]: Pair, [c, d]: Pair) -> Pair {
    [a * c - b * d, a * d + b * c]
}

/// 1, z, z², …
pub fn powers(z: Pair) -> impl Iterator<Item = Pair> {
    std::iter::successors(Some([1.0, 0.0]), move |&power| Some(times(power, z)))
}

/// Turns a density by the angle of the unit number `phase`.
pub fn turn(values: &mut [Pair], degree: usize, phase: Pair) {
    let mut power = phase;
    for order in 1..degree + 1 {
        // The next radial index is two degrees on.
        let (mut index, mut step) = (slot(order, 0), order + 2);
        for _ in 0..radials(degree, order) {
            values[index] = times(values[index], power);
            (index, step) = (index + step, step + 2);
        }
        power = times(power, phase);
    }
}

/// Adds a multiple of `value`.
#[inline(always)]
pub fn add(sum: &mut Pair, factor: f64, value: Pair) {
    *sum = [sum[0] + factor * value[0], sum[1] + factor * value[1]];
}

/// Adds a multiple of `values`, as far as both reach.
#[inline(always)]
pub fn add_all(sums: &mut [Pair], factor: f64, values: &[Pair]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| add(sum, factor, *value));
}

/// The scalar product, as far as both reach.
#[inline(always)]
pub fn dot(a: &[Pair], b: &[Pair]) -> f64 {
    let products = a.iter().zip(b).fold([0.0; 2], |[c, s], (a, b)| {
        [c + a[0] * b[0], s + a[1] * b[1]]
    });
    products[0] + products[1]
}

/// The Euclidean norm.
pub fn size(values: &[Pair]) -> f64 {
    dot(values, values).sqrt()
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
    values: &'a mut [Pair],
}

impl Space {
    pub fn new(degrees: Vec<u8>) -> Self {
        let starts = starts(degrees.iter().map(|&degree| slots(degree.into())));
        Self { degrees, starts }
    }

    pub fn degree(&self, pore: usize) -> usize {
        self.degrees[pore].into()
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

    pub fn zeros(&self) -> Vec<Pair> {
        vec![[0.0; 2]; self.len()]
    }

    /// Cuts a vector into consecutive runs of pores, to be worked on in parallel.
    pub fn split<'a>(
        &'a self,
        mut values: &'a mut [Pair],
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
    pub fn for_each(&self, values: &mut [Pair], work: impl Fn(usize, &mut [Pair]) + Sync) {
        let Ok(()) = self.try_for_each(values, |pore, modes| {
            work(pore, modes);
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// The same, up to the first failure.
    pub fn try_for_each<E: Send>(
        &self,
        values: &mut [Pair],
        work: impl Fn(usize, &mut [Pair]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        const RUN: usize = 256;
        let run = |index: usize| index * RUN..self.degrees.len().min((index + 1) * RUN);
        let parts = self.split(values, (0..self.degrees.len().div_ceil(RUN)).map(run));
        parts.enumerate().try_for_each(|(index, mut part)| {
            run(index).try_for_each(|pore| work(pore, part.of(pore)))
        })
    }

    /// A vector of a space with no higher degrees, as a vector of this one.
    pub fn extend(&self, smaller: &Self, values: &[Pair]) -> Vec<Pair> {
        let mut extended = self.zeros();
        self.for_each(&mut extended, |pore, modes| {
            let known = &values[smaller.range(pore)];
            modes[..known.len()].copy_from_slice(known);
        });
        extended
    }
}

impl Part<'_> {
    pub fn of(&mut self, pore: usize) -> &mut [Pair] {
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

/// A table, given row by row, as a matrix.
pub fn matrix(values: Vec<f64>, columns: usize) -> Array2<f64> {
    Array2::from_shape_vec((values.len() / columns, columns), values).expect("the rows are whole")
}
