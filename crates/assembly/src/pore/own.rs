//! Each pore's own block, removed from the system by a change of basis.
//!
//! The unknowns y are coefficients of *ideal densities*: those that answer a polynomial potential on
//! their own pore, made orthonormal in energy. In them the own block is the identity, and only the
//! first carries flux. Other pores see them as the modes x = L y, with L lower triangular in each
//! order. For an absorbing disc on the plane, the modes are ideal already.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

use num_complex::Complex64;
use poreflux_basis::modes::{self, radials, slot};
use poreflux_kernels::{Kernel, Side};
use rayon::prelude::*;

use super::blocks::{Blocks, Densities};
use super::resolution::{Demand, Resolution};
use super::table::{entries, lower_factors};
use super::{Kind, Rim, Shape};
use crate::monitor::Monitor;
use crate::space::{Space, largest, starts};
use crate::{MAX_DEGREE, SolveError};

/// Pores share blocks of these degrees.
const CLASSES: [usize; 7] = [8, 13, 20, 36, 64, 96, 128];
/// Larger caps are few, and each gets blocks of its own. So does each of very few radii.
const LARGEST_INTERPOLATED: f64 = 0.5;
const FEW_RADII: usize = 3;
/// With decay, a range of radii takes more nodes, and its ends are within this ratio.
const FEW_RADII_WITH_DECAY: usize = 10;
const BAND: f64 = 3.1;

/// Where each slot's row starts in L.
static ROW_STARTS: LazyLock<Vec<usize>> =
    LazyLock::new(|| starts(modes::each(MAX_DEGREE).map(|(_, radial)| radial + 1)));

/// The pores that one set of blocks serves: their rim, and the range of their radii as bits.
type Range = (Rim, [u64; 2]);

#[derive(Default)]
pub struct Own {
    /// Each pore's range, as a place in the list. `None` if its modes are ideal.
    range_of: Vec<Option<u32>>,
    ranges: Vec<(Range, Resolution)>,
    /// By range and class.
    blocks: BTreeMap<(u32, usize), Arc<Blocks>>,
    is_degree_fixed: bool,
    /// The distinct matrices L in the order of their first pores, which spares the cache, and where
    /// each pore's starts and ends.
    factors: Vec<f64>,
    factor_of: Vec<[usize; 2]>,
    /// The flux of each pore's first ideal density.
    pub fluxes: Vec<f64>,
}

fn few_radii(kernel: &dyn Kernel) -> usize {
    if kernel.decay_rate() > 0.0 {
        FEW_RADII_WITH_DECAY
    } else {
        FEW_RADII
    }
}

/// The decade of each parameter, in `parts` parts. A parameter of 0 has one of its own.
fn decades(kind: Kind, parts: f64) -> [i32; 2] {
    kind.parameters()
        .map(|x| (parts * x.log10()).floor() as i32)
}

