//! Each pore's own block, removed from the system by a change of basis.
//!
//! The unknowns y are coefficients of *ideal densities*: those whose potential on their own pore
//! is a polynomial, made orthonormal in energy. In them the own block is the identity, and only
//! the first carries flux. Other pores see them as the modes x = L y, with L lower triangular in
//! each order. On the plane the modes are ideal already.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_complex::Complex64;
use poreflux_basis::Radial;
use poreflux_basis::modes::{self, radials, slot};
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::Kind;
use super::table::{Demand, Table};
use crate::SolveError;
use crate::monitor::Monitor;
use crate::space::{self, Space, largest};

/// Caps share tables of these degrees.
const CLASSES: [usize; 6] = [8, 20, 36, 64, 96, 128];
/// Larger caps are few, and each gets a table of its own.
const LARGEST_INTERPOLATED: f64 = 0.5;

/// A table's degree, and its radius as bits, or `None` if it interpolates.
type Key = (usize, Option<u64>);

#[derive(Default)]
pub struct Own {
    tables: BTreeMap<Key, Arc<Table>>,
    /// Each pore's L, order by order and row by row. Empty on the plane.
    lower: Vec<f64>,
    starts: Vec<usize>,
    /// The flux of each pore's first ideal density.
    pub fluxes: Vec<f64>,
    fixed_degree: bool,
}

impl Own {
    /// Tables of `previous` are used again.
    pub fn new(
        kernel: &dyn Kernel,
        kind: Kind,
        radii: &[f64],
        space: &Space,
        demand: Demand,
        previous: &Self,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let mut own = Self {
            fixed_degree: matches!(demand, Demand::Plain(_)),
            ..Self::default()
        };
        own.fluxes = radii
            .iter()
            .copied()
            .map(|radius| 2.0 * radius.sqrt())
            .collect();
        if kind.has_exact_modes(kernel) {
            return Ok(own);
        }
        let small = || {
            radii
                .iter()
                .copied()
                .filter(|&radius| radius <= LARGEST_INTERPOLATED)
        };
        let range = [small().fold(f64::MAX, f64::min), largest(small())];
        let nodes = demand.nodes(range);

        // A degree's radii get a table each, unless interpolating takes fewer.
        let mut distinct: BTreeMap<usize, BTreeSet<u64>> = BTreeMap::new();
        let mut keys = BTreeSet::new();
        for (pore, radius) in radii.iter().copied().enumerate() {
            let class = own.class(space.degree(pore));
            let radii = distinct.entry(class).or_default();
            if radius > LARGEST_INTERPOLATED || nodes == 1 {
                keys.insert((class, Some(radius.to_bits())));
            } else if radii.len() <= nodes {
                radii.insert(radius.to_bits());
            }
        }
        for (class, radii) in distinct {
            if radii.len() > nodes || previous.tables.contains_key(&(class, None)) {
                keys.insert((class, None));
            } else {
                keys.extend(radii.into_iter().map(|radius| (class, Some(radius))));
            }
        }
        let table = |key: Key| {
            let range = key.1.map_or(range, |radius| [f64::from_bits(radius); 2]);
            let build = || Table::new(kernel, key.0, range, demand, monitor).map(Arc::new);
            Ok((
                key,
                previous.tables.get(&key).cloned().map_or_else(build, Ok)?,
            ))
        };
        own.tables = keys
            .into_par_iter()
            .map(table)
            .collect::<Result<_, SolveError>>()?;

        let entries = |pore: usize| {
            let (degree, radius) = (space.degree(pore), radii[pore]);
            let entry = own.table(degree, radius).map(|table| table.at(radius));
            triangles(degree).filter_map(move |(j, m, n)| Some(entry.as_ref()?.lower(j, m, n)))
        };
        own.lower = (0..radii.len())
            .into_par_iter()
            .flat_map_iter(entries)
            .collect();
        let sizes: Vec<usize> = (0..=space.max_degree())
            .map(|l| triangles(l).count())
            .collect();
        own.starts = space::starts((0..radii.len()).map(|pore| sizes[space.degree(pore)]));
        own.fluxes
            .iter_mut()
            .zip(&own.starts)
            .for_each(|(flux, &start)| *flux *= own.lower[start]);
        Ok(own)
    }

