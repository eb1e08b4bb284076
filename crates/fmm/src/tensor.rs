//! Between a cell's grids and its points, or other grids. These products are too small for a library's.

use ndarray::ArrayView2;
use poreflux_basis::Aligned;
use pulp::{Arch, Simd, WithSimd};

use crate::Cloud;
use crate::cell::{Cell, Chart};
use crate::grid::add;

/// A row is padded to a multiple of this length, which every vector width divides.
const PADDING: usize = 8;
/// So many sums are formed at once, which need not wait for each other.
const AT_ONCE: usize = 4;

/// Of two tables, the one that takes charges to a grid, and the one that takes potentials from it.
pub(crate) const UP: usize = 0;
pub(crate) const DOWN: usize = 1;

/// A matrix with padded rows.
#[derive(Default)]
pub(crate) struct Table {
    rows: usize,
    columns: usize,
    values: Aligned<f64>,
}

/// A matrix's entries, with the steps from row to row and from column to column.
type View<'a> = (&'a [f64], [usize; 2]);

impl Table {
    /// From a matrix with a row for each node of a grid. Each table has a row for each value that it takes.
    pub fn both_ways(matrix: ArrayView2<f64>) -> [Self; 2] {
        [matrix.t(), matrix.view()].map(|matrix| {
            let mut table = Self::default();
            table.reshape(matrix.nrows(), matrix.ncols());
            let stride = table.stride();
            for (row, entries) in table.values.chunks_exact_mut(stride).zip(matrix.rows()) {
                row.iter_mut()
                    .zip(entries)
                    .for_each(|(to, entry)| *to = *entry);
            }
            table
        })
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.columns.next_multiple_of(PADDING)
    }

    /// Its entries are then whatever the memory held.
    #[inline(always)]
    fn reshape(&mut self, rows: usize, columns: usize) {
        self.rows = rows;
        self.columns = columns;
        let length = rows * self.stride();
        self.values.room(length);
    }

    #[inline(always)]
    fn row<S: Simd>(&self, row: usize) -> &[S::f64s] {
        S::as_simd_f64s(&self.values[row * self.stride()..][..self.stride()]).0
    }

    /// Becomes the first `rows` of `left`, times `right`.
    #[inline(always)]
    fn multiply<S: Simd>(
        &mut self,
        simd: S,
        rows: usize,
        (left, [down, across]): View,
        right: &Self,
    ) {
        self.reshape(rows, right.columns);
        let stride = right.stride() / S::F64_LANES;
        let factors = S::as_simd_f64s(&right.values[..right.rows * right.stride()]).0;
        let products = S::as_mut_simd_f64s(&mut self.values).0;
        for first in (0..rows).step_by(AT_ONCE) {
            let numbers = at_once(first, rows);
            for column in 0..right.columns.div_ceil(S::F64_LANES) {
                let mut sums = [simd.splat_f64s(0.0); AT_ONCE];
                for (k, row) in factors.chunks_exact(stride).enumerate() {
                    for (sum, number) in sums.iter_mut().zip(numbers) {
                        let entry = simd.splat_f64s(left[number * down + k * across]);
                        *sum = simd.mul_add_e_f64s(entry, row[column], *sum);
                    }
                }
                for (sum, number) in sums.into_iter().zip(numbers) {
                    products[number * stride + column] = sum;
                }
            }
        }
    }

    /// Becomes T_k at the points, a row for each k below `order`. The points are padded.
    #[inline(always)]
    fn tabulate<S: Simd>(&mut self, simd: S, order: usize, points: &[f64]) {
        self.reshape(order, points.len());
        let points = S::as_simd_f64s(points).0;
        let table = S::as_mut_simd_f64s(&mut self.values).0;
        for (column, &x) in points.iter().enumerate() {
            let twice = simd.add_f64s(x, x);
            let mut value = simd.splat_f64s(1.0);
            let mut next = x;
            for k in 0..order {
                table[k * points.len() + column] = value;
                (value, next) = (next, simd.sub_f64s(simd.mul_f64s(twice, next), value));
            }
        }
    }
}

/// The numbers from `first`. Those from `count` on repeat the last.
#[inline(always)]
fn at_once(first: usize, count: usize) -> [usize; AT_ONCE] {
    std::array::from_fn(|i| (first + i).min(count - 1))
}

/// Memory that serves cell after cell.
#[derive(Default)]
pub struct Scratch {
    /// A leaf's points in its cell, and the Chebyshev polynomials at them, along each axis.
    places: [Vec<f64>; 2],
    polynomials: [Table; 2],
    /// One load's values at the points, and its Chebyshev coefficients or moments.
    values: Vec<f64>,
    series: Vec<f64>,
    products: [Table; 2],
}

/// A cell's grid: where it lies, by how much it is widened, and its order.
pub(crate) struct Grid<'a> {
    pub chart: &'a Chart,
    pub cell: Cell,
    pub margin: f64,
    pub order: usize,
}