impl Own {
    /// Finds how finely each pore must be resolved. It then needs [`solve`](Self::solve).
    pub fn new(
        kernel: &dyn Kernel,
        shapes: &[Shape],
        demand: Demand,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let (z, is_flat) = (kernel.decay_rate().sqrt(), kernel.side() == Side::Above);
        let is_small = |shape: &&Shape| is_flat || shape.radius <= LARGEST_INTERPOLATED;
        let widest = largest(shapes.iter().filter(is_small).map(|shape| shape.radius));
        // On the plane, all radii that are small against 1/z are alike.
        let band = |shape: &Shape| match z > 0.0 {
            true => (
                shape.kind.rim(),
                (widest / shape.radius.max(f64::from(is_flat) / (BAND * z))).log(BAND) as u32,
            ),
            false => (shape.kind.rim(), 0),
        };
        let few = few_radii(kernel);
        let mut small: BTreeMap<(Rim, u32), (BTreeSet<u64>, [u64; 2])> = BTreeMap::new();
        for shape in shapes.iter().filter(is_small) {
            let bits = shape.radius.to_bits();
            let (radii, [low, high]) = small
                .entry(band(shape))
                .or_insert((BTreeSet::new(), [bits; 2]));
            (*low, *high) = (bits.min(*low), bits.max(*high));
            if radii.len() <= few {
                radii.insert(bits);
            }
        }
        let range = |shape: &Shape| match small.get(&band(shape)) {
            // Under 1/μ, the blocks do not depend on the radius.
            _ if kernel.is_inverse_distance() => (shape.kind.rim(), [1_f64.to_bits(); 2]),
            Some((radii, all)) if is_small(&shape) && radii.len() > few => (shape.kind.rim(), *all),
            _ => (shape.kind.rim(), [shape.radius.to_bits(); 2]),
        };
        // Each range's number, and a kind from each half decade in it.
        let mut ranges: BTreeMap<Range, (u32, BTreeMap<[i32; 2], Kind>)> = BTreeMap::new();
        let mut number = |shape: &Shape| {
            let next = ranges.len() as u32;
            let (number, kinds) = ranges
                .entry(range(shape))
                .or_insert((next, BTreeMap::new()));
            kinds.entry(decades(shape.kind, 2.0)).or_insert(shape.kind);
            *number
        };
        let range_of = shapes
            .iter()
            .map(|shape| (!shape.kind.has_exact_modes(kernel)).then(|| number(shape)))
            .collect();
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_by_key(|(_, (number, _))| *number);
        let resolve = |(range, (_, kinds)): (Range, (u32, BTreeMap<_, Kind>))| {
            let kinds: Vec<Kind> = kinds.into_values().collect();
            Ok((
                range,
                Resolution::new(
                    kernel,
                    range.0,
                    f64::from_bits(range.1[1]),
                    &kinds,
                    demand,
                    monitor,
                )?,
            ))
        };
        Ok(Self {
            range_of,
            ranges: ranges
                .into_par_iter()
                .map(resolve)
                .collect::<Result<_, SolveError>>()?,
            is_degree_fixed: demand.is_degree_fixed,
            ..Self::default()
        })
    }

    /// The key of a pore's blocks, if it has any.
    fn key(&self, pore: usize, degree: usize) -> Option<(u32, usize)> {
        let shared = CLASSES
            .into_iter()
            .find(|&class| class >= degree && !self.is_degree_fixed);
        Some((self.range_of[pore]?, shared.unwrap_or(degree)))
    }