    fn class(&self, degree: usize) -> usize {
        let shared = CLASSES
            .into_iter()
            .find(|&class| class >= degree && !self.fixed_degree);
        shared.unwrap_or(degree)
    }

    fn table(&self, degree: usize, radius: f64) -> Option<&Arc<Table>> {
        let of = |radius| self.tables.get(&(self.class(degree), radius));
        of(Some(radius.to_bits())).or_else(|| of(None))
    }

    fn of(&self, pore: usize) -> &[f64] {
        self.starts
            .get(pore..pore + 2)
            .map_or(&[], |ends| &self.lower[ends[0]..ends[1]])
    }

    /// The relative error of a cap's flux when it stands alone.
    pub fn error(&self, degree: usize, radius: f64) -> f64 {
        self.table(degree, radius).map_or(0.0, |table| table.error)
    }

    /// y ← L y: from ideal densities to modes.
    pub fn expand(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        self.each_triangle(pore, degree, |order, count, triangle| {
            for m in (0..count).rev() {
                let row = triangle[m * (m + 1) / 2..][..=m].iter().enumerate();
                values[slot(order, m)] = combine(row.map(|(n, l)| (*l, values[slot(order, n)])));
            }
        });
    }

    /// g ← Lᵀ g: from a potential tested with the modes to one tested with the ideal densities.
    pub fn test(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        self.each_triangle(pore, degree, |order, count, triangle| {
            for n in 0..count {
                let column =
                    (n..count).map(|m| (triangle[m * (m + 1) / 2 + n], values[slot(order, m)]));
                values[slot(order, n)] = combine(column);
            }
        });
    }

    /// The inverse of [`test`](Self::test).
    pub fn untest(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        self.each_triangle(pore, degree, |order, count, triangle| {
            for n in (0..count).rev() {
                let entry = |m: usize| triangle[m * (m + 1) / 2 + n];
                let known = combine((n + 1..count).map(|m| (entry(m), values[slot(order, m)])));
                values[slot(order, n)] = (values[slot(order, n)] - known) / entry(n);
            }
        });
    }

    #[inline(always)]
    fn each_triangle(
        &self,
        pore: usize,
        degree: usize,
        mut work: impl FnMut(usize, usize, &[f64]),
    ) {
        let mut rest = self.of(pore);
        for order in 0..=degree {
            let count = radials(degree, order);
            let Some(triangle) = rest.split_off(..count * (count + 1) / 2) else {
                return;
            };
            work(order, count, triangle);
        }
    }

    /// The ideal densities of each order, in full, and their highest degree in η.
    pub fn densities(&self, degree: usize, radius: f64) -> (Vec<Densities>, usize) {
        let table = self.table(degree, radius);
        let entry = table.map(|table| table.at(radius));
        let of_order = |order: usize| {
            let count = radials(degree, order);
            let family = table.map_or_else(
                || Radial::legendre(order, count),
                |t| t.families.radial[order].clone(),
            );
            let coefficient = |(density, function): (usize, usize)| match &entry {
                Some(entry) => entry.ideal(order, function, density),
                None if density == function => modes::norm(order, density),
                None => 0.0,
            };
            let coefficients = ndarray::Array2::from_shape_fn((count, family.count()), coefficient);
            Densities {
                family,
                coefficients,
            }
        };
        (
            (0..=degree).map(of_order).collect(),
            table.map_or(degree, |table| table.families.resolution),
        )
    }
}

/// The ideal densities of one order: a row of coefficients in a radial family for each.
pub struct Densities {
    pub family: Radial,
    pub coefficients: ndarray::Array2<f64>,
}

/// The memory of one pore's L, roughly.
pub fn bytes(degree: usize) -> u64 {
    (degree as u64 + 3).pow(3) / 3
}

/// The order, row and column of each entry of L.
fn triangles(degree: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let rows = (0..=degree).flat_map(move |j| (0..radials(degree, j)).map(move |m| (j, m)));
    rows.flat_map(|(j, m)| (0..=m).map(move |n| (j, m, n)))
}

#[inline(always)]
fn combine(terms: impl Iterator<Item = (f64, Complex64)>) -> Complex64 {
    terms.map(|(factor, value)| factor * value).sum()
}