enum Work<'a> {
    Locate(Grid<'a>, &'a Cloud),
    Resample([&'a Table; 2], &'a [f64], &'a mut [f64]),
    Anterpolate(&'a Table, &'a [f64], &'a mut [f64]),
    Interpolate(&'a Table, &'a [f64], &'a mut [f64]),
}

impl Scratch {
    /// Takes in the points of one of a node's leaves.
    pub(crate) fn locate(&mut self, grid: Grid, cloud: &Cloud) {
        Arch::new().dispatch(Job(self, Work::Locate(grid, cloud)));
    }

    /// Adds each grid of `from` to one of `to`, through a table along each axis.
    pub(crate) fn resample(&mut self, tables: [&Table; 2], from: &[f64], to: &mut [f64]) {
        Arch::new().dispatch(Job(self, Work::Resample(tables, from, to)));
    }

    /// Adds charges to each load's grid that stand in for its `charges` at the points.
    pub(crate) fn anterpolate(
        &mut self,
        cardinal: &[Table; 2],
        charges: &[f64],
        grids: &mut [f64],
    ) {
        Arch::new().dispatch(Job(self, Work::Anterpolate(&cardinal[UP], charges, grids)));
    }

    /// Sets `values` to the interpolant of each load's grid at the points.
    pub(crate) fn interpolate(&mut self, cardinal: &[Table; 2], grids: &[f64], values: &mut [f64]) {
        Arch::new().dispatch(Job(self, Work::Interpolate(&cardinal[DOWN], grids, values)));
    }
}

struct Job<'a>(&'a mut Scratch, Work<'a>);

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(scratch, work) = self;
        match work {
            Work::Locate(grid, cloud) => {
                (grid.chart).locate(grid.cell, grid.margin, cloud, &mut scratch.places);
                for (places, table) in scratch.places.iter_mut().zip(&mut scratch.polynomials) {
                    places.resize(cloud.len().max(1).next_multiple_of(PADDING), 0.0);
                    table.tabulate(simd, grid.order, places);
                }
            }
            Work::Resample(tables, from, to) => {
                let from = from.chunks_exact(tables[0].rows.pow(2));
                for (from, to) in from.zip(to.chunks_exact_mut(tables[0].columns.pow(2))) {
                    resample(simd, tables, from, to, &mut scratch.products);
                }
            }
            Work::Anterpolate(cardinal, charges, grids) => {
                let loads = grids.len() / cardinal.rows.pow(2);
                for (load, grid) in grids.chunks_exact_mut(cardinal.rows.pow(2)).enumerate() {
                    scratch.values.clear();
                    scratch
                        .values
                        .extend(charges.iter().skip(load).step_by(loads));
                    moments(simd, scratch);
                    resample(
                        simd,
                        [cardinal; 2],
                        &scratch.series,
                        grid,
                        &mut scratch.products,
                    );
                }
            }
            Work::Interpolate(cardinal, grids, values) => {
                let loads = grids.len() / cardinal.rows.pow(2);
                for (load, grid) in grids.chunks_exact(cardinal.rows.pow(2)).enumerate() {
                    scratch.series.clear();
                    scratch.series.resize(grid.len(), 0.0);
                    resample(
                        simd,
                        [cardinal; 2],
                        grid,
                        &mut scratch.series,
                        &mut scratch.products,
                    );
                    evaluate(simd, scratch);
                    let own = values.iter_mut().skip(load).step_by(loads);
                    own.zip(&scratch.values)
                        .for_each(|(to, value)| *to = *value);
                }
            }
        }
    }
}

/// Adds Uᵀ G V to a grid.
#[inline(always)]
fn resample<S: Simd>(
    simd: S,
    [u, v]: [&Table; 2],
    from: &[f64],
    to: &mut [f64],
    [half, whole]: &mut [Table; 2],
) {
    half.multiply(simd, u.rows, (from, [v.rows, 1]), v);
    whole.multiply(simd, u.columns, (&u.values, [1, u.stride()]), half);
    let rows = whole.values.chunks_exact(whole.stride());
    for (sums, row) in to.chunks_exact_mut(whole.columns).zip(rows) {
        add(sums, row);
    }
}

/// Sets the series to Σ q T_k(x) T_l(y), over the values q.
#[inline(always)]
fn moments<S: Simd>(simd: S, scratch: &mut Scratch) {
    let [along, across] = &scratch.polynomials;
    let order = along.rows;
    scratch.values.resize(along.columns, 0.0);
    scratch.series.resize(order * order, 0.0);
    let charges = S::as_simd_f64s(&scratch.values).0;
    for (k, moments) in scratch.series.chunks_exact_mut(order).enumerate() {
        for first in (0..order).step_by(AT_ONCE) {
            let numbers = at_once(first, order);
            let rows = numbers.map(|l| &across.row::<S>(l)[..charges.len()]);
            let mut sums = [simd.splat_f64s(0.0); AT_ONCE];
            for (index, (&charge, &t)) in charges.iter().zip(along.row::<S>(k)).enumerate() {
                let weighted = simd.mul_f64s(charge, t);
                for (sum, row) in sums.iter_mut().zip(rows) {
                    *sum = simd.mul_add_e_f64s(weighted, row[index], *sum);
                }
            }
            for (sum, l) in sums.into_iter().zip(numbers) {
                moments[l] = simd.reduce_sum_f64s(sum);
            }
        }
    }
}

/// Sets the values to Σ c T_k(x) T_l(y), over the series c.
#[inline(always)]
fn evaluate<S: Simd>(simd: S, scratch: &mut Scratch) {
    let [along, across] = &scratch.polynomials;
    let order = along.rows;
    let partial = &mut scratch.products[0];
    partial.multiply(simd, order, (&scratch.series, [order, 1]), across);
    scratch.values.clear();
    scratch.values.resize(along.columns, 0.0);
    let values = S::as_mut_simd_f64s(&mut scratch.values).0;
    for k in 0..order {
        for ((sum, &t), &term) in values
            .iter_mut()
            .zip(along.row::<S>(k))
            .zip(partial.row::<S>(k))
        {
            *sum = simd.mul_add_e_f64s(t, term, *sum);
        }
    }
}