    /// Finds each pore's L up to its degree.
    pub fn solve(
        &mut self,
        kernel: &dyn Kernel,
        shapes: &[Shape],
        space: &Space,
        demand: Demand,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        // Sorted so that the pores of one table stand together, and those of one shape.
        let identity = |pore: usize| {
            let (key, Shape { radius, kind }) = (self.key(pore, space.degree(pore))?, shapes[pore]);
            let radius = if kernel.is_inverse_distance() {
                1.0
            } else {
                radius
            };
            Some((
                (key, decades(kind, 1.0)),
                [radius, kind.parameters()[0], kind.parameters()[1]].map(f64::to_bits),
                pore,
            ))
        };
        let mut sorted: Vec<_> = (0..shapes.len())
            .into_par_iter()
            .filter_map(identity)
            .collect();
        sorted.par_sort_unstable();
        let groups: Vec<_> = sorted.chunk_by(|a, b| a.0 == b.0).collect();

        // The least and the greatest radius that each set of blocks is to serve, and its pores.
        let mut keys: BTreeMap<_, ([f64; 2], usize)> = BTreeMap::new();
        for &((key, _), [bits, ..], _) in &sorted {
            let radius = f64::from_bits(bits);
            let ([low, high], count) = keys.entry(key).or_insert(([radius; 2], 0));
            (*low, *high, *count) = (radius.min(*low), radius.max(*high), *count + 1);
        }
        let build = |(key, (needed, count)): ((u32, usize), ([f64; 2], usize))| {
            if let Some(blocks) = self.blocks.get(&key).filter(|blocks| blocks.serve(needed)) {
                return Ok((key, blocks.clone()));
            }
            let ((rim, all), resolution) = self.ranges[key.0 as usize];
            // The costly classes often hold a single pore. Others would soon need the whole range.
            let radii = if key.1 <= CLASSES[0] || count > FEW_RADII {
                all.map(f64::from_bits)
            } else {
                needed
            };
            let blocks = resolution.blocks(kernel, (rim, radii), key.1, demand, monitor)?;
            Ok((key, Arc::new(blocks)))
        };
        self.blocks = keys
            .into_par_iter()
            .map(build)
            .collect::<Result<_, SolveError>>()?;

        let factors = groups.par_iter().map(|group| {
            let distinct = group.chunk_by(|a, b| a.1 == b.1).map(|equal| {
                let shape = Shape {
                    radius: f64::from_bits(equal[0].1[0]),
                    ..shapes[equal[0].2]
                };
                (
                    shape,
                    equal
                        .iter()
                        .map(|pore| space.degree(pore.2))
                        .max()
                        .unwrap_or(0),
                )
            });
            lower_factors(
                &self.blocks[&group[0].0.0],
                &distinct.collect::<Vec<_>>(),
                demand.quadrature(),
                monitor,
            )
        });
        self.factors = Vec::new();
        let factors: Vec<Vec<f64>> = factors
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .flatten()
            .collect();
        let mut numbers = vec![None; shapes.len()];
        for (number, equal) in sorted.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).enumerate() {
            equal.iter().for_each(|pore| numbers[pore.2] = Some(number));
        }
        let (mut places, mut packed) = (
            vec![None; factors.len()],
            Vec::with_capacity(factors.iter().map(Vec::len).sum()),
        );
        let mut place = |number: usize| {
            *places[number].get_or_insert_with(|| {
                packed.extend_from_slice(&factors[number]);
                [packed.len() - factors[number].len(), packed.len()]
            })
        };
        self.factor_of = numbers
            .into_iter()
            .map(|number| number.map_or([0; 2], &mut place))
            .collect();
        self.factors = packed;
        let flux = |(pore, shape): (usize, &Shape)| {
            2.0 * shape.radius.sqrt() * self.of(pore).first().unwrap_or(&1.0)
        };
        self.fluxes = shapes.iter().enumerate().map(flux).collect();
        Ok(())
    }

    /// A pore's L, or nothing if it is the identity.
    fn of(&self, pore: usize) -> &[f64] {
        self.factor_of
            .get(pore)
            .map_or(&[], |&[start, end]| &self.factors[start..end])
    }

    /// The errors of a pore when it stands alone.
    pub fn resolution(&self, pore: usize) -> Resolution {
        self.range_of[pore].map_or_else(Resolution::default, |range| self.ranges[range as usize].1)
    }

    pub fn densities(
        &self,
        pore: usize,
        shape: Shape,
        degree: usize,
    ) -> Result<Densities, SolveError> {
        match self.key(pore, degree) {
            Some(key) => self.blocks[&key].densities(shape, degree),
            None => Ok(Densities::modes(degree)),
        }
    }

    /// y ← L y: from ideal densities to modes.
    pub fn expand(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        self.each_row_downward(pore, degree, |order, row| {
            let (mut index, mut sum) = (slot(order, 0), Complex64::ZERO);
            for (n, entry) in row.iter().enumerate() {
                sum += entry * values[index];
                index += order + 2 * n + 2;
            }
            values[index - order - 2 * row.len()] = sum;
        });
    }

    /// g ← Lᵀ g: from a potential tested with the modes to one tested with the ideal densities.
    pub fn test(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        let Some(lower) = self.of(pore).get(..entries(degree)) else {
            return;
        };
        let starts = &*ROW_STARTS;
        for order in 0..degree + 1 {
            let (count, mut first) = (radials(degree, order), slot(order, 0));
            for n in 0..count {
                let (mut index, mut sum) = (first, Complex64::ZERO);
                for m in n..count {
                    sum += lower[starts[index] + n] * values[index];
                    index += order + 2 * m + 2;
                }
                values[first] = sum;
                first += order + 2 * n + 2;
            }
        }
    }

    /// The inverse of [`test`](Self::test).
    pub fn untest(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        self.each_row_downward(pore, degree, |order, row| {
            let m = row.len() - 1;
            let value = values[slot(order, m)] / row[m];
            (0..m).for_each(|n| values[slot(order, n)] -= row[n] * value);
            values[slot(order, m)] = value;
        });
    }

    /// Calls `work` with the order and the row of L of each slot, from the last.
    #[inline(always)]
    fn each_row_downward(&self, pore: usize, degree: usize, mut work: impl FnMut(usize, &[f64])) {
        let Some(mut rest) = self.of(pore).get(..entries(degree)) else {
            return;
        };
        for l in (0..degree + 1).rev() {
            for m in 0..l / 2 + 1 {
                let (before, row) = rest.split_at(rest.len() - m - 1);
                work(l - 2 * m, row);
                rest = before;
            }
        }
    }
}

/// The memory of one pore's L, roughly.
pub fn bytes(degree: usize) -> u64 {
    (degree as u64 + 3).pow(3) / 3
}
